import { tfpu } from "./native";
import { expect, test } from "./playground";

test("tokens are coloured as the assembler reads them", async ({ app, page }) => {
  await app.open("add: ADD t0, add, '😀' ; a 'comment'\n.string \"a;b\"");
  const expected = {
    definition: ["add"],
    mnemonic: ["ADD"],
    register: ["t0"],
    name: ["add"],
    literal: ["'😀'"],
    comment: ["; a 'comment'"],
    directive: [".string"],
    string: ['"a;b"'],
  };
  for (const [kind, texts] of Object.entries(expected))
    await expect(page.locator(`#editor .token-${kind}`)).toHaveText(texts);
});

test("errors and warnings stand at their places, and go when they are mended", async ({ app, page }) => {
  await app.open("; 😀é\nmain: lii r1, 1\n jmp mian");
  await expect(page.locator(".cm-lintRange-error")).toHaveText(["lii", "mian"]);
  await expect(page.locator(".remark").first()).toHaveAttribute(
    "data-text",
    "error: unknown instruction `lii`; did you mean `li`?",
  );
  await page.getByRole("button", { name: "2 errors" }).click();
  await page.keyboard.type("li");
  await expect(page.locator(".cm-lintRange-error")).toHaveText(["mian"]);

  await app.write("main: print 1e1000000000\n halt");
  await expect(page.locator("#problems")).toBeHidden();
  await page.selectOption("#width", "32");
  await expect(page.locator(".cm-lintRange-warning")).toHaveText("1e1000000000");

  await app.write('.include "mine.tasm"\nmain: halt');
  await expect(page.locator(".remark")).toHaveAttribute(
    "data-text",
    /there are no files here but the library's/,
  );
  await app.write('puts: halt\n.include "lib/print.tasm"\nmain: halt');
  await expect(page.locator(".cm-lintRange-error")).toHaveText('"lib/print.tasm"');
});

test("a remark never becomes a part of the program", async ({ app, page }) => {
  await app.open("main: nop\n jmp mian");
  await expect(page.locator(".remark")).toBeVisible();
  await app.editor.press("ControlOrMeta+a");
  await page.keyboard.insertText("main: nop\n halt");
  await expect(page.locator("#problems")).toBeHidden();
  await expect(app.editor).toHaveText("main: nop halt");
});

test("an instruction has help on hover, and at the cursor", async ({ app, page }) => {
  await app.open("main: fma r1, r2, r3, r4");
  const help = tfpu(["debug", "--batch", "--ex", "help fma"]).out;
  await page.locator(".token-mnemonic").hover();
  await expect(page.locator(".cm-tooltip-hover")).toHaveText(help);
  await app.editor.press("End");
  await expect(page.locator("#cursor-help")).toHaveText(help);
});

test("instructions, files and names are completed, and Enter only ends a line", async ({ app, page }) => {
  const take = async (typed: string, offered: string) => {
    await page.keyboard.type(typed);
    await expect(page.locator(".cm-completionLabel").first()).toHaveText(offered);
    await page.keyboard.press("Tab");
  };
  await app.open('.include "lib/string.tasm"\nmain:   halt\nfinale: print 1/3');
  await expect(page.locator("#problems")).toHaveText("1 warning");
  await app.editor.press("Control+End");
  await take("\ncal", "call");
  await take(" strle", "strlen");
  await take("\njmp fina", "finale");
  await take("\n.inc", ".include");
  await take(' "lib/ran', '"lib/random.tasm"');
  await page.keyboard.type("\nprint r1");
  await expect(page.locator(".cm-completionLabel").first()).toHaveText("r1");
  await page.keyboard.press("Enter");
  await expect(page.locator("#editor .cm-line").last()).toHaveText("");
  const lines = await page.locator("#editor .cm-line").allTextContents();
  expect(lines.slice(3)).toEqual(
    ["call strlen", "jmp finale", '.include "lib/random.tasm"', "print r1", ""].map(
      (line) => `        ${line}`,
    ),
  );
});

test("a file opens in any common encoding, and is saved again", async ({ app, page }) => {
  const source = "main: putc 'é'\n halt\n";
  const dos = source.replaceAll("\n", "\r\n");
  const open = (name: string, buffer: Buffer) =>
    page.setInputFiles("#file", { name, mimeType: "text/plain", buffer });
  await app.visit();
  for (const [index, buffer] of [
    Buffer.from(`\ufeff${dos}`),
    Buffer.from(`\ufeff${dos}`, "utf16le"),
    Buffer.from(dos, "latin1"),
  ].entries()) {
    await open(`my file ${index}.s`, buffer);
    await expect(page.locator("#name")).toHaveValue(`my_file_${index}.tasm`);
    await page.click("#open-settings");
    expect(await app.download(page.locator("#save"))).toBe(source);
  }
  await open("picture.png", Buffer.from([0x89, 0x50, 0, 0, 0, 1]));
  await expect(app.notices).toContainText("picture.png was not opened: it is not assembly text");
  await open("long.tasm", Buffer.alloc(600_000, "x"));
  await expect(app.notices).toContainText(
    "long.tasm was not opened: it is past the limit of 524288 characters",
  );
  await expect(app.editor).toContainText("putc 'é'");
});

test("a paste past the limit is refused, and loses nothing", async ({ app }) => {
  await app.open("main: halt");
  await app.editor.evaluate((editor) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", "nop\n".repeat(150_000));
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  });
  await expect(app.notices).toContainText("past the limit of 524,288 characters");
  await expect(app.editor).toHaveText("main: halt");
});
