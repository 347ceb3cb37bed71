import { debug, example, tfpu } from "./native";
import { ENDLESS, expect, type Playground, test } from "./playground";

async function moment(app: Playground): Promise<number> {
  return Number(await app.page.inputValue("#timeline"));
}

async function pause(app: Playground): Promise<string> {
  await expect(app.page.locator("#debug-running")).toBeVisible();
  return app.press("Pause");
}

test("the margin and the buttons do what the command's debugger does", async ({ app, page }) => {
  const source = example("mean");
  await app.open(source, {}, "debug");
  await app.clickMargin(13);
  await app.settle();
  const buttons = {
    Continue: "continue",
    Step: "step",
    Line: "next",
    "Step back": "reverse-step",
    "Line back": "reverse-next",
    Finish: "finish",
    Reverse: "reverse-continue",
  };
  let said = await app.lastAnswer();
  for (const name of Object.keys(buttons)) said += await app.press(name);
  expect(said).toBe(debug(source, "break 13", ...Object.values(buttons)));
  await expect(page.locator("#editor .line-current")).toHaveText("add r3, r3, r3");

  await app.clickMargin(13);
  await app.settle();
  expect(await app.press("Continue")).toBe(debug(source, "continue"));
});

test("the prompt finds a bug backwards, as in the manual", async ({ app, page }) => {
  const source = example("mean");
  const commands = [
    "run",
    "watch [count]",
    "reverse-continue",
    "backtrace",
    "x/5 readings",
    "view",
    "inspect r3",
    "li r9, 1+2i",
    "help step",
  ];
  await app.open(source, {}, "debug");
  let said = "";
  for (const line of commands) said += await app.command(line);
  expect(said).toBe(debug(source, ...commands));

  await app.command("break mean");
  await expect(page.locator("#editor .marker.breakpoint")).toHaveCount(1);
  await app.command("disable");
  await expect(page.locator("#editor .marker.breakpoint.disabled")).toHaveCount(1);
  await app.command("delete");
  await expect(page.locator("#editor .marker.breakpoint")).toHaveCount(0);
  expect(await app.command("load other.tasm")).toContain("there are no files here");
  await app.command("quit");
  expect(await moment(app)).toBe(0);
});

test("the prompt completes, recalls, repeats and takes blocks", async ({ app, page }) => {
  await app.open(example("mean"), {}, "debug");
  await page.fill("#command", "break cali");
  await page.keyboard.press("Tab");
  await expect(page.locator("#command")).toHaveValue("break calibrate");
  await app.command("step 2");
  await app.command("");
  expect(await moment(app)).toBe(4);
  await page.keyboard.press("ArrowUp");
  await expect(page.locator("#command")).toHaveValue("step 2");
  await app.command("if 1");
  await expect(page.locator("#prompt")).toHaveText(">");
  await app.command("echo yes\\n");
  expect(await app.command("end")).toBe("yes\n");
});

test("registers, the stack and memory have the command's words, and mark the last change", async ({
  app,
  page,
}) => {
  const source =
    "main: li r1, 1+2i\n li r2, [1, 2]\n call keep\nkeep: push ra\n store r1, [far + 500]\n halt\nfar: .word 1.5, true\n";
  await app.open(source, {}, "debug");
  await expect(app.cell("memory", "6")).toHaveText("6 far1.5real");
  await app.command("step 4");
  const registers = [...debug(source, "step 4", "registers").matchAll(/^(\w+) +(.*) \((\w+)\)$/gm)];
  expect(registers).toHaveLength(4);
  for (const [, name = "", value = "", type = ""] of registers) {
    await expect(app.cell("registers", name).locator(".value")).toHaveText(value);
    await expect(app.cell("registers", name).locator(".type")).toHaveText(type);
  }
  await expect(page.locator(".cell.changed .name")).toHaveText(["sp", "1048575"]);
  await expect(app.cell("stack", "1048575")).toContainText("link");
  await expect(page.locator("#frames")).toHaveText("2 <main+2>");

  await app.press("Step");
  await expect(page.locator(".cell.changed")).toHaveText("●5061.0+2.0icomplex");
  await page.fill("#address", "keep + 1");
  await page.keyboard.press("Enter");
  await expect(page.locator("#memory .cell").first()).toContainText("store r1, [506]");
  await page.fill("#address", "-1");
  await page.keyboard.press("Enter");
  await expect(page.locator("#memory-error")).toContainText("outside memory");
  await page.check("#all-registers");
  await expect(page.locator("#registers .cell")).toHaveCount(32);
});

test("the slider covers the whole run, passes breakpoints, and takes output back", async ({ app, page }) => {
  const source = example("mandelbrot");
  await app.open(source, { breakpoints: [25] }, "debug");
  const steps = /\d+/.exec(tfpu(["run", "@mandelbrot", "--stats"]).err)?.[0] ?? "";
  await expect(page.locator("#timeline")).toHaveAttribute("max", steps);
  for (const target of ["150000", "60001", steps, "0", "90000"]) {
    await page.fill("#timeline", target);
    await app.settle();
    expect(await app.output()).toBe(tfpu(["run", "@mandelbrot", "--max-steps", target]).out);
  }
  expect(debug(source, "step 90000", "registers")).toContain(await app.command("registers"));
  expect(await app.press("Continue")).toContain("Breakpoint 1");
  await app.press("Restart");
  expect([await moment(app), await app.output()]).toEqual([0, ""]);
});

