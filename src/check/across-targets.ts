// Makes one result of the checks for several targets. What holds on more than one is told once, with their names.
import { addTo } from "../model/list-map.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { placeOf, subjectKey, type Finding, type Subject, type UncheckedDeclaration } from "./findings.js";

export interface TargetedDiagnostic extends Diagnostic {
  /** Set if several targets were checked, to those on which it holds. */
  readonly targets?: readonly string[];
}

export interface OnTarget {
  readonly triple: string;
  readonly findings: readonly Finding[];
  readonly checked: readonly Subject[];
  readonly unchecked: readonly UncheckedDeclaration[];
}

const suffixFor = (targets: readonly string[]): string => ` (on ${targets.join(", ")})`;

export function withoutTargets({ message, targets = [] }: TargetedDiagnostic): string {
  return message.endsWith(suffixFor(targets)) ? message.slice(0, -suffixFor(targets).length) : message;
}

export function findingsAcross(runs: readonly OnTarget[]): Finding[] {
  if (runs.length === 1) return [...runs[0]!.findings];
  const spotOf = ({ diagnostic: { location, symbol } }: Finding): string =>
    `${location ? placeOf(location) : ""} ${symbol ?? ""}`;
  const groups = new Map<string, { triple: string; finding: Finding }[]>();
  for (const { triple, findings } of runs) {
    const counts = new Map<string, number>();
    for (const finding of findings) {
      const { code, severity, message } = finding.diagnostic;
      // The sizes in a message differ by target, but it is one fault. A problem in reading has only its words to go by.
      const kind = `${spotOf(finding)} ${code} ${severity} ${finding.subject ? "" : message.replaceAll(triple, "")}`;
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      addTo(groups, `${kind} ${counts.get(kind)!}`, { triple, finding });
    }
  }
  // That something is only right by luck need not be said once the luck has run out on another target.
  const broken = new Set(
    runs.flatMap(({ findings }) => findings.filter(({ diagnostic }) => diagnostic.severity === "error").map(spotOf)),
  );
  return [...groups.values()].flatMap((group) => {
    const { finding, triple: first } = group[0]!;
    const { diagnostic } = finding;
    if (diagnostic.code === "not-portable" && diagnostic.severity !== "error" && broken.has(spotOf(finding))) return [];
    const targets = group.map(({ triple }) => triple);
    const variants = new Map<string, string[]>();
    for (const { triple, finding: other } of group) {
      const { message } = other.diagnostic;
      if (message.replaceAll(triple, first) !== diagnostic.message) addTo(variants, message, triple);
    }
    const others = [...variants].map(([message, triples]) => `on ${triples.join(", ")}: ${message}`);
    const merged: TargetedDiagnostic = {
      ...diagnostic,
      message: diagnostic.message + (targets.length < runs.length ? suffixFor(targets) : ""),
      help: [diagnostic.help, ...others].filter(Boolean).join("\n") || undefined,
      targets,
    };
    return { ...finding, diagnostic: merged };
  });
}

/** A declaration is checked if it is on every target that has it. */
export function subjectsAcross(runs: readonly OnTarget[]): Pick<OnTarget, "checked" | "unchecked"> {
  if (runs.length === 1) return runs[0]!;
  const groups = new Map<string, { triple: string; subject: UncheckedDeclaration }[]>();
  for (const { triple, unchecked } of runs)
    for (const subject of unchecked) addTo(groups, subjectKey(subject), { triple, subject });
  const unchecked = [...groups.values()].flatMap((group) => {
    const gaps = group.filter(({ subject }) => subject.cause !== "unreached");
    const told = group.length === runs.length && gaps.length === 0 ? group : gaps;
    return told[0] ? { ...told[0].subject, targets: told.map(({ triple }) => triple) } : [];
  });
  const checked = new Map(runs.flatMap((run) => run.checked.map((subject) => [subjectKey(subject), subject])));
  for (const subject of unchecked) checked.delete(subjectKey(subject));
  return { checked: [...checked.values()], unchecked };
}
