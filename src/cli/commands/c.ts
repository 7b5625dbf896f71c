import type { Command } from "commander";
import { addFortranFlags } from "../fortran-flags.js";
import { addOutputFlags, finishGenerator, type GeneratorFlags } from "../generator.js";
import { addInputFlags } from "../input-flags.js";

export function addCCommand(program: Command): void {
  const command = program
    .command("c")
    .summary("generate a C header from Fortran")
    .description(
      `Generates a header, for C99 and C++, of all that has BIND(C). For --module M, it writes:
  M.h            the procedures, types, enums, variables, COMMON blocks and callbacks
  M.report.json  each declaration, its C name, and why any was skipped`,
    );
  const inputOptions = addInputFlags(command, "Fortran files, and directories of them");
  const fortranOptions = addFortranFlags(command);
  addOutputFlags(command).addHelpText("after", "\nExample:\n  isobind c src/ --module solver -o include");
  command.action(async () => {
    const { generateHeader } = await import("../../api/generate-header.js");
    const flags = command.opts<GeneratorFlags>();
    await finishGenerator(
      await generateHeader({ ...inputOptions(), ...fortranOptions(), module: flags.module }),
      flags,
    );
  });
}
