import { InputError } from "../diagnostics/diagnostic.js";
import { SourceFile } from "./source-file.js";
import { Token, type TokenKind } from "./token.js";

const [TAB, NEWLINE, SPACE, QUOTE, HASH, APOSTROPHE, STAR, DOT, SLASH, BACKSLASH] = [..."\t\n \"#'*./\\"].map(
  (character) => character.charCodeAt(0),
) as [number, number, number, number, number, number, number, number, number, number];

const IS_NAME_PART = Uint8Array.from({ length: 128 }, (_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));
const IS_WHOLE_PUNCTUATOR = Uint8Array.from({ length: 128 }, (_, code) =>
  Number("(),;[]{}?~".includes(String.fromCharCode(code))),
);

const NUMBER = /\.?\d(?:[eEpP][+-]|'?\w|[.$])*/y;
const PUNCTUATOR = /%:%:|\.\.\.|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=?|[.:#]/y;
const HEADER_NAME = /[ \t]*(<[^>\n]*>|"[^"\n]*")/y;
const MATTERS_WHEN_SKIPPING = /[\n"'/]/g;
const DIGRAPHS = new Map(Object.entries({ "<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#", "%:%:": "##" }));
const LITERAL_PREFIXES = new Set(["L", "u", "U", "u8"]);

/** Cuts a file into preprocessing tokens, on demand. */
export class Lexer {
  /** Whether the last token from `next` was the first on its line. */
  startedLine = false;
  private offset = 0;
  private atLineStart = true;
  private sawSpace = false;
  private commentOffset = -1;
  private newlinesSinceComment = 0;

  constructor(public file: SourceFile) {}

  get position(): number {
    return this.offset;
  }

  next(): Token {
    this.skipSpace(true);
    this.startedLine = this.atLineStart;
    return this.scan();
  }

  /** The next token of a directive, or `undefined` at the end of its line. */
  nextOnLine(): Token | undefined {
    this.skipSpace(false);
    return this.offset >= this.file.text.length || this.file.text.charCodeAt(this.offset) === NEWLINE
      ? undefined
      : this.scan();
  }

  restOfLine(): Token[] {
    const tokens: Token[] = [];
    for (let token = this.nextOnLine(); token; token = this.nextOnLine()) tokens.push(token);
    return tokens;
  }

  /** The `<name>` or `"name"` of an `#include`, inside which `//` and `\` mean nothing. */
  headerName(): Token | undefined {
    const text = this.match(HEADER_NAME)?.trimStart();
    return text === undefined ? undefined : new Token("string", text, this.file, this.offset - text.length, true);
  }

  /** Passes over the rest of this line and all up to the next directive, and returns its `#`, or the end. */
  skipToDirective(): Token {
    const { text } = this.file;
    for (;;) {
      MATTERS_WHEN_SKIPPING.lastIndex = this.offset;
      if (!MATTERS_WHEN_SKIPPING.test(text)) this.offset = text.length;
      else this.offset = MATTERS_WHEN_SKIPPING.lastIndex - 1;
      this.skipSpace(true);
      const code = text.charCodeAt(this.offset);
      const startsDirective = this.atLineStart && (code === HASH || text.startsWith("%:", this.offset));
      if (startsDirective || this.offset >= text.length) return this.next();
      this.atLineStart = false;
      this.commentOffset = -1;
      this.offset =
        code === QUOTE || code === APOSTROPHE ? (this.quotedEnd(this.offset) ?? this.lineEnd()) : this.offset + 1;
    }
  }

  private skipSpace(acrossLines: boolean): void {
    const { text } = this.file;
    for (;;) {
      const code = text.charCodeAt(this.offset);
      if (code === SPACE || (code >= TAB && code <= 12 && code !== NEWLINE)) {
        this.offset++;
      } else if (code === NEWLINE && acrossLines) {
        this.offset++;
        this.atLineStart = true;
        this.newlinesSinceComment++;
      } else if (code !== SLASH || !this.skipComment()) {
        return;
      }
      this.sawSpace = true;
    }
  }

  private skipComment(): boolean {
    const { text } = this.file;
    const second = text.charCodeAt(this.offset + 1);
    if (second !== STAR && second !== SLASH) return false;
    // Comments on neighbouring lines are one comment.
    if (this.atLineStart && (this.commentOffset < 0 || this.newlinesSinceComment > 1)) this.commentOffset = this.offset;
    this.newlinesSinceComment = 0;
    const end = second === SLASH ? this.lineEnd() : text.indexOf("*/", this.offset + 2) + 2;
    if (end <= this.offset + 1) {
      throw new InputError("bad-directive", "this comment is never closed", {
        location: this.file.locate(this.offset),
      });
    }
    this.offset = end;
    return true;
  }

  private scan(): Token {
    const start = this.offset;
    const kind = this.advance();
    let text = this.file.text.slice(start, this.offset);
    if (kind === "punctuator" && text.length > 1) text = DIGRAPHS.get(text) ?? text;
    const token = new Token(kind, text, this.file, start, this.sawSpace, this.commentOffset);
    this.sawSpace = this.atLineStart = false;
    this.commentOffset = -1;
    return token;
  }

  private advance(): TokenKind {
    const { text } = this.file;
    const start = this.offset;
    if (start >= text.length) return "end";
    const code = text.charCodeAt(start);
    if (code < 128 && IS_WHOLE_PUNCTUATOR[code]) {
      this.offset++;
      return "punctuator";
    }
    if (((code >= 48 && code <= 57) || code === DOT) && this.match(NUMBER)) return "number";
    this.skipName();
    const following = text.charCodeAt(this.offset);
    const isQuote = following === QUOTE || following === APOSTROPHE;
    if (isQuote && (this.offset === start || LITERAL_PREFIXES.has(text.slice(start, this.offset)))) {
      const end = this.quotedEnd(this.offset);
      this.offset = end ?? this.lineEnd();
      return end === undefined ? "stray" : following === QUOTE ? "string" : "character";
    }
    if (this.offset > start) return "name";
    if (this.match(PUNCTUATOR)) return "punctuator";
    this.offset++;
    return "stray";
  }

  private skipName(): void {
    const { text } = this.file;
    let end = this.offset;
    for (let code = text.charCodeAt(end); code >= 128 || IS_NAME_PART[code]; code = text.charCodeAt(end)) end++;
    this.offset = end;
  }

  /** The offset after the quote that closes the one at `open`, if that is on the same line. */
  private quotedEnd(open: number): number | undefined {
    const { text } = this.file;
    const quote = text.charCodeAt(open);
    for (let index = open + 1; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code === quote) return index + 1;
      if (code === NEWLINE) break;
      if (code === BACKSLASH) index++;
    }
    return undefined;
  }

  private lineEnd(): number {
    const end = this.file.text.indexOf("\n", this.offset);
    return end < 0 ? this.file.text.length : end;
  }

  private match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.offset);
    if (!pattern.test(this.file.text)) return undefined;
    this.offset = pattern.lastIndex;
    return this.file.text.slice(start, this.offset);
  }
}

/** The tokens of a piece of text that is in no file. They stand at `site`, if one is given. */
export function tokenize(text: string, site?: Token): Token[] {
  const lexer = new Lexer(SourceFile.of("<text>", text));
  const tokens: Token[] = [];
  for (let token = lexer.next(); token.kind !== "end"; token = lexer.next())
    tokens.push(site ? token.copyAt(site) : token);
  return tokens;
}
