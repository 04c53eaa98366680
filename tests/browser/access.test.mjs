// Three customers on a phone, by keyboard alone, and axe-core on every part of the page in both themes.
import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { Calculator, PHONE, engine } from "./calculator.mjs";
import { expect } from "./expect.mjs";
import { meterFile } from "./meter-file.mjs";

/** Presses Tab until `target` has the focus, then types or presses each of `keys`. */
async function reach({ page }, target, ...keys) {
  await target.waitFor({ state: "attached" });
  for (let presses = 0; !(await target.evaluate((node) => node === document.activeElement)); presses++) {
    assert.ok(presses < 150, `Tab never reaches ${target}`);
    await page.keyboard.press("Tab");
  }
  for (const key of keys)
    await (/^(Enter|Space|Arrow\w+)$/.test(key) ? page.keyboard.press(key) : page.keyboard.type(key));
}

async function assertFits({ page }) {
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), "the page scrolls sideways");
}

test("a homeowner in Phoenix", async (t) => {
  const page = await Calculator.open(t, PHONE);
  await reach(page, page.field("ZIP code or city"), "phoenix");
  await page.root.getByRole("option", { name: "Phoenix, AZ" }).waitFor();
  await reach(page, page.field("ZIP code or city"), "Enter");
  await reach(page, page.field("Monthly bill"), "220");
  const scenario = { site: { zip: engine.findPlaces("phoenix")[0].zip }, usage: { monthlyBill: 220 } };
  const { solar } = await page.shows(scenario);
  await reach(page, page.field("Slider for Solar size"), "ArrowRight");
  await page.shows({ ...scenario, solar: { sizeKw: Math.round(10 * solar.sizeKw + 1) / 10 } });
  await reach(page, page.root.getByRole("tab", { name: "Overview" }), "ArrowRight");
  await expect(page.root.getByRole("tabpanel")).toContain("What would my bill look like?");
  await assertFits(page);
});

test("a homeowner in San Francisco, with a meter file and a battery", async (t) => {
  const page = await Calculator.open(t, PHONE);
  await reach(page, page.field("ZIP code or city"), "94110");
  const chooser = page.page.waitForEvent("filechooser");
  await reach(page, page.root.getByLabel("Choose a file"), "Space");
  await (await chooser).setFiles({ name: "use.csv", mimeType: "text/csv", buffer: Buffer.from(meterFile()) });
  await reach(page, page.root.getByRole("button", { name: "Use these readings" }), "Enter");
  await reach(page, page.field("Add a battery"), "Space");
  await page.shows({ site: { zip: "94110" }, usage: engine.readUsage(meterFile()).usage, battery: {} });
  await assertFits(page);
});

test("a supermarket in Raleigh", async (t) => {
  const page = await Calculator.open(t, PHONE);
  await reach(page, page.field("ZIP code or city"), "27601");
  await reach(page, page.field("Monthly bill"), "25,000");
  await expect(page.errorAt("Monthly bill")).toContain("must be between");
  await reach(page, page.field("This is for"), "ArrowDown");
  await page.answer.waitFor();
  await reach(page, page.field("Kind of building"), "ArrowDown", "ArrowDown");
  await page.shows({
    site: { zip: "27601" },
    customer: "business",
    usage: { monthlyBill: 25_000, buildingType: "supermarket" },
  });
  await reach(page, page.root.locator("summary", { hasText: "Your use" }), "Enter");
  await expect(page.root.locator(".groups")).toContain("load factor");
  await assertFits(page);
});

for (const [colorScheme, width] of [
  ["light", 1280],
  ["dark", 320],
]) {
  test(`axe-core finds nothing serious in the ${colorScheme} theme, at ${width} px`, async (t) => {
    const page = await Calculator.open(t, { colorScheme, viewport: { width, height: 800 } });
    await page.page.evaluate(axe.source);
    const audit = async (part, selector = "body") => {
      await expect(page.root.locator("progress")).toHaveCount(0);
      const { violations } = await page.page.evaluate((selector) => window.axe.run(selector), selector);
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      assert.deepEqual(
        serious.map(({ id, nodes }) => `${part}: ${id} at ${nodes[0].html}`),
        [],
      );
      await assertFits(page);
    };
    await page.field("ZIP code or city").waitFor();
    await audit("the welcome");
    await page.enter("94110", "300");
    await page.field("Add a battery").check();
    for (const group of await page.root.locator(".group > summary").all()) await group.click();
    await audit("the overview");
    await page.click("See and edit the prices");
    await audit("the plan editor", "dialog[open]");
    await page.click("Close");
    for (const name of ["Bills", "Battery", "Money", "Best size", "Risk", "Studies", "Compare"]) {
      const tab = await page.openTab(name);
      if (name === "Compare") await page.click("Keep this scenario");
      await tab.locator(".finding, .side-by-side").last().waitFor();
      await audit(name, ".results");
    }
    await page.openTab("Overview");
    await page.fill("Monthly bill", "oops");
    await audit("a stale result");
  });
}

test("the keyboard keeps its place when a button takes itself off the page", async (t) => {
  const page = await Calculator.start(t, "27601", "180");
  const panel = await page.openTab("Battery");
  await panel.getByRole("button", { name: "Try a battery" }).press("Enter");
  await expect(panel).toContain("Does the battery pay?");
  assert.ok(await panel.evaluate((node) => node.contains(document.activeElement)));
});
