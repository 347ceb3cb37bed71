// Takes the README's picture. Given a folder, it instead fills that with every view, in light, in dark
// and on a phone.

import { chromium, type BrowserContextOptions, type Page } from "@playwright/test";

import { launchOptions } from "./chromium";
import { serve } from "./server";

async function settle(page: Page): Promise<void> {
  await page.locator("[aria-busy=true]").waitFor({ state: "detached" });
}

async function run(page: Page, example: string): Promise<void> {
  await page.selectOption("#programs", example);
  await page.click("#run");
  await page.locator("#run-status .verdict:not(.running)").waitFor();
}

async function debug(page: Page, example: string, commands: string[]): Promise<void> {
  await page.selectOption("#programs", example);
  await page.click("#tab-debug");
  for (const command of commands) {
    await page.fill("#command", command);
    await page.press("#command", "Enter");
    await settle(page);
  }
  await page.locator("#moment", { hasText: /\d$/ }).waitFor();
}

const SCENES = {
  first: () => Promise.resolve(),
  run: (page) => run(page, "mandelbrot"),
  picture: (page) => run(page, "raytrace"),
  async errors(page) {
    await page
      .locator("#editor .cm-content")
      .fill("main:   lii   r1, 1.5\n        add   r1, r1, 1\n        jmp   mian\n");
    await page.click("#run");
    await page.locator(".remark").first().waitFor();
    await page.locator("#editor .cm-content").press("Control+End");
    await page.keyboard.type("  sq");
  },
  debug: (page) =>
    debug(page, "mandelbrot", [
      "break 23 if r1 == 16 && r2 == 40",
      "continue",
      "reverse-step 5",
      "print abs(r5)",
    ]),
  trap: (page) => debug(page, "mean", ["continue", "watch [count]", "reverse-continue"]),
  stack: (page) => debug(page, "fibonacci", ["step 3000"]),
  async word(page) {
    await page.click("#tab-word");
    await page.locator("#stages button").nth(5).click();
  },
  async lanes(page) {
    await page.click("#tab-word");
    await page.click("#word-samples >> text=[1, 2.5");
  },
  attack: (page) => page.click("#tab-attack"),
  settings: (page) => page.click("#open-settings"),
  help: (page) => page.click("#open-help"),
} satisfies Record<string, (page: Page) => Promise<void>>;

const DESKTOP = { width: 1280, height: 800 };
const SCREENS = {
  light: { viewport: DESKTOP, colorScheme: "light" },
  dark: { viewport: DESKTOP, colorScheme: "dark" },
  phone: { viewport: { width: 375, height: 700 }, isMobile: true, hasTouch: true },
} satisfies Record<string, BrowserContextOptions>;

const server = await serve(0);
const browser = await chromium.launch(launchOptions());

async function shoot(scene: (page: Page) => Promise<void>, screen: BrowserContextOptions, path: string) {
  const page = await browser.newPage(screen);
  await page.goto(server.url);
  await page.locator("#editor .cm-line").first().waitFor();
  await scene(page);
  await page.mouse.move(0, 0);
  await page.waitForTimeout(700);
  const rest = await page.evaluate(
    "document.querySelector('main').scrollHeight - document.querySelector('main').clientHeight",
  );
  if (screen.viewport)
    await page.setViewportSize({ ...screen.viewport, height: screen.viewport.height + Number(rest) });
  await page.screenshot({ path, fullPage: true });
  await page.close();
}

const [folder, only = ""] = process.argv.slice(2);
if (folder === undefined) {
  await shoot(SCENES.debug, SCREENS.light, "../docs/playground.png");
} else {
  for (const [name, scene] of Object.entries(SCENES)) {
    for (const [kind, screen] of Object.entries(SCREENS)) {
      if (new RegExp(only).test(`${name}-${kind}`))
        await shoot(scene, screen, `${folder}/${name}-${kind}.png`);
    }
  }
}
await browser.close();
server.close();
