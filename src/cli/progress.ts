// A line on the terminal that shows long work going on. The work never yields, so another thread draws the line.
import { fstatSync, writeSync } from "node:fs";

const [STATE, FILES] = [0, 1];
const [HIDDEN, SHOWN, DRAWING, STOPPED] = [0, 1, 2, 3];
const DELAY_MS = 1000;
const FRAME_MS = 125;
/** The thread would cost a quick run much of its time, so it only starts once a run is past one of these. */
const QUICK_RUN = { bytes: 1 << 20, seconds: 0.3 };
/** These may wait for compilers, however little they read. */
const SLOW_COMMANDS = ["verify", "ts"];
const ERASE_LINE = "\r\x1b[K";

const DRAWING_THREAD = `
const { writeSync } = require("node:fs");
const { shared, title, columns } = require("node:worker_threads").workerData;
for (let frame = 0, pause = ${DELAY_MS} - 1000 * process.uptime(); ; frame++, pause = ${FRAME_MS}) {
  Atomics.wait(shared, ${STATE}, frame ? ${SHOWN} : ${HIDDEN}, pause);
  if (Atomics.compareExchange(shared, ${STATE}, frame ? ${SHOWN} : ${HIDDEN}, ${DRAWING}) === ${STOPPED}) break;
  const files = Atomics.load(shared, ${FILES});
  const line = "|/-\\\\"[frame % 4] + " " + title + ": " + process.uptime().toFixed(1) + " s" + (files > 1 ? ", " + files + " files read" : "");
  try {
    writeSync(2, ${JSON.stringify(ERASE_LINE)} + line.slice(0, columns - 1));
  } finally {
    Atomics.store(shared, ${STATE}, ${SHOWN});
    Atomics.notify(shared, ${STATE});
  }
}`;

const shared = new Int32Array(new SharedArrayBuffer(8));

let bytesRead = 0;
let waitingStart: (() => void) | undefined;

export function countFileRead(bytes: number): void {
  shared[FILES]!++;
  bytesRead += bytes;
  if (bytesRead > QUICK_RUN.bytes || process.uptime() > QUICK_RUN.seconds) waitingStart?.();
}

/** The line appears a second after the start of the process, and goes when anything else is printed. */
export async function showProgress(command: string): Promise<void> {
  const { TERM, MAKELEVEL } = process.env;
  // A pager at the end of a pipe shares the terminal, and so do Make's other jobs.
  if (!process.stderr.isTTY || TERM === "dumb" || MAKELEVEL !== undefined || fstatSync(1).isFIFO()) return;
  const { Worker } = await import("node:worker_threads");
  waitingStart = (): void => {
    waitingStart = undefined;
    const workerData = { shared, title: `isobind ${command}`, columns: process.stderr.columns || 80 };
    // Without the thread, there is just no line.
    new Worker(DRAWING_THREAD, { eval: true, execArgv: [], workerData }).on("error", stopProgress).unref();
  };
  if (SLOW_COMMANDS.includes(command)) waitingStart();
  process.on("exit", stopProgress);
  for (const stream of [process.stdout, process.stderr]) {
    const write = stream.write.bind(stream) as (...parts: unknown[]) => boolean;
    stream.write = (...parts: unknown[]): boolean => {
      if (parts[0] !== "") stopProgress();
      return write(...parts);
    };
  }
}

function stopProgress(): void {
  waitingStart = undefined;
  for (let state = Atomics.load(shared, STATE); state !== STOPPED; state = Atomics.load(shared, STATE)) {
    if (state === DRAWING) Atomics.wait(shared, STATE, DRAWING, FRAME_MS);
    else if (Atomics.compareExchange(shared, STATE, state, STOPPED) === SHOWN) writeSync(2, ERASE_LINE);
  }
  Atomics.notify(shared, STATE);
}
