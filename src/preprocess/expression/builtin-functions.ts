import { REAL_INFINITY, REAL_NAN } from "../../model/exact-real.js";
import { integerType, realType } from "../../model/types.js";
import { integerBytes, signedNameOfSize, unsignedName, type RealName } from "../../target/c-types.js";
import type { Target } from "../../target/targets.js";
import type { Arithmetic } from "./arithmetic.js";
import { integerValueOf, runtimeValue, truthOf, type Operand } from "./operand.js";

const REAL_SUFFIXES: Readonly<Record<string, RealName>> = { "": "double", f: "float", l: "long double" };
const INTEGER_SUFFIXES = { "": "int", l: "long", ll: "long long" } as const;

/** A call of one of the compiler's functions that headers use in constants; `undefined` for any other. */
export function callBuiltin(
  name: string,
  values: readonly Operand[],
  arithmetic: Arithmetic,
  target: Target,
): Operand | undefined {
  const [first, second, third] = values;
  const special = /^__builtin_(inf|huge_val|nan)([fl]?)$/.exec(name);
  if (special) {
    const value = special[1] === "nan" ? REAL_NAN : REAL_INFINITY;
    return { type: realType(REAL_SUFFIXES[special[2]!]!, target), constant: { kind: "real", value } };
  }
  if (!first) return undefined;
  if (name === "__builtin_expect") return arithmetic.convert(first, integerType("long", target));
  if (name === "__builtin_constant_p") return arithmetic.truth(first.constant !== undefined);
  if (name === "__builtin_choose_expr") return truthOf(first) ? second : third;

  const bits = integerValueOf(first);
  const swappedBits = Number(/^__builtin_bswap(16|32|64)$/.exec(name)?.[1]);
  if (swappedBits) {
    const type = integerType(unsignedName(signedNameOfSize(swappedBits / 8, target)!), target);
    if (bits === undefined) return runtimeValue(type, first);
    const bytes = Buffer.from(
      BigInt.asUintN(swappedBits, bits)
        .toString(16)
        .padStart(swappedBits / 4, "0"),
      "hex",
    );
    return arithmetic.integer(BigInt(`0x${bytes.reverse().toString("hex")}`), type);
  }
  const [, counted, suffix] = /^__builtin_(clz|ctz|popcount)(l{0,2})$/.exec(name) ?? [];
  if (!counted) return undefined;
  if (bits === undefined) return runtimeValue(arithmetic.int, first);
  const widthBits = 8 * integerBytes(INTEGER_SUFFIXES[suffix as keyof typeof INTEGER_SUFFIXES], target);
  const digits = BigInt.asUintN(widthBits, bits).toString(2).padStart(widthBits, "0");
  if (counted === "popcount") return arithmetic.integer(BigInt(digits.replaceAll("0", "").length), arithmetic.int);
  if (!digits.includes("1")) return { type: arithmetic.int, undefinedBecause: `${name} is undefined for zero` };
  return arithmetic.integer(
    BigInt(counted === "clz" ? digits.indexOf("1") : widthBits - 1 - digits.lastIndexOf("1")),
    arithmetic.int,
  );
}
