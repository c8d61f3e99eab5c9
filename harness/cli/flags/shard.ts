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

function fromSlurm(env: Environment, given: number | undefined): Shard {
  const [id, min, step] = [
    numberFrom(env, "SLURM_ARRAY_TASK_ID"),
    numberFrom(env, "SLURM_ARRAY_TASK_MIN", 0),
    numberFrom(env, "SLURM_ARRAY_TASK_STEP", 1),
  ];
  const count = given ?? numberFrom(env, "SLURM_ARRAY_TASK_COUNT");
  const last = min + (count - 1) * step;
  if (given === undefined && numberFrom(env, "SLURM_ARRAY_TASK_MAX", last) !== last) {
    throw new UsageError(
      "--shard auto needs an evenly spaced job array, such as --array=1-8. For any other, give --shard i/N.",
    );
  }
  return { index: (id - min) / step + 1, count };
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
