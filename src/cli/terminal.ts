import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { nodeHost } from "../diagnostics/file-host.js";
import { renderDiagnostics } from "../diagnostics/render.js";

export const EXIT_FINDINGS = 1;
export const EXIT_UNUSABLE = 2;

export function usesColour(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && stream.hasColors();
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  process.stderr.write(renderDiagnostics(diagnostics, nodeHost, usesColour(process.stderr)));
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
  const fails = diagnostics.some(({ severity }) => severity === "error" || (strict && severity === "warning"));
  const status = !isUsable ? EXIT_UNUSABLE : fails || (strict && hasSkips) ? EXIT_FINDINGS : 0;
  process.exitCode = Math.max(Number(process.exitCode ?? 0), status);
}
