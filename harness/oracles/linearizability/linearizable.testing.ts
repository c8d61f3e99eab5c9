import fc from "fast-check";
import type { Spec } from "./linearization.ts";

/** Any nondeterministic object with the states 0 to 2, the inputs 0 to 2 and the outputs 0 and 1. */
export const specs: fc.Arbitrary<Spec<number, number, number>> = fc
  .array(fc.subarray([0, 1, 2], { maxLength: 2 }), { minLength: 18, maxLength: 18 })
  .map((table) => ({
    initial: 0,
    apply: (state, input, output) =>
      (output === undefined ? [0, 1] : [output]).flatMap((one) => table[6 * state + 2 * input + one]),
  }));

/** A number as the input writes it. */
export const register: Spec<number, number | "read", number> = {
  initial: 0,
  apply: (state, input, output, pending) => (input !== "read" ? [input] : pending || output === state ? [state] : []),
};
