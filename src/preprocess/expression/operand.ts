import type { ConstantValue } from "../../model/declarations.js";
import { isZeroReal } from "../../model/exact-real.js";
import type { Type } from "../../model/types.js";

/** What is known of an expression at compile time: always its type, and perhaps its value. */
export interface Operand {
  readonly type: Type;
  readonly constant?: ConstantValue;
  /** The address of an object that lies at a fixed one, as in `((T *)0)->member`. */
  readonly address?: bigint;
  /** Set if C gives it no value at all, as after a division by zero. */
  readonly undefinedBecause?: string;
}

/** The result of an operation on operands that are not all constant. */
export function runtimeValue(type: Type, ...operands: readonly Operand[]): Operand {
  return { type, undefinedBecause: operands.find((operand) => operand.undefinedBecause)?.undefinedBecause };
}

/** The bits of a constant integer or address. */
export function integerValueOf({ constant }: Operand): bigint | undefined {
  return constant?.kind === "integer" || constant?.kind === "address" ? constant.value : undefined;
}

export function truthOf({ constant }: Operand): boolean | undefined {
  if (!constant) return undefined;
  if (constant.kind === "string") return true;
  return constant.kind === "real" ? !isZeroReal(constant.value) : constant.value !== 0n;
}
