// The notices that must go with the page: ours, and those of the crates and npm packages in it.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";

interface Crate {
  name: string;
  version: string;
  license: string | null;
  manifest_path: string;
  source: string | null;
}

function cargo(...words: string[]): string {
  return execFileSync("cargo", [...words, "--locked"], { encoding: "utf8", maxBuffer: 1 << 26 });
}

/** Others' crates that are linked into the engine. */
function crates(): Crate[] {
  const target = "wasm32-unknown-unknown";
  const linked = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const { packages } = JSON.parse(
    cargo("metadata", "--format-version", "1", "--filter-platform", target),
  ) as {
    packages: Crate[];
  };
  const names = new Set(linked.split("\n").map((line) => line.split(" ", 2).join(" ")));
  return packages.filter(({ name, version, source }) => source !== null && names.has(`${name} v${version}`));
}

/** The notices in a package's folder. Where there is a choice, we take the one that is not Apache's. */
function notices(folder: string): string[] {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copying|copyright)/i.test(name));
  const others = files.filter((name) => !/apache/i.test(name));
  return (others.length > 0 ? others : files).map((name) => readFileSync(`${folder}/${name}`, "utf8").trim());
}

/** `modules` are folders in node_modules. */
export function licences(modules: string[]): string {
  const parts = [
    ["tfpu", ...notices("..")],
    ...modules.map((folder) => [folder.replace("node_modules/", ""), ...notices(folder)]),
    ...crates().map(({ name, license, manifest_path }) => [
      `${name} (${license ?? "see below"})`,
      ...notices(dirname(manifest_path)),
    ]),
  ];
  return `${parts.map((part) => part.join("\n\n")).join("\n\n----\n\n")}\n`;
}
