// Parses C expressions from tokens. Unlike a context-free grammar it knows the typedef names, so `(T)-1` is a cast.
import { pointerTo, type Type } from "../../model/types.js";
import { limitExceeded, LIMITS } from "../limits.js";
import { TokenCursor } from "../token-cursor.js";
import { splitAt, type Token } from "../token.js";

/** `token` is the operator, or the first token. */
export type Expression = { readonly token: Token } & (
  | { readonly kind: "number" | "character" | "name" }
  | { readonly kind: "string"; readonly pieces: readonly Token[] }
  | { readonly kind: "unary"; readonly operand: Expression }
  | { readonly kind: "binary"; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: "conditional";
      readonly test: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | { readonly kind: "cast"; readonly type: Type; readonly operand: Expression }
  | { readonly kind: "call"; readonly callee: Expression; readonly arguments: readonly Expression[] }
  /** `token` is the member's name. `p->m` is held as `(*p).m`. */
  | { readonly kind: "member"; readonly object: Expression }
  /** A value of which only the type is known: a compound literal, or the type name in `sizeof (T)`. */
  | { readonly kind: "typed"; readonly type: Type }
  | { readonly kind: "offsetof"; readonly member: Expression }
  | { readonly kind: "generic"; readonly test: Expression; readonly choices: readonly GenericChoice[] }
);

export interface GenericChoice {
  /** Missing for `default`. */
  readonly type: Type | undefined;
  readonly value: Expression;
}

export interface TypeNames {
  startsTypeName(token: Token): boolean;
  readTypeName(tokens: readonly Token[], site: Token): Type;
}

const PRECEDENCE = new Map(
  ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"].flatMap((level, index) =>
    level.split(" ").map((operator) => [operator, index + 1] as const),
  ),
);
export const ASSIGNMENT_OPERATORS = new Set("= += -= *= /= %= &= |= ^= <<= >>=".split(" "));
export const MEASURING_OPERATORS = new Set("sizeof _Alignof alignof __alignof __alignof__".split(" "));
const PREFIX_OPERATORS = new Set("+ - ~ ! * & ++ --".split(" "));

export function parseExpression(tokens: readonly Token[], site: Token, typeNames: TypeNames): Expression {
  const only = tokens.length === 1 ? tokens[0]! : undefined;
  if (only?.kind === "number") return { kind: "number", token: only };
  return new Parser(typeNames).whole(tokens, site);
}

