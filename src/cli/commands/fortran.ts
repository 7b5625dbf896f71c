import type { Command } from "commander";
import { addOutputFlags, finishGenerator, type GeneratorFlags } from "../generator.js";
import { addInputFlags, type CommonFlags } from "../input-flags.js";

export function addFortranCommand(program: Command): void {
  const command = program
    .command("fortran")
    .summary("generate Fortran bindings from C headers")
    .description(
      `Generates Fortran bindings from C headers. For --module M, it writes:
  M_c.f90        module M_c: the exact interfaces, types and constants
  M.f90          module M: the same names, with Fortran's strings, arrays and handles
  M_shim.c       C code for variadic and inline functions, macros and unions
  M.report.json  each declaration, its Fortran name, and why any was skipped`,
    );
  const inputOptions = addInputFlags(command, "C headers: paths, directories, or names on the include path");
  addOutputFlags(command)
    .option("--compare-targets", "read the headers for every target that may differ, however large they are")
    .addHelpText(
      "after",
      `
Example:
  isobind fortran zlib.h --module zlib --lib z -o out
  cc -c out/zlib_shim.c && gfortran out/zlib_c.f90 out/zlib.f90 main.f90 zlib_shim.o -lz`,
    );
  command.action(async () => {
    const { generateFortran } = await import("../../api/generate-fortran.js");
    const flags = command.opts<GeneratorFlags & CommonFlags & { compareTargets?: boolean }>();
    await finishGenerator(
      await generateFortran({
        ...inputOptions(),
        module: flags.module,
        libs: flags.lib,
        compiler: flags.compiler,
        compareTargets: flags.compareTargets,
      }),
      flags,
    );
  });
}
