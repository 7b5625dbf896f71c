// The three ways to accept a finding: a comment, a rule in the config, and a baseline.
import { CATALOGUE } from "../diagnostics/catalogue.js";
import { diagnostic, type Diagnostic, type SourceLocation } from "../diagnostics/diagnostic.js";
import { didYouMean } from "../diagnostics/suggest.js";
import type { IgnoreComment } from "../model/fortran.js";
import { TARGETS } from "../target/targets.js";
import type { Finding } from "./findings.js";

/** A finding of the past. It has no line, so that it stays valid while the file is edited. */
export interface BaselineEntry {
  readonly file: string;
  readonly code: string;
  readonly symbol: string;
  readonly message: string;
}

/** A comment covers its statement. On the first statement of a procedure or type, it covers all of it. */
export function isIgnoredBy(comments: readonly IgnoreComment[], { diagnostic: found, subject }: Finding): boolean {
  return comments.some(({ location, firstLine, lastLine, codes }) => {
    const reaches = (place: SourceLocation | undefined): boolean =>
      place?.file === location.file && place.line >= firstLine && place.line <= lastLine;
    return (
      (reaches(found.location) || reaches(subject?.location)) && (codes.length === 0 || codes.includes(found.code))
    );
  });
}

export function unknownCode(code: string): Diagnostic | undefined {
  if (Object.hasOwn(CATALOGUE, code)) return undefined;
  return diagnostic("invalid-option", `\`${code}\` is not a diagnostic code`, {
    help: didYouMean(code, Object.keys(CATALOGUE)),
  });
}

export function unknownCodesIn(comments: readonly IgnoreComment[]): Diagnostic[] {
  return comments.flatMap(({ location, codes }) =>
    codes
      .flatMap((code) => unknownCode(code) ?? [])
      .map((found) => ({
        ...found,
        severity: "warning" as const,
        location,
        help: found.help ?? "put a reason after `--`",
      })),
  );
}

/** Each entry excuses one finding, so a second one just like it is new. */
export class Baseline {
  private readonly remaining = new Map<string, number>();

  constructor(private readonly entries: readonly BaselineEntry[]) {
    for (const key of entries.map(keyOf)) this.remaining.set(key, (this.remaining.get(key) ?? 0) + 1);
  }

  /** How many of the entries for some files have excused nothing so far. */
  unusedIn(files: ReadonlySet<string>): number {
    const keys = new Set(this.entries.filter(({ file }) => files.has(file)).map(keyOf));
    return [...keys].reduce((total, key) => total + this.remaining.get(key)!, 0);
  }

  excuses(entry: BaselineEntry): boolean {
    const count = this.remaining.get(keyOf(entry)) ?? 0;
    if (count > 0) this.remaining.set(keyOf(entry), count - 1);
    return count > 0;
  }
}

/** It names no target, so that a baseline from one machine holds on another. */
export function keyOf({ file, code, symbol, message }: BaselineEntry): string {
  const neutral = TARGETS.reduce((text, { triple }) => text.replaceAll(`on ${triple}`, "on this target"), message);
  return JSON.stringify({ file, symbol, code, message: neutral });
}
