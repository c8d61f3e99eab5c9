import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const BROWSER_TESTS = "harness/**/*.browser.test.ts";

export default defineConfig(({ mode }) => ({
  resolve: { alias: { schedfuzz: fileURLToPath(new URL("./harness/index.ts", import.meta.url)) } },
  test: {
    include: [mode === "browser-tests" ? BROWSER_TESTS : "{harness,algorithms,adversaries,docs}/**/*.test.ts"],
    exclude: mode === "browser-tests" ? [] : [BROWSER_TESTS],
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    coverage: {
      include: ["{harness,algorithms,adversaries}/**/*.{ts,tsx}"],
      exclude: ["harness/bench/**", "**/*.testing.ts", "**/fixtures/**"],
      reporter: ["text-summary"],
    },
  },
}));
