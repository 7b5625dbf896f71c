import { rawByteOf } from "../../diagnostics/read-text.js";
import { realFromDigits } from "../../model/exact-real.js";
import { integerType, realType, wrapInteger, type IntegerType } from "../../model/types.js";
import { REAL_LIMITS, realFormat, unsignedName, type IntegerName, type RealName } from "../../target/c-types.js";
import type { Target } from "../../target/targets.js";
import type { Token } from "../token.js";
import type { Operand } from "./operand.js";

/** Those that plainly fit `int`, which nearly all do. */
const SMALL_INTEGER = /^(?:0|[1-9]\d{0,8}|1\d{9}|0x[0-7]?[\dA-Fa-f]{1,7})$/;
const INTEGER = /^(0x[\da-f]+|0b[01]+|0o?[0-7]+|[1-9]\d*|0)(u?(?:ll?|i8|i16|i32|i64)?|ll?u)$/;
const DECIMAL_REAL = /^(?=\.?\d)(?=\d*[.e])(\d*)\.?(\d*)(?:e([+-]?\d+))?([a-z]\w*)?$/;
const HEXADECIMAL_REAL = /^0x(?=\.?[\da-f])([\da-f]*)\.?([\da-f]*)p([+-]?\d+)([a-z]\w*)?$/;

const REAL_SUFFIXES = new Map<string, RealName>([
  ["", "double"],
  ["d", "double"],
  ["f", "float"],
  ["l", "long double"],
  ["w", "long double"],
  ["q", "_Float128"],
  ["f16", "_Float16"],
  ["f32", "float"],
  ["f64", "double"],
  ["f128", "_Float128"],
  ["f32x", "double"],
  ["f64x", "long double"],
]);

const SIMPLE_ESCAPES = new Map(Object.entries({ a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27, E: 27 }));
const WITHOUT_ESCAPES = /^[ -[\]-~]*$/;
const CHARACTER = /\\([0-7]{1,3})|\\x([\da-fA-F]+)|\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8}))|\\(.)|(.)/gsu;

/** `int` is the type that plays its part, which in `#if` is the widest. */
export function numberLiteral(token: Token, target: Target, int: IntegerType): Operand {
  if (SMALL_INTEGER.test(token.text)) return { type: int, constant: { kind: "integer", value: BigInt(token.text) } };
  const text = token.text.replaceAll("'", "").toLowerCase();
  const [, digits, suffix] = INTEGER.exec(text) ?? [];
  const operand = digits === undefined ? realLiteral(text, target) : integerLiteral(digits, suffix!, target, int);
  if (!operand) throw token.error("not-constant", `\`${token.text}\` is not a number that fits a type of C`);
  return operand;
}

function integerLiteral(digits: string, suffix: string, target: Target, int: IntegerType): Operand | undefined {
  const value = BigInt(digits.replace(/^0(?=[0-7])/, "0o"));
  const shortest = /ll|i64/.test(suffix) ? 2 : suffix.includes("l") ? 1 : 0;
  const names = (["int", "long", "long long"] as const).slice(shortest).flatMap((name): IntegerName[] => {
    if (suffix.includes("u")) return [unsignedName(name)];
    return digits.startsWith("0") ? [name, unsignedName(name)] : [name];
  });
  // A decimal beyond `long long` has no type in the standard. clang makes it unsigned, and so does gcc in `#if`.
  const type = [...names, "unsigned long long" as const]
    .map((name) => integerType(name, target))
    .find(
      ({ sizeBytes, signed }) => sizeBytes >= int.sizeBytes && value < 1n << BigInt(8 * sizeBytes - Number(signed)),
    );
  return type && { type, constant: { kind: "integer", value } };
}

