// Makes dist/ from page/ and the engine. A file's name has its hash, so no cache can mix two builds.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";

import { build } from "esbuild";

import { licences } from "./licences";

const ENGINE = "target/wasm32-unknown-unknown/release/tfpu_web.wasm";
const STAGE = "target/dist";

function emit(name: string, content: Uint8Array): string {
  const hash = createHash("sha256").update(content).digest("hex").slice(0, 8);
  const hashed = name.replace(".", `-${hash}.`);
  writeFileSync(`${STAGE}/${hashed}`, content);
  return hashed;
}

/** The names of the files that it makes, and the npm packages that are in them. */
async function bundle(name: string, entry: string, files: Record<string, string> = {}) {
  const { outputFiles, metafile } = await build({
    entryPoints: { [name]: entry },
    define: Object.fromEntries(Object.entries(files).map(([key, file]) => [key, JSON.stringify(file)])),
    bundle: true,
    minify: true,
    target: ["chrome123", "firefox120", "safari17.5"],
    outdir: STAGE,
    write: false,
    metafile: true,
  });
  const made = (extension: string) => {
    const file = outputFiles.find(({ path }) => path.endsWith(extension));
    if (!file) throw new Error(`${entry} gives no ${extension}`);
    return emit(name + extension, file.contents);
  };
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  return { made, packages: [...new Set(packages)].sort() };
}

rmSync(STAGE, { recursive: true, force: true });
mkdirSync(STAGE, { recursive: true });
const worker = await bundle("worker", "page/engine/worker.ts");
const page = await bundle("page", "page/main.ts", {
  WORKER_FILE: worker.made(".js"),
  ENGINE_FILE: emit("engine.wasm", readFileSync(ENGINE)),
});
const html = readFileSync("page/index.html", "utf8")
  .replace('"page.js"', `"${page.made(".js")}"`)
  .replace('"page.css"', `"${page.made(".css")}"`)
  .replaceAll('"icon.svg"', `"${emit("icon.svg", readFileSync("page/icon.svg"))}"`);
writeFileSync(`${STAGE}/index.html`, html);

writeFileSync(`${STAGE}/licences.txt`, licences(page.packages));

rmSync("dist", { recursive: true, force: true });
renameSync(STAGE, "dist");
