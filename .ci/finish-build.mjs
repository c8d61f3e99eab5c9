// What tsc leaves undone: the executable bit of the command, and the files that reports inline.
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const command = "dist/harness/cli/main.js";
if (existsSync(command)) chmodSync(command, 0o755);
if (existsSync("harness/report/assets"))
  cpSync("harness/report/assets", "dist/harness/report/assets", { recursive: true });

// Node would parse every one of the harness's source maps as a command starts, and their sources are not shipped.
const own = existsSync("dist/harness") ? readdirSync("dist/harness", { recursive: true }) : [];
for (const path of own.filter((name) => name.endsWith(".js.map")).map((name) => join("dist/harness", name))) {
  const script = path.slice(0, -".map".length);
  writeFileSync(script, readFileSync(script, "utf8").replace(/^\/\/# sourceMappingURL=.*$/m, ""));
  rmSync(path);
}

// Pages show the source of the built-in algorithms, and only dist/ is shipped.
const built = existsSync("dist/algorithms") ? readdirSync("dist/algorithms", { recursive: true }) : [];
for (const path of built.filter((name) => name.endsWith(".js.map")).map((name) => join("dist/algorithms", name))) {
  const map = JSON.parse(readFileSync(path, "utf8"));
  const source = join(dirname(path), map.sources[0]);
  if (existsSync(source))
    writeFileSync(path, JSON.stringify({ ...map, sourcesContent: [readFileSync(source, "utf8")] }));
}
