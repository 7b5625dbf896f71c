import { CommanderError } from "commander";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { nodeHost } from "../diagnostics/file-host.js";
import { renderDiagnostics } from "../diagnostics/render.js";

export const EXIT_FINDINGS = 1;
export const EXIT_UNUSABLE = 2;

/** As in Node itself, FORCE_COLOR outranks NO_COLOR. */
export function usesColour(stream: NodeJS.WriteStream): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return !NO_COLOR && Boolean(stream.isTTY) && TERM !== "dumb";
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  process.stderr.write(renderDiagnostics(diagnostics, nodeHost, usesColour(process.stderr)));
}

/** Prints why the command line cannot be used, and gives what to throw to end the run. */
export function refusal(diagnostics: readonly Diagnostic[], format = "text"): CommanderError {
  if (format === "json") printJson({ diagnostics });
  else printDiagnostics(diagnostics);
  return new CommanderError(EXIT_UNUSABLE, "isobind.refused", "the arguments cannot be used");
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, undefined, 2)}\n`);
}

/** Sets the exit status from a command's result. A later, better result never hides an earlier failure. */
export function setExitStatus(
  isUsable: boolean,
  diagnostics: readonly Diagnostic[],
  strict = false,
  hasSkips = false,
): void {
  const status = !isUsable ? EXIT_UNUSABLE : hasFindings(diagnostics, strict, hasSkips) ? EXIT_FINDINGS : 0;
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}

export function hasFindings(diagnostics: readonly Diagnostic[], strict = false, hasSkips = false): boolean {
  const fails = diagnostics.some(({ severity }) => severity === "error" || (strict && severity === "warning"));
  return fails || (strict && hasSkips);
}
