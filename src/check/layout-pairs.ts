// The pairs of records that a check has compared, as layouts that can be drawn side by side.
import { CATALOGUE, type Severity } from "../diagnostics/catalogue.js";
import type { SourceLocation } from "../diagnostics/diagnostic.js";
import type { CView } from "../model/c-view.js";
import type { RecordDeclaration } from "../model/declarations.js";
import { spellFortranType, spellShape } from "../model/fortran-spelling.js";
import type { DerivedType } from "../model/fortran.js";
import { recordReport, type RecordReport } from "../model/layout-report.js";
import type { TypeTable } from "../model/type-table.js";
import type { InUnit } from "./c-index.js";
import type { Mismatch } from "./comparison.js";
import { placeOf } from "./findings.js";
import type { RecordPair } from "./scripts/record-pairs.js";
import type { TypePair } from "./type-pairs.js";

export interface LayoutSide extends RecordReport {
  /** "Fortran", "C", or the name of a script's runtime. */
  readonly language: string;
  readonly location: SourceLocation;
}

export interface LayoutDifference {
  readonly severity: Severity;
  readonly message: string;
  /** The names of the members that it is about. */
  readonly member?: string;
  readonly libraryMember?: string;
}

export interface ComparedLayout {
  readonly symbol: string;
  /** The targets on which the two have these layouts. */
  readonly targets: readonly string[];
  readonly binding: LayoutSide;
  readonly library: LayoutSide;
  readonly differences: readonly LayoutDifference[];
}

/** The layout of a BIND(C) type, with its components in Fortran's syntax. */
export function derivedTypeReport(type: DerivedType, view: CView): RecordReport | undefined {
  const record = view.recordOf(type);
  const report = record && recordReport(record, view.types);
  const fields = report?.fields.map((field, index) => {
    const { type: element, shape } = type.components[index]!;
    return { ...field, type: spellFortranType(element) + spellShape(shape).replace("(", ", dimension(") };
  });
  return report && { ...report, name: type.name, fields: fields! };
}

export function layoutOfTypePair({ type, record, cName, mismatches }: TypePair, view: CView): ComparedLayout[] {
  const report = derivedTypeReport(type, view);
  if (!report) return [];
  const binding = { ...report, language: "Fortran", location: type.location };
  return compared(binding, { declaration: view.recordOf(type)!, types: view.types }, record, "C", cName, mismatches);
}

export function layoutOfRecordPair(
  { source, record, library, cName, mismatches }: RecordPair,
  types: TypeTable,
): ComparedLayout[] {
  const { declaration, name, runtime } = source;
  const report = recordReport(declaration, types, name);
  if (!report) return [];
  const binding = { ...report, language: runtime, location: declaration.location };
  return compared(binding, { declaration, types }, record, library.language, cName, mismatches);
}

function compared(
  binding: LayoutSide,
  own: InUnit<RecordDeclaration>,
  record: InUnit<RecordDeclaration>,
  language: string,
  symbol: string,
  mismatches: readonly Mismatch[],
): ComparedLayout[] {
  const report = recordReport(record.declaration, record.types, symbol);
  if (!report) return [];
  const memberAt = ({ declaration, types }: InUnit<RecordDeclaration>, place?: SourceLocation): string | undefined =>
    place &&
    types.namedFieldsOf(declaration).find(({ field }) => placeOf(field.location) === placeOf(place))?.field.name;
  const differences = mismatches.map(({ code, severity = CATALOGUE[code].severity, message, location, cLocation }) => ({
    severity,
    message,
    member: memberAt(own, location),
    libraryMember: memberAt(record, cLocation),
  }));
  const library = { ...report, language, location: record.declaration.location };
  const shown = differences.filter(({ severity }) => severity !== "note");
  return [{ symbol, targets: [record.types.target.triple], binding, library, differences: shown }];
}

/** Pairs that are laid out alike on several targets become one. */
export function layoutsAcross(layouts: readonly ComparedLayout[]): ComparedLayout[] {
  const groups = new Map<string, ComparedLayout>();
  for (const layout of layouts) {
    const { binding, library, differences, targets } = layout;
    const key = JSON.stringify([binding, { ...library, location: undefined }, differences]).replaceAll(targets[0]!, "");
    const known = groups.get(key);
    groups.set(key, known ? { ...known, targets: [...new Set([...known.targets, ...targets])] } : layout);
  }
  return [...groups.values()];
}
