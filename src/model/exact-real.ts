// Floating-point arithmetic in any binary format. JavaScript's numbers cannot hold a `long double`, and would round
// a `float` literal twice.
import type { RealLimits } from "../target/c-types.js";

/** ±significand × 2^exponent with an odd significand, or a signed zero, or a value that is not finite. */
export interface ExactReal {
  readonly negative: boolean;
  readonly significand: bigint;
  readonly exponent: number;
  readonly special?: "infinity" | "nan";
}

export const REAL_ZERO: ExactReal = { negative: false, significand: 0n, exponent: 0 };
export const REAL_INFINITY: ExactReal = { ...REAL_ZERO, special: "infinity" };
export const REAL_NAN: ExactReal = { ...REAL_ZERO, special: "nan" };

// Beyond this, every format has overflowed or underflowed, and exact powers would only waste time.
const EXPONENT_CUTOFF = 100_000;

function bitLength(value: bigint): number {
  return value === 0n ? 0 : value.toString(2).length;
}

/** The nearest value to ±numerator / denominator × 2^exponent, with ties to even. */
function round(
  negative: boolean,
  numerator: bigint,
  denominator: bigint,
  exponent: number,
  limits: RealLimits,
): ExactReal {
  if (numerator === 0n) return { ...REAL_ZERO, negative };
  let magnitude = bitLength(numerator) - bitLength(denominator);
  const [top, bottom] = scale(numerator, denominator, -magnitude);
  if (top >= bottom) magnitude++;

  let unit = Math.max(magnitude + exponent, limits.minExponent) - limits.precisionBits;
  const [dividend, divisor] = scale(numerator, denominator, exponent - unit);
  let significand = dividend / divisor;
  const twiceRemainder = 2n * (dividend % divisor);
  if (twiceRemainder > divisor || (twiceRemainder === divisor && significand % 2n === 1n)) significand++;

  if (significand === 0n) return { ...REAL_ZERO, negative };
  if (bitLength(significand) + unit > limits.maxExponent) return { ...REAL_INFINITY, negative };
  for (; significand % 2n === 0n; unit++) significand /= 2n;
  return { negative, significand, exponent: unit };
}

function scale(numerator: bigint, denominator: bigint, bits: number): [bigint, bigint] {
  return bits >= 0 ? [numerator << BigInt(bits), denominator] : [numerator, denominator << BigInt(-bits)];
}

/** digits × base^exponent */
export function realFromDigits(digits: bigint, base: 2 | 10, exponent: number, limits: RealLimits): ExactReal {
  const negative = digits < 0n;
  const magnitude = negative ? -digits : digits;
  const bounded = Math.max(-EXPONENT_CUTOFF - bitLength(magnitude), Math.min(EXPONENT_CUTOFF, exponent));
  if (base === 2) return round(negative, magnitude, 1n, bounded, limits);
  const power = 10n ** BigInt(Math.abs(bounded));
  return bounded >= 0
    ? round(negative, magnitude * power, 1n, 0, limits)
    : round(negative, magnitude, power, 0, limits);
}

export function convertReal(real: ExactReal, limits: RealLimits): ExactReal {
  return real.special ? real : round(real.negative, real.significand, 1n, real.exponent, limits);
}

/** Towards zero; `undefined` if it is not finite. */
export function truncateReal({ negative, significand, exponent, special }: ExactReal): bigint | undefined {
  return special ? undefined : (negative ? -1n : 1n) * (significand << BigInt(exponent));
}

export function isZeroReal(real: ExactReal): boolean {
  return !real.special && real.significand === 0n;
}

export function negateReal(real: ExactReal): ExactReal {
  return { ...real, negative: !real.negative };
}

