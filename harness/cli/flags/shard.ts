import { UsageError } from "../../model/basics/errors.ts";
import { LIMITS } from "../../model/basics/limits.ts";
import type { Shard } from "../../search/campaign/batch.ts";
import { parseWhole } from "./numbers.ts";

type Environment = Readonly<Record<string, string | undefined>>;

function numberFrom(env: Environment, name: string, usual?: number): number {
  const text = env[name];
  if (text === undefined && usual !== undefined) return usual;
  if (text !== undefined && /^\d+$/.test(text)) return Number(text);
  throw new UsageError(
    `--shard auto needs a whole number in ${name}, which is ${text === undefined ? "not set" : `"${text}"`}.`,
  );
}

/**
 * Slurm describes the array as it was submitted, and failed tasks are resubmitted as a new, smaller one. So a task's
 * place in its array says nothing: only its index does, once it is known whether the indexes count from 0 or from 1.
 */
function fromSlurm(env: Environment, given: number | undefined): Shard {
  const id = numberFrom(env, "SLURM_ARRAY_TASK_ID");
  const tasks = numberFrom(env, "SLURM_ARRAY_TASK_COUNT", given);
  const min = numberFrom(env, "SLURM_ARRAY_TASK_MIN", id);
  const step = numberFrom(env, "SLURM_ARRAY_TASK_STEP", 1);
  const max = numberFrom(env, "SLURM_ARRAY_TASK_MAX", given === undefined ? min + (tasks - 1) * step : id);
  const explicit = (count: number | string): string =>
    `Give --shard $SLURM_ARRAY_TASK_ID/${count} if the whole array counts from 1, or --shard $((SLURM_ARRAY_TASK_ID + 1))/${count} if from 0.`;
  if (given === undefined) {
    if (min <= 1 && tasks > 1 && max - min + 1 === tasks) return { index: id - min + 1, count: tasks };
    throw new UsageError(
      `--shard auto is ambiguous for task ${id}: its array may be a resubmitted part of a larger one, since it is not two or more evenly spaced tasks like --array=1-8 or 0-7. ${explicit("N")}`,
    );
  }
  if (min === 0 && max < given) return { index: id + 1, count: given };
  if (min > 0 && max === given) return { index: id, count: given };
  // All of an array such as 10-40:10. No part of it can be taken for a part of another.
  if (min > given && tasks === given && max === min + (tasks - 1) * step)
    return { index: (id - min) / step + 1, count: given };
  const why =
    max < given
      ? `is ambiguous for task ${id}: nothing says whether the whole array is 1-${given} or 0-${given - 1}`
      : `needs tasks within 1-${given} or 0-${given - 1}, not from ${min} to ${max}`;
  throw new UsageError(`--shard auto/${given} ${why}. ${explicit(given)}`);
}

/** Kubernetes gives a pod its index but not the number of completions, which comes from `auto/N` or SCHEDFUZZ_SHARDS. */
function fromKubernetes(env: Environment, given: number | undefined): Shard {
  if (given === undefined && env.SCHEDFUZZ_SHARDS === undefined) {
    throw new UsageError(
      "Kubernetes does not tell a pod how many there are. Give the Job's completions as --shard auto/N, or in SCHEDFUZZ_SHARDS.",
    );
  }
  return { index: numberFrom(env, "JOB_COMPLETION_INDEX") + 1, count: given ?? numberFrom(env, "SCHEDFUZZ_SHARDS") };
}

/** Reads `i/N`, `auto` or `auto/N`. */
export function parseShard(text: string, env: Environment): Shard {
  const [first, second, ...rest] = text.toLowerCase().split("/");
  if (rest.length > 0 || (first !== "auto" && second === undefined))
    throw new UsageError(`--shard must look like 2/8, or be auto, not "${text}".`);
  const count = second === undefined ? undefined : parseWhole("shard", second);
  let shard: Shard;
  if (first !== "auto") shard = { index: parseWhole("shard", first), count: count as number };
  else if (env.SLURM_ARRAY_TASK_ID !== undefined) shard = fromSlurm(env, count);
  else if (env.JOB_COMPLETION_INDEX !== undefined) shard = fromKubernetes(env, count);
  else
    throw new UsageError(
      "--shard auto found neither SLURM_ARRAY_TASK_ID nor JOB_COMPLETION_INDEX. Outside a job array or an Indexed Job, give --shard i/N.",
    );
  if (shard.count > LIMITS.shards)
    throw new UsageError(`--shard takes at most ${LIMITS.shards} shards, not ${shard.count}.`);
  if (Number.isInteger(shard.index) && shard.index >= 1 && shard.index <= shard.count) return shard;
  throw new UsageError(`--shard i/N needs i from 1 to N, not ${shard.index}/${shard.count}.`);
}
