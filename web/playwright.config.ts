import { defineConfig } from "@playwright/test";

import { launchOptions } from "./tools/chromium";

// The limits of time only catch hangs.
export default defineConfig({
  testDir: "tests",
  outputDir: "target/test-results",
  fullyParallel: true,
  workers: 2,
  forbidOnly: true,
  reporter: "list",
  timeout: 180_000,
  expect: { timeout: 30_000 },
  use: { launchOptions: launchOptions(), viewport: { width: 1280, height: 800 }, actionTimeout: 30_000 },
});
