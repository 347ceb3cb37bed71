import type { BrowserContext } from "@playwright/test";

import { launchOptions } from "../tools/chromium";
import { ENDLESS, expect, Playground, test } from "./playground";

const SEVEN = "main: print 7\n halt";

async function expectRecovery(app: Playground): Promise<void> {
  await app.page.click("#tab-run");
  await app.write(SEVEN);
  expect(await app.run()).toBe("Halted");
  expect(await app.output()).toBe("7\n");
}

/** Runs some code at the start of each new worker. */
async function inWorkers(context: BrowserContext, code: string): Promise<void> {
  await context.route("**/worker-*.js", async (route) => {
    await route.fulfill({
      contentType: "text/javascript",
      body: code + (await (await route.fetch()).text()),
    });
  });
}

test("running out of memory gives a message and a working page", async ({ playwright, site }) => {
  const browser = await playwright.chromium.launch(launchOptions("--js-flags=--wasm-max-mem-pages=1024"));
  const app = new Playground(await browser.newPage(), site);
  await app.open("main: halt\n.space 2000000");
  expect(await app.run()).toBe("Reset");
  await expect(app.page.locator("#run-report")).toContainText("because it ran out of memory");
  await app.page.click("#tab-debug");
  await expect(app.page.locator("#log")).toContainText("because it ran out of memory");
  await expectRecovery(app);
  await browser.close();
});

test("so does a panic", async ({ app, context }) => {
  // No vector can be as long as this request claims to be.
  await inWorkers(context, "TextEncoder.prototype.encode = () => ({ length: 2 ** 32 - 1 });");
  await app.open(SEVEN);
  expect(await app.run()).toBe("Reset");
  await expect(app.page.locator("#run-report")).toContainText(/it met a bug.*capacity overflow/s);
  await context.unrouteAll();
  await expectRecovery(app);
});

test("so does a worker that does not load", async ({ app, context }) => {
  await context.route("**/worker-*.js", (route) => route.fulfill({ status: 404 }));
  await app.open(SEVEN);
  await app.run();
  await expect(app.page.locator("#run-report")).toContainText("its script did not load");
  await context.unrouteAll();
  await expectRecovery(app);
});

test("a worker that cannot hear Stop is ended", async ({ app, page, context }) => {
  await inWorkers(context, "self.XMLHttpRequest = undefined;");
  await app.open(ENDLESS, {}, "debug");
  await page.click("#do-continue");
  await page.click("#pause");
  await expect(page.locator("#log")).toContainText("did not stop");
  await app.press("Step");
  await expect(page.locator("#pc")).toHaveText("1 <main+1>");
});

test("a missing engine is named", async ({ page, site }) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(site);
  await expect(page.locator("#loading")).toHaveText(/could not start: engine-\w+.wasm is missing \(404\)/);
});
