import { execFileSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { dirname, join } from "node:path";

/** The directory of a Fortran compiler's own ISO_Fortran_binding.h. */
export function descriptorDirectory([fc]) {
  if (fc === "gfortran") return execFileSync(fc, ["-print-file-name=include"], { encoding: "utf8" }).trim();
  const program = realpathSync(execFileSync("which", [fc], { encoding: "utf8" }).trim());
  return join(dirname(program), "../include/flang");
}
