import type { InputError } from "../diagnostics/diagnostic.js";
import { closingIndex, type Token } from "./token.js";

/** A position in a list of tokens, for the parsers that go through one from left to right. */
export class TokenCursor {
  index = 0;

  /** `site` locates an error if there are no tokens. */
  constructor(
    readonly tokens: readonly Token[],
    private readonly site: Token,
  ) {}

  peek(ahead = 0): Token | undefined {
    const index = this.index + ahead;
    // Reading past the end of an array would make V8 discard its optimised code.
    return index < this.tokens.length ? this.tokens[index] : undefined;
  }

  sees(text: string, ahead = 0): boolean {
    return this.peek(ahead)?.text === text;
  }

  take(expectation = "more"): Token {
    const token = this.peek();
    if (!token) throw this.expected(expectation);
    this.index++;
    return token;
  }

  accept(text: string): Token | undefined {
    return this.sees(text) ? this.take() : undefined;
  }

  expect(text: string): Token {
    if (!this.sees(text)) throw this.expected(`\`${text}\``);
    return this.take();
  }

  /** Takes a bracketed group that must start here, and returns what is inside. */
  takeGroup(opening: string): Token[] {
    this.expect(opening);
    const start = this.index;
    this.index = closingIndex(this.tokens, start - 1) + 1;
    return this.tokens.slice(start, this.index - 1);
  }

  expected(expectation: string): InputError {
    const found = this.peek();
    const message = `expected ${expectation}, but found ${found ? `\`${found.text}\`` : "nothing"}`;
    return (found ?? this.tokens.at(-1) ?? this.site).error("bad-declaration", message);
  }
}
