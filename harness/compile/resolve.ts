import { realpathSync } from "node:fs";
import { isAbsolute } from "node:path";
import { createJiti, type Jiti } from "jiti";
import { messageOf, UsageError } from "../model/basics/errors.ts";

/** Finds the real path of what `file` imports. As in TypeScript, the `paths` of the nearest tsconfig.json go first. */
export function resolverFor(file: string, plain: Jiti): (id: string) => string {
  let mapping: Jiti | undefined;
  return (id) => {
    let found: string | undefined;
    let trouble = "";
    try {
      if (!id.startsWith(".") && !isAbsolute(id)) {
        mapping ??= createJiti(file, { fsCache: false, tsconfigPaths: true });
        found = mapping.esmResolve(id, { try: true });
      }
    } catch (error) {
      // A broken tsconfig.json is no matter to an import that does not need it.
      trouble = `, and its tsconfig.json cannot be used: ${messageOf(error)}`;
    }
    // `paths` may only say where the types of a package are.
    if (found === undefined || /\.d\.[cm]?ts$/.test(found)) found = plain.esmResolve(id, { try: true });
    if (found === undefined) throw new UsageError(`it imports "${id}", which is not found${trouble}`);
    return realpathSync(new URL(found));
  };
}
