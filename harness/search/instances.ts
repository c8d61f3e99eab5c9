import fc, { type Arbitrary } from "fast-check";
import type { Algorithm } from "../model/algorithm.ts";
import { UsageError } from "../model/basics/errors.ts";
import { randomFor } from "../model/basics/random.ts";
import {
  checkParamNames,
  derive,
  type IntegerParam,
  isChoice,
  isInteger,
  isWorkload,
  type ParamSpec,
  type ParamValue,
  type ParamValues,
  rangeOf,
  resolveParam,
  resolveParams,
  type WorkloadParam,
  withCommonParams,
} from "../model/params.ts";
import { equal } from "../model/values/values.ts";
import { conditionsOf, rareKinds } from "./fair-share.ts";

/** Whole numbers from `from` to `to`, both included. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

/** What the user says of the parameters. */
export type Given = Readonly<Record<string, ParamValue | Range>>;

export const isRange = (value: unknown): value is Range =>
  typeof value === "object" && value !== null && "from" in value;

const clamp = (value: number, [low, high]: readonly [number, number]): number => Math.min(high, Math.max(low, value));

/** Generated instances reach their full range after this many blocks. */
const GROWTH = 32;
/** So many instances are drawn to find those for which a rare claim is made, and more if some claim has none. */
const POOL = [256, 2048];
const MAX_SHRINKS = 200;

function workloads(spec: WorkloadParam, procs: number, length: number): Arbitrary<string[][]> {
  const list = fc.array(fc.constantFrom(...spec.operations), { maxLength: length, size: "max" });
  return fc.array(list, { minLength: procs, maxLength: procs });
}

/** Orders instances: fewer processes first, then smaller parameters, then fewer crashes. */
export function sizeOfInstance({ procs, crashes, ...others }: ParamValues): number[] {
  const sizeOf = (value: ParamValue): number =>
    typeof value === "number" ? Math.abs(value) : typeof value === "string" ? 0 : value.flat().length;
  return [Number(procs), Object.values(others).reduce((sum: number, value) => sum + sizeOf(value), 0), Number(crashes)];
}

/** The instances that a campaign may run: what the user fixed, and what is left to fast-check. */
export class Instances {
  /** Whether the sizes are open. A workload is open whenever it is not given. */
  readonly generated: boolean;
  /** The instance that the given values and the defaults make. A quarter of the blocks run it, or more. */
  readonly home: ParamValues;
  private readonly specs: readonly (readonly [string, ParamSpec])[];
  private readonly homeShare: number;
  private readonly isFixed: boolean;
  /** `procs` is 2 unless it is declared or given. */
  private readonly hasProcs: boolean;
  private readonly conditions: ReturnType<typeof conditionsOf>;
  private rare: { readonly seed: number; readonly kinds: readonly ParamValues[][] } | undefined;

  constructor(
    algorithm: Algorithm,
    variant: string,
    private readonly given: Given,
  ) {
    const specs = withCommonParams(algorithm.params);
    checkParamNames(algorithm.name, specs, given);
    this.specs = Object.entries(specs);
    this.hasProcs = algorithm.params?.procs !== undefined || algorithm.variants?.[variant]?.params?.procs !== undefined;
    this.conditions = conditionsOf(algorithm, variant);
    const isBare = Object.keys(given).length === 0;
    this.generated = isBare || Object.values(given).some(isRange);
    const suggested = isBare ? algorithm.variants?.[variant]?.params : undefined;
    this.homeShare = suggested ? 2 : 4;
    this.home = suggested ? resolveParams(algorithm.name, specs, suggested) : this.findHome();
    this.isFixed = !this.specs.some(([name, spec]) => this.isOpen(name, spec));
  }

