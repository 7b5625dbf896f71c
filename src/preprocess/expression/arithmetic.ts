// C's conversions and arithmetic on typed operands. Signed overflow wraps, as it does when gcc and clang fold constants.
import {
  combineReals,
  compareReals,
  convertReal,
  negateReal,
  realFromDigits,
  truncateReal,
} from "../../model/exact-real.js";
import type { TypeTable } from "../../model/type-table.js";
import { integerType, resolve, wrapInteger, type IntegerType, type RealType, type Type } from "../../model/types.js";
import {
  REAL_LIMITS,
  realFormat,
  SIGNED_NAMES,
  signedName,
  unsignedName,
  type RealLimits,
} from "../../target/c-types.js";
import type { Token } from "../token.js";
import { integerValueOf, runtimeValue, truthOf, type Operand } from "./operand.js";

const REAL_RANKS = ["_Float16", "float", "double", "long double", "_Float128"];

export const COMPARISONS: ReadonlyMap<string, (order: number) => boolean> = new Map([
  ["==", (order: number) => order === 0],
  ["!=", (order: number) => order !== 0],
  ["<", (order: number) => order < 0],
  [">", (order: number) => order > 0],
  ["<=", (order: number) => order <= 0],
  [">=", (order: number) => order >= 0],
]);

const INTEGER_OPERATIONS: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
};

export class Arithmetic {
  /** `int` is the type that narrower ones are promoted to. */
  constructor(
    private readonly types: TypeTable,
    readonly int: IntegerType,
  ) {}

  /** An integer of `type`, wrapped into its range. */
  integer(value: bigint, type: Type): Operand {
    return { type, constant: { kind: "integer", value: wrapInteger(value, this.types.integerOf(type)!) } };
  }

  truth(value: boolean | undefined, ...operands: readonly Operand[]): Operand {
    return value === undefined ? runtimeValue(this.int, ...operands) : this.integer(BigInt(value), this.int);
  }

  convert(operand: Operand, type: Type): Operand {
    const { constant } = operand;
    const to = resolve(type);
    if (!constant) return runtimeValue(type, operand);
    if (type === this.int && operand.type === type && constant.kind === "integer") return operand;
    if (to.kind === "bool") return { type, constant: { kind: "integer", value: BigInt(truthOf(operand)!) } };
    if (constant.kind === "string") {
      const keepsUnits =
        to.kind === "pointer" && this.types.extentOf(to.to)?.sizeBytes === 1 && this.isNarrowString(operand);
      return keepsUnits ? { type, constant } : { type };
    }
    if (to.kind === "real") {
      const limits = this.limitsOf(to);
      const value =
        constant.kind === "real" ? convertReal(constant.value, limits) : realFromDigits(constant.value, 2, 0, limits);
      return { type, constant: { kind: "real", value } };
    }
    const whole = constant.kind === "real" ? truncateReal(constant.value) : constant.value;
    if (to.kind === "pointer" && whole !== undefined) {
      return { type, constant: { kind: "address", value: BigInt.asUintN(8 * this.types.target.pointerBytes, whole) } };
    }
    if (!this.types.integerOf(to)) return { type };
    const converted = this.integer(whole ?? 0n, type);
    const overflows = constant.kind === "real" && integerValueOf(converted) !== whole;
    return overflows
      ? { type, undefinedBecause: "it converts a real value that does not fit the integer type" }
      : converted;
  }

  unary(operator: Token, operand: Operand): Operand {
    const type =
      operator.text === "~" ? this.promotedInteger(operand, operator) : this.commonType(operand, operand, operator);
    const promoted = this.convert(operand, type);
    const { constant } = promoted;
    if (operator.text === "+" || !constant || constant.kind === "string") return promoted;
    if (constant.kind === "real") return { type, constant: { kind: "real", value: negateReal(constant.value) } };
    return this.integer(operator.text === "-" ? -constant.value : ~constant.value, type);
  }

