import { readdirSync, readFileSync } from "node:fs";

import { Backlog } from "../page/engine/backlog";
import type { Progress } from "../page/engine/protocol";
import { example, ROOT, tfpu } from "./native";
import { ENDLESS, expect, test } from "./playground";

test("the first screen has a program that one click runs", async ({ app, page }) => {
  await app.visit();
  await expect(app.editor).toContainText("The Mandelbrot set");
  expect(await app.run()).toBe("Halted");
  const native = tfpu(["run", "@mandelbrot", "--stats"]);
  await expect(page.locator("#run-output .cm-line")).toHaveText(native.out.split("\n"));
  expect((await app.text("#run-status")).replaceAll(",", "")).toContain(
    `after ${/\d+/.exec(native.err)?.[0]} steps`,
  );
});

test("every example prints what the command does", async ({ app, page }) => {
  await app.visit();
  const names = await page.locator("#programs [label=Examples] option").allTextContents();
  expect(names).toEqual(tfpu(["examples"]).out.match(/(?<=\n)[a-z]+(?= {2})/g));
  for (const name of names) {
    await page.selectOption("#programs", name);
    await app.run();
    const native = tfpu(["run", "program.tasm"], {
      source: example(name),
      input: await page.inputValue("#input"),
    });
    expect(await app.output(), name).toBe(native.out);
    expect(await app.text("#run-report")).toBe(
      native.err.replaceAll("program.tasm", `${name}.tasm`).trimEnd(),
    );
  }
});

test("each width and mode gives the command's results", async ({ app, page }) => {
  await app.visit();
  await page.selectOption("#programs", "newton");
  const outputs = new Set<string>();
  for (const width of ["32", "64", "128"]) {
    for (const mode of ["truncate", "nearest"]) {
      await page.selectOption("#width", width);
      await page.selectOption("#mode", mode);
      await app.run();
      const { out } = tfpu(["run", "@newton", "--width", width, "--round", mode]);
      expect(await app.output()).toBe(out);
      outputs.add(out);
    }
  }
  expect(outputs.size).toBe(6);
});

test("the command's own cases give the same output, traps, errors and warnings", async ({ app }) => {
  const sources = readdirSync(`${ROOT}/tests/cases`)
    .filter((name) => name.endsWith(".tasm"))
    .map((name) => readFileSync(`${ROOT}/tests/cases/${name}`, "utf8"))
    .filter((source) => !/;\$|\.include +"(?!lib\/\w+(\.tasm)?")/.test(source));
  expect(sources.length).toBeGreaterThan(30);
  for (const source of sources) {
    const input = [...source.matchAll(/;< *(.*)/g)].map(([, line = ""]) => `${line}\n`).join("") || "\n";
    await app.open(source, { input });
    await app.run();
    const native = tfpu(["run", "program.tasm"], { source, input });
    const lines = (report: string) => report.split("\n").filter(Boolean);
    expect(lines(await app.text("#run-report")), source).toEqual(lines(native.err));
    expect(await app.output(), source).toBe(native.out);
  }
});

test("a program reads the Input box, and is missed if that is empty", async ({ app, page }) => {
  await app.open(example("sort"));
  await app.run();
  await expect(page.locator("#run-report")).toContainText("its input, which is empty");
  const input = "3, −1.5\n1e100 2";
  await page.fill("#input", input);
  await app.run();
  expect(await app.output()).toBe(tfpu(["run", "@sort"], { input }).out);
  await expect(page.locator("#run-report")).toBeHidden();
});

test("the datapath and the guards can be chosen", async ({ app, page }) => {
  const source = "main: li r1, 1.5\n mul r2, r1, r1\n add r1, r1, 1\n print r1\n halt\n";
  await app.open(source);
  expect(await app.run()).toBe("Trapped");
  await expect(page.locator("#editor .line-fault")).toHaveText(" add r1, r1, 1");
  await page.click("#open-settings");
  await page.selectOption("#alu", "check");
  await page.getByRole("switch", { name: "data-type" }).uncheck();
  await page.keyboard.press("Escape");
  await expect(page.locator("#unusual")).toHaveText("1 guard off, check datapath");
  await app.run();
  const native = tfpu(["run", "program.tasm", "--alu", "check", "--without", "data-type", "--stats"], {
    source,
  });
  expect(await app.output()).toBe(native.out);
  expect(await app.text("#run-report")).toBe(native.err.slice(native.err.indexOf("unit")).trimEnd());
});