  /** The instance of one block of runs. It depends on the seed and the block alone. */
  at(seed: number, block: number): ParamValues {
    if (this.isFixed || (this.generated && block % this.homeShare === 1)) return this.home;
    const random = randomFor(seed, block, 3);
    const kinds = block % 4 === 2 ? this.rareKindsFor(seed) : [];
    if (kinds.length > 0) return random.pick(kinds[(block >> 2) % kinds.length]);
    const reach = block < GROWTH ? (block + 1) / GROWTH : random.chance(0.25) ? 1 : random.fraction() ** 2;
    return this.draw(random.int(2 ** 31), reach, 1)[0] ?? this.home;
  }

  private rareKindsFor(seed: number): readonly ParamValues[][] {
    if (this.rare?.seed === seed) return this.rare.kinds;
    const drawn = (count: number): ParamValues[] =>
      [0.1, 0.4, 1, 1].flatMap((reach, i) => this.draw(randomFor(seed, i, 5).int(2 ** 31), reach, count / 4));
    const few = drawn(16);
    const doubtful = this.conditions.filter((holds) => few.filter(holds).length < few.length / 2);
    let pool = doubtful.length > 0 ? drawn(POOL[0]) : [];
    if (doubtful.some((holds) => !pool.some(holds))) pool = drawn(POOL[1]);
    this.rare = { seed, kinds: rareKinds(doubtful, pool) };
    return this.rare.kinds;
  }

  /** `reach` is the part of each range that is drawn from. */
  private draw(seed: number, reach: number, count: number): ParamValues[] {
    let instances: Arbitrary<ParamValues | undefined> = fc.constant({});
    for (const [name, spec] of this.specs) {
      instances = instances.chain((earlier) =>
        earlier === undefined
          ? fc.constant(undefined)
          : this.valuesOf(name, spec, earlier, reach).map((value) => this.extend(earlier, name, spec, value)),
      );
    }
    return fc.sample(instances, { seed, numRuns: count, unbiased: true }).filter((values) => values !== undefined);
  }

  /** Whether these values differ from `home` in a workload at most. */
  isHome(values: ParamValues): boolean {
    return this.specs.every(([name, spec]) => isWorkload(spec) || values[name] === this.home[name]);
  }

  contains(values: ParamValues): boolean {
    return this.specs.every(([name, spec]) => {
      const given = this.given[name];
      if (isRange(given)) return Number(values[name]) >= given.from && Number(values[name]) <= given.to;
      if (this.isOpen(name, spec)) return true;
      return equal(values[name], given === undefined ? this.home[name] : resolveParam(name, spec, given, values));
    });
  }

  /** Instances a little smaller than `values`, the boldest first. */
  *shrink(values: ParamValues): Generator<ParamValues> {
    for (const [name, spec] of this.specs) {
      if (!this.isOpen(name, spec) || isChoice(spec)) continue;
      const value = values[name];
      const arbitrary: Arbitrary<unknown> = isWorkload(spec)
        ? workloads(spec, Number(values.procs), Math.max(...(value as string[][]).map((list) => list.length)))
        : fc.integer({ min: Math.min(Number(value), this.sampleRange(name, spec, values)[0]), max: Number(value) });
      const shrinks = [...arbitrary.shrink(value, undefined).take(MAX_SHRINKS)].map(
        (shrunk) => shrunk.value as ParamValue,
      );
      // A bug often needs a size just above the least, and is rarer in the middle, where halving goes next.
      const [least] = shrinks;
      const justAbove =
        typeof least === "number" ? [1, 2, 3].map((more) => least + more).filter((size) => size < Number(value)) : [];
      for (const smaller of shrinks.toSpliced(1, 0, ...justAbove)) {
        const candidate = this.adapt(values, name, smaller);
        if (candidate !== undefined) yield candidate;
      }
    }
  }

  private isOpen(name: string, spec: ParamSpec): boolean {
    const given = this.given[name];
    if (name === "procs" && given === undefined && !this.hasProcs) return false;
    return given === undefined ? this.generated || isWorkload(spec) : isRange(given);
  }

