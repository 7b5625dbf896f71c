// Sets V8 up for a run of about a second. A script cannot choose Node's command line, so the flags are set late.
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

const MEGABYTE = 1 << 20;

export function tuneEngine(): void {
  // The grammar parses too little for V8's second, optimising compilation of it to pay.
  setFlagsFromString("--no-wasm-tier-up");
  setFlagsFromString("--no-wasm-dynamic-tiering");
  // Most of a run is over before the optimiser has caught up, and it is far quicker without inlining.
  setFlagsFromString("--no-turbo-inlining");
  // It also slows the main thread, so it is kept for the hottest code. After Node 20, V8 has no such flag.
  if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=600000");
  setFlagsFromString("--semi-space-growth-factor=4");
}

/**
 * For binding C, it is best at 4 MB: a smaller one is collected too often, and a larger one is slow to page in. It is
 * too late to set its size, but it grows from 1 MB once as much has survived in it.
 */
export function fixYoungGeneration(): void {
  const youngBytes = (): number =>
    getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space")?.space_size ?? Infinity;
  const survivors: unknown[] = [];
  while (youngBytes() < 3 * MEGABYTE && survivors.length < 64) survivors.push(new Array(8000));
  setFlagsFromString("--semi-space-growth-factor=1");
}
