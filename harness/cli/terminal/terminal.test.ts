import { afterEach, expect, test, vi } from "vitest";
import { watched } from "./progress.ts";
import { paint, print, printJson, streams, table } from "./terminal.ts";

/** What `action` writes to a stream that is, or is not, a terminal. */
async function shown(stream: NodeJS.WriteStream, isTTY: boolean, action: () => unknown): Promise<string> {
  let text = "";
  const add = (more: string | Uint8Array) => {
    text += more;
    return true;
  };
  const was = stream.isTTY;
  const spies = [
    vi.spyOn(stream, "write").mockImplementation(add),
    vi.spyOn(streams, "out").mockImplementation(add),
    vi.spyOn(process, "on").mockReturnThis(),
  ];
  stream.isTTY = isTTY;
  try {
    await action();
  } finally {
    stream.isTTY = was;
    for (const spy of spies) spy.mockRestore();
  }
  return text;
}

afterEach(() => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
});

test.each([
  [true, "", "xterm", "\x1b[31mno\x1b[0m\n"],
  [true, "1", "xterm", "no\n"],
  [true, "", "dumb", "no\n"],
  [false, "", "xterm", "no\n"],
])("colour with terminal %s, NO_COLOR=%s, TERM=%s", async (isTTY, noColour, term, expected) => {
  vi.stubEnv("NO_COLOR", noColour).stubEnv("TERM", term);
  expect(await shown(process.stdout, isTTY, () => print(paint("red", "no")))).toBe(expected);
});

test("a name from a file cannot steer the terminal", async () => {
  expect(await shown(process.stdout, true, () => print("a\x1b[2J\rb"))).toBe("a�[2J�b\n");
});

test.each([true, false])("nor can it forge a colour code, with terminal %s", async (isTTY) => {
  const name = "a\u{f8ff}[8mb";
  expect(await shown(process.stdout, isTTY, () => print(name))).toBe(`${name}\n`);
  expect(
    table(
      [
        [name, "x"],
        ["c", "y"],
      ],
      "",
    ),
  ).toBe(`${name}  x\nc       y`);
});

test("JSON holds every control character as an escape", async () => {
  const text = await shown(process.stdout, true, () => printJson("\x1b\x7f\x9b2J"));
  expect(text).toBe('"\\u001b\\u007f\\u009b2J"\n');
});

function searchFor(seconds: number) {
  vi.stubEnv("TERM", "xterm").useFakeTimers({ toFake: ["Date"] });
  return watched("runs", async ({ onProgress }) => {
    for (let second = 1; second <= seconds; second++) {
      vi.setSystemTime(Date.now() + 1000);
      onProgress?.({ count: 1500 * second, steps: 2e6 * second, violated: 1, fraction: second / 10 });
    }
  });
}

test("progress is a bar on a terminal", async () => {
  expect(await shown(process.stderr, true, () => searchFor(1))).toMatch(/==-+ 10% +1.5K runs, 2M steps\/s, 1 violated/);
});

test("progress is a plain line now and then when piped", async () => {
  expect(await shown(process.stderr, false, () => searchFor(11))).toBe(
    "5 s: 7.5K runs, 2M steps/s, 1 violated\n10 s: 15K runs, 2M steps/s, 1 violated\n",
  );
});
