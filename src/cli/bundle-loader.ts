// Loads main.ts from one bundle, with the bytecode that the build has saved for the version of Node that built it.
import type { Script } from "node:vm";

// An `import` of Node's modules would load every part of them, which takes longer than all the rest of this.
const { isAscii } = process.getBuiltinModule("node:buffer");
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { join } = process.getBuiltinModule("node:path");
const vm = process.getBuiltinModule("node:vm");

type Bundle = (require: NodeJS.Require, meta: ImportMeta, directory: string, filename: string) => void;

const BUNDLE_PATH = join(import.meta.dirname, "cli.bundle.js");
export const BYTECODE_PATH = join(import.meta.dirname, `cli.${process.arch}-${process.versions.v8}.bytecode`);

export function loadBundle(): Script {
  const source = readFileSync(BUNDLE_PATH);
  // V8 compiles the source if it finds that the bytecode does not fit.
  const cachedData = existsSync(BYTECODE_PATH) ? readFileSync(BYTECODE_PATH) : undefined;
  return new vm.Script(source.toString(isAscii(source) ? "latin1" : "utf8"), { filename: BUNDLE_PATH, cachedData });
}

export function runBundle(script: Script): void {
  (script.runInThisContext() as Bundle)(createRequire(BUNDLE_PATH), import.meta, import.meta.dirname, BUNDLE_PATH);
}
