import { formatReal, isSubnormal, realBits, type ExactReal } from "../../model/exact-real.js";
import { wrapInteger } from "../../model/types.js";
import type { RealLimits } from "../../target/c-types.js";
import type { BindingKind } from "../../target/fortran-kinds.js";

const STRING_PIECE_LENGTH = 80;

/** An integer with the same bits. Those that a signed kind has no literal for are written in hexadecimal. */
export function integerLiteral(value: bigint, { name, sizeBytes }: Pick<BindingKind, "name" | "sizeBytes">): string {
  if (name === "c_int" && value > -0x80000000n && value < 0x80000000n) return String(value);
  const limit = 1n << BigInt(8 * sizeBytes - 1);
  if (value > -limit && value < limit) return `${value}_${name}`;
  return `int(${hexadecimal(wrapInteger(value, { sizeBytes, signed: false }))}, ${name})`;
}

/** A size or a bound, which needs a kind once it outgrows the default integer. */
export function countLiteral(count: number): string {
  return count < 2 ** 31 ? String(count) : `${count}_c_int64_t`;
}

/** `undefined` for a value that has no decimal form, in a format whose bits cannot be written either. */
export function realLiteral(value: ExactReal, kind: BindingKind, limits: RealLimits): string | undefined {
  // Compilers warn of underflow at a subnormal literal.
  if (!value.special && !isSubnormal(value, limits)) return `${formatReal(value, limits)}_${kind.name}`;
  return kind.sizeBytes <= 8
    ? `real(${hexadecimal(realBits(value, limits, 8 * kind.sizeBytes))}, ${kind.name})`
    : undefined;
}

function hexadecimal(bits: bigint): string {
  return `z'${bits.toString(16).toUpperCase()}'`;
}

/** Pieces that give these bytes when joined with `//`. Each fits on a line, and only plain ASCII stands in quotes. */
export function stringPieces(bytes: readonly number[]): string[] {
  const text = Buffer.from(bytes).toString("latin1");
  // Some compilers read a backslash as an escape.
  const pieces = text.match(new RegExp(`[ !#-[\\]-~]{1,${STRING_PIECE_LENGTH}}|[^]`, "g")) ?? [""];
  return pieces.map((piece) => (/^[ !#-[\]-~]*$/.test(piece) ? `"${piece}"` : `char(${piece.charCodeAt(0)}, c_char)`));
}

export function stringLiteral(text: string): string {
  return text.length <= STRING_PIECE_LENGTH && /^\w*$/.test(text)
    ? `"${text}"`
    : stringPieces([...Buffer.from(text)]).join(" // ");
}
