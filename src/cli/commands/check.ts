import { basename, dirname } from "node:path";
import type { Command } from "commander";
import type { CheckOptions } from "../../api/check.js";
import { finishCheck, type CheckOutputFlags } from "../check-output.js";
import { addFortranFlags, pairOption } from "../fortran-flags.js";
import { addInputFlags, repeated, type CommonFlags } from "../input-flags.js";

interface CheckFlags extends CommonFlags, CheckOutputFlags {
  readonly pair?: Record<string, string>;
  readonly ignore?: string[];
  readonly baseline?: string;
  readonly writeBaseline?: string;
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .summary("check Fortran bindings against C and the standard")
    .description(
      `Checks all that has BIND(C) against the standard's rules of interoperability, and against the C headers and
.c files among the inputs. It needs no build and no config.`,
    );
  const inputs = "Fortran files, C headers, .c files, and directories of them";
  const inputOptions = addInputFlags(command, inputs, ["text", "json", "sarif", "github"]);
  command
    .option("--unbound", "list the C functions that have no binding yet")
    .option("--ignore <code>", "accept all findings with this code", repeated)
    .option("--baseline <file>", "report only findings that are not in this file")
    .option("--write-baseline <file>", "accept today's findings, and write them to this file")
    .option("-v, --verbose", "show the notes, and list all that is unchecked");
  const fortranOptions = addFortranFlags(command);
  command.addOption(pairOption()).addHelpText(
    "after",
    `
Examples:
  isobind check src/ include/lib.h
  isobind check src/ sqlite3.h --lib sqlite3 --format github

To accept a finding, put \`! isobind: ignore CODE\` on or above its statement.`,
  );
  command.action(async () => {
    const flags = command.opts<CheckFlags>();
    const ignore = flags.ignore && [{ codes: flags.ignore }];
    const options = {
      ...inputOptions(),
      ...fortranOptions(),
      libs: flags.lib,
      types: flags.pair,
      ignore,
      baseline: flags.baseline,
    };
    await runCheck(options, flags);
  });
}

export async function runCheck(
  options: CheckOptions,
  flags: CheckOutputFlags & Pick<CheckFlags, "writeBaseline">,
): Promise<void> {
  const { check, formatBaseline, writeFiles } = await import("../../index.js");
  const path = flags.writeBaseline;
  const result = await check(path === undefined ? options : { ...options, baseline: undefined });
  if (path === undefined || !result.value?.complete) return finishCheck(result, flags);
  const written = await writeFiles(
    [{ name: basename(path), text: formatBaseline(result.diagnostics, path) }],
    dirname(path),
  );
  const help = "name another file with --write-baseline";
  if (!written.value)
    return finishCheck(
      { value: undefined, diagnostics: written.diagnostics.map((found) => ({ ...found, help })) },
      flags,
    );
  const notes = result.diagnostics.filter(({ severity }) => severity === "note");
  finishCheck(
    { value: { ...result.value, baselined: result.diagnostics.length - notes.length }, diagnostics: notes },
    flags,
  );
}
