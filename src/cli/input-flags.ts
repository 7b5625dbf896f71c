import { Option, type Command } from "commander";
import type { InputOptions, MacroOption } from "../api/options.js";
import { FORTRAN_COMPILERS, type FortranCompiler } from "../target/fortran-kinds.js";

/** The options that every command which reads source has. */
export interface CommonFlags {
  readonly compiler: FortranCompiler;
  readonly format: string;
  readonly strict?: boolean;
  readonly lib?: string[];
}

interface InputFlags extends Pick<
  InputOptions,
  "pkgConfig" | "cc" | "target" | "sysroot" | "from" | "allow" | "block"
> {
  readonly I?: string[];
  readonly include?: string[];
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the inputs and the common options. Returns a function that gives their values once the line is parsed. */
export function addInputFlags(command: Command, inputs: string, formats = ["text", "json"]): () => InputOptions {
  // -D and -U share a list, because their order matters.
  const macros: MacroOption[] = [];
  command
    .argument("<inputs...>", inputs)
    .optionsGroup("Reading:")
    .option("-I <dir>", "search a directory for included files", repeated)
    .option("-D <name[=value]>", "define a macro", (define) => macros.push({ define }))
    .option("-U <name>", "undefine a macro", (undefine) => macros.push({ undefine }))
    .option("--include <header>", "read a header first, without selecting it", repeated)
    .option("--pkg-config <name>", "take flags and libraries from a pkg-config package", repeated)
    .option("--lib <name|path>", "a library to link, whose exported symbols are read", repeated)
    .option("--cc <command>", "the C compiler that supplies include paths and macros (default: $CC, cc)")
    .option("--target <triple>", "the platform, such as aarch64-linux-gnu (default: the C compiler's)")
    .option("--sysroot <dir>", "the root of the target's system headers")
    .addOption(new Option("--compiler <name>", "the Fortran compiler").choices(FORTRAN_COMPILERS).default("gfortran"))
    .optionsGroup("Selecting (each may be repeated):")
    .option("--from <glob>", "take declarations from these files (default: the library's own)", repeated)
    .option("--allow <regex>", "take only names that match as a whole, and the types they need", repeated)
    .option("--block <regex>", "leave out names that match as a whole", repeated)
    .optionsGroup("Reporting:")
    .addOption(new Option("--format <format>", "the form of the output").choices(formats).default(formats[0]))
    .option("--strict", "exit with 1 if there are warnings or skipped declarations");
  return () => {
    const { I, include, pkgConfig, cc, target, sysroot, from, allow, block } = command.opts<InputFlags>();
    return {
      inputs: command.args,
      includeDirs: I,
      macros,
      preIncludes: include,
      pkgConfig,
      cc,
      target,
      sysroot,
      from,
      allow,
      block,
    };
  };
}
