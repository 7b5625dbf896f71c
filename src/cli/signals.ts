import { setImmediate } from "node:timers/promises";

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Lets `work` finish before a signal ends the process, so that no file of a set is left staged or out of step. */
export async function uninterrupted<T>(work: () => Promise<T>): Promise<T> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => void (received ??= signal);
  for (const signal of ENDING_SIGNALS) process.on(signal, note);
  try {
    return await work();
  } finally {
    // Signals are delivered between turns of the event loop, and the first turn may be the one under way.
    await setImmediate();
    await setImmediate();
    for (const signal of ENDING_SIGNALS) process.off(signal, note);
    if (received) process.kill(process.pid, received);
  }
}
