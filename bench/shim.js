// What a call through a shim costs as the array grows, at -O2 with each file compiled on its own.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { descriptorDirectory } from "../test/support/descriptor-directory.js";
import { ISOBIND, scratchDirectory, timed } from "./measure.js";

const directory = scratchDirectory();
cpSync(join(import.meta.dirname, "shim"), directory, { recursive: true });
timed([...ISOBIND, "shim", "calls.f90", "-m", "m"], directory);

for (const compiler of ["gfortran", "flang-22"]) {
  timed(["gcc", "-O2", `-I${descriptorDirectory([compiler])}`, "-c", "main.c", "m_shim.c"], directory);
  timed([compiler, "-O2", "calls.f90", "m_shim.f90", "main.o", "m_shim.o", "-o", "main"], directory);
  console.log(`${compiler.padEnd(28)}          10      10,000  10,000,000   (ns a call, by elements)`);
  console.log(timed(["./main"], directory).stdout);
}
