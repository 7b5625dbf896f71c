// The same declarations as another target would have them, provided that its preprocessor chose the same text.
import { libraryInteger } from "../target/c-library/facts.js";
import { pointerSizedName, signedNameOfSize, unsignedName, type IntegerName } from "../target/c-types.js";
import type { Target } from "../target/targets.js";
import type { Declaration, TagDeclaration } from "./declarations.js";
import { memo } from "./memo.js";
import { TypeTable } from "./type-table.js";
import { integerType, pointerTo, realType, VOID, type Type } from "./types.js";

const ADDRESS = pointerTo(VOID);

/** The type behind a typedef of the C library, if a table has it. */
export function standardInteger(name: string, target: Target): IntegerName | undefined {
  if (!name.endsWith("_t")) return undefined;
  if (name === "wchar_t") return target.wchar;
  if (name === "size_t" || name === "uintptr_t") return unsignedName(pointerSizedName(target));
  if (name === "ptrdiff_t" || name === "intptr_t") return pointerSizedName(target);
  const [, unsigned, family, bits] = /^(u?)int(_least|_fast|max)?(8|16|32|64|(?<=max))_t$/.exec(name) ?? [];
  if (bits === undefined) return libraryInteger(name, target);
  const fastBytes = family === "_fast" && { 16: target.fastBytes[0], 32: target.fastBytes[1] }[bits];
  const signed = signedNameOfSize(fastBytes || Number(bits || 64) / 8, target)!;
  return family === "max" && target.longBytes === 8
    ? `${unsigned ? "unsigned " : ""}long`
    : unsigned
      ? unsignedName(signed)
      : signed;
}

/** A type's storage on a target. What a pointer points at is dropped. */
export function typeOn(type: Type, target: Target): Type {
  const { atomic } = type;
  switch (type.kind) {
    case "integer":
      return { ...integerType(type.name, target), atomic };
    case "real":
      return { ...realType(type.name, target), atomic };
    case "complex":
      return { ...type, part: realType(type.part.name, target) };
    case "pointer":
      return atomic ? { ...ADDRESS, atomic } : ADDRESS;
    case "array":
      return { ...type, of: typeOn(type.of, target) };
    case "alias": {
      const standard = standardInteger(type.name, target);
      return { ...type, target: standard ? integerType(standard, target) : typeOn(type.target, target) };
    }
    case "foreign":
      return type.spelling === "__builtin_va_list" ? { ...type, ...target.vaList } : type;
    default:
      return type;
  }
}

/** A table for another target, which takes over each record and enum when it is first asked for. */
class RetargetedTypes extends TypeTable {
  private readonly typeOn = memo((type: Type) => typeOn(type, this.target));
  constructor(
    private readonly original: TypeTable,
    target: Target,
  ) {
    super(target);
  }

  override tag(id: string): TagDeclaration | undefined {
    const known = super.tag(id);
    if (known) return known;
    const declaration = this.original.tag(id);
    if (declaration) this.define(this.moved(declaration));
    return super.tag(id);
  }

  override aliasesOf(declaration: TagDeclaration): readonly Extract<Declaration, { kind: "alias" }>[] {
    return this.original.aliasesOf(declaration);
  }

  private moved(declaration: TagDeclaration): TagDeclaration {
    const { target } = this;
    if (declaration.kind === "record") {
      const fields = declaration.fields?.map((field) => ({ ...field, type: this.typeOn(field.type) }));
      return { ...declaration, fields };
    }
    const { underlying } = declaration;
    if (!underlying) return declaration;
    // An enum without negative values is unsigned, except for Microsoft.
    const isSigned = target.layoutRules === "microsoft" || declaration.enumerators.some(({ value }) => value < 0n);
    const name = signedNameOfSize(underlying.sizeBytes, target)!;
    return { ...declaration, underlying: integerType(isSigned ? name : unsignedName(name), target) };
  }
}

/** The tables of all targets, each made when it is first needed. */
export function tablesFrom(types: TypeTable): (target: Target) => TypeTable {
  const tables = new Map<Target, TypeTable>([[types.target, types]]);
  return (target) => {
    if (!tables.has(target)) tables.set(target, new RetargetedTypes(types, target));
    return tables.get(target)!;
  };
}
