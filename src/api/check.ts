import { CIndex } from "../check/c-index.js";
import { checkFortran, type CheckOutcome, type UnboundFunction } from "../check/check-fortran.js";
import {
  Findings,
  type Finding,
  type ParameterLocator,
  type SubjectKind,
  type UncheckedDeclaration,
} from "../check/findings.js";
import type { TypeVerdict } from "../check/standard.js";
import { Baseline, isIgnoredBy, unknownCode, unknownCodesIn } from "../check/suppression.js";
import { collect, diagnostic, InputError, type Diagnostic, type Result } from "../diagnostics/diagnostic.js";
import { nodeHost, type FileHost } from "../diagnostics/file-host.js";
import { readText } from "../diagnostics/read-text.js";
import { boundIn, labelOf, type FortranModel } from "../model/fortran.js";
import { passesFilter } from "../model/selection.js";
import { findLibraries } from "../toolchain/libraries.js";
import { baselineEntry, baselineFile, readBaseline } from "./baseline.js";
import { targetAndCompiler } from "./c-environment.js";
import { isGenerated, readCLibrary, readCUnits } from "./c-units.js";
import { filesMatching, readFortranInputs, sortInputs, type SourceOptions } from "./fortran-input.js";
import { nameFilterOf } from "./options.js";

/** Accepts the findings that match all that it gives. */
export interface IgnoreRule {
  readonly codes?: readonly string[];
  /** Regular expressions, one of which must match the whole symbol. */
  readonly symbols?: readonly string[];
  /** Globs for the Fortran files. */
  readonly files?: readonly string[];
}

export interface CheckOptions extends SourceOptions {
  /** Names as for `-l`, or paths. A label that no input declares and none of these exports is an error. */
  readonly libs?: readonly string[];
  /** From the name of a derived type to that of its C struct, where neither use nor name pairs them. */
  readonly types?: Readonly<Record<string, string>>;
  readonly ignore?: readonly IgnoreRule[];
  /** The path of a file of earlier findings, which are not reported again. */
  readonly baseline?: string;
}

export interface CheckReport {
  readonly target: string;
  /** False if the inputs had no C, so that only the standard's rules were applied. */
  readonly comparedWithC: boolean;
  /** False if a Fortran file could not be read to its end. */
  readonly complete: boolean;
  /** How many declarations of each kind were checked in full. */
  readonly checked: Readonly<Record<SubjectKind, number>>;
  readonly unchecked: readonly UncheckedDeclaration[];
  /** The library's C functions that no Fortran declaration has the label of. */
  readonly unbound: readonly UnboundFunction[];
  readonly types: readonly TypeVerdict[];
  /** How many findings comments and rules accepted. */
  readonly ignored: number;
  readonly baselined: number;
  /** How many entries of the baseline match nothing any more. */
  readonly mended: number;
}

