import type { DiagnosticCode } from "../diagnostics/catalogue.js";
import { InputError, type SourceLocation } from "../diagnostics/diagnostic.js";
import { KEYWORDS, type Keyword } from "./keywords.js";
import type { SourceFile } from "./source-file.js";

export type TokenKind =
  | "name"
  | "number"
  | "character"
  | "string"
  | "punctuator"
  /** A character that starts no token of C. */
  | "stray"
  /** A change of `#pragma pack`. Its text is the new limit, empty for none, or "foreign" for a layout that is not followed. */
  | "pack"
  | "end";

export class Token {
  /** Set on the name of a macro that was met inside its own expansion: it is never expanded again. */
  painted = false;

  constructor(
    readonly kind: TokenKind,
    readonly text: string,
    /** With `offset`, the position. A token from a macro's body stands where the macro was used. */
    readonly file: SourceFile,
    readonly offset: number,
    public spaceBefore: boolean,
    /** The offset of the comment that stands on the lines before this token, or -1. */
    public commentOffset: number,
    /** What the name means in a declaration, if it is a keyword. */
    readonly keyword: Keyword | undefined,
  ) {}

  get location(): SourceLocation {
    return this.file.locate(this.offset);
  }

  copyAt(site: Token): Token {
    const copy = new Token(this.kind, this.text, site.file, site.offset, this.spaceBefore, -1, this.keyword);
    copy.painted = this.painted;
    return copy;
  }

  /** A new token in the place of this one. */
  replacedBy(kind: TokenKind, text: string): Token {
    return new Token(
      kind,
      text,
      this.file,
      this.offset,
      this.spaceBefore,
      -1,
      kind === "name" ? KEYWORDS.get(text) : undefined,
    );
  }

  error(code: DiagnosticCode, message: string, help?: string): InputError {
    return new InputError(code, message, { location: this.location, help });
  }
}

/** The tokens as one line of text, with a space wherever the source had white space. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaceBefore }, index) => (spaceBefore && index > 0 ? ` ${text}` : text)).join("");
}

export function isOpening(text: string): boolean {
  return text === "(" || text === "[" || text === "{";
}

export function isClosing(text: string): boolean {
  return text === ")" || text === "]" || text === "}";
}

/** 1 for an opening bracket, -1 for a closing one, and else 0. */
export function nestingOf({ kind, text }: Token): number {
  return kind !== "punctuator" ? 0 : isOpening(text) ? 1 : isClosing(text) ? -1 : 0;
}

/** The index of the bracket that closes the one at `open`. */
export function closingIndex(tokens: readonly Token[], open: number): number {
  for (let index = open, depth = 0; index < tokens.length; index++) {
    if ((depth += nestingOf(tokens[index]!)) === 0) return index;
  }
  throw tokens[open]!.error("bad-declaration", `this \`${tokens[open]!.text}\` is never closed`);
}

/** Splits at each `separator` that is outside brackets. No tokens give no parts. */
export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [];
  let start = 0;
  for (let index = 0, depth = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    depth += nestingOf(token);
    if (depth !== 0 || token.kind !== "punctuator" || token.text !== separator) continue;
    parts.push(tokens.slice(start, index));
    start = index + 1;
  }
  if (tokens.length > 0) parts.push(tokens.slice(start));
  return parts;
}
