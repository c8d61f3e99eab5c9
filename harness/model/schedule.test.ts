import fc from "fast-check";
import { expect, test } from "vitest";
import { crash, formatSchedule, parseSchedule, sizeOf, stepOf } from "./schedule.ts";

test("a schedule survives its text", () => {
  const step = fc.tuple(fc.nat(1023), fc.nat(2 ** 20 - 1), fc.integer({ min: 1, max: 5 }));
  fc.assert(
    fc.property(fc.array(step), fc.uniqueArray(fc.nat(1023)), (steps, crashed) => {
      const decisions = [...steps.flatMap(([p, c, n]) => new Array(n).fill(stepOf(p, c))), ...crashed.map(crash)];
      expect([...parseSchedule(formatSchedule(decisions))]).toEqual(decisions);
    }),
    { seed: 1 },
  );
});

test("its size counts steps, crashes and context switches", () => {
  expect(sizeOf(parseSchedule("p0*9 crash:p1 p0 p2=1 p2"))).toEqual([12, 1, 1]);
});

test.each(["0", "p", "p-1", "p1024", "p0*0", "p0=1048576", "crash:p0*2", "p0,p1"])("%s is no schedule", (text) => {
  expect(() => parseSchedule(text)).toThrow("is no decision");
});

test("a schedule that would expand past the limit is refused before it is expanded", () => {
  expect(() => parseSchedule("p0*99999999999")).toThrow("the limit is");
});

test("a text is read as the grammar of schedules says, or refused at its first wrong word", () => {
  const WORD = /^(?:crash:p(\d+)|p(\d+)(?:=(\d+))?(?:\*(\d+))?)$/;
  const pieces = fc.constantFrom(
    "p",
    "p0",
    " p1",
    " p12",
    "=",
    "=2",
    "*",
    "*3",
    "*0",
    " crash:p1",
    "crash:",
    "\n",
    "\u00a0",
    "x",
  );
  const property = fc.property(fc.array(pieces, { maxLength: 6 }), (parts) => {
    const text = parts.join("");
    const expected: number[] = [];
    for (const word of text.match(/\S+/g) ?? []) {
      const [isWord, crashed, id, choice = 0, count = 1] = WORD.exec(word) ?? [];
      if (!isWord || +count === 0) return void expect(() => parseSchedule(text)).toThrow(`"${word}" is no decision`);
      expected.push(...Array(+count).fill(crashed ? crash(+crashed) : stepOf(+id, +choice)));
    }
    expect([...parseSchedule(text)]).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
