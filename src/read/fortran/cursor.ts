import type { SourceLocation } from "../../diagnostics/diagnostic.js";
import type { SourceText, Span } from "./source-text.js";

/** Text that does not follow the grammar. It costs its statement or expression, and nothing else. */
export class SyntaxFault extends Error {
  constructor(
    message: string,
    readonly location: SourceLocation,
  ) {
    super(message);
  }
}

export interface Name {
  /** In lower case. */
  readonly key: string;
  readonly name: string;
  readonly location: SourceLocation;
}

const IS_NAME_PART = Uint8Array.from({ length: 256 }, (_, code) => Number(/[\w$]/.test(String.fromCharCode(code))));

/** Reads one statement. There are no tokens, because Fortran has no reserved words and fixed form no separators. */
export class Cursor {
  private readonly folded: string;

  constructor(
    readonly text: SourceText,
    public position: number,
    readonly firstLine = 0,
  ) {
    this.folded = text.folded;
  }

  get location(): SourceLocation {
    return this.text.locate(this.position, this.firstLine);
  }

  /** The next character; a newline at the end of the statement. */
  get next(): string {
    return this.folded[this.position] ?? "\n";
  }

  get atEnd(): boolean {
    return this.next === "\n";
  }

  get atName(): boolean {
    const code = this.folded.charCodeAt(this.position);
    return code >= 97 && code <= 122;
  }

  sees(word: string): boolean {
    return this.folded.startsWith(word, this.position);
  }

  eat(word: string): boolean {
    if (!this.sees(word)) return false;
    this.position += word.length;
    return true;
  }

  expect(word: string): void {
    if (!this.eat(word)) throw this.fault(`expected \`${word}\``);
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.fault("expected the end of the statement");
  }

  /** Takes what a sticky pattern matches here. */
  match(pattern: RegExp): string | undefined {
    const start = (pattern.lastIndex = this.position);
    if (!pattern.test(this.folded)) return undefined;
    this.position = pattern.lastIndex;
    return this.folded.slice(start, this.position);
  }

  skipName(): void {
    let { position } = this;
    while (IS_NAME_PART[this.folded.charCodeAt(position)]) position++;
    this.position = position;
  }

  /** A name in lower case. */
  key(): string {
    if (!this.atName) throw this.fault("expected a name");
    const start = this.position;
    this.skipName();
    return this.folded.slice(start, this.position);
  }

  name(): Name {
    const { position, location } = this;
    const key = this.key();
    const { spelled } = this.text;
    return { key, name: spelled.startsWith(key, position) ? key : spelled.slice(position, this.position), location };
  }

  /** The value of the character literal that starts here. */
  string(): string {
    const quote = this.next;
    const start = this.position;
    while (this.next === quote) if (!this.skipString()) throw this.fault("this string is never closed");
    return this.text.spelled.slice(start + 1, this.position - 1).replaceAll(quote + quote, quote);
  }

  private skipString(): boolean {
    const quote = this.next;
    for (this.position++; !this.atEnd;) if (this.folded[this.position++] === quote) return true;
    return false;
  }

  /** Passes over text up to a closing bracket, or one of `stops` outside brackets, or the end. */
  until(stops: string): Span {
    const start = this.position;
    for (let depth = 0; ;) {
      this.skipName();
      const { next } = this;
      if (next === "\n" || (depth === 0 && stops.includes(next))) break;
      if (next === "(" || next === "[") depth++;
      else if ((next === ")" || next === "]") && depth-- === 0) break;
      if (next === '"' || next === "'") this.skipString();
      else this.position++;
    }
    return { text: this.text, start, end: this.position };
  }

  /** What stands between the bracket here and its partner, or `undefined` if it has none. */
  tryGroup(): Span | undefined {
    this.position++;
    const inside = this.until("");
    if (this.atEnd) return undefined;
    this.position++;
    return inside;
  }

  group(): Span {
    if (this.next !== "(" && this.next !== "[") throw this.fault("expected `(`");
    const inside = this.tryGroup();
    if (!inside) throw this.fault("a bracket is never closed");
    return inside;
  }

  /** `item { , item }` */
  list(item: () => void): void {
    do item();
    while (this.eat(","));
  }

  fault(message: string): SyntaxFault {
    return new SyntaxFault(message, this.location);
  }
}

/** The parts of a span between the separators that are outside brackets. */
export function splitSpan({ text, start, end }: Span, separator: string): Span[] {
  const cursor = new Cursor(text, start);
  const parts = [cursor.until(separator + ",")];
  while (cursor.position < end && cursor.eat(separator)) parts.push(cursor.until(separator + ","));
  return parts;
}
