// The page as a test sees it. Every test also fails on an uncaught error, or a request to another origin.

import { readFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";

import { test as base, expect, type Locator, type Page } from "@playwright/test";

import { newProgram, type Program } from "../page/state/work";
import { serve } from "../tools/server";

export const ENDLESS = "main:   add   r1, r1, 1\n        jmp   main\n";

export function fragment(content: unknown): string {
  return `#1.${deflateSync(JSON.stringify(content)).toString("base64url")}`;
}

export function program(source: string, settings: Partial<Program> = {}): Program {
  return { ...newProgram("program", source), ...settings };
}

export class Playground {
  readonly editor: Locator;
  readonly notices: Locator;

  constructor(
    readonly page: Page,
    readonly url: string,
  ) {
    this.editor = page.getByRole("textbox", { name: "Program", exact: true });
    this.notices = page.locator("#notices");
  }

  async visit(hash = ""): Promise<void> {
    await this.page.goto(this.url + hash);
    await expect(this.page.locator("#loading")).toBeHidden();
  }

  /** Opens a program by a link. */
  async open(source: string, settings: Partial<Program> = {}, view = "run"): Promise<void> {
    const old = await this.page.locator("#editor .cm-line").elementHandles();
    await this.visit(fragment({ view, program: program(source, settings) }));
    await old[0]?.waitForElementState("hidden");
    await this.settle();
  }

  /** Replaces the program, by a paste. */
  async write(source: string): Promise<void> {
    await this.editor.press("ControlOrMeta+a");
    await this.editor.evaluate((editor, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
    }, source);
  }

  async settle(): Promise<void> {
    await expect(this.page.locator("[aria-busy=true]")).toHaveCount(0);
  }

  async text(selector: string): Promise<string> {
    return (await this.page.locator(selector).textContent()) ?? "";
  }

  async download(button: Locator): Promise<string> {
    const [file] = await Promise.all([this.page.waitForEvent("download"), button.click()]);
    return readFile(await file.path(), "utf8");
  }

  /** All that is kept of it, and not only the lines in sight. */
  async output(): Promise<string> {
    const button = this.page.getByRole("button", { name: "Save output" });
    return (await button.isVisible()) ? this.download(button) : "";
  }

  /** Presses Run, and waits for the verdict. */
  async run(): Promise<string> {
    await this.page.locator("#run").click();
    return this.text("#run-status .verdict:not(.running)");
  }

  /** Types a command, and gives the answer to it. */
  async command(line: string): Promise<string> {
    await this.type(line);
    await this.settle();
    return this.lastAnswer();
  }

  async type(line: string): Promise<void> {
    await this.page.locator("#command").fill(line);
    await this.page.keyboard.press("Enter");
  }

  async press(name: string): Promise<string> {
    await this.page.getByRole("button", { name, exact: true }).click();
    await this.settle();
    return this.lastAnswer();
  }

  async lastAnswer(): Promise<string> {
    return (await this.page.locator("#log > :not(.echo):not(:has(~ .echo))").allTextContents()).join("");
  }

  async clickMargin(line: number): Promise<void> {
    await this.page
      .locator("#editor .cm-lineNumbers")
      .getByText(String(line), { exact: true })
      .last()
      .click();
  }

  cell(list: "registers" | "stack" | "memory", name: string): Locator {
    return this.page.locator(`#${list} [data-name="${name}"]`);
  }
}

export const test = base.extend<{ app: Playground }, { site: string }>({
  site: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const server = await serve(0);
      await use(server.url);
      server.close();
    },
    { scope: "worker" },
  ],
  app: async ({ page, context, site }, use) => {
    const faults: string[] = [];
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    context.on("request", (request) => {
      if (
        !request
          .url()
          .replace(/^blob:/, "")
          .startsWith(site)
      )
        faults.push(request.url());
    });
    await use(new Playground(page, site));
    expect(faults).toEqual([]);
  },
});

export { expect };
