// The native command, which every result of the page is checked against.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname, "../..");

const BINARY = resolve(
  ROOT,
  process.env.TFPU ?? join(process.env.CARGO_TARGET_DIR ?? "target", "debug/tfpu"),
);

/** Runs it in an empty folder, where any `source` is the file program.tasm. */
export function tfpu(args: string[], { source = "", input = "" } = {}): { out: string; err: string } {
  const cwd = mkdtempSync(join(tmpdir(), "tfpu-"));
  writeFileSync(join(cwd, "program.tasm"), source);
  const { stdout, stderr, error } = spawnSync(BINARY, args, {
    cwd,
    input,
    encoding: "utf8",
    maxBuffer: 1 << 26,
  });
  rmSync(cwd, { recursive: true });
  // A program need not read its input.
  if (error && !error.message.includes("EPIPE")) throw error;
  return { out: stdout, err: stderr };
}

export function example(name: string): string {
  return tfpu(["examples", name]).out;
}

/** What the debugger says to some commands. */
export function debug(source: string, ...commands: string[]): string {
  return tfpu(["debug", "program.tasm", "--batch", ...commands.flatMap((line) => ["--ex", line])], { source })
    .out;
}