function realLiteral(text: string, target: Target): Operand | undefined {
  const isHexadecimal = text.startsWith("0x");
  const [, whole, fraction = "", exponent = "0", suffix = ""] =
    (isHexadecimal ? HEXADECIMAL_REAL : DECIMAL_REAL).exec(text) ?? [];
  const name = REAL_SUFFIXES.get(suffix.replace(/[ij]/, ""));
  if (whole === undefined || !name) return undefined;
  const type = realType(name, target);
  if (/[ij]/.test(suffix)) return { type: { kind: "complex", part: type } };
  const limits = REAL_LIMITS[realFormat(name, target)];
  const value = isHexadecimal
    ? realFromDigits(BigInt(`0x${whole}${fraction}`), 2, Number(exponent) - 4 * fraction.length, limits)
    : realFromDigits(BigInt(whole + fraction), 10, Number(exponent) - fraction.length, limits);
  return { type, constant: { kind: "real", value } };
}

export function characterLiteral(token: Token, target: Target): Operand {
  const prefix = prefixOf(token);
  const unitType = prefix === "u8" ? integerType("unsigned char", target) : unitTypeOf(prefix, target);
  const units = codeUnits(token, unitType.sizeBytes);
  if (units.length === 0) throw token.error("not-constant", "a character constant cannot be empty");
  const last = wrapInteger(BigInt(units.at(-1)!), unitType);
  if (prefix !== "") return { type: unitType, constant: { kind: "integer", value: last } };
  const packed = BigInt(units.reduce((bits, unit) => (bits << 8) | unit, 0));
  return { type: integerType("int", target), constant: { kind: "integer", value: units.length === 1 ? last : packed } };
}

export function stringLiteral(pieces: readonly Token[], target: Target): Operand {
  const unitType = unitTypeOf(pieces.map(prefixOf).find((prefix) => prefix !== "") ?? "", target);
  const units = pieces.flatMap((piece) => codeUnits(piece, unitType.sizeBytes));
  return { type: { kind: "array", of: unitType, length: units.length + 1 }, constant: { kind: "string", units } };
}

/** The text of adjacent string literals, as in an attribute or an `asm` label. */
export function stringText(pieces: readonly Token[]): string {
  const strings = pieces.filter(({ kind }) => kind === "string");
  if (strings.every(({ text }) => WITHOUT_ESCAPES.test(text))) return strings.map(bodyOf).join("");
  return Buffer.from(strings.flatMap((piece) => codeUnits(piece, 1))).toString();
}

function bodyOf(token: Token): string {
  return token.text.slice(prefixOf(token).length + 1, -1);
}

function prefixOf({ text }: Token): string {
  return text.slice(0, text.search(/["']/));
}

function unitTypeOf(prefix: string, target: Target): IntegerType {
  const name =
    prefix === "L" ? target.wchar : prefix === "u" ? "unsigned short" : prefix === "U" ? "unsigned int" : "char";
  return integerType(name, target);
}

function codeUnits(token: Token, unitBytes: number): number[] {
  const body = bodyOf(token);
  if (WITHOUT_ESCAPES.test(body)) return [...Buffer.from(body, "latin1")];
  return [...body.matchAll(CHARACTER)].flatMap(([, octal, hexadecimal, short, long, escaped, plain]) => {
    if (octal ?? hexadecimal)
      return Number(BigInt.asUintN(8 * unitBytes, BigInt(octal ? `0o${octal}` : `0x${hexadecimal}`)));
    const named = short ?? long;
    const codePoint = named
      ? Number.parseInt(named, 16)
      : (SIMPLE_ESCAPES.get(escaped ?? "") ?? (escaped ?? plain)!.codePointAt(0)!);
    if (codePoint > 0x10ffff) throw token.error("not-constant", `\\U${named} is not a character`);
    return rawByteOf(codePoint) ?? encode(codePoint, unitBytes);
  });
}

function encode(codePoint: number, unitBytes: number): number[] {
  if (codePoint < 0x80 || unitBytes === 4) return [codePoint];
  const text = String.fromCodePoint(codePoint);
  return unitBytes === 1 ? [...Buffer.from(text)] : text.split("").map((unit) => unit.charCodeAt(0));
}