  private findHome(): ParamValues {
    const build = (choose: (range: Range, fallback: number) => number): ParamValues => {
      const values: Record<string, ParamValue> = {};
      for (const [name, spec] of this.specs) {
        let given = this.given[name];
        if (isRange(given)) {
          if (!isInteger(spec)) throw new UsageError(`--${name} does not take a range.`);
          if (!(given.from <= given.to))
            throw new UsageError(`--${name} ${given.from}..${given.to} is empty: put the smaller number first.`);
          resolveParam(name, spec, given.from, values);
          if (name !== "crashes" && typeof spec.max !== "function") resolveParam(name, spec, given.to, values);
          given = choose(given, Number(resolveParam(name, spec, undefined, values)));
          given = Math.min(given, rangeOf(name, spec, values)[1]);
        }
        values[name] = resolveParam(name, spec, given, values);
      }
      return values;
    };
    try {
      return build(({ from, to }, fallback) => clamp(fallback, [from, to]));
    } catch {
      // A fixed value, such as --crashes 4, may fit only the top of another's range.
      return build(({ to }) => to);
    }
  }

  private sampleRange(name: string, spec: IntegerParam, earlier: ParamValues): readonly [number, number] {
    const given = this.given[name];
    const allowed = rangeOf(name, spec, earlier);
    const usual = Number(resolveParam(name, spec, undefined, earlier));
    let range: readonly [number, number] = [spec.min === undefined && name !== "crashes" ? usual : allowed[0], usual];
    if (name === "procs")
      range = [Math.min(usual, Math.max(2, allowed[0])), Math.max(usual, spec.max === undefined ? 0 : 3)];
    if (spec.sample) range = derive(spec.sample, earlier);
    if (isRange(given)) range = [given.from, given.to];
    return [clamp(range[0], allowed), clamp(Math.max(...range), allowed)];
  }

  private valuesOf(name: string, spec: ParamSpec, earlier: ParamValues, reach: number): Arbitrary<unknown> {
    if (!this.isOpen(name, spec)) return fc.constant(this.given[name]);
    if (isChoice(spec)) return fc.constantFrom(...spec.choices);
    if (isWorkload(spec)) return workloads(spec, Number(earlier.procs), Math.max(1, Math.ceil(spec.length * reach)));
    const [min, high] = this.sampleRange(name, spec, earlier);
    // Crashes are never scaled down: allowing one only adds runs.
    if (name === "crashes")
      return fc.oneof(
        { arbitrary: fc.constant(high), weight: 3 },
        { arbitrary: fc.integer({ min, max: high }), weight: 1 },
      );
    const max = min + Math.ceil((high - min) * reach);
    return fc.oneof(
      { arbitrary: fc.integer({ min, max }), weight: 2 },
      { arbitrary: fc.constantFrom(min, min, max), weight: 1 },
    );
  }

  /** Undefined if the value does not go with the earlier ones. */
  private extend(earlier: ParamValues, name: string, spec: ParamSpec, value: unknown): ParamValues | undefined {
    try {
      return { ...earlier, [name]: resolveParam(name, spec, value, earlier) };
    } catch (error) {
      if (error instanceof UsageError) return undefined;
      throw error;
    }
  }

  /** Changes one value, and lets the open ones after it follow. */
  private adapt(old: ParamValues, changed: string, to: ParamValue): ParamValues | undefined {
    let values: ParamValues | undefined = {};
    for (const [name, spec] of this.specs) {
      if (values === undefined) return undefined;
      let value = name === changed ? to : old[name];
      if (name !== changed && this.isOpen(name, spec)) {
        if (isWorkload(spec)) value = (value as string[][]).slice(0, Number(values.procs));
        else if (isInteger(spec)) {
          const [low, high] = this.sampleRange(name, spec, values);
          const [oldLow, oldHigh] = this.sampleRange(name, spec, old);
          if (value === oldLow) value = low;
          else if (Number(value) <= oldHigh) value = clamp(Number(value), [Math.min(low, Number(value)), high]);
        }
      }
      values = this.extend(values, name, spec, value);
    }
    return values && this.contains(values) ? values : undefined;
  }
}
