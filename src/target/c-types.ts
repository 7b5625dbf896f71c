import type { Extent, RealFormat, Target } from "./targets.js";

export type SignedName = "signed char" | "short" | "int" | "long" | "long long" | "__int128";
export type IntegerName = "char" | "signed char" | "unsigned char" | WideSignedName | `unsigned ${WideSignedName}`;
type WideSignedName = Exclude<SignedName, "signed char">;

/** In order of conversion rank. */
export const SIGNED_NAMES: readonly SignedName[] = ["signed char", "short", "int", "long", "long long", "__int128"];

export type RealName = "_Float16" | "float" | "double" | "long double" | "_Float128";

const FIXED_BYTES = { "signed char": 1, short: 2, int: 4, long: undefined, "long long": 8, __int128: 16 };
const SIGNED_TWINS = new Map<string, SignedName>([
  ...SIGNED_NAMES.map((name) => [`unsigned ${name}`, name] as const),
  ["char", "signed char"],
  ["unsigned char", "signed char"],
]);

export function signedName(name: IntegerName): SignedName {
  return SIGNED_TWINS.get(name) ?? (name as SignedName);
}

export function unsignedName(name: IntegerName): IntegerName {
  const signed = signedName(name);
  return signed === "signed char" ? "unsigned char" : `unsigned ${signed}`;
}

export function integerBytes(name: IntegerName, target: Target): number {
  return FIXED_BYTES[signedName(name)] ?? target.longBytes;
}

/** The type that the C library uses for `intN_t`. */
export function signedNameOfSize(sizeBytes: number, target: Target): SignedName | undefined {
  return sizeBytes === 8 ? target.int64 : SIGNED_NAMES.find((name) => integerBytes(name, target) === sizeBytes);
}

/** The type behind `ptrdiff_t` and `intptr_t`. */
export function pointerSizedName(target: Target): SignedName {
  return target.pointerBytes === 4 ? "int" : target.longBytes === 8 ? "long" : "long long";
}

export function realFormat(name: RealName, target: Target): RealFormat {
  const formats = { _Float16: "binary16", float: "binary32", double: "binary64", _Float128: "binary128" } as const;
  return name === "long double" ? target.longDouble.format : formats[name];
}

export function realExtent(name: RealName, target: Target): Extent {
  if (name === "long double") return target.longDouble;
  const sizeBytes = { _Float16: 2, float: 4, double: 8, _Float128: 16 }[name];
  return { sizeBytes, alignBytes: scalarAlignBytes(sizeBytes, target) };
}

export function scalarAlignBytes(sizeBytes: number, target: Target): number {
  return sizeBytes === 8 ? target.eightByteAlignBytes : sizeBytes;
}

/** The parameters of <float.h>: MANT_DIG, MIN_EXP and MAX_EXP. */
export interface RealLimits {
  readonly precisionBits: number;
  readonly minExponent: number;
  readonly maxExponent: number;
}

export const REAL_LIMITS: Readonly<Record<RealFormat, RealLimits>> = {
  binary16: { precisionBits: 11, minExponent: -13, maxExponent: 16 },
  binary32: { precisionBits: 24, minExponent: -125, maxExponent: 128 },
  binary64: { precisionBits: 53, minExponent: -1021, maxExponent: 1024 },
  x87: { precisionBits: 64, minExponent: -16381, maxExponent: 16384 },
  binary128: { precisionBits: 113, minExponent: -16381, maxExponent: 16384 },
  doubleDouble: { precisionBits: 106, minExponent: -968, maxExponent: 1024 },
};
