// Loads main.ts from one bundle, with the bytecode that the build has saved for the version of Node that built it.
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

/** An `import` of one of Node's larger modules loads every part of it, which takes longer than all the rest of this. */
export const load = createRequire(import.meta.url);
const { isAscii } = load("node:buffer") as typeof import("node:buffer");
const { existsSync, readFileSync } = load("node:fs") as typeof import("node:fs");

type Bundle = (require: NodeJS.Require, meta: ImportMeta, directory: string, filename: string) => void;

/** "fortran" has only that command's code, and so starts sooner. */
export type BundleName = "all" | "fortran";

function pathOf(name: BundleName, ending = "js"): string {
  return join(import.meta.dirname, `cli.${name}.${ending}`);
}

export function bytecodePathOf(name: BundleName): string {
  return pathOf(name, `${process.arch}-${process.versions.v8}.bytecode`);
}

export function loadBundle(name: BundleName): Script {
  const source = readFileSync(pathOf(name));
  // V8 compiles the source if it finds that the bytecode does not fit.
  const cachedData = existsSync(bytecodePathOf(name)) ? readFileSync(bytecodePathOf(name)) : undefined;
  return new Script(source.toString(isAscii(source) ? "latin1" : "utf8"), { filename: pathOf(name), cachedData });
}

export function runBundle(script: Script): void {
  (script.runInThisContext() as Bundle)(load, import.meta, import.meta.dirname, import.meta.filename);
}
