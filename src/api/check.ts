import { findingsAcross } from "../check/across-targets.js";
import type { Finding } from "../check/findings.js";
import { layoutOfRecordPair, layoutOfTypePair } from "../check/layout-pairs.js";
import { Baseline, isIgnoredBy, unknownCode, unknownCodesIn } from "../check/suppression.js";
import { collect, diagnostic, InputError, type Diagnostic, type Result } from "../diagnostics/diagnostic.js";
import { nodeHost, type FileHost } from "../diagnostics/file-host.js";
import { baselineEntry, baselineFile, readBaseline } from "./baseline.js";
import { sortCheckInputs, type CheckInputs } from "./check-inputs.js";
import { reportOf, type CheckReport, type Sifted, type TargetRun } from "../check/report.js";
import { optionsByTarget, type TargetsOptions } from "./check-targets.js";
import { compareInputs, type CompareOptions } from "./compare.js";
import { filesMatching } from "./fortran-input.js";
import { wholeName } from "./options.js";

export type { CheckReport } from "../check/report.js";

/** Accepts the findings that match all that it gives. */
export interface IgnoreRule {
  readonly codes?: readonly string[];
  /** Regular expressions, one of which must match the whole symbol. */
  readonly symbols?: readonly string[];
  /** Globs for the files of the bindings. */
  readonly files?: readonly string[];
}

export interface CheckOptions extends TargetsOptions {
  readonly ignore?: readonly IgnoreRule[];
  /** The path of a file of earlier findings, which are not reported again. */
  readonly baseline?: string;
  /** Also report the status of each declaration and the layout of each pair of types, as `toHtml` shows them. */
  readonly details?: boolean;
}

/**
 * Checks Fortran against the standard's rules of interoperability and against the C among the inputs, and scripts
 * against that C or Fortran. The findings are the result's diagnostics.
 *
 * @example
 * const { value: report, diagnostics } = await check({ inputs: ["src", "include/lib.h"], targets: ["all"] });
 * const isSound = report !== undefined && diagnostics.every(({ severity }) => severity !== "error");
 */
export function check(options: CheckOptions): Promise<Result<CheckReport>> {
  return collect(async (diagnostics) => {
    const { host = nodeHost, baseline: baselinePath } = options;
    const baseline = new Baseline(baselinePath === undefined ? [] : readBaseline(baselinePath, host));
    for (const code of options.ignore?.flatMap(({ codes = [] }) => codes) ?? []) {
      const unknown = unknownCode(code);
      if (unknown) throw new InputError(unknown.code, unknown.message, unknown);
    }
    const runs = await runEach(optionsByTarget(options), await sortCheckInputs(options), options.details);
    const sifted = sift(runs, baseline, options);
    for (const finding of sifted.shown) diagnostics.push(finding.diagnostic);
    return reportOf(runs, sifted, options.details);
  });
}

/** Headers that cannot be read for one target do not cost the others. */
async function runEach(all: readonly CompareOptions[], inputs: CheckInputs, withLayouts = false): Promise<TargetRun[]> {
  const runs: TargetRun[] = [];
  const errors: InputError[] = [];
  for (const options of all) {
    try {
      runs.push(await runOne(options, inputs, withLayouts));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      errors.push(error);
      const nothing = {
        checked: [],
        unchecked: [],
        bound: [],
        unbound: [],
        types: [],
        layouts: [],
        ignoreComments: [],
        files: [],
      };
      const findings = [{ diagnostic: { ...error.diagnostic, severity: "error" as const } }];
      runs.push({
        ...nothing,
        triple: options.target!,
        findings,
        complete: false,
        comparedWithC: false,
        comparedWithFortran: false,
      });
    }
  }
  if (errors.length === all.length) throw errors[0]!;
  return runs;
}

