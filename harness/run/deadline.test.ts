import { afterEach, expect, test, vi } from "vitest";
import { clock } from "../model/basics/clock.ts";
import { Deadline } from "./deadline.ts";
import { finish, isDue, type Task } from "./task.ts";

afterEach(() => vi.restoreAllMocks());

test("an interruption gives all searches of a command one grace, and ends a task at its next pause", () => {
  let now = 0;
  vi.spyOn(clock, "now").mockImplementation(() => now);
  const signal = { aborted: false };
  function* endless(): Task<true> {
    for (; ; now += 100) {
      signal.aborted = now >= 5000;
      yield;
    }
  }
  expect(finish(new Deadline(undefined, signal).within("shrinking", endless()))).toBeUndefined();
  expect(now).toBe(6000);
  expect(new Deadline(undefined, signal).isPast("shrinking")).toBe(true);
});

test("the grace of a long time is a tenth of it", () => {
  const deadline = new Deadline(1000);
  expect(deadline.endOf("shrinking") - deadline.started).toBeCloseTo(1_050_000);
});

test("slow steps are followed by a pause each", () => {
  const cell = new Int32Array(new SharedArrayBuffer(4));
  const pauses = Array.from({ length: 80 }, () => Atomics.wait(cell, 0, 0, 2) && isDue());
  expect(pauses.slice(-10)).not.toContain(false);
});
