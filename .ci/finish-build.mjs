// What tsc leaves undone: the executable bit of the command, and the files that reports inline.
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const command = "dist/harness/cli/main.js";
if (existsSync(command)) chmodSync(command, 0o755);
if (existsSync("harness/report/assets"))
  cpSync("harness/report/assets", "dist/harness/report/assets", { recursive: true });

// Pages show the source of the built-in algorithms, and only dist/ is shipped. `inlineSources` would do this to the
// harness's maps too, which every command parses as it starts.
const built = existsSync("dist/algorithms") ? readdirSync("dist/algorithms", { recursive: true }) : [];
for (const path of built.filter((name) => name.endsWith(".js.map")).map((name) => join("dist/algorithms", name))) {
  const map = JSON.parse(readFileSync(path, "utf8"));
  const source = join(dirname(path), map.sources[0]);
  if (existsSync(source))
    writeFileSync(path, JSON.stringify({ ...map, sourcesContent: [readFileSync(source, "utf8")] }));
}
