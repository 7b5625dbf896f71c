import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const ISOBIND = [process.execPath, join(import.meta.dirname, "../dist/cli.js")];

/** A directory that is removed when the benchmark ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "isobind-bench-"));
  process.on("exit", () => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Runs a whole process, which must succeed, and returns its output and its wall time. */
export function timed([program, ...words], cwd) {
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, words, { cwd, encoding: "utf8", maxBuffer: 1 << 30 });
  if (status !== 0) throw new Error(`${program} failed:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