async function runOne(options: CompareOptions, inputs: CheckInputs, withLayouts: boolean): Promise<TargetRun> {
  const problems: Diagnostic[] = [];
  const compared = await compareInputs(options, inputs, problems);
  const { target, index, findings, fortran, outcome, scripts, scriptPairs, isSelected } = compared;
  const complete = problems.every(({ severity, code }) => severity !== "error" || code === "not-portable");
  const { checked, unchecked } = findings;
  if (complete && checked.length + unchecked.length === 0) {
    const wanted = fortran ? "nothing that has BIND(C)" : "no declaration for koffi, Bun or Deno";
    problems.push(diagnostic("nothing-selected", `there is nothing to check: ${wanted} was selected`));
  }
  const ignoreComments = [...(fortran?.ignoreComments ?? []), ...(scripts?.ignoreComments ?? [])];
  // A file that is read several times has the same problems each time.
  const distinct = new Map(
    [...problems, ...unknownCodesIn(ignoreComments)].map((found) => [JSON.stringify(found), found]),
  );
  const layouts = withLayouts
    ? [
        ...(outcome?.pairs.flatMap((pair) => layoutOfTypePair(pair, outcome.view)) ?? []),
        ...scriptPairs.flatMap((pair) => layoutOfRecordPair(pair, scripts!.types)),
      ]
    : [];
  return {
    triple: target.triple,
    findings: [...[...distinct.values()].map((found) => ({ diagnostic: found })), ...findings.findings],
    checked,
    unchecked,
    complete,
    comparedWithC: index.units.length > 0,
    comparedWithFortran: fortran !== undefined && scripts !== undefined,
    bound: compared.bound.filter(isSelected),
    unbound: compared.unbound.filter(({ symbol }) => isSelected(symbol)),
    types: outcome?.types.filter(({ name }) => isSelected(name)) ?? [],
    layouts: layouts.filter(({ symbol }) => isSelected(symbol)),
    ignoreComments,
    files: [...(fortran?.files.map(({ path }) => path) ?? []), ...(scripts?.files ?? [])],
  };
}

/** Parts the findings into those that are accepted and those that are shown. */
function sift(runs: readonly TargetRun[], baseline: Baseline, options: CheckOptions): Sifted {
  const { host = nodeHost, baseline: baselinePath } = options;
  const files = [...new Set(runs.flatMap((run) => run.files))];
  const comments = runs.flatMap(({ ignoreComments }) => ignoreComments);
  const rules = (options.ignore ?? []).map((rule) => matcherOf(rule, files, host));
  const all = findingsAcross(runs);
  const sifted: Record<"shown" | "ignored" | "baselined", Finding[]> = { shown: [], ignored: [], baselined: [] };
  for (const finding of [
    ...all.filter(({ subject }) => !subject),
    ...all.filter(({ subject }) => subject).sort(byPlace),
  ]) {
    const { diagnostic: found, subject } = finding;
    const isExcusable = subject !== undefined || found.severity !== "error";
    if (isExcusable && (isIgnoredBy(comments, finding) || rules.some((matches) => matches(found))))
      sifted.ignored.push(finding);
    else if (isExcusable && baselinePath !== undefined && baseline.excuses(baselineEntry(found, baselinePath)))
      sifted.baselined.push(finding);
    else sifted.shown.push(finding);
  }
  return { ...sifted, mended: baseline.unusedIn(new Set(files.map((path) => baselineFile(path, baselinePath ?? "")))) };
}

function matcherOf(
  { codes, symbols, files }: IgnoreRule,
  all: readonly string[],
  host: FileHost,
): (found: Diagnostic) => boolean {
  const patterns = symbols?.map((pattern) => wholeName(pattern, "the ignore rule for"));
  const paths = files && filesMatching(files, all, host);
  return ({ code, symbol, location }) =>
    (codes?.includes(code) ?? true) &&
    (patterns?.some((pattern) => symbol !== undefined && pattern.test(symbol)) ?? true) &&
    (paths?.has(location?.file ?? "") ?? true);
}

function byPlace({ diagnostic: { location: a } }: Finding, { diagnostic: { location: b } }: Finding): number {
  return Number(a!.file > b!.file) - Number(a!.file < b!.file) || a!.line - b!.line || a!.column - b!.column;
}