test("Netpbm output is shown as a picture", async ({ app, page }) => {
  const pixels = () =>
    page.locator("#run-output canvas").evaluate((canvas: HTMLCanvasElement) => {
      return [...(canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [])];
    });
  await app.open(example("raytrace"));
  await app.run();
  const greys = tfpu(["run", "@raytrace"]).out.trim().split(/\s+/).slice(4).map(Number);
  await expect(page.getByRole("img", { name: "96 × 64" })).toBeVisible();
  expect(await pixels()).toEqual(greys.flatMap((grey) => [grey, grey, grey, 255]));
  await page.getByRole("button", { name: "Show as text" }).click();
  await expect(page.locator("#run-output .cm-content")).toBeVisible();

  for (const [text, expected] of [
    ["P3 2 1 # cut short\\n3\\n3 0 1 ", [255, 0, 85, 255, 0, 0, 0, 0]],
    ["P1\\n2 1\\n10", [0, 0, 0, 255, 255, 255, 255, 255]],
  ] as const) {
    await app.open(`main: printf "${text}"\n halt`);
    await app.run();
    expect(await pixels()).toEqual(expected);
  }
  await app.open('main: printf "P2 99999 99999 255 1"\n halt');
  await app.run();
  await expect(page.locator("#run-output .cm-content")).toHaveText("P2 99999 99999 255 1");
});

test("an endless loop shows its output, leaves the page working, and stops", async ({ app, page }) => {
  await app.open('main: printf "begun"\nspin: jmp spin\n');
  await page.click("#run");
  await expect(page.locator("#run-output .cm-content")).toHaveText("begun");
  await app.editor.press("Control+End");
  await page.keyboard.type("; typed");
  await expect(app.editor).toContainText("; typed");
  await page.click("#stop");
  await expect(page.locator("#run-status")).toContainText("Stopped after");
  await expect(page.locator("#run-report")).toContainText("interrupted at 5 <spin>, program.tasm:2");
});

test("Run starts afresh while a run is under way", async ({ app, page }) => {
  await app.open(ENDLESS);
  await page.click("#run");
  await app.write("main: print 7\n halt");
  expect(await app.run()).toBe("Halted");
  expect(await app.output()).toBe("7\n");
});

test("of a flood of short lines, few are laid out and all are saved", async ({ app, page }) => {
  const source = "main: rem r2, r1, 10\n print r2\n add r1, r1, 1\n blt r1, 900000, main\n print 4242\n halt";
  await app.open(source);
  await app.run();
  await expect(page.locator("#run-output .cm-line").filter({ hasText: "4242" })).toBeVisible();
  const height = await page.locator("#run-output .cm-scroller").evaluate((scroller) => scroller.scrollHeight);
  expect(height).toBeLessThan(25_000 * 25);
  expect(await app.output()).toBe(tfpu(["run", "program.tasm"], { source }).out);
});

test("what waits for the page is merged, and loses only old reports", () => {
  const shown: Progress[] = [];
  const backlog = new Backlog((progress) => shown.push(progress));
  const output = (keep: number, text: string) => ({ output: { keep, text, dropped: 0, tail: "" } });
  const line = `${"x".repeat(999)}\n`;
  for (const progress of [output(0, "ab"), output(2, "cde"), output(4, "f"), output(5, "g")])
    backlog.add(progress);
  for (let count = 0; count < 500; count++) backlog.add({ log: line });
  backlog.flush();
  expect(shown.slice(0, 2)).toEqual([output(0, "ab"), output(2, "cdfg")]);
  expect([99, 100].map((count) => ({ log: line.repeat(count) }))).toContainEqual(shown[2]);
  expect(shown).toHaveLength(3);
});

test("of a flood, the start and the end are kept and the rest is counted", async ({ app, page }) => {
  const source = 'main: printf "%d é😀\\n", r1\n add r1, r1, 1\n blt r1, 300000, main\n halt';
  await app.open(source);
  await app.run();
  const whole = tfpu(["run", "program.tasm"], { source }).out;
  const [head = "", dropped = "", tail = ""] = (await app.output()).split(
    /\n\[\.\.\. (\S+) bytes left out \.\.\.\]\n/,
  );
  expect(whole.startsWith(head) && whole.endsWith(tail)).toBe(true);
  expect(Buffer.byteLength(head)).toBeCloseTo(2 << 20, -1);
  expect(Buffer.byteLength(head + tail) + Number(dropped.replaceAll(",", ""))).toBe(Buffer.byteLength(whole));

  await app.open("main: putc 'x'\n jmp main");
  await page.click("#run");
  await expect(page.locator("#run-output header")).toContainText("only its start and its end are kept");
  await page.keyboard.press("Escape");
  await expect(page.locator("#run-status")).toContainText("Stopped after");
});
