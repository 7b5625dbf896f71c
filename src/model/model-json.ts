import type { SourceLocation } from "../diagnostics/diagnostic.js";
import { REAL_LIMITS, realFormat } from "../target/c-types.js";
import type { ConstantDeclaration, Declaration, Model } from "./declarations.js";
import { formatReal } from "./exact-real.js";
import { TypeTable } from "./type-table.js";
import { resolve, type RealType, type Type } from "./types.js";

export const MODEL_FORMAT_VERSION = 1;

/** Returns a function that puts a file's portable name in a location, in place of its path on this machine. */
export function portableLocations(model: Model): (location: SourceLocation) => SourceLocation {
  const names = new Map(model.files.map(({ path, name }) => [path, name]));
  return ({ file, line, column }) => ({ file: names.get(file) ?? file, line, column });
}

/**
 * The model as versioned JSON, in the format of docs/model.md.
 *
 * @example
 * const { value } = await readModel({ inputs: ["zlib.h"] });
 * if (value) console.log(modelToJson(value));
 */
export function modelToJson(model: Model): string {
  const types = TypeTable.of(model);
  const portable = portableLocations(model);
  const document = {
    generator: "isobind",
    version: MODEL_FORMAT_VERSION,
    target: model.target.triple,
    declarations: model.declarations.map((declaration) => withDerivedFacts(declaration, types)),
  };
  const replacer = (key: string, value: unknown): unknown => {
    if (typeof value === "bigint") return String(value);
    if (key === "location") return portable(value as SourceLocation);
    // A use of a typedef names its declaration instead of repeating the chain.
    const type = value as Type | undefined;
    return type?.kind === "alias" && !("location" in type)
      ? { ...type, target: undefined, alignBytes: undefined }
      : value;
  };
  return `${JSON.stringify(document, replacer, 2)}\n`;
}

function withDerivedFacts(declaration: Declaration, types: TypeTable): object {
  if (declaration.kind === "constant") return { ...declaration, value: readableValue(declaration, types) };
  const layout = declaration.kind === "record" ? types.layoutOf(declaration) : undefined;
  if (!layout) return declaration;
  const fields = layout.fields.map(({ field, offsetBits, sizeBits }) => ({ ...field, offsetBits, sizeBits }));
  return { ...declaration, fields, layout: { sizeBytes: layout.sizeBytes, alignBytes: layout.alignBytes } };
}

function readableValue({ value, type }: ConstantDeclaration, types: TypeTable): object {
  if (value.kind !== "real") return value;
  const format = realFormat((resolve(type) as RealType).name, types.target);
  return { kind: "real", value: formatReal(value.value, REAL_LIMITS[format]) };
}
