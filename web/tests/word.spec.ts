import type { Page } from "@playwright/test";

import { tfpu } from "./native";
import { expect, test } from "./playground";

const squeezed = (text: string) => text.replace(/\s+/g, "");

async function ask(
  page: Page,
  what: string,
  line: string,
  width: number,
  mode = "truncate",
): Promise<string[]> {
  await page.selectOption(`#${what}-width`, String(width));
  await page.selectOption(`#${what}-mode`, mode);
  await page.fill(`#${what}-line`, line);
  return [line, "--width", String(width), "--round", mode];
}

/** The view, in the order of `tfpu inspect`, without the rows that only repeat trits. */
function readWord(): string {
  const all = (selector: string) =>
    Array.from(document.querySelectorAll(selector), (each) => each.textContent).join("");
  const head = `value${all("#word-value")}type${all("#word-type")},signature${all("#word-signature")}`;
  const points = "^".repeat(document.querySelectorAll(".trit.point").length);
  return `${head}trits${all(".trit .symbol")}${all(".trit .field")}${points}${all("#word-facts dl")}`;
}

async function expectWord(page: Page, args: string[]): Promise<void> {
  const expected = squeezed(tfpu(["inspect", ...args]).out.replace(/^lane .*/gm, ""));
  await expect.poll(async () => squeezed(await page.evaluate(readWord))).toBe(expected);
}

test.beforeEach(async ({ app, page }) => {
  await app.visit();
  await page.click("#tab-word");
});

test("a word of each type is taken apart as by the command", async ({ page }) => {
  await expectWord(page, await ask(page, "word", "0.1", 8, "nearest"));
  const words = {
    "104.5": 16,
    "-42": 16,
    "0": 8,
    "'a'": 16,
    "-inf": 8,
    "2i": 32,
    "1+2i": 32,
    "[1, 2.5, 0, -4]": 64,
    "oct(1,2,3,4,5,6,7,8)": 128,
    "exp 1e20": 128,
  };
  for (const [line, width] of Object.entries(words))
    await expectWord(page, await ask(page, "word", line, width));
});

test("trits can be clicked and typed, and stay in their places", async ({ page }) => {
  await expectWord(page, await ask(page, "word", "0", 16));
  const trits = page.locator(".trit");
  const place = await trits.last().boundingBox();
  await trits.last().dblclick();
  await expectWord(page, ["-1", "--width", "16"]);
  await page.keyboard.press("Home");
  await page.keyboard.type("110t0000110t0000");
  await expectWord(page, ["[1.5, 1.5]", "--width", "16"]);
  expect(await trits.last().boundingBox()).toEqual(place);
  await page.selectOption("#word-width", "32");
  await expectWord(page, ["[1.5, 1.5]", "--width", "32"]);
  await trits.nth(30).focus();
  await page.keyboard.type("11");
  await expect(page.locator("#word-type")).toHaveText("unassigned");
  await expect(page.locator(".trit.point")).toHaveCount(6);
});

test("neighbours are the next values, in a word or in a lane", async ({ page }) => {
  const values = page.locator("#neighbours .value");
  const next = (op: string, value: string, width = 16) =>
    tfpu(["eval", `${op} ${value}`, "--width", String(width)]).out.trim();
  await ask(page, "word", "-0.1", 16);
  const [above, below] = [next("nextup", "-0.1"), next("nextdown", "-0.1")];
  await expect(values).toHaveText([next("nextup", above), above, "-0.1", below, next("nextdown", below)]);
  await values.nth(1).click();
  await expect(page.locator("#word-value")).toHaveText(above);

  await ask(page, "word", "3-0.1i", 32);
  await page.selectOption("#lane", "1");
  await expect(values.nth(1)).toHaveText(`3.0${above}i`);
  await ask(page, "word", "170", 8);
  await expect(values).toHaveText(["170", "169", "168"]);
});

test("a bad line gets the command's error", async ({ page }) => {
  for (const line of ["1+2i", "sqr 2.0", "1..2", "div 1, 0"]) {
    const args = await ask(page, "word", line, 8);
    await expect(page.locator("#word-error")).toHaveText(tfpu(["inspect", ...args]).err);
  }
});

test("an operation has the command's stages, one at a time", async ({ page }) => {
  for (const [line, width] of Object.entries({ "add 1.5, 0.1": 8, "sqrt 2.0": 32 })) {
    const { out } = tfpu(["explain", ...(await ask(page, "operation", line, width))]);
    const stages = out.split("\n\n").slice(1, -1);
    await expect(page.locator("#stages button")).toHaveText(
      stages.map((stage) => stage.replace(/\. (.*)[^]*/, "$1")),
    );
    for (const [index, stage] of stages.entries()) {
      if (index > 0) await page.click("#stage-next");
      expect(squeezed((await page.locator("#signals").textContent()) ?? "")).toBe(
        squeezed(stage.replace(/.*/, "")),
      );
    }
    await expect(page.locator("#stage-next")).toBeDisabled();
    await expect(page.locator(".operand").last()).toContainText(/result +(\S+)/.exec(out)?.[1] ?? "?");
  }
  await ask(page, "operation", "add 1.5, 1", 16);
  await expect(page.locator("#operands")).toContainText("trap type");
});

test("the neighbours of an integer are integers, past zero too", async ({ app, page }) => {
  await app.open("main: halt", {}, "word");
  await page.fill("#word-line", "1");
  await expect(page.locator("#neighbours .value")).toHaveText(["3", "2", "1", "0", "-1"]);
});
