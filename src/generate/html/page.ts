// The page of `isobind check --format html`. It has no script: what can be filtered or folded is done with CSS.
import coverageTemplate from "../../../templates/html/coverage.hbs";
import findingTemplate from "../../../templates/html/finding.hbs";
import layoutTemplate from "../../../templates/html/layout.hbs";
import pageTemplate from "../../../templates/html/page.hbs";
import phrasesTemplate from "../../../templates/html/phrases.hbs";
import styleTemplate from "../../../templates/html/style.css.hbs";
import { withoutTargets, type TargetedDiagnostic } from "../../check/across-targets.js";
import { counted } from "../../check/comparison.js";
import { placeOf } from "../../check/findings.js";
import type { ComparedLayout } from "../../check/layout-pairs.js";
import type { CheckReport } from "../../check/report.js";
import { CATALOGUE } from "../../diagnostics/catalogue.js";
import type { SourceLocation } from "../../diagnostics/diagnostic.js";
import type { FileHost } from "../../diagnostics/file-host.js";
import { sourceLines } from "../../diagnostics/source-lines.js";
import { template } from "../template.js";
import { coverageOf } from "./coverage.js";
import { drawingOf } from "./drawing.js";
import { escapeAll, phrasesOf } from "./escape.js";

const EXCERPT_COLUMNS = 160;
/** With more than so many, only the first drawings start out open, and those that agree are folded away. */
const MOST_OPEN_LAYOUTS = 12;
const SEVERITIES = ["error", "warning", "note"] as const;

const render = template<object>(pageTemplate, {
  coverage: coverageTemplate,
  finding: findingTemplate,
  layout: layoutTemplate,
  phrases: phrasesTemplate,
  style: styleTemplate,
});

export function checkPage(
  report: CheckReport | undefined,
  diagnostics: readonly TargetedDiagnostic[],
  host: FileHost,
): string {
  // The coverage has what those notes say.
  const findings = SEVERITIES.flatMap((wanted) =>
    diagnostics.filter(({ severity, code }) => severity === wanted && (code !== "unchecked" || !report?.details)),
  );
  const counts = SEVERITIES.map((severity) => {
    const count = findings.filter((found) => found.severity === severity).length;
    return {
      severity,
      count,
      label: counted(count, severity),
      isShown: severity !== "note" || count === findings.length,
    };
  });
  const [errors, warnings] = counts as [(typeof counts)[0], (typeof counts)[0]];
  const layouts = (report?.details?.layouts ?? []).toSorted(
    (a, b) => rankOf(a) - rankOf(b) || a.symbol.localeCompare(b.symbol, "en"),
  );
  const firstOf = <T>(
    items: readonly T[],
    keyOf: (item: T) => string | undefined,
    prefix: string,
  ): Map<string | undefined, string> =>
    new Map(items.map((item, index) => [keyOf(item), `${prefix}-${index + 1}`] as const).reverse());
  const findingIds = firstOf(findings, ({ location, symbol }) => `${location?.file ?? ""} ${symbol ?? ""}`, "finding");
  const layoutIds = firstOf(layouts, ({ binding, symbol }) => `${binding.location.file} ${symbol}`, "type");
  const drawings = new Map(
    layouts
      .flatMap(({ binding, symbol, targets: on }, index) =>
        on.map((target) => [`${binding.location.file} ${symbol} ${target}`, `type-${index + 1}`] as const),
      )
      .reverse(),
  );
  const targets = report?.targets ?? [];
  const some = (on: readonly string[] = targets): readonly string[] => (on.length < targets.length ? on : []);
  const linesOf = sourceLines(host);
  const drawn = layouts.map((layout, index) => ({
    id: `type-${index + 1}`,
    symbol: layout.symbol,
    status: ["error", "warning", "agrees"][rankOf(layout)],
    differs: layout.differences.length > 0,
    isOpen: index < MOST_OPEN_LAYOUTS && (layout.differences.length > 0 || layouts.length <= MOST_OPEN_LAYOUTS),
    targets: some(layout.targets),
    size: [...new Set([layout.binding.sizeBytes, layout.library.sizeBytes])].join(" against "),
    heads: [layout.binding, layout.library].map((side) => ({
      ...side,
      fields: [],
      padding: [],
      place: placeOf(side.location),
    })),
    differences: layout.differences.map(({ severity, message }) => ({ severity, message: phrasesOf(message) })),
    ...drawingOf(layout),
  }));
  const unfolded = drawn.length > MOST_OPEN_LAYOUTS ? drawn.filter(({ differs }) => differs).length : drawn.length;
  const view = {
    version: PACKAGE_VERSION,
    status: !report?.complete || errors.count > 0 ? "error" : warnings.count > 0 ? "warning" : "agrees",
    isIncomplete: !report?.complete,
    headline: errors.count + warnings.count === 0 ? undefined : `${errors.label}, ${warnings.label}`,
    against: [report?.comparedWithC && "C", report?.comparedWithFortran && "Fortran"].filter(Boolean).join(" and "),
    target: targets.length === 1 ? targets[0] : undefined,
    verdicts: (targets.length > 1 ? report!.verdicts : []).map(
      ({ target, complete, errors: wrong, warnings: doubtful }) => ({
        target,
        complete,
        status: !complete || wrong > 0 ? "error" : doubtful > 0 ? "warning" : "agrees",
        tally: [wrong > 0 && counted(wrong, "error"), doubtful > 0 && counted(doubtful, "warning")]
          .filter(Boolean)
          .join(", "),
      }),
    ),
    ignored: report?.ignored,
    baselined: report?.baselined,
    filters: counts.filter(({ count }) => count > 0),
    findings: findings.map((found, index) => ({
      id: `finding-${index + 1}`,
      severity: found.severity,
      code: found.code,
      summary: CATALOGUE[found.code].summary,
      message: phrasesOf(withoutTargets(found)),
      targets: some(found.targets),
      places: [...(found.location ? [{ message: "", location: found.location }] : []), ...found.related].map(
        ({ message, location }) => ({
          note: message,
          ...excerptAt(location, linesOf(location.file)),
        }),
      ),
      help: found.help && phrasesOf(found.help),
      layoutId: drawings.get(`${found.location?.file ?? ""} ${found.symbol ?? ""} ${(found.targets ?? targets)[0]!}`),
    })),
    coverage: report && coverageOf(report, (key) => findingIds.get(key) ?? layoutIds.get(key)),
    hasLayouts: drawn.length > 0,
    layouts: drawn.slice(0, unfolded),
    folded: drawn.slice(unfolded),
    foldedCount: drawn.length - unfolded,
  };
  return render(escapeAll(view));
}

function rankOf({ differences }: ComparedLayout): number {
  return differences.some(({ severity }) => severity === "error") ? 0 : differences.length > 0 ? 1 : 2;
}

/** The part of a line around a column, cut at the word that starts there. */
function excerptAt(location: SourceLocation, lines: readonly string[]): object {
  const { line, column } = location;
  const source = lines[line - 1];
  if (source === undefined) return { place: placeOf(location) };
  const before = source.slice(Math.max(0, column - 1 - EXCERPT_COLUMNS / 2), column - 1).trimStart();
  const rest = source.slice(column - 1, column - 1 + EXCERPT_COLUMNS - before.length);
  const word = /^(?:[\w$]+(?:\.[\w$]+)*|"[^"]*"|'[^']*'|.?)/.exec(rest)![0];
  return { place: placeOf(location), source: { line, before, word, after: rest.slice(word.length) } };
}
