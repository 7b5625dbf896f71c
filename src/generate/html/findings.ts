// A finding, with the lines of source that it points at.
import { withoutTargets, type TargetedDiagnostic } from "../../check/across-targets.js";
import { placeOf } from "../../check/findings.js";
import { CATALOGUE, type Severity } from "../../diagnostics/catalogue.js";
import type { RelatedLocation } from "../../diagnostics/diagnostic.js";
import { phrasesOf, type Phrase } from "./escape.js";

const EXCERPT_COLUMNS = 160;

interface Excerpt {
  readonly note: string;
  readonly place: string;
  /** Missing if the line cannot be read. */
  readonly source?: { readonly line: number; readonly before: string; readonly word: string; readonly after: string };
}

export interface FindingView {
  readonly severity: Severity;
  readonly code: string;
  readonly summary: string;
  readonly message: readonly Phrase[];
  readonly places: readonly Excerpt[];
  readonly help?: readonly Phrase[];
}

export function findingView(found: TargetedDiagnostic, linesOf: (file: string) => readonly string[]): FindingView {
  const { severity, code, location, related, help } = found;
  const places = [...(location ? [{ message: "", location }] : []), ...related];
  return {
    severity,
    code,
    summary: CATALOGUE[code].summary,
    message: phrasesOf(withoutTargets(found)),
    places: places.map((place) => excerptOf(place, linesOf(place.location.file))),
    help: help ? phrasesOf(help) : undefined,
  };
}

/** The part of a line around a column, cut at the word that starts there. */
function excerptOf({ message: note, location }: RelatedLocation, lines: readonly string[]): Excerpt {
  const { line, column } = location;
  const place = placeOf(location);
  const source = lines[line - 1];
  if (source === undefined) return { note, place };
  const before = source.slice(Math.max(0, column - 1 - EXCERPT_COLUMNS / 2), column - 1).trimStart();
  const rest = source.slice(column - 1, column - 1 + EXCERPT_COLUMNS - before.length);
  const word = /^(?:[\w$]+(?:\.[\w$]+)*|"[^"]*"|'[^']*'|.?)/.exec(rest)![0];
  return { note, place, source: { line, before, word, after: rest.slice(word.length) } };
}
