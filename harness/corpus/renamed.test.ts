// The fixtures were written by the release in which `early-write` was the default of affine-k-tas.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import affineKTas from "../../algorithms/k-test-and-set/affine-k-tas.ts";
import { ROOT, scratch } from "../cli/cli.testing.ts";
import { campaign } from "../index.ts";
import { drive } from "../run/driver.ts";
import { Instance } from "../run/instance.ts";
import { type Entry, entryFrom, formatEntry, readEntry } from "./entry.ts";
import { checkEntry } from "./recheck.ts";
import { shardFrom, storeShard } from "./shard-file.ts";
import { Store } from "./store.ts";

const pathOf = (name: string): string => join(ROOT, "harness/corpus/fixtures/renamed", name);
const dataOf = (name: string) => JSON.parse(readFileSync(pathOf(name), "utf8"));
const recheck = (entry: Entry) =>
  drive(checkEntry(new Instance(affineKTas, entry.variant, entry.finding.params), entry));

test("an old entry of the default opens as the variant that has its steps, and replays only so", async () => {
  const entry = readEntry(pathOf("entry.json"));
  expect(entry.variant).toBe("early-write");
  expect(await recheck(entry)).toMatchObject({ stale: undefined, result: { notes: [] } });
  expect((await recheck({ ...entry, variant: "default" })).stale).toContain("the run diverges at step 4");
});

test("other variants, other algorithms and a plug-in of the same name stay as they are", () => {
  const changes = [{ variant: "paused" }, { algorithm: "kk" }, { plugin: "../mine.ts" }, { version: 2 }];
  const variants = changes.map((change) => entryFrom({ ...dataOf("entry.json"), ...change }).variant);
  expect(variants).toEqual(["paused", "default", "default", "default"]);
});

test("a new entry of the default is of version 2, and leaves an old one in its place alone", async () => {
  const old = readEntry(pathOf("entry.json"));
  expect(JSON.parse(formatEntry(old))).toMatchObject({ version: 1, variant: "early-write" });
  const corpus = scratch();
  const place = join(corpus, "affine-k-tas/default.winners.procs-5_k-2_linger-1_crashes-0.json");
  cpSync(pathOf("entry.json"), place);
  const options = { params: old.finding.params, claim: "winners", seed: 1, runs: 60, shrinkSeconds: 0.001 };
  const [finding] = (await campaign(affineKTas, options)).findings;
  const store = new Store(corpus, { algorithm: affineKTas });
  const { path } = await store.save("default", finding);
  expect(JSON.parse(readFileSync(path, "utf8"))).toMatchObject({ version: 2, variant: "default" });
  expect(readEntry(place)).toEqual(old);
  expect(store.known("default").findings).toMatchObject([{ schedule: finding.schedule }]);
  expect(store.known("early-write").findings).toEqual([old.finding]);
});

test("the result of an old shard is renamed too, and that of a new one is not", () => {
  const data = dataOf("shard.json");
  const old = shardFrom(data);
  expect(old.campaign.variant).toBe("early-write");
  const fresh = storeShard({ ...old, campaign: { ...old.campaign, variant: "default" } });
  expect(shardFrom({ ...data, shard: fresh }).campaign.variant).toBe("default");
});