  binary(operator: Token, left: Operand, right: Operand): Operand {
    const { text } = operator;
    if (text === "<<" || text === ">>") return this.shift(operator, left, right);
    if (/^[%&|^]$/.test(text)) for (const operand of [left, right]) this.promotedInteger(operand, operator);
    const type = this.commonType(left, right, operator);
    const a = this.convert(left, type).constant;
    const b = this.convert(right, type).constant;
    const compare = COMPARISONS.get(text);
    if (a?.kind === "integer" && b?.kind === "integer") {
      if (compare) return this.truth(compare(Number(a.value - b.value)));
      if (b.value === 0n && (text === "/" || text === "%")) return { type, undefinedBecause: "it divides by zero" };
      return this.integer(INTEGER_OPERATIONS[text]!(a.value, b.value), type);
    }
    if (a?.kind !== "real" || b?.kind !== "real") return runtimeValue(compare ? this.int : type, left, right);
    if (compare) return this.truth(compare(compareReals(a.value, b.value)));
    const value = combineReals(
      text as "+" | "-" | "*" | "/",
      a.value,
      b.value,
      this.limitsOf(resolve(type) as RealType),
    );
    return { type, constant: { kind: "real", value } };
  }

  private shift(operator: Token, left: Operand, right: Operand): Operand {
    const type = this.promotedInteger(left, operator);
    this.promotedInteger(right, operator);
    const [value, count] = [integerValueOf(left), integerValueOf(right)];
    if (value === undefined || count === undefined) return runtimeValue(type, left, right);
    const widthBits = 8 * this.types.integerOf(type)!.sizeBytes;
    if (count < 0n || count >= widthBits)
      return { type, undefinedBecause: `it shifts a ${widthBits}-bit value by ${count}` };
    return this.integer(operator.text === "<<" ? value << count : value >> count, type);
  }

  /** The usual arithmetic conversions. An operand's typedef name survives if its type wins. */
  commonType(left: Operand, right: Operand, operator: Token): Type {
    if (left.type === this.int && right.type === this.int) return this.int;
    const [a, b] = [resolve(left.type), resolve(right.type)];
    const [realA, realB] = [a, b].map((type) =>
      type.kind === "complex" ? type.part : type.kind === "real" ? type : undefined,
    );
    const first = realA ? left.type : this.promotedInteger(left, operator);
    const second = realB ? right.type : this.promotedInteger(right, operator);
    if (realA ?? realB) {
      const firstWins = REAL_RANKS.indexOf(realA?.name ?? "") >= REAL_RANKS.indexOf(realB?.name ?? "");
      if (a.kind === "complex" || b.kind === "complex") return { kind: "complex", part: (firstWins ? realA : realB)! };
      return firstWins ? first : second;
    }
    const [x, y] = [this.types.integerOf(first)!, this.types.integerOf(second)!];
    const [higher, lower] =
      rankOf(x) > rankOf(y) || (rankOf(x) === rankOf(y) && (y.signed || !x.signed)) ? [x, y] : [y, x];
    if (higher.signed && !lower.signed && higher.sizeBytes === lower.sizeBytes) {
      return integerType(unsignedName(higher.name), this.types.target);
    }
    return higher === x ? first : second;
  }

  promotedInteger({ type }: Operand, operator: Token): Type {
    if (resolve(type).kind === "bool") return this.int;
    const integer = this.types.integerOf(type);
    if (!integer)
      throw operator.error("not-constant", `\`${operator.text}\` does not apply to an operand of this type`);
    return integer.sizeBytes < this.int.sizeBytes ? this.int : type;
  }

  private limitsOf({ name }: RealType): RealLimits {
    return REAL_LIMITS[realFormat(name, this.types.target)];
  }

  private isNarrowString({ type }: Operand): boolean {
    const resolved = resolve(type);
    return resolved.kind !== "array" || this.types.extentOf(resolved.of)?.sizeBytes === 1;
  }
}

function rankOf({ name }: IntegerType): number {
  return SIGNED_NAMES.indexOf(signedName(name));
}
