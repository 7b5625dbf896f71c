import { spellC } from "./c-spelling.js";
import type { Model, RecordDeclaration } from "./declarations.js";
import { TypeTable } from "./type-table.js";

export interface FieldReport {
  readonly name: string;
  /** In C syntax. */
  readonly type: string;
  readonly offsetBits: number;
  readonly sizeBits: number;
}

export interface RecordReport {
  /** The tag, else the typedef name. */
  readonly name: string;
  readonly kind: "struct" | "union";
  readonly sizeBytes: number;
  readonly alignBytes: number;
  /** The members of an anonymous member stand in its place. */
  readonly fields: readonly FieldReport[];
  /** The runs of bits that no member covers. */
  readonly padding: readonly { readonly offsetBits: number; readonly sizeBits: number }[];
}

/**
 * The size, alignment, offsets and padding of every complete record that has a name.
 *
 * @example
 * const { value } = await readModel({ inputs: ["zlib.h"] });
 * const sizes = value && recordLayouts(value).map(({ name, sizeBytes }) => [name, sizeBytes]);
 */
export function recordLayouts(model: Model): RecordReport[] {
  const types = TypeTable.of(model);
  return model.declarations.flatMap(
    (declaration) => (declaration.kind === "record" && recordReport(declaration, types)) || [],
  );
}

/** `fallback` names a record that has no name of its own. */
export function recordReport(record: RecordDeclaration, types: TypeTable, fallback?: string): RecordReport | undefined {
  const name = types.nameOf(record) ?? fallback;
  const layout = types.layoutOf(record);
  if (name === undefined || !layout) return undefined;
  const fields = types.namedFieldsOf(record).map(({ field, offsetBits, sizeBits }) => {
    return { name: field.name!, type: spellC(field.type, types), offsetBits, sizeBits };
  });
  const { sizeBytes } = layout;
  // A record without a tag is only known by its typedef, which can have an alignment of its own.
  const alignBytes = (record.tag === undefined && types.aliasesOf(record)[0]?.alignBytes) || layout.alignBytes;
  return { name, kind: record.keyword, sizeBytes, alignBytes, fields, padding: gapsIn(fields, 8 * sizeBytes) };
}

function gapsIn(fields: readonly FieldReport[], totalBits: number): RecordReport["padding"] {
  const gaps: { offsetBits: number; sizeBits: number }[] = [];
  let coveredBits = 0;
  const ordered = fields.toSorted((a, b) => a.offsetBits - b.offsetBits);
  for (const { offsetBits, sizeBits } of [...ordered, { offsetBits: totalBits, sizeBits: 0 }]) {
    if (offsetBits > coveredBits) gaps.push({ offsetBits: coveredBits, sizeBits: offsetBits - coveredBits });
    coveredBits = Math.max(coveredBits, offsetBits + sizeBits);
  }
  return gaps;
}
