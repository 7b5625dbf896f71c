// Where each family of compilers puts the next member of a record. The tests compare these rules with gcc and clang.
import type { Extent, Target } from "../target/targets.js";
import type { Field, RecordDeclaration } from "./declarations.js";

export interface SizedField extends Extent {
  readonly field: Field;
  readonly requiredAlignBytes: number;
  /** The alignment of its type without the attributes of any typedef that names it. */
  readonly bareAlignBytes?: number;
  /** The size of its elements, if they are integers or reals. */
  readonly scalarBytes?: number;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function requiredAlignOf(member: SizedField): number {
  return Math.max(member.requiredAlignBytes, member.field.alignBytes ?? 1);
}

abstract class Placer {
  alignBytes = 1;
  /** The furthest that any member has reached, even if the next one starts before it. */
  reachBits = 0;
  protected endBits = 0;

  constructor(
    protected readonly record: RecordDeclaration,
    protected readonly target: Target,
  ) {}

  /** Returns the member's offset in bits. */
  abstract place(member: SizedField): number;

  protected get isUnion(): boolean {
    return this.record.keyword === "union";
  }

  protected isPacked({ field }: SizedField): boolean {
    return Boolean(field.packed ?? this.record.packed);
  }

  protected underPack(alignBytes: number): number {
    return Math.min(alignBytes, this.record.packBytes ?? Infinity);
  }

  /** In GNU C, `aligned` wins over `packed`, and `#pragma pack` wins over both. */
  protected gnuAlignBytes(member: SizedField): number {
    return this.underPack(Math.max(this.isPacked(member) ? 1 : member.alignBytes, member.field.alignBytes ?? 1));
  }

  protected append(sizeBits: number, alignBits: number): number {
    const offsetBits = this.isUnion ? 0 : alignUp(this.endBits, alignBits);
    this.endBits = Math.max(this.endBits, offsetBits + sizeBits);
    this.reachBits = Math.max(this.reachBits, this.endBits);
    return offsetBits;
  }

  protected raiseAlignment(alignBytes: number): void {
    this.alignBytes = Math.max(this.alignBytes, alignBytes);
  }
}

/** A bit-field takes the next free bit, unless it would then straddle a unit of its type. */
class SystemVPlacer extends Placer {
  place(member: SizedField): number {
    const { widthBits, name, alignBytes: askedBytes } = member.field;
    if (widthBits === undefined) {
      this.raiseAlignment(this.gnuAlignBytes(member));
      return this.append(8 * member.sizeBytes, 8 * this.gnuAlignBytes(member));
    }
    const alignsRecord = name !== undefined || this.target.unnamedBitFieldsAlignRecord;
    if (widthBits === 0) {
      const alignBytes = Math.max(member.alignBytes, askedBytes ?? 1);
      if (alignsRecord) this.raiseAlignment(alignBytes);
      return this.append(0, 8 * alignBytes);
    }
    const underPragma = this.record.packBytes !== undefined;
    if (alignsRecord) {
      this.raiseAlignment(this.gnuAlignBytes(member));
      if (this.becomesEightByteInteger(member)) this.raiseAlignment(this.underPack(8));
      if (underPragma) this.raiseAlignment(this.underPack(member.alignBytes));
    }
    return this.append(widthBits, this.startAlignBits(member, widthBits));
  }

  /** gcc takes a well-placed field of 64 bits for an integer, whose alignment i686 lowers only if it has no attribute. */
  protected becomesEightByteInteger(member: SizedField): boolean {
    const { widthBits, alignBytes } = member.field;
    return (
      widthBits === 64 &&
      alignBytes !== undefined &&
      !this.isPacked(member) &&
      (this.isUnion || this.endBits % 64 === 0)
    );
  }

  protected startAlignBits(member: SizedField, widthBits: number): number {
    const askedBytes = member.field.alignBytes;
    const askedBits = askedBytes === undefined ? 1 : 8 * this.underPack(askedBytes);
    const unitBits = 8 * member.alignBytes;
    const straddles = (alignUp(this.endBits, askedBits) % unitBits) + widthBits > 8 * member.sizeBytes;
    const movesOn = straddles && this.record.packBytes === undefined && !this.isPacked(member);
    return movesOn ? Math.max(unitBits, askedBits) : askedBits;
  }
}

/** clang looks for straddling before it heeds `aligned`, and ignores an `aligned` beyond `#pragma pack`. */
class ClangSystemVPlacer extends SystemVPlacer {
  protected override becomesEightByteInteger(): boolean {
    return false;
  }

  protected override startAlignBits(member: SizedField, widthBits: number): number {
    const askedBytes = member.field.alignBytes ?? 0;
    const askedBits = askedBytes > this.underPack(askedBytes) ? 1 : 8 * askedBytes || 1;
    const unitBits = Math.max(this.isPacked(member) ? 1 : 8 * member.alignBytes, askedBits);
    const straddles = (this.endBits % unitBits) + widthBits > 8 * member.sizeBytes;
    return straddles && this.record.packBytes === undefined ? unitBits : askedBits;
  }
}

interface Unit {
  readonly sizeBytes: number;
  freeBits: number;
}

/** A bit-field takes a whole unit of its type, which it shares only with neighbours of the same size. */
abstract class UnitPlacer extends Placer {
  private unit: Unit | undefined;

