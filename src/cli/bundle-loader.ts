// Loads main.ts from one bundle, with the bytecode that the build has saved for the Node that built it.
import { isAscii } from "node:buffer";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";

const SEAL_BYTES = 4;

type Bundle = (require: NodeJS.Require, meta: ImportMeta, directory: string, filename: string) => void;

/** "fortran" has only that command's code, and so starts sooner. */
export type BundleName = "all" | "fortran";

function pathOf(name: BundleName, ending = "js"): string {
  return join(import.meta.dirname, `cli.${name}.${ending}`);
}

function compile(name: BundleName, source: Buffer, cachedData?: Buffer): Script {
  return new Script(source.toString(isAscii(source) ? "latin1" : "utf8"), { filename: pathOf(name), cachedData });
}

/**
 * V8 would run bytecode that is damaged, or that was made by another build of Node or from any source of the same
 * length. So the saved file ends in a checksum of all three. V8 itself refuses bytecode made under other flags.
 */
function sealOf(source: Buffer, bytecode: Buffer): number {
  const { version, versions, platform, arch, execPath } = process;
  return crc32(bytecode, crc32(source, crc32([version, versions.v8, platform, arch, statSync(execPath).size].join())));
}

export function saveBytecode(name: BundleName): void {
  const source = readFileSync(pathOf(name));
  // V8 would otherwise leave each function until it is called.
  setFlagsFromString("--no-lazy");
  const script = compile(name, source);
  setFlagsFromString("--lazy");
  const bytecode = script.createCachedData();
  const seal = Buffer.alloc(SEAL_BYTES);
  seal.writeUInt32LE(sealOf(source, bytecode));
  writeFileSync(pathOf(name, "bytecode"), Buffer.concat([bytecode, seal]));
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

/** Returns the function that runs it. */
export function loadBundle(name: BundleName): () => void {
  const source = readFileSync(pathOf(name));
  const bundle = compile(name, source, savedBytecode(name, source)).runInThisContext() as Bundle;
  return () => bundle(createRequire(import.meta.filename), import.meta, import.meta.dirname, import.meta.filename);
}
