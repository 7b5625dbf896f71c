// Reads a bound or a length that is only known at run time.
import {
  SPECIFICATION_INTRINSICS,
  type Specification,
  type SpecificationIntrinsic,
} from "../../model/fortran-specification.js";
import { Cursor } from "./cursor.js";
import { foldedText, type Span } from "./source-text.js";

export interface SpecificationNames {
  /** The value of an integer constant expression. */
  constantOf(span: Span): number | undefined;
  /** The declared name of the dummy argument with this key. */
  argumentOf(key: string): string | undefined;
  /** Whether the source gives this name a meaning of its own. */
  isDeclared(key: string): boolean;
}

type Operator = (Specification & { kind: "operation" })["operator"];

const MAX_LENGTH = 500;
const LEVELS = [/[-+]/y, /\*(?!\*)|\//y];

export function readSpecification(span: Span, names: SpecificationNames): Specification {
  const unknown = { kind: "unknown", text: foldedText(span) } as const;
  if (unknown.text.length > MAX_LENGTH) return unknown;
  const cursor = new Cursor(span.text, span.start);

  const operation = (operator: Operator, left?: Specification, right?: Specification): Specification | undefined =>
    left && right && { kind: "operation", operator, left, right };

  /** `[ sign ] term { ( + | - ) term }` at level 0, and `power { ( * | / ) power }` at level 1. */
  const chain = (level: number): Specification | undefined => {
    const operand = (): Specification | undefined => (level === 0 ? chain(1) : power());
    const sign = level === 0 ? cursor.match(LEVELS[0]!) : undefined;
    let left = operand();
    if (sign === "-") left = operation("-", { kind: "number", value: 0 }, left);
    for (let operator; left && cursor.position < span.end && (operator = cursor.match(LEVELS[level]!));)
      left = operation(operator as Operator, left, operand());
    return left;
  };

  const power = (): Specification | undefined => {
    const base = primary();
    return base && cursor.eat("**") ? operation("**", base, power()) : base;
  };

  const primary = (): Specification | undefined => {
    const start = cursor.position;
    cursor.skipName();
    const key = span.text.folded.slice(start, cursor.position);
    const inside = cursor.next === "(" ? cursor.tryGroup() : undefined;
    const end = cursor.position;
    const value = end > start ? names.constantOf({ ...span, start, end }) : undefined;
    if (value !== undefined) return { kind: "number", value };
    if (!inside) {
      const name = names.argumentOf(key);
      return name === undefined ? undefined : { kind: "argument", name };
    }
    cursor.position = inside.start;
    const operands: (Specification | undefined)[] = [];
    cursor.list(() => {
      if (operands.length === 1) cursor.eat("dim=");
      operands.push(chain(0));
    });
    if (!cursor.eat(")") || !operands.every((operand) => operand !== undefined)) return undefined;
    if (key === "") return operands.length === 1 ? operands[0] : undefined;
    const isIntrinsic = (SPECIFICATION_INTRINSICS as readonly string[]).includes(key) && !names.isDeclared(key);
    return isIntrinsic ? { kind: "intrinsic", name: key as SpecificationIntrinsic, operands } : undefined;
  };

  const value = names.constantOf(span);
  if (value !== undefined) return { kind: "number", value };
  const whole = chain(0);
  return whole && cursor.position === span.end ? whole : unknown;
}