test("the slider's end meets a trap", async ({ app, page }) => {
  await app.open(example("mean"), {}, "debug");
  await expect(page.locator("#moment")).toHaveText(/of [1-9]\d*$/);
  await page.press("#timeline", "End");
  await expect(page.locator("#log")).toContainText("trap type at 16");
});

test("Pause keeps the session, whatever is running", async ({ app, page }) => {
  await app.open(ENDLESS, {}, "debug");
  await app.command("set $kept = 7");
  await page.click("#do-continue");
  expect(await pause(app)).toContain("Interrupted.");
  const reached = await moment(app);
  expect(await app.command("print r1")).toContain(`${Math.ceil(reached / 2)} (integer)`);

  // A condition that calls a function makes the way back far slower than the way there.
  await app.command("break 1 if tgamma(sin(itof(r1)) + 2.0) < 0.0");
  await page.click("#do-reverse-continue");
  expect(await pause(app)).toContain("Interrupted.");
  expect(await moment(app)).toBeLessThan(reached);
  expect(await moment(app)).toBeGreaterThan(0);

  for (const line of ["while 1", "echo again and again\\n"]) await app.command(line);
  await app.type("end");
  await expect(page.locator("#log")).toContainText("earlier lines are left out");
  await page.keyboard.press("Control+c");
  await app.settle();
  expect(await app.lastAnswer()).toMatch(/error: interrupted\n$/);
  expect((await app.text("#log")).length).toBeLessThan(200_000);
  expect(await app.command("print $kept")).toContain("7 (integer)");
});

test("a breakpoint can be set while the program runs", async ({ app, page }) => {
  await app.open(ENDLESS, {}, "debug");
  await page.click("#do-continue");
  await expect(page.locator("#debug-running")).toBeVisible();
  await app.clickMargin(2);
  await expect(page.locator("#log")).toContainText(/Breakpoint 1\s+at 1 <main\+1>, program.tasm:2\s+2 \|/);
});

test("an edit starts the program again, and breakpoints move with their lines", async ({ app, page }) => {
  await app.open("main: read r1\n; nothing\n print r1\n halt", { input: "2.5" }, "debug");
  await app.clickMargin(2);
  await app.settle();
  expect(await app.press("Continue")).toContain("program.tasm:3");
  await app.editor.press("Control+Home");
  await page.keyboard.type("; new\n");
  await expect(page.locator("#debug-banner")).toContainText("have changed");
  expect(await app.press("Continue")).toContain("program.tasm:4");
  await app.press("Continue");
  expect(await app.output()).toBe("2.5\n");

  await app.write("main: oops");
  await expect(page.locator("#editor .marker.breakpoint")).toHaveCount(0);
  await app.press("Step");
  await expect(page.locator("#log")).toContainText("unknown instruction `oops`");
  await expect(page.locator("#machine")).toBeHidden();
  await app.write("main: nop\n halt");
  await app.press("Step");
  await expect(page.locator("#pc")).toHaveText("1 <main+1>");
});

test("inside the library, the editor marks the call", async ({ app, page }) => {
  await app.open(example("sort"), { input: "2 1" }, "debug");
  await app.command("tbreak sort_by");
  await app.press("Continue");
  await expect(page.locator("#editor .line-caller")).toHaveText("call  sort_by");
});

test("a register opens as a word, and the next instruction on the datapath", async ({ app, page }) => {
  await app.open("main: li r1, 1.5\n div r1, r1, 7.0\n halt", { width: 128, mode: "nearest" }, "debug");
  await app.press("Step");
  await app.cell("registers", "r1").click();
  await expect(page.locator("#word-value")).toHaveText("1.5");
  await expect(page.locator(".trit")).toHaveCount(128);
  await page.click("#tab-debug");
  await page.click("#explain-next");
  const quotient = tfpu(["eval", "div 1.5, 7.0", "--width", "128", "--round", "nearest"]).out.trim();
  await expect(page.locator(".operand").last()).toContainText(`${quotient} real`);
});

test("the slider has its length again once a change by hand is taken back", async ({ app, page }) => {
  await app.open("main: li r1, 100\nloop: sub r1, r1, 1\n bgt r1, 0, loop\n halt", {}, "debug");
  await expect(page.locator("#moment")).toHaveText("step 0 of 202");
  for (const line of ["step", "set r1 = 2", "continue"]) await app.command(line);
  await expect(page.locator("#moment")).toHaveText("step 7 of 7");
  await app.command("reverse-continue");
  await expect(page.locator("#moment")).toHaveText("step 0 of 202");
});
