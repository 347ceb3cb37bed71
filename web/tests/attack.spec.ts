import type { Page } from "@playwright/test";

import { example, tfpu } from "./native";
import { expect, test } from "./playground";

interface Row {
  scenario: string;
  unguarded: string;
  guarded: string;
  guard: string | null;
}

function rows(...names: string[]): Row[] {
  return JSON.parse(tfpu(["security", "--json", ...names]).out) as Row[];
}

async function expectEndings(page: Page, unguarded: string, guarded: string): Promise<void> {
  await expect(page.locator("#attack-results")).toHaveAttribute("aria-busy", "false");
  await expect(page.locator("#unguarded")).toHaveAttribute("data-ending", unguarded);
  await expect(page.locator("#guarded")).toHaveAttribute("data-ending", guarded);
}

test.beforeEach(async ({ app, page }) => {
  await app.visit();
  await page.click("#tab-attack");
});

test("every scenario, and a generated case, ends as it does for the command", async ({ page }) => {
  const all = rows();
  await expect(page.locator("#scenario [label=Scenarios] option")).toHaveCount(all.length);
  for (const { scenario, unguarded, guarded, guard } of [...all, ...rows("read-stack-return-store-other")]) {
    await page.selectOption("#scenario", { label: scenario });
    await expectEndings(page, unguarded, guarded);
    await expect(page.locator("#attack-guards label:has(.fired:visible) code")).toHaveText(
      guard === null ? [] : [guard],
    );
  }
});

test("the input can be edited, and each guard switched", async ({ app, page }) => {
  const source = example("security/return-address");
  const native = (input: string, ...args: string[]) =>
    tfpu(["run", "program.tasm", ...args], { source, input });
  await expectEndings(page, "goal", "trap bad-target");
  await page.fill("#attack-input", "5 0 0 0 {grant}");
  await expect(page.locator("#unguarded-output")).toHaveText(native("5 0 0 0 2", "--unguarded").out);
  expect(await app.text("#guarded-report")).toBe(
    native("5 0 0 0 2").err.replaceAll("program.tasm", "return-address.tasm"),
  );

  for (const guard of await page.getByRole("switch").all()) {
    await guard.uncheck();
    const { out } = native("5 0 0 0 2", "--without", (await guard.getAttribute("name")) ?? "");
    await expectEndings(page, "goal", out.includes("1337") ? "goal" : "trap bad-target");
    await guard.check();
  }
  await page.click("#benign");
  await expectEndings(page, "halt", "halt");
  await page.fill("#attack-input", "{grnat}");
  await expect(page.locator("#attack-error")).toContainText("did you mean `grant`?");
  await page.click("#hostile");
  await expectEndings(page, "goal", "trap bad-target");
});

test("either run opens in the debugger, and the editor's program can be attacked", async ({ app, page }) => {
  await page.click("#debug-unguarded");
  await app.press("Continue");
  expect(await app.output()).toBe("0\n1337\n");

  await app.write(example("security/return-address").replace("print 1337", "jmp grant"));
  await page.click("#tab-attack");
  await page.selectOption("#scenario", "");
  await expectEndings(page, "limit", "trap bad-target");
  await app.open("main: halt", {}, "run");
  await page.click("#tab-attack");
  await expect(page.locator("#attack-error")).toContainText("the scenario has no `; @benign` line");
  await expect(page.locator("#guarded-verdict")).toBeEmpty();
});
