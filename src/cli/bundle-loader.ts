// Loads main.ts from one bundle, with the bytecode that the build has saved for the version of Node that built it.
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

/** An `import` of one of Node's larger modules loads every part of it, which takes longer than all the rest of this. */
export const load = createRequire(import.meta.url);
const { isAscii } = load("node:buffer") as typeof import("node:buffer");
const { readFileSync, statSync, writeFileSync } = load("node:fs") as typeof import("node:fs");
const { crc32 } = load("node:zlib") as typeof import("node:zlib");

const SEAL_BYTES = 4;

type Bundle = (require: NodeJS.Require, meta: ImportMeta, directory: string, filename: string) => void;

/** "fortran" has only that command's code, and so starts sooner. */
export type BundleName = "all" | "fortran";

function pathOf(name: BundleName, ending = "js"): string {
  return join(import.meta.dirname, `cli.${name}.${ending}`);
}

/**
 * V8 would run bytecode that is damaged, or that was made by another build of Node or from any source of the same
 * length. So the saved file ends in a checksum of all three.
 */
function sealOf(source: Buffer, bytecode: Buffer): number {
  const { version, versions, platform, arch, execPath } = process;
  return crc32(bytecode, crc32(source, crc32([version, versions.v8, platform, arch, statSync(execPath).size].join())));
}

function savedBytecode(name: BundleName, source: Buffer): Buffer | undefined {
  try {
    const saved = readFileSync(pathOf(name, "bytecode"));
    const bytecode = saved.subarray(0, -SEAL_BYTES);
    return saved.readUInt32LE(bytecode.length) === sealOf(source, bytecode) ? bytecode : undefined;
  } catch {
    // Without it, the start is only slower.
    return undefined;
  }
}

export function saveBytecode(name: BundleName, script: Script): void {
  const bytecode = script.createCachedData();
  const seal = Buffer.alloc(SEAL_BYTES);
  seal.writeUInt32LE(sealOf(readFileSync(pathOf(name)), bytecode));
  writeFileSync(pathOf(name, "bytecode"), Buffer.concat([bytecode, seal]));
}

export function loadBundle(name: BundleName): Script {
  const source = readFileSync(pathOf(name));
  // V8 itself refuses bytecode that was made under other flags.
  const options = { filename: pathOf(name), cachedData: savedBytecode(name, source) };
  return new Script(source.toString(isAscii(source) ? "latin1" : "utf8"), options);
}

export function runBundle(script: Script): void {
  (script.runInThisContext() as Bundle)(load, import.meta, import.meta.dirname, import.meta.filename);
}