  /** Places a member that is not in the last unit. `previous` is that unit, if a bit-field came last. */
  protected abstract placeAfresh(member: SizedField, previous: Unit | undefined): number;

  /** A width of zero only ends a run of bit-fields, and here there is none. */
  protected passOverZeroWidth(): number {
    return this.append(0, 8);
  }

  place(member: SizedField): number {
    const { sizeBytes, field } = member;
    const { widthBits } = field;
    const previous = this.unit;
    if (widthBits && !this.isUnion && previous?.sizeBytes === sizeBytes && widthBits <= previous.freeBits) {
      previous.freeBits -= widthBits;
      return this.endBits - previous.freeBits - widthBits;
    }
    this.unit = widthBits ? { sizeBytes, freeBits: 8 * sizeBytes - widthBits } : undefined;
    return widthBits === 0 && !previous ? this.passOverZeroWidth() : this.placeAfresh(member, previous);
  }
}

class MicrosoftPlacer extends UnitPlacer {
  /** A `#pragma pack` beyond the size of a pointer is ignored. */
  protected override underPack(alignBytes: number): number {
    return (this.record.packBytes ?? 0) > this.target.pointerBytes ? alignBytes : super.underPack(alignBytes);
  }

  protected placeAfresh(member: SizedField): number {
    const { widthBits } = member.field;
    const naturalBytes = this.isPacked(member) ? 1 : this.underPack(member.bareAlignBytes ?? member.alignBytes);
    const alignBytes = Math.max(naturalBytes, requiredAlignOf(member));
    if (widthBits === undefined || !this.isUnion) this.raiseAlignment(alignBytes);
    return this.append(widthBits !== 0 || this.isUnion ? 8 * member.sizeBytes : 0, 8 * alignBytes);
  }
}

/** Microsoft's units with GNU's attributes. */
class MingwPlacer extends UnitPlacer {
  override place(member: SizedField): number {
    const { widthBits } = member.field;
    if (widthBits === undefined || (widthBits > 0 && !this.isPacked(member)))
      this.raiseAlignment(this.gnuAlignBytes(member));
    return super.place(member);
  }

  protected placeAfresh(member: SizedField, previous: Unit | undefined): number {
    const { sizeBytes, field } = member;
    const { widthBits } = field;
    if (this.isUnion) return this.append(widthBits ?? 8 * sizeBytes, 1);
    if (widthBits === 0) this.raiseAlignment(this.underPack(member.alignBytes));
    const continuesRun = widthBits !== undefined && previous?.sizeBytes === sizeBytes;
    // gcc asks whether `aligned` is already met before it skips the rest of the last unit, and not again.
    const seemsAligned =
      previous && (this.endBits - previous.freeBits) % (8 * this.underPack(field.alignBytes ?? 1)) === 0;
    const askedBytes = seemsAligned ? 1 : (field.alignBytes ?? 1);
    const typeBytes = continuesRun || this.isPacked(member) ? 1 : member.alignBytes;
    const alignBytes = this.underPack(Math.max(askedBytes, typeBytes));
    return this.append(widthBits === 0 ? 0 : 8 * sizeBytes, 8 * alignBytes);
  }
}

/** clang's imitation of MinGW, in which `packed` has no effect on bit-fields, nor `#pragma pack` on a width of zero. */
class ClangMingwPlacer extends UnitPlacer {
  override place(member: SizedField): number {
    const { widthBits } = member.field;
    if (widthBits === undefined) this.raiseAlignment(this.plainAlignBytes(member));
    else if (widthBits > 0 && !this.isUnion) this.raiseAlignment(this.underPack(unitAlignOf(member)));
    return super.place(member);
  }

  protected placeAfresh(member: SizedField, previous: Unit | undefined): number {
    const { sizeBytes, field } = member;
    if (field.widthBits === undefined) return this.append(8 * sizeBytes, 8 * this.plainAlignBytes(member));
    if (this.isUnion) return this.append(field.widthBits > 0 ? 8 * sizeBytes : 8, 1);
    if (field.widthBits > 0) return this.append(8 * sizeBytes, 8 * this.underPack(unitAlignOf(member)));
    this.raiseAlignment(unitAlignOf(member));
    if (previous?.sizeBytes === sizeBytes) this.endBits -= previous.freeBits;
    return this.append(0, 8 * unitAlignOf(member));
  }

  protected override passOverZeroWidth(): number {
    return this.append(this.isUnion ? 8 : 0, 8);
  }

  private plainAlignBytes(member: SizedField): number {
    const { scalarBytes = 1 } = member;
    const isPowerOfTwo = (scalarBytes & (scalarBytes - 1)) === 0;
    return this.gnuAlignBytes({ ...member, alignBytes: Math.max(member.alignBytes, isPowerOfTwo ? scalarBytes : 1) });
  }
}

function unitAlignOf({ sizeBytes, field }: SizedField): number {
  return Math.max(sizeBytes, field.alignBytes ?? 1);
}

export const PLACERS = {
  gcc: { systemV: SystemVPlacer, microsoft: MicrosoftPlacer, mingw: MingwPlacer },
  clang: { systemV: ClangSystemVPlacer, microsoft: MicrosoftPlacer, mingw: ClangMingwPlacer },
};
