import { Option, type Command } from "commander";
import { EMITS, RUNTIMES, type Emit, type Runtime } from "../../generate/typescript/runtimes.js";
import { addFortranFlags } from "../fortran-flags.js";
import { addOutputFlags, finishGenerator, type GeneratorFlags } from "../generator.js";
import { addInputFlags, type CommonFlags } from "../input-flags.js";

export interface TypeScriptFlags {
  readonly runtime?: Runtime;
  readonly emit?: Emit;
}

export function addTypeScriptFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--runtime <name>", "the FFI that the module uses (default: koffi, for Node)").choices(RUNTIMES),
    )
    .addOption(
      new Option("--emit <language>", "ts for M.ts, or js for M.mjs and M.d.mts (default: ts)").choices(EMITS),
    );
}

export function addTsCommand(program: Command): void {
  const command = program
    .command("ts")
    .summary("generate TypeScript bindings from C headers or Fortran")
    .description(
      `Generates a TypeScript module from C headers or from Fortran. For --module M, it writes:
  M.ts           load(libraryPath), and the constants and types
  M_shim.c       C code for what an FFI cannot call, such as macros and inline functions
  M.report.json  each declaration, its TypeScript name, and why any was skipped
For Fortran, it also writes M.h and M_shim.f90, as \`isobind shim\` does.`,
    );
  const inputOptions = addInputFlags(command, "C headers or Fortran files, or directories of them");
  const fortranOptions = addFortranFlags(command);
  addTypeScriptFlags(addOutputFlags(command)).addHelpText(
    "after",
    `
Example:
  isobind ts zlib.h --emit js -o out
  node --input-type=module -e 'import { load } from "./out/zlib.mjs"; console.log(load("libz.so.1").zlibVersion())'`,
  );
  command.action(async () => {
    const { generateTypeScript } = await import("../../api/generate-typescript.js");
    const flags = command.opts<GeneratorFlags & CommonFlags & TypeScriptFlags>();
    const { module, runtime, emit, lib: libs } = flags;
    await finishGenerator(
      await generateTypeScript({ ...inputOptions(), ...fortranOptions(), module, runtime, emit, libs }),
      flags,
    );
  });
}
