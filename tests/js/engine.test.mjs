// The JavaScript interface, as an embedder meets it.
import assert from "node:assert/strict";
import { test } from "node:test";
import * as engine from "../../dist/engine/index.js";
import loadedWasm from "../../dist/engine/engine.js";

const raleigh = { site: { zip: "27601" }, usage: { monthlyBill: 180 } };
const beforeInit = (() => {
  try {
    return engine.estimate(raleigh);
  } catch (error) {
    return error;
  }
})();
await engine.init();

test("a call before init says what to do", () => {
  assert.match(beforeInit.message, /Call init\(\)/);
});

test("a result is plain JSON, with series only on request", () => {
  const result = engine.estimate(raleigh, { series: true });
  assert.deepEqual(JSON.parse(JSON.stringify(result)), JSON.parse(JSON.stringify(structuredClone(result))));
  assert.ok(Array.isArray(result.series.gridKw) && result.series.gridKw.length === 8760);
  assert.equal(engine.estimate(raleigh).series, null);
  const { batteryKw, storedKwh } = engine.dispatch({ ...raleigh, battery: {} });
  assert.ok([batteryKw, storedKwh].every((values) => Array.isArray(values) && values.length === 8760));
});

test("an array and a Float64Array are the same series, and undefined is a field left out", () => {
  const values = Array.from({ length: 8760 }, (_, hour) => 1 + (hour % 24) / 10);
  const run = (values) => engine.estimate({ ...raleigh, solar: undefined, usage: { kw: { stepMinutes: 60, values } } });
  assert.deepEqual(run(new Float64Array(values)), run(values));
  assert.ok(run(values).solar.sizeKw > 0);
});

test("a failure is an Error with a code and a field, and the module stays usable", () => {
  const before = engine.estimate(raleigh);
  const circular = { ...raleigh };
  circular.finance = circular;
  const cases = [
    [undefined, "missingField", "site"],
    [{ ...raleigh, solr: {} }, "unknownField", "solr"],
    [{ ...raleigh, usage: { monthlyBill: NaN } }, "invalidValue", "usage.monthlyBill"],
    [{ ...raleigh, usage: { monthlyBill: 5n } }, "invalidValue", "usage.monthlyBill"],
    [{ ...raleigh, usage: { kw: { stepMinutes: 60, values: [1, Infinity] } } }, "invalidValue", "usage.kw.values[1]"],
    [{ ...raleigh, usage: { kw: { stepMinutes: 60, values: [1, "2"] } } }, "invalidValue", "usage.kw.values[1]"],
    [{ ...raleigh, usage: { monthlyKwh: Array(1e9) } }, "tooLarge", "usage.monthlyKwh"],
    [{ ...raleigh, site: { zip: "00000" } }, "unknownPlace", "site.zip"],
  ];
  for (const [scenario, code, field] of cases)
    assert.throws(() => engine.estimate(scenario), { name: "Error", code, field });
  assert.throws(() => engine.estimate(circular), { code: "tooLarge" });
  assert.throws(() => engine.readUsage(42), { code: "invalidValue", field: "bytes" });
  assert.throws(() => engine.readWeather(new Uint8Array(100_000_001)), { code: "tooLarge" });
  assert.deepEqual(engine.estimate(raleigh), before);
});

test("a study reports rising progress, even to a listener that throws", () => {
  const reports = [];
  const { report } = engine.bestSystem(raleigh, {}, (done) => {
    reports.push(done);
    throw new Error("a listener's own fault");
  });
  assert.ok(report.finding && reports.length > 3);
  assert.deepEqual(
    reports,
    reports.toSorted((a, b) => a - b),
  );
});

test("memory does not grow with the number of estimates", async () => {
  const { memory } = await loadedWasm();
  const sizeAfter = (rounds) => {
    for (let round = 0; round < rounds; round++)
      engine.estimate({ ...raleigh, usage: { annualKwh: 9000 + round } }, { series: true });
    return memory.buffer.byteLength;
  };
  assert.equal(sizeAfter(20), sizeAfter(200));
});
