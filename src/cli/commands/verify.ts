import type { Command } from "commander";
import type { Verification, VerifyOptions } from "../../api/verify.js";
import { diagnostic, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { addInputFlags, type CommonFlags } from "../input-flags.js";
import { printDiagnostics, printJson, setExitStatus } from "../terminal.js";

interface VerifyFlags extends CommonFlags, Pick<VerifyOptions, "module" | "output" | "fc"> {
  readonly config?: string;
}

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .summary("prove bindings against your compilers")
    .description(
      `Builds and runs a probe with your C and Fortran compilers, and compares sizes, offsets, constants, symbols and
records passed by value. Give it the arguments that generated the bindings, or none to verify the config's jobs.`,
    );
  const inputOptions = addInputFlags(command, "C headers: paths, directories, or names on the include path");
  command.registeredArguments[0]!.required = false;
  command
    .optionsGroup("Verifying:")
    .option("-m, --module <name>", "the name of the module (default: the first input's)")
    .option("-o, --output <dir>", "where the generated files are; if they are not, fresh ones are verified", ".")
    .option("--fc <command>", "the Fortran compiler (default: $FC, gfortran, flang)")
    .option("--config <file>", "the config file, if there are no inputs (default: isobind.config.json)");

  command.action(async () => {
    const { readProject, verifyFortran } = await import("../../index.js");
    const { module, output, fc, lib, config, format, strict, compiler: chosen } = command.opts<VerifyFlags>();
    const compiler = command.getOptionValueSource("compiler") === "cli" ? chosen : undefined;
    const given = inputOptions();
    const project = given.inputs.length === 0 ? await readProject({ config }) : undefined;
    const jobs: VerifyOptions[] = project
      ? (project.value ?? [])
          .filter((job) => job.command === "fortran")
          .map((job) => ({ ...job.options, output: job.output, cc: given.cc ?? job.options.cc }))
      : [{ ...given, module, output, libs: lib }];

    const diagnostics: Diagnostic[] = [...(project?.diagnostics ?? [])];
    if (project?.value && jobs.length === 0) {
      diagnostics.push(
        diagnostic("invalid-config", "there is no `fortran` job to verify", { location: project.value[0]!.location }),
      );
    }
    const results: (Verification | undefined)[] = [];
    for (const job of jobs) {
      const result = await verifyFortran({ ...job, fc, compiler: compiler ?? job.compiler });
      diagnostics.push(
        ...result.diagnostics.filter(({ code, severity }) => severity !== "note" || code === "missing-symbol"),
      );
      results.push(result.value);
    }
    setExitStatus(results.length > 0 && results.every(Boolean), diagnostics, strict);
    if (format === "json") return printJson({ diagnostics, results: results.filter(Boolean) });
    printDiagnostics(diagnostics);
    for (const result of results) if (result) process.stdout.write(`${summaryOf(result)}\n`);
  });
}

function summaryOf({ agrees, compared, usedExistingFiles, cc, fc }: Verification): string {
  const subject = usedExistingFiles ? "the bindings" : "freshly generated bindings";
  return `${subject} ${agrees ? "agree" : "do not agree"} with C: ${compared} facts compared, with ${cc} and ${fc}`;
}
