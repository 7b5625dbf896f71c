// What a wrapper adds to a call, at -O2 with each file compiled on its own.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ISOBIND, scratchDirectory, timed } from "./measure.js";

const directory = scratchDirectory();
cpSync(join(import.meta.dirname, "wrappers"), directory, { recursive: true });
timed([...ISOBIND, "fortran", "calls.h", "-m", "m"], directory);
timed(["gcc", "-O2", "-c", "calls.c", "m_shim.c"], directory);

for (const compiler of [["gfortran", "-ffree-line-length-none"], ["flang-22"]]) {
  timed([...compiler, "-O2", "m_c.f90", "m.f90", "main.F90", "calls.o", "m_shim.o", "-o", "main"], directory);
  console.log(`${compiler[0].padEnd(24)}   direct  wrapped    extra   (ns a call)`);
  console.log(timed(["./main"], directory).stdout);
}