/** The expressions that one is directly made of. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "unary":
    case "cast":
      return [expression.operand];
    case "binary":
      return [expression.left, expression.right];
    case "conditional":
      return [expression.test, expression.then, expression.otherwise];
    case "call":
      return [expression.callee, ...expression.arguments];
    case "member":
      return [expression.object];
    case "offsetof":
      return [expression.member];
    case "generic":
      return [expression.test, ...expression.choices.map(({ value }) => value)];
    default:
      return [];
  }
}

class Parser {
  private nesting = 0;

  constructor(private readonly typeNames: TypeNames) {}

  whole(tokens: readonly Token[], site: Token): Expression {
    const cursor = new TokenCursor(tokens, site);
    const expression = this.expression(cursor);
    if (cursor.peek()) throw cursor.expected("an operator");
    return expression;
  }

  // expression = assignment { "," assignment }
  private expression(cursor: TokenCursor): Expression {
    let left = this.assignment(cursor);
    for (let token; (token = cursor.accept(","));)
      left = { kind: "binary", token, left, right: this.assignment(cursor) };
    return left;
  }

  // assignment = binary [ "?" [ expression ] ":" assignment | assignment-operator assignment ]
  private assignment(cursor: TokenCursor): Expression {
    const left = this.binary(cursor, 1);
    if (ASSIGNMENT_OPERATORS.has(cursor.peek()?.text ?? "")) {
      return { kind: "binary", token: cursor.take(), left, right: this.assignment(cursor) };
    }
    const token = cursor.accept("?");
    if (!token) return left;
    const then = cursor.sees(":") ? left : this.expression(cursor);
    cursor.expect(":");
    return { kind: "conditional", token, test: left, then, otherwise: this.assignment(cursor) };
  }

  // binary = unary { binary-operator unary }, grouped by precedence
  private binary(cursor: TokenCursor, lowest: number): Expression {
    let left = this.unary(cursor);
    for (;;) {
      const precedence = PRECEDENCE.get(cursor.peek()?.text ?? "") ?? 0;
      if (precedence < lowest) return left;
      left = { kind: "binary", token: cursor.take(), left, right: this.binary(cursor, precedence + 1) };
    }
  }

  // unary = prefix-operator unary | "sizeof" ( "(" type-name ")" | unary ) | "(" type-name ")" unary | postfix
  private unary(cursor: TokenCursor): Expression {
    while (cursor.accept("__extension__"));
    const token = cursor.peek();
    if (!token) throw cursor.expected("an expression");
    if (++this.nesting > LIMITS.expressionDepth)
      throw limitExceeded("expressionDepth", "this expression is nested more than % deep", token);
    let expression: Expression;
    if (PREFIX_OPERATORS.has(token.text) || MEASURING_OPERATORS.has(token.text)) {
      cursor.take();
      const type = MEASURING_OPERATORS.has(token.text) ? this.typeInParentheses(cursor) : undefined;
      expression = { kind: "unary", token, operand: type ? { kind: "typed", token, type } : this.unary(cursor) };
    } else {
      const type = this.typeInParentheses(cursor);
      if (type && cursor.sees("{")) {
        cursor.takeGroup("{");
        expression = this.postfix(cursor, { kind: "typed", token, type });
      } else {
        expression = type
          ? { kind: "cast", token, type, operand: this.unary(cursor) }
          : this.postfix(cursor, this.primary(cursor));
      }
    }
    this.nesting--;
    return expression;
  }

  private typeInParentheses(cursor: TokenCursor): Type | undefined {
    const first = cursor.peek(1);
    if (!cursor.sees("(") || !first || !this.typeNames.startsTypeName(first)) return undefined;
    return this.typeNames.readTypeName(cursor.takeGroup("("), first);
  }

  // postfix = primary { "(" arguments ")" | "[" expression "]" | ( "." | "->" ) name | "++" | "--" }
  private postfix(cursor: TokenCursor, operand: Expression): Expression {
    for (let token = cursor.peek(); token; token = cursor.peek()) {
      if (token.text === "(") {
        const values = splitAt(cursor.takeGroup("("), ",").map((tokens) => this.whole(tokens, token));
        operand = { kind: "call", token, callee: operand, arguments: values };
      } else if (token.text === "[") {
        const right = this.whole(cursor.takeGroup("["), token);
        operand = dereference({ kind: "binary", token: token.replacedBy("punctuator", "+"), left: operand, right });
      } else if (token.text === "." || token.text === "->") {
        const object = cursor.take().text === "." ? operand : dereference(operand);
        operand = { kind: "member", token: cursor.take("a member's name"), object };
      } else if (token.text === "++" || token.text === "--") {
        operand = { kind: "unary", token: cursor.take(), operand };
      } else {
        break;
      }
    }
    return operand;
  }

  // primary = number | character | string { string } | name | "(" expression ")"
  private primary(cursor: TokenCursor): Expression {
    const token = cursor.peek()!;
    if (cursor.accept("(")) {
      if (cursor.sees("{")) throw token.error("not-constant", "it holds statements");
      const inner = this.expression(cursor);
      cursor.expect(")");
      return inner;
    }
    if (token.kind === "string") {
      const pieces: Token[] = [];
      while (cursor.peek()?.kind === "string") pieces.push(cursor.take());
      return { kind: "string", token, pieces };
    }
    if (token.kind !== "name" && token.kind !== "number" && token.kind !== "character")
      throw cursor.expected("an expression");
    cursor.take();
    return (
      (token.kind === "name" && cursor.sees("(") && this.typeOperator(token, cursor)) || { kind: token.kind, token }
    );
  }

  /** The forms that look like calls but take type names. */
  private typeOperator(token: Token, cursor: TokenCursor): Expression | undefined {
    if (!/^(_Generic|__builtin_(offsetof|types_compatible_p))$/.test(token.text)) return undefined;
    const [first = [], ...rest] = splitAt(cursor.takeGroup("("), ",");
    const typeIn = (tokens: readonly Token[] = []): Type => this.typeNames.readTypeName(tokens, token);
    const number = (text: string): Expression => ({ kind: "number", token: token.replacedBy("number", text) });
    if (token.text === "__builtin_offsetof") {
      const path = new TokenCursor([token.replacedBy("punctuator", "->"), ...(rest[0] ?? [])], token);
      return {
        kind: "offsetof",
        token,
        member: this.postfix(path, { kind: "cast", token, type: pointerTo(typeIn(first)), operand: number("0") }),
      };
    }
    if (token.text === "__builtin_types_compatible_p") {
      const choices = [
        { type: pointerTo(typeIn(rest[0])), value: number("1") },
        { type: undefined, value: number("0") },
      ];
      return { kind: "generic", token, test: { kind: "typed", token, type: pointerTo(typeIn(first)) }, choices };
    }
    const choices = rest.map((choice): GenericChoice => {
      const colon = choice.findIndex(({ text }) => text === ":");
      const type = choice[0]?.text === "default" ? undefined : typeIn(choice.slice(0, colon));
      return { type, value: this.whole(choice.slice(colon + 1), token) };
    });
    return { kind: "generic", token, test: this.whole(first, token), choices };
  }
}

function dereference(operand: Expression): Expression {
  return { kind: "unary", token: operand.token.replacedBy("punctuator", "*"), operand };
}