export function combineReals(
  operator: "+" | "-" | "*" | "/",
  a: ExactReal,
  b: ExactReal,
  limits: RealLimits,
): ExactReal {
  if (a.special || b.special || isZeroReal(b)) {
    const [x, y] = [representative(a), representative(b)];
    const result = { "+": x + y, "-": x - y, "*": x * y, "/": x / y }[operator];
    if (Number.isNaN(result)) return REAL_NAN;
    if (!Number.isFinite(result)) return { ...REAL_INFINITY, negative: result < 0 };
    return result === 0 ? { ...REAL_ZERO, negative: Object.is(result, -0) } : a;
  }
  const negative = a.negative !== b.negative;
  if (operator === "*") return round(negative, a.significand * b.significand, 1n, a.exponent + b.exponent, limits);
  if (operator === "/") return round(negative, a.significand, b.significand, a.exponent - b.exponent, limits);
  const [x, y, exponent] = align(a, b);
  return realFromDigits(operator === "+" ? x + y : x - y, 2, exponent, limits);
}

/** Negative, zero or positive; NaN if either is NaN. */
export function compareReals(a: ExactReal, b: ExactReal): number {
  const [x, y] = a.special || b.special ? [representative(a), representative(b)] : align(a, b);
  return x < y ? -1 : x > y ? 1 : x === y ? 0 : NaN;
}

/** A JavaScript number of the same class and sign, so that its arithmetic decides the special cases. */
function representative(real: ExactReal): number {
  const size = real.special === "nan" ? NaN : real.special ? Infinity : real.significand === 0n ? 0 : 1;
  return real.negative ? -size : size;
}

function align(a: ExactReal, b: ExactReal): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  const shifted = (real: ExactReal): bigint => truncateReal({ ...real, exponent: real.exponent - exponent })!;
  return [shifted(a), shifted(b), exponent];
}

export function isSubnormal(real: ExactReal, limits: RealLimits): boolean {
  return real.significand !== 0n && bitLength(real.significand) + real.exponent < limits.minExponent;
}

/** The shortest decimal that reads back as the same value, such as `0.1` or `-2.5e-300`; or `inf`, `-inf`, `nan`. */
export function formatReal(real: ExactReal, limits: RealLimits): string {
  const sign = real.negative ? "-" : "";
  if (real.special) return real.special === "nan" ? "nan" : `${sign}inf`;
  if (real.significand === 0n) return `${sign}0.0`;
  const { significand, exponent } = real;
  const exact = String(exponent >= 0 ? significand << BigInt(exponent) : significand * 5n ** BigInt(-exponent));
  for (let length = 1; ; length++) {
    const digits = BigInt(exact.slice(0, length)) + ((exact[length] ?? "0") >= "5" ? 1n : 0n);
    const power = exact.length - length + Math.min(exponent, 0);
    const back = realFromDigits(digits, 10, power, limits);
    if (back.significand === significand && back.exponent === exponent) return sign + decimal(String(digits), power);
  }
}

function decimal(allDigits: string, power: number): string {
  const point = allDigits.length + power;
  const digits = allDigits.replace(/0+$/, "");
  if (point < -3 || point > 15) return `${digits[0]}.${digits.slice(1) || "0"}e${point - 1}`;
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return `${digits.slice(0, point).padEnd(point, "0")}.${digits.slice(point) || "0"}`;
}

/** The encoding in an IEEE 754 interchange format of `widthBits`. */
export function realBits(real: ExactReal, limits: RealLimits, widthBits: number): bigint {
  const fractionBits = BigInt(limits.precisionBits - 1);
  const sign = real.negative ? 1n << BigInt(widthBits - 1) : 0n;
  if (real.special) {
    const quiet = real.special === "nan" ? 1n << (fractionBits - 1n) : 0n;
    return sign | (BigInt(2 * limits.maxExponent - 1) << fractionBits) | quiet;
  }
  if (real.significand === 0n) return sign;
  const magnitude = Math.max(bitLength(real.significand) + real.exponent, limits.minExponent);
  const significand = real.significand << BigInt(real.exponent - magnitude + limits.precisionBits);
  // The leading bit of a normal number carries into the exponent field.
  return sign | ((BigInt(magnitude - limits.minExponent) << fractionBits) + significand);
}
