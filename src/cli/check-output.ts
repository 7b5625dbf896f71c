// Prints the result of a check, and sets the exit status from it.
import type { CheckReport } from "../api/check.js";
import { counted } from "../check/comparison.js";
import type { UncheckedDeclaration } from "../check/findings.js";
import type { Diagnostic, Result, SourceLocation } from "../diagnostics/diagnostic.js";
import { nodeHost } from "../diagnostics/file-host.js";
import { toGitHubAnnotations, toSarif } from "../diagnostics/machine-formats.js";
import { renderDiagnostics } from "../diagnostics/render.js";
import { printDiagnostics, printJson, setExitStatus, usesColour } from "./terminal.js";

const MOST_NAMES_LISTED = 5;
const MOST_REASONS_LISTED = 10;

export interface CheckOutputFlags {
  readonly format: string;
  readonly strict?: boolean;
  readonly verbose?: boolean;
  readonly unbound?: boolean;
}

export function finishCheck({ value: report, diagnostics }: Result<CheckReport>, flags: CheckOutputFlags): void {
  setExitStatus(
    report?.complete ?? false,
    diagnostics,
    flags.strict,
    diagnostics.some(({ code }) => code === "unchecked"),
  );
  if (flags.format === "json") return printJson(checkJson(report, diagnostics));
  if (flags.format === "sarif") return printJson(toSarif(diagnostics));
  // The summary has what the notes say, in fewer lines.
  const shown = diagnostics.filter(({ severity }) => flags.verbose ?? severity !== "note");
  if (flags.format === "github") process.stdout.write(toGitHubAnnotations(shown));
  else if (report) process.stdout.write(renderDiagnostics(shown, nodeHost, usesColour(process.stdout)));
  else printDiagnostics(shown);
  if (report)
    process.stdout.write(
      summaryOf(report, diagnostics, flags)
        .map((line) => `${line.replace(/\p{Cc}/gu, " ")}\n`)
        .join(""),
    );
}

function checkJson(report: CheckReport | undefined, diagnostics: readonly Diagnostic[]): object {
  if (!report) return { diagnostics, checked: 0, unchecked: 0 };
  const { checked, unchecked, ...rest } = report;
  const total = Object.values(checked).reduce((sum, count) => sum + count);
  return {
    diagnostics,
    checked: total,
    unchecked: unchecked.length,
    checkedByKind: checked,
    uncheckedDeclarations: unchecked,
    ...rest,
  };
}

const place = ({ file, line }: SourceLocation): string => `${file}:${line}`;

function summaryOf(report: CheckReport, diagnostics: readonly Diagnostic[], flags: CheckOutputFlags): string[] {
  const { checked, unchecked, unbound, comparedWithC, ignored, baselined, mended } = report;
  const kinds = Object.entries(checked).flatMap(([kind, count]) => (count > 0 ? counted(count, kind) : []));
  const tally = (wanted: string): string =>
    counted(diagnostics.filter(({ severity }) => severity === wanted).length, wanted);
  const accepted = [ignored > 0 && `${ignored} ignored`, baselined > 0 && `${baselined} in the baseline`].filter(
    Boolean,
  );
  const against = comparedWithC
    ? `against C for ${report.target}`
    : "against the standard only, as there is no C among the inputs";
  return [
    ...(comparedWithC ? [] : typeLines(report)),
    ...(flags.unbound
      ? unbound.map(({ declaration, location }) => `unbound: ${declaration}  (${place(location)})`)
      : []),
    `checked ${kinds.join(", ") || "nothing"} ${against}`,
    ...uncheckedLines(unchecked, flags.verbose),
    ...(unbound.length > 0
      ? [`no binding yet: ${counted(unbound.length, "C function")}${flags.unbound ? "" : " (--unbound lists them)"}`]
      : []),
    ...(mended > 0 ? [`mended: ${counted(mended, "finding")} of the baseline (--write-baseline drops them)`] : []),
    [tally("error"), tally("warning"), ...accepted].join(", "),
  ];
}

function typeLines({ types }: CheckReport): string[] {
  return types.flatMap(({ name, location, bindC, interoperable, causes }) => [
    `type ${name} (${place(location)}): ${interoperable === undefined ? "not known to be " : interoperable ? "" : "not "}interoperable`,
    // Those of a BIND(C) type are errors, and have been shown.
    ...(bindC ? [] : causes.map(({ cause, remedy }) => `  ${cause}: ${remedy}`)),
  ]);
}

function uncheckedLines(unchecked: readonly UncheckedDeclaration[], verbose = false): string[] {
  const groups = new Map<string, string[]>();
  for (const { symbol, reason, missingModules } of unchecked) {
    const why = missingModules ? `the module \`${missingModules.join("` or `")}\` is not among the inputs` : reason;
    (groups.get(why) ?? groups.set(why, []).get(why)!).push(symbol);
  }
  const lines = [...groups].map(([why, symbols]) => {
    const listed = verbose ? symbols : symbols.slice(0, MOST_NAMES_LISTED);
    return `unchecked, because ${why}: ${listed.join(", ")}${listed.length < symbols.length ? ` and ${symbols.length - listed.length} more` : ""}`;
  });
  if (verbose || lines.length <= MOST_REASONS_LISTED) return lines;
  return [...lines.slice(0, MOST_REASONS_LISTED), `unchecked in all: ${unchecked.length} (--verbose lists them)`];
}
