// Times benchmarks in the page and in the native command, by turns. Each tells its own time for the run.

import { spawnSync } from "node:child_process";

import { chromium } from "@playwright/test";

import { launchOptions } from "./chromium";
import { serve } from "./server";

const ROUNDS = 7;

const [binary = "", ...wanted] = process.argv.slice(2);
const server = await serve(0);

function native(name: string): number {
  const { stderr, error } = spawnSync(binary, ["run", `@bench/${name}`, "--stats"], { encoding: "utf8" });
  const seconds = /time +([\d.]+) s/.exec(stderr)?.[1];
  if (seconds === undefined) throw error ?? new Error(stderr);
  return Number(seconds);
}

/** The first run in a new browser, which has to compile as it goes, and then a second. */
async function inPage(name: string): Promise<number[]> {
  const browser = await chromium.launch(launchOptions());
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.selectOption("#programs", `bench/${name}`);
  // A browser is busy for a while after it starts.
  await page.waitForTimeout(1500);
  const times = [];
  for (let run = 0; run < 2; run++) {
    await page.click("#run");
    const status = await page.locator("#run-status:has(.halted)").textContent({ timeout: 0 });
    const [, number, unit] = / in ([\d.]+) (m?s)/.exec(status ?? "") ?? [];
    times.push(Number(number) / (unit === "ms" ? 1000 : 1));
  }
  await browser.close();
  return times;
}

console.log(`The least of ${ROUNDS} rounds, in seconds, and as a multiple of the native time`);
for (const name of wanted.length > 0 ? wanted : ["mandelbrot"]) {
  const rounds: number[][] = [];
  for (let round = 0; round < ROUNDS; round++) rounds.push([native(name), ...(await inPage(name))]);
  const least = (column: number) => Math.min(...rounds.map((times) => times[column] ?? NaN));
  const shown = (column: number) => `${least(column).toFixed(2)} (${(least(column) / least(0)).toFixed(1)}x)`;
  console.log(`${name}: native ${least(0).toFixed(2)}, first run ${shown(1)}, second run ${shown(2)}`);
}
server.close();
