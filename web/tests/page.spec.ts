import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

import { serve } from "../tools/server";
import { example, ROOT } from "./native";
import { expect, test } from "./playground";

const VIEWS = {
  run: "#editor .cm-line",
  debug: "#memory .cell",
  word: "#signals tr",
  attack: "#guarded-report span",
};

test("all of dist/ is under 1.5 MB, gzipped", () => {
  const folder = `${ROOT}/web/dist`;
  const sizes = readdirSync(folder).map((name) => gzipSync(readFileSync(`${folder}/${name}`)).length);
  const total = sizes.reduce((sum, size) => sum + size);
  console.log(`dist/ has ${total} bytes, gzipped`);
  expect(total).toBeLessThan(1_500_000);
});

test("the lock file names no registry", () => {
  expect(readFileSync(`${ROOT}/web/package-lock.json`, "utf8")).not.toContain('"resolved"');
});

test("the server is on the loopback address, and serves only dist/", async ({ request, site }) => {
  expect(new URL(site).hostname).toBe("127.0.0.1");
  expect((await request.get(`${site}..%2fpackage.json`)).status()).toBe(404);
});

test("the page's policy refuses another origin", async ({ page, site }) => {
  const other = await serve(0);
  await page.goto(site);
  const outcome = await page.evaluate(
    (url) =>
      fetch(url, { mode: "no-cors" }).then(
        () => "fetched",
        () => "refused",
      ),
    other.url,
  );
  other.close();
  expect(outcome).toBe("refused");
});

test("a program can be written, run and debugged by keyboard alone", async ({ app, page }) => {
  const tabTo = async (selector: string) => {
    for (let count = 0; count < 40 && (await page.locator(`${selector}:focus`).count()) === 0; count++)
      await page.keyboard.press("Tab");
    await expect(page.locator(`${selector}:focus`)).toHaveCount(1);
  };
  await app.visit();
  await tabTo("#editor .cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.type("main:\tli r1, 1.5\nprint r1");
  await page.keyboard.press("F9");
  await page.keyboard.type("\nhalt ");
  await page.keyboard.press("Control+Enter");
  await expect(page.locator("#run-output .cm-content")).toHaveText("1.5");

  await page.keyboard.press("Escape");
  await tabTo("#tab-run");
  await page.keyboard.press("ArrowRight");
  for (const [key, pc] of [
    ["F8", "1 <main+1>"],
    ["Shift+F7", "0 <main>"],
    ["F10", "1 <main+1>"],
  ] as const) {
    await page.keyboard.press(key);
    await app.settle();
    await expect(page.locator("#pc")).toHaveText(pc);
  }
  await tabTo("#editor .cm-content");
  await page.keyboard.press("Escape");
  await tabTo("#registers .cell");
  await page.keyboard.press("Enter");
  await expect(page.locator("#word-value")).toHaveText("1.5");
  await tabTo(".trit");
  await page.keyboard.press("Space");
  await expect(page.locator("#word-line")).toHaveValue(/^0tT10T/);
});

/** The text in sight whose contrast with what is behind it is below WCAG's 4.5. */
function faintText(): string[] {
  const context = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const luminance = (layers: string[]) => {
    if (!context) return NaN;
    for (const colour of layers) {
      context.fillStyle = colour;
      context.fillRect(0, 0, 1, 1);
    }
    const [r = 0, g = 0, b = 0] = Array.from(
      context.getImageData(0, 0, 1, 1).data,
      (byte) => ((byte / 255 + 0.055) / 1.055) ** 2.4,
    );
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element: Element | null): string[] =>
    element ? [...behind(element.parentElement), getComputedStyle(element).backgroundColor] : [];
  const isFaint = (element: Element) => {
    const ratio =
      luminance(behind(element)) / luminance([...behind(element), getComputedStyle(element).color]);
    return !(Math.max(ratio, 1 / ratio) >= 4.5);
  };
  return [...document.body.querySelectorAll("*")]
    .filter(
      (element) =>
        element.checkVisibility() &&
        [...element.childNodes].some((node) => node instanceof Text && node.data.trim()),
    )
    .filter(isFaint)
    .map((element) => `${element.className}: ${element.textContent}`);
}

test("every view is legible in light and in dark, and the choice is remembered", async ({ app, page }) => {
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  await page.emulateMedia({ colorScheme: "dark" });
  await app.open(example("types"), {}, "debug");
  await app.command("step 60");
  const dark = await background();
  for (const theme of ["dark", "light"]) {
    for (const [view, sign] of Object.entries(VIEWS)) {
      await page.click(`#tab-${view}`);
      await expect(page.locator(sign).first()).toBeVisible();
      expect(await page.evaluate(faintText), `${view} in ${theme}`).toEqual([]);
    }
    if (theme === "dark") await page.click("#theme");
  }
  await page.reload();
  await expect(page.locator("#theme")).toHaveAttribute("aria-pressed", "false");
  expect(await background()).not.toBe(dark);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true });

  test("one tap runs the first program, and every control of every view fits the width", async ({
    app,
    page,
  }) => {
    await app.visit();
    await expect(page.locator("#editor .cm-line").first()).toBeInViewport();
    await expect(page.locator("#run")).toBeInViewport();
    await page.tap("#run");
    await expect(page.locator("#run-output .cm-content")).toBeInViewport();
    await page.selectOption("#width", "128");
    for (const [view, sign] of Object.entries(VIEWS)) {
      await page.tap(`#tab-${view}`);
      await expect(page.locator(sign).first()).toBeVisible();
      const outside = await page.evaluate(() =>
        [...document.querySelectorAll("button, input, select, textarea, .pane")]
          .filter((each) => each.getBoundingClientRect().right > 320)
          .map((each) => `${each.id} ${each.textContent}`),
      );
      expect(outside, view).toEqual([]);
    }
  });
});
