// JavaScript's operators on values that are known.
import { COMPUTED, MAX_LENGTH, primitive, truthOf, type Primitive, type Value } from "./values.js";

// The operands may as well be strings or BigInts: each operator then does what it does in the script.
const BINARY: Readonly<Record<string, (a: number, b: number) => Primitive["value"]>> = {
  "===": (a, b) => a === b,
  "!==": (a, b) => a !== b,
  "==": (a, b) => a == b,
  "!=": (a, b) => a != b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};

export function binary(operator: string, left: Value, right: Value): Value {
  const work = BINARY[operator];
  if (!work || left.kind !== "primitive" || right.kind !== "primitive")
    return [left, right].find(({ kind }) => kind === "unknown") ?? COMPUTED;
  const [a, b] = [left.value, right.value];
  const mayExplode = typeof b === "bigint" && ["**", "<<", ">>"].includes(operator) && (b > 128n || b < 0n);
  if (mayExplode || (typeof a === "bigint" && BigInt.asIntN(256, a) !== a)) return COMPUTED;
  try {
    const result = work(a as number, b as number);
    return typeof result === "string" && result.length > MAX_LENGTH ? COMPUTED : primitive(result);
  } catch {
    // A BigInt was mixed with a number, or divided by zero.
    return COMPUTED;
  }
}

export function unary(operator: string, operand: Value): Value {
  const truth = truthOf(operand);
  if (operator === "void") return primitive(undefined);
  if (truth === undefined) return operand.kind === "unknown" ? operand : COMPUTED;
  if (operator === "!") return primitive(!truth);
  if (operator === "typeof" && operand.kind !== "native")
    return primitive(
      operand.kind === "primitive" ? typeof operand.value : operand.kind === "closure" ? "function" : "object",
    );
  const number = operand.kind === "primitive" ? operand.value : undefined;
  if (typeof number !== "number" && typeof number !== "bigint") return COMPUTED;
  return operator === "-"
    ? primitive(-number)
    : operator === "~"
      ? primitive(~number)
      : operator === "+"
        ? operand
        : COMPUTED;
}
