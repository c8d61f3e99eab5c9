/** `THOROUGH=1 npm test` adds the tests that take seconds each. CI runs them all. */
export const THOROUGH = Boolean(process.env.THOROUGH);

/** `PROPERTY_SCALE=100` tries a hundred times as many random programs. */
export const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);

/** How many random programs a test tries, given CI's number and the one that a quick run has time for. */
export const tries = (thorough: number, quick: number): number => (THOROUGH ? thorough : quick) * SCALE;
