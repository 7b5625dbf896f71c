// What the progress line costs: whole runs on a pseudo-terminal, with it and without it, in turn.
import { ISOBIND, median, scratchDirectory, timed } from "./measure.js";

const RUNS = Number(process.env.RUNS ?? 9);
const directory = scratchDirectory();
const isobind = ISOBIND.map((word) => `'${word}'`).join(" ");

for (const inputs of ["sqlite3.h", "gtk/gtk.h --pkg-config gtk+-3.0"]) {
  // A dumb terminal gets no progress line.
  const seconds = { xterm: [], dumb: [] };
  for (let run = 0; run < RUNS; run++) {
    for (const [terminal, times] of Object.entries(seconds))
      times.push(
        timed(["script", "-qec", `TERM=${terminal} ${isobind} fortran ${inputs}`, "/dev/null"], directory).seconds,
      );
  }
  console.log(`${inputs}: ${median(seconds.xterm).toFixed(3)} s with, ${median(seconds.dumb).toFixed(3)} s without`);
}
