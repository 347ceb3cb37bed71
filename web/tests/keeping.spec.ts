import { randomBytes } from "node:crypto";

import { expect, fragment, Playground, program, test } from "./playground";

const MINE = "main: print 'é' ; mine";

function drafts(app: Playground) {
  return app.page.locator("#programs [label=Yours] option");
}

test("a link carries the program and its settings to another browser", async ({ app, page, browser }) => {
  await app.open(
    "main: read r1\n div r1, r1, 3.0\n print r1\n halt",
    { input: "2.0", width: 32, mode: "nearest", breakpoints: [3] },
    "debug",
  );
  await page.click("#share");
  await expect(page.locator("#link")).toBeVisible();
  const other = new Playground(await browser.newPage(), await page.inputValue("#link"));
  await other.visit();
  // A slow start disables the buttons for a moment, which would swallow the click.
  await other.settle();
  expect(await other.press("Continue")).toContain("Breakpoint 1");
  await expect(other.page.locator("#format")).toHaveText("32 trits, nearest");
  await expect(other.cell("registers", "r1")).toContainText("0.66666666");
  await other.page.close();
});

test("a reload loses nothing, even at once and after a link", async ({ app, page }) => {
  await app.open("main: halt");
  await page.selectOption("#width", "128");
  await page.click("#tab-attack");
  await page.fill("#attack-input", "1 2 3");
  await page.click("#tab-word");
  await page.fill("#word-line", "2.5");
  await page.click("#tab-run");
  await app.write(MINE);
  await page.reload();
  await expect(app.editor).toContainText(MINE);
  await expect(page.locator("#width")).toHaveValue("128");
  await page.click("#tab-word");
  await expect(page.locator("#word-value")).toHaveText("2.5");
  await page.click("#tab-attack");
  await expect(page.locator("#attack-input")).toHaveValue("1 2 3");
});

test("neither a link nor an example destroys work", async ({ app, page }) => {
  await app.visit();
  await app.write(MINE);
  await app.open("main: halt ; theirs");
  await expect(app.notices).toContainText("Your own mandelbrot.tasm is in the list of programs");
  await page.selectOption("#programs", "hello");
  await expect(drafts(app)).toHaveText([/^program.tasm/, /^mandelbrot.tasm/]);
  await page.selectOption("#programs", await drafts(app).last().getAttribute("value"));
  await expect(app.editor).toContainText(MINE);

  page.once("dialog", (dialog) => void dialog.accept());
  await page.click("#open-settings");
  await page.click("#delete");
  await expect(drafts(app)).toHaveText([/^program.tasm/]);
  await expect(app.editor).toContainText("theirs");
});

test("two tabs that edit one program keep both versions", async ({ app, context }) => {
  await app.open("main: halt");
  const other = new Playground(await context.newPage(), app.url);
  await other.visit();
  await app.write("main: halt ; first");
  await app.page.reload();
  await other.write("main: halt ; second");
  await expect(drafts(other)).toHaveCount(2);
  await app.page.reload();
  await expect(app.editor).toContainText("first");
});

test("a bad link is refused with its cause", async ({ app }) => {
  await app.open(MINE);
  const good = fragment({ program: program("main: halt") });
  const links = {
    "it is damaged, or was cut short": good.slice(0, -6),
    "it was not made by this playground": "#top",
    "it is damaged": "#1.%%%",
    "its program is missing": fragment(null),
    "its width is none that we know": fragment({ program: program("", { width: 7 }) }),
    "its source is not text": fragment({ program: { ...program(""), source: {} } }),
    "its source is past the limit of 524288 characters": fragment({ program: program(" ".repeat(600_000)) }),
    "it unpacks to more than 4194304 bytes": fragment(" ".repeat(9_000_000)),
    "it is past the limit of 65536 characters": `#1.${"A".repeat(70_000)}`,
  };
  for (const [cause, link] of Object.entries(links)) {
    await app.visit(link);
    await expect(app.notices).toContainText(`The link was not opened: ${cause}`);
    await expect(app.editor).toContainText(MINE);
  }
});

test("a program too large for a link says so", async ({ app, page }) => {
  await app.visit();
  await page.getByText("Input", { exact: true }).first().click();
  await page.fill("#input", randomBytes(60_000).toString("base64"));
  await page.click("#share");
  await expect(app.notices).toContainText("the limit is 65536");
});

test("damaged storage is reported, and what is sound is still there", async ({ app, context }) => {
  await app.open(MINE);
  await app.page.evaluate(() => {
    localStorage.setItem("tfpu:work", "{");
    localStorage.setItem("tfpu:program:1", "[]");
  });
  const other = new Playground(await context.newPage(), app.url);
  await other.visit();
  await expect(other.notices).toContainText("Your last session could not be restored: it is damaged");
  await expect(other.notices).toContainText("1 saved program in this browser could not be read");
  await expect(drafts(other)).toHaveCount(1);
  expect(await other.run()).toBe("Halted");
});

test("without storage the page warns, and still keeps work while it is open", async ({ app, page }) => {
  await page.addInitScript(`for (const name of ["localStorage", "sessionStorage"]) {
    Object.defineProperty(window, name, { get() { throw new DOMException("denied", "SecurityError"); } });
  }`);
  await app.visit();
  await app.write(MINE);
  await expect(app.notices).toContainText("storage is full or switched off");
  await page.selectOption("#programs", "hello");
  await page.selectOption("#programs", await drafts(app).getAttribute("value"));
  await expect(app.editor).toContainText(MINE);
});

test("markup and escape codes stay text wherever they appear", async ({ app, page }) => {
  const markup = "<img src=x id=planted>";
  const source = `; ${markup}\n; @benign 1\n; @output 1\n; @hostile ${markup}\n; @goal ${markup}\n; @unguarded goal\n; @guarded goal
main: printf "${markup}\\x1b[31m"\n read r1 ; ${markup} \x1b[31m\n halt`;
  const attack = { scenario: "", input: null, without: [] };
  await app.visit(
    fragment({ view: "attack", attack, program: program(source, { name: markup, input: markup }) }),
  );
  for (const id of ["attack-summary", "goal", "guarded-output", "guarded-report"])
    await expect(page.locator(`#${id}`)).toContainText(markup);
  await page.click("#tab-run");
  await app.run();
  await expect(page.locator("#run-output .cm-line")).toHaveText(`${markup}␛[31m`);
  await expect(page.locator("#run-report")).toContainText(`${markup} \\u{1b}[31m`);
  await page.click("#tab-debug");
  expect(await app.command(`echo ${markup}`)).toContain(markup);
  await page.click("#tab-word");
  await page.fill("#word-line", markup);
  await expect(page.locator("#word-error")).toContainText("<img");
  await expect(page.locator("#planted")).toHaveCount(0);
});
