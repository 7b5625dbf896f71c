// The size and alignment of a struct or union, and the offsets of its members.
import type { Extent, Target } from "../target/targets.js";
import type { Field, RecordDeclaration } from "./declarations.js";
import { alignUp, PLACERS, requiredAlignOf, type SizedField } from "./member-placers.js";

export { alignUp, type SizedField };

export interface FieldLayout {
  readonly field: Field;
  readonly offsetBits: number;
  readonly sizeBits: number;
}

export interface RecordLayout extends Extent {
  readonly fields: readonly FieldLayout[];
  /** The part of the alignment that attributes ask for, which Microsoft's packing cannot lower. */
  readonly requiredAlignBytes: number;
}

export function layOutRecord(record: RecordDeclaration, members: readonly SizedField[], target: Target): RecordLayout {
  const rules = record.layoutRules ?? target.layoutRules;
  const placer = new PLACERS[target.dialect === "gcc" ? "gcc" : "clang"][rules](record, target);
  const fields = members.map((member): FieldLayout => {
    const { field, sizeBytes } = member;
    return { field, offsetBits: placer.place(member), sizeBits: field.widthBits ?? 8 * sizeBytes };
  });
  const alignBytes = Math.max(placer.alignBytes, record.alignBytes ?? 1);
  const askedBytes = members
    .filter(({ field }) => field.widthBits === undefined)
    .reduce((most, member) => Math.max(most, requiredAlignOf(member)), record.alignBytes ?? 1);
  const requiredAlignBytes = record.alignBytes ? Math.max(alignBytes, askedBytes) : askedBytes;
  const sizeBytes = alignUp(Math.ceil(placer.reachBits / 8), alignBytes);
  const emptyBytes = rules !== "microsoft" ? 0 : askedBytes >= 4 ? alignBytes : 4;
  return { sizeBytes: sizeBytes || emptyBytes, alignBytes, requiredAlignBytes, fields };
}
