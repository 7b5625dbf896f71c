// What the progress line costs: whole runs on a pseudo-terminal, with it and without it, in turn.
import { ISOBIND, median, scratchDirectory, timed } from "./measure.js";

const RUNS = Number(process.env.RUNS ?? 5);
const directory = scratchDirectory();
const isobind = ISOBIND.map((word) => `'${word}'`).join(" ");

for (const inputs of ["sqlite3.h", "gtk/gtk.h --pkg-config gtk+-3.0"]) {
  // A dumb terminal gets no progress line.
  const runs = { xterm: [], dumb: [] };
  for (let run = 0; run < RUNS; run++) {
    for (const [terminal, results] of Object.entries(runs))
      results.push(timed(["script", "-qec", `TERM=${terminal} ${isobind} fortran ${inputs}`, "/dev/null"], directory));
  }
  const [shown, hidden] = Object.values(runs).map((results) =>
    median(results.map(({ seconds }) => seconds)).toFixed(3),
  );
  const firstFrame = /isobind fortran: ([\d.]+ s)/.exec(runs.xterm[0].stdout)?.[1];
  console.log(
    `${inputs}: ${shown} s with, ${hidden} s without; ${firstFrame ? `first shown at ${firstFrame}` : "never shown"}`,
  );
}
