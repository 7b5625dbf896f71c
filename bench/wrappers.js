// What a wrapper adds to a call, at -O2 with each file compiled on its own.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { ISOBIND, scratchDirectory, timed } from "./measure.js";

const directory = scratchDirectory();
cpSync(join(import.meta.dirname, "wrappers"), directory, { recursive: true });

const BUILDS = [
  ["gfortran", ["gfortran", "-ffree-line-length-none"], []],
  ["flang-22", ["flang-22"], []],
  ["flang-22 --compiler flang", ["flang-22"], ["--compiler", "flang"]],
];
for (const [title, compiler, options] of BUILDS) {
  timed([...ISOBIND, "fortran", "calls.h", "-m", "m", ...options], directory);
  timed(["gcc", "-O2", "-c", "calls.c", "m_shim.c"], directory);
  timed([...compiler, "-O2", "m_c.f90", "m.f90", "main.F90", "calls.o", "m_shim.o", "-o", "main"], directory);
  console.log(`${title.padEnd(26)} direct  wrapped    extra   (ns a call)`);
  console.log(timed(["./main"], directory).stdout);
}
