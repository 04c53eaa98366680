// The built engine and page against their speed and memory targets, with SAM timed in the same run.
// Usage: scripts/bench speed
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { cpus } from "node:os";
import { createInterface } from "node:readline";
import { launchBrowser } from "../scripts/browser.mjs";
import { serve } from "../scripts/server.mjs";
import * as engine from "../dist/engine/index.js";
import loadedWasm from "../dist/engine/engine.js";
import { median, timed } from "./timing.mjs";

/** @import { Scenario } from "../dist/engine/index.js" */

/**
 * @param {string} name
 * @param {string} figure
 */
const report = (name, figure) => console.log(`${name.padEnd(58)} ${figure}`);

/** @param {string} zip */
const home = (zip) => ({ site: { zip }, usage: { monthlyBill: 180 } });

/** The time depends on the local plan and export terms, so here is a ZIP code in each of 15 large US cities. */
const CITY_ZIPS = "10025 90012 60601 77002 85004 19103 78205 92101 75201 33101 30303 02139 98101 80202 48201".split(
  " ",
);

async function memory() {
  // The engine is already loaded, so this only returns its exports.
  const { memory } = await loadedWasm();
  /** @param {number} round */
  const business = (round) => {
    engine.clearCache();
    const usage = { annualKwh: 1.5e6 + 1000 * round, buildingType: /** @type {const} */ ("supermarket") };
    engine.estimate(
      { site: { zip: "27601" }, customer: "business", stepMinutes: 15, usage, battery: {} },
      { series: true },
    );
    return (memory.buffer.byteLength / 2 ** 20).toFixed(1);
  };
  const sizes = Array.from({ length: 1000 }, (_, round) => business(round));
  report("memory, 15-minute business with battery", `${sizes[9]} MiB after 10 estimates, ${sizes[999]} after 1,000`);
}

async function againstSam() {
  const sam = spawn(process.env.PYTHON ?? "python3", ["benches/sam.py"], { stdio: ["pipe", "pipe", "inherit"] });
  const replies = createInterface(sam.stdout)[Symbol.asyncIterator]();
  /** @type {[string, string, Scenario][]} */
  const cases = [
    ["solar, Raleigh (time of use, monthly netting)", "solar", home("27601")],
    ["solar, San Francisco (time of use, net billing)", "solar", home("94110")],
    ["optimal battery, Raleigh", "battery", { ...home("27601"), battery: { strategy: "optimal" } }],
    ["optimal battery, San Francisco", "battery", { ...home("94110"), battery: { strategy: "optimal" } }],
    ["day-ahead battery, San Francisco", "battery", { ...home("94110"), battery: {} }],
  ];
  /**
   * In turns, so that both meet the same load on the machine.
   * @param {string} chain
   * @param {Scenario} scenario
   * @param {number} rounds
   */
  const race = async (chain, scenario, rounds) => {
    const [ours, theirs] = /** @type {number[][]} */ ([[], []]);
    for (let round = 0; round < rounds; round++) {
      sam.stdin.write(`${chain}\n`);
      theirs.push(Number((await replies.next()).value));
      for (let repeat = 0; repeat < 5; repeat++) ours.push(timed(engine, () => engine.estimate(scenario)));
    }
    return { oursMs: median(ours), samMs: median(theirs), ratio: median(theirs) / median(ours) };
  };
  for (const [name, chain, scenario] of cases) {
    const { oursMs, samMs, ratio } = await race(chain, scenario, 15);
    report(name, `${oursMs.toFixed(1)} ms, SAM ${samMs.toFixed(0)} ms: ${ratio.toFixed(1)}× faster`);
  }
  /** @type {[string, Partial<Scenario>][]} */
  const systems = [
    ["solar", {}],
    ["battery", { battery: { strategy: "optimal" } }],
  ];
  for (const [chain, system] of systems) {
    const ratios = /** @type {number[]} */ ([]);
    for (const zip of CITY_ZIPS) ratios.push((await race(chain, { ...home(zip), ...system }, 9)).ratio);
    report(`${chain} in ${CITY_ZIPS.length} large cities`, `${median(ratios).toFixed(1)}× faster in the median`);
    console.log(`  ${CITY_ZIPS.map((zip, at) => `${zip} ${ratios[at].toFixed(0)}×`).join(", ")}`);
  }
  sam.stdin.end();
}

