import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export const ISOBIND = [process.execPath, join(import.meta.dirname, "../dist/cli.js")];

const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** A directory that is removed when the benchmark ends. */
export function scratchDirectory() {
  const directory = mkdtempSync(join(tmpdir(), "isobind-bench-"));
  process.on("exit", () => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

/** Runs a whole process, which must succeed, and returns its output and its wall time. */
export function timed([program, ...words], cwd, env = {}) {
  const options = { cwd, env: { ...process.env, ...env }, encoding: "utf8", maxBuffer: 1 << 30 };
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, words, options);
  if (status !== 0) throw new Error(`${program} failed:\n${error ?? stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout, stderr };
}

/** Runs isobind several times with `out` removed, and returns the medians of its time and its peak memory. */
export function measureIsobind(words, cwd, runs) {
  const [node, cli] = ISOBIND;
  const results = Array.from({ length: runs }, () => {
    rmSync(join(cwd, "out"), { recursive: true, force: true });
    const { seconds, stdout, stderr } = timed([node, "--import", REPORT_USAGE, cli, ...words], cwd);
    const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(stderr.trimEnd().split("\n").at(-1));
    return { seconds, cpuSeconds: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024, stdout, stderr };
  });
  const medians = ["seconds", "cpuSeconds", "megabytes"].map((key) => [key, median(results.map((each) => each[key]))]);
  return { ...Object.fromEntries(medians), output: results[0].stdout + results[0].stderr };
}

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function printRow(label, ...cells) {
  console.log(label.padEnd(10), ...cells.map((cell) => String(cell).padStart(9)));
}
