// How Chromium is started.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import type { LaunchOptions } from "@playwright/test";

function onPath(name: string): string[] {
  return (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
}

export function launchOptions(...args: string[]): LaunchOptions {
  const executablePath =
    process.env.CHROMIUM ??
    ["chromium", "chromium-browser", "google-chrome"].flatMap(onPath).find(existsSync);
  if (executablePath === undefined) throw new Error("set CHROMIUM to the path of Chromium or Chrome");
  // Playwright itself switches off updates, syncing and background networking.
  return { executablePath, args: ["--disable-gpu", "--disable-quic", ...args] };
}
