// The joint search for a 15-minute business, beside the same search in an earlier commit's engine.
// Usage: scripts/bench released [COMMIT]
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as current from "../dist/engine/index.js";
import { median, timed } from "./timing.mjs";

const ROUNDS = 5;

/** @type {typeof current} */
const earlier = await import(pathToFileURL(resolve(process.argv[2], "dist/engine/index.js")).href);
await Promise.all([current.init(), earlier.init()]);

/**
 * @param {typeof current} engine
 * @param {import("../dist/engine/index.js").Scenario} scenario
 */
const searchSeconds = (engine, scenario) => timed(engine, () => engine.bestSystem(scenario)) / 1000;

/** @type {[string, "supermarket" | "mediumOffice", number][]} */
const businesses = [
  ["27601", "supermarket", 1.5e6],
  ["94110", "mediumOffice", 6e5],
];
for (const [zip, buildingType, annualKwh] of businesses) {
  /** @type {import("../dist/engine/index.js").Scenario} */
  const scenario = { site: { zip }, customer: "business", stepMinutes: 15, usage: { annualKwh, buildingType } };
  // In turns, so that both meet the same load on the machine.
  const rounds = Array.from({ length: ROUNDS }, () => ({
    now: searchSeconds(current, scenario),
    before: searchSeconds(earlier, scenario),
  }));
  const [now, before] = [median(rounds.map((it) => it.now)), median(rounds.map((it) => it.before))];
  const times = `${now.toFixed(2)} s, against ${before.toFixed(2)} s: ${(before / now).toFixed(1)}× faster`;
  console.log(`bestSystem, ${buildingType} in ${zip}: ${times}`);
}