/** @param {number} years */
function meterFile(years) {
  const rows = Array.from({ length: years * 35_040 }, (_, step) => {
    const stamp = new Date(Date.UTC(2015, 0, 1) + step * 900_000).toISOString();
    return `Electric usage,${stamp.slice(0, 10)},${stamp.slice(11, 16)},${(0.1 + ((step * 7919) % 97) / 200).toFixed(3)}`;
  });
  return Buffer.from(["TYPE,DATE,START TIME,USAGE (kWh)", ...rows].join("\r\n"));
}

function searchesAndFiles() {
  const [scenario, oneYear, tenYears] = [home("94110"), meterFile(1), meterFile(10)];
  report("first parity map", `${timed(engine, () => engine.parity(scenario)).toFixed(0)} ms`);
  /** @type {[string, () => unknown][]} */
  const cases = [
    ["parity map after a change of cost", () => engine.parity(scenario, { costPerWatt: 2 + Math.random() })],
    ["solar size search, with its curve", () => engine.bestSize(scenario)],
    ["joint search for solar and battery", () => engine.bestSystem(scenario)],
    ["risk", () => engine.risk(scenario)],
    ["a year of 15-minute CSV", () => engine.readUsage(oneYear)],
    ["ten years of it", () => engine.readUsage(tenYears)],
  ];
  for (const [name, work] of cases)
    report(name, `${median(Array.from({ length: 7 }, () => timed(engine, work))).toFixed(0)} ms`);
}

/** Runs in the page: milliseconds from each move of the size slider to the end of the frame that paints the last chart. */
async function dragSlider() {
  const slider = /** @type {HTMLInputElement} */ (document.querySelector(".with-slider > input"));
  const { stroke } = CanvasRenderingContext2D.prototype;
  let [paintedAt, isWaiting] = [0, false];
  // A message posted in a frame's callback arrives once that frame is laid out and painted.
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => ([paintedAt, isWaiting] = [performance.now(), false]);
  CanvasRenderingContext2D.prototype.stroke = function () {
    Reflect.apply(stroke, this, []);
    if (!isWaiting) requestAnimationFrame(() => port2.postMessage(null));
    isWaiting = true;
  };
  const times = [];
  for (let move = 0; move < 40; move++) {
    const answered = new Promise((resolve) => addEventListener("sunledger-answered", resolve, { once: true }));
    const started = performance.now();
    slider.value = String(3 + move / 10);
    slider.dispatchEvent(new Event("input", { bubbles: true }));
    await answered;
    // Long enough for the charts, and too short for the overview's studies to start.
    await new Promise((resolve) => setTimeout(resolve, 100));
    if (paintedAt < started) throw new Error("No chart was drawn.");
    times.push(paintedAt - started);
  }
  return times;
}

async function inputToCharts() {
  const [site, browser] = [await serve("dist"), await launchBrowser()];
  for (const zip of ["27601", "94110"]) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, serviceWorkers: "block" });
    await page.goto(site.url);
    await page.getByRole("combobox", { name: "ZIP code or city" }).fill(zip);
    await page.getByLabel("Monthly bill", { exact: true }).fill("250");
    await page.getByLabel("Add a battery").check();
    await page.getByText("In eight futures out of ten").waitFor();
    report(
      `from a slider's move to painted charts, ${zip} with battery`,
      `${median(await page.evaluate(dragSlider)).toFixed(0)} ms`,
    );
    await page.close();
  }
  site.close();
  await browser.close();
}

/** Linux's counts of processor time used, and withheld by a virtual machine's host. Zero on other systems. */
function processorTicks() {
  if (!existsSync("/proc/stat")) return { used: 0, withheld: 0 };
  const [, user, nice, system, , , , , steal] = readFileSync("/proc/stat", "utf8").split(/\s+/, 9).map(Number);
  return { used: user + nice + system, withheld: steal };
}

/**
 * A busy host stretches every time that has no peer beside it, so say how busy it was.
 * @param {() => unknown} part
 */
async function withHostLoad(part) {
  const before = processorTicks();
  await part();
  const after = processorTicks();
  const [used, withheld] = [after.used - before.used, after.withheld - before.withheld];
  if (withheld > 0) report("  time withheld by the host", `${((100 * withheld) / (used + withheld)).toFixed(0)}%`);
}

await engine.init();
console.log(`${cpus()[0].model}, ${cpus().length} cores, Node ${process.versions.node}. Times are medians.`);
const parts = { memory, againstSam, searchesAndFiles, inputToCharts };
for (const [name, part] of Object.entries(parts))
  if (process.argv.length < 3 || process.argv.includes(name)) await withHostLoad(part);
