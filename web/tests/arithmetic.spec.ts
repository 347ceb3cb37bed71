// WebAssembly has its own multiplier, and pointers of 32 bits. So its ALU gets the command's vectors,
// without a page in between.

import { readdirSync, readFileSync } from "node:fs";

import { instantiate } from "../page/engine/instance";
import type { Inspected, Outcome } from "../page/engine/protocol";
import { ROOT, tfpu } from "./native";
import { expect, test } from "./playground";

function asVector(outcome: Outcome): string {
  if (!("answer" in outcome))
    return /trap [\w-]+/.exec(JSON.stringify(outcome))?.[0] ?? JSON.stringify(outcome);
  const { word, flags } = outcome.answer as Inspected;
  return `0t${word.trits} ${flags}`;
}

test("every operation gives the command's trits and flags, at every width and in both modes", async () => {
  const file = readdirSync(`${ROOT}/web/dist`).find((name) => name.endsWith(".wasm"));
  const module = await WebAssembly.compile(readFileSync(`${ROOT}/web/dist/${file}`));
  const serve = await instantiate(module, { hasStop: () => false, onProgress: () => undefined });
  for (const width of [8, 16, 32, 64, 128]) {
    for (const mode of ["truncate", "nearest"]) {
      const { out } = tfpu([
        "vectors",
        "gen",
        "--count",
        "5",
        "--width",
        String(width),
        "--round",
        mode,
        "--seed",
        process.env.TFPU_SEED ?? "1",
      ]);
      const vectors = out.split("\n").filter((line) => line.includes(" -> "));
      const answers = vectors.map((vector) => {
        const [line = ""] = vector.split(" -> ");
        return `${line} -> ${asVector(serve({ kind: "inspect", line, width, mode }))}`;
      });
      expect(vectors.length).toBeGreaterThan(500);
      expect(answers).toEqual(vectors);
    }
  }
});
