// Where a built-in has changed its steps, the old ones live on as a variant, and older files mean that variant.

/** By algorithm: what the variant "default" of a file of version 1 is called now. */
const OLD_DEFAULTS: ReadonlyMap<string, string> = new Map([["affine-k-tas", "early-write"]]);

/** Today's name of the variant that a file of version 1 names. A plug-in may have any name, and keeps its variants. */
export function variantOfVersion1(algorithm: string, variant: string, isPlugin: boolean): string {
  return (variant === "default" && !isPlugin && OLD_DEFAULTS.get(algorithm)) || variant;
}