/**
 * Checks Fortran against the standard's rules of interoperability, and against the C among the inputs. The findings
 * are the result's diagnostics.
 *
 * @example
 * const { value: report, diagnostics } = await check({ inputs: ["src", "include/lib.h"] });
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
    const problems: Diagnostic[] = [];
    const { fortran, index, findings, outcome, isSelected } = await compare(options, problems);
    const complete = problems.every(({ severity }) => severity !== "error");
    const { checked, unchecked } = findings;
    if (complete && checked.length + unchecked.length === 0)
      problems.push(diagnostic("nothing-selected", "there is nothing to check: nothing that has BIND(C) was selected"));

    const rules = (options.ignore ?? []).map((rule) => matcherOf(rule, fortran, host));
    const counts = { ignored: 0, baselined: 0 };
    const all = [...problems, ...unknownCodesIn(fortran.ignoreComments)].map((found): Finding => ({
      diagnostic: found,
    }));
    for (const finding of [...withoutRepeats(all), ...findings.findings.toSorted(byPlace)]) {
      const { diagnostic: found, subject } = finding;
      const isExcusable = subject !== undefined || found.severity !== "error";
      if (isExcusable && (isIgnoredBy(fortran.ignoreComments, finding) || rules.some((matches) => matches(found))))
        counts.ignored++;
      else if (isExcusable && baselinePath !== undefined && baseline.excuses(baselineEntry(found, baselinePath)))
        counts.baselined++;
      else diagnostics.push(found);
    }
    const byKind = { procedure: 0, callback: 0, variable: 0, type: 0, constant: 0 };
    for (const { kind } of checked) byKind[kind]++;
    return {
      target: fortran.target.triple,
      comparedWithC: index.units.length > 0,
      complete,
      checked: byKind,
      unchecked,
      unbound: outcome.unbound.filter(({ symbol }) => isSelected(symbol)),
      types: outcome.types.filter(({ name }) => isSelected(name)),
      ...counts,
      mended: baseline.unusedIn(new Set(fortran.files.map(({ path }) => baselineFile(path, baselinePath ?? "")))),
    };
  });
}

export interface Compared {
  readonly fortran: FortranModel;
  readonly index: CIndex;
  readonly findings: Findings;
  readonly outcome: CheckOutcome;
  readonly isSelected: (symbol: string) => boolean;
}

/** Reads both sides and compares them. `problems` takes what goes wrong in reading. */
export async function compare(options: CheckOptions, problems: Diagnostic[]): Promise<Compared> {
  const filter = nameFilterOf(options);
  const isSelected = (symbol: string): boolean => passesFilter([symbol], filter);
  const inputs = sortInputs(options);
  const fortran = readFortranInputs(options, inputs, problems, true);
  const index = new CIndex(await readCUnits(options, inputs, fortran, problems));
  const hasUnknown =
    index.units.length > 0 &&
    boundIn(fortran)
      .map(labelOf)
      .some((label) => label !== undefined && !index.byLabel.has(label));
  const fallback = new CIndex(hasUnknown ? await readCLibrary(options) : []);
  const { host = nodeHost, libs = [], pkgConfig = [] } = options;
  // A package's libraries alone would make an error of every label in the user's own C.
  const cc = libs.length > 0 ? targetAndCompiler(options).compiler?.command : undefined;
  const exported =
    libs.length > 0 ? findLibraries({ libs, pkgConfig, cc, target: fortran.target })?.symbols : undefined;
  const generatedFiles = new Set(
    exported ? fortran.files.map(({ path }) => path).filter((path) => isGenerated(path, host)) : [],
  );
  const findings = new Findings(isSelected, parameterLocator(host));
  const outcome = checkFortran(
    { model: fortran, index, fallback, exported, generatedFiles, typePairs: options.types ?? {} },
    findings,
  );
  return { fortran, index, findings, outcome, isSelected };
}

function matcherOf(
  { codes, symbols, files }: IgnoreRule,
  fortran: FortranModel,
  host: FileHost,
): (found: Diagnostic) => boolean {
  const patterns = symbols && nameFilterOf({ inputs: [], allow: symbols }).allow;
  const paths =
    files &&
    filesMatching(
      files,
      fortran.files.map(({ path }) => path),
      host,
    );
  return ({ code, symbol, location }) =>
    (codes?.includes(code) ?? true) &&
    (patterns?.some((pattern) => symbol !== undefined && pattern.test(symbol)) ?? true) &&
    (paths?.has(location?.file ?? "") ?? true);
}

/** A file that is read several times has the same problems each time. */
function withoutRepeats(findings: readonly Finding[]): Finding[] {
  return [...new Map(findings.map((finding) => [JSON.stringify(finding.diagnostic), finding])).values()];
}

function byPlace({ diagnostic: { location: a } }: Finding, { diagnostic: { location: b } }: Finding): number {
  return Number(a!.file > b!.file) - Number(a!.file < b!.file) || a!.line - b!.line || a!.column - b!.column;
}

/** The model only places whole declarations, so the name is looked for in their text. */
function parameterLocator(host: FileHost): ParameterLocator {
  const files = new Map<string, string[]>();
  return (declaration, name) => {
    const { file, line, column } = declaration;
    if (!files.has(file)) files.set(file, host.kindOf(file) === "file" ? readText(host, file).split("\n") : []);
    const [text = ""] = files
      .get(file)!
      .slice(line - 1, line + 100)
      .join("\n")
      .split(/\)\s*[;{]/)
      .map((part) => `${part})`);
    const start = text.indexOf("(", column - 1);
    const word = [...text.matchAll(/[\w$]+(?=\s*(?:[,)[(]|\/\*))/g)].find(
      (match) => match[0] === name && start >= 0 && match.index > start,
    );
    if (!word) return declaration;
    const before = text.slice(0, word.index).split("\n");
    return { file, line: line + before.length - 1, column: before.at(-1)!.length + 1 };
  };
}
