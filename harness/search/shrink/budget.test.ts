import { afterEach, expect, test, vi } from "vitest";
import { clock } from "../../model/basics/clock.ts";
import { ShrinkBudget } from "./budget.ts";

afterEach(() => vi.restoreAllMocks());

test("waiting for a busy machine spends no budget, and slow steps do", () => {
  const budget = new ShrinkBudget(1);
  vi.spyOn(clock, "now").mockReturnValue(clock.now() + 3_600_000);
  expect(budget.allows(1)).toBe(true);
  const { user, system } = process.cpuUsage();
  vi.spyOn(process, "cpuUsage").mockReturnValue({ user: user + 10e6, system });
  expect(budget.allows(1)).toBe(false);
});
