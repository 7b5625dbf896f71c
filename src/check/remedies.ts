// The Fortran declarations that would match C, for the `help` of a diagnostic.
import { DESCRIPTOR_NAME } from "../model/c-view.js";
import { spellFortranType, spellShape } from "../model/fortran-spelling.js";
import { has, type Entity } from "../model/fortran.js";
import { aliasNames, arrayShape, hasQualifier, pointeeOf, resolve, signatureOf, type Type } from "../model/types.js";
import type { Comparison } from "./comparison.js";

/** The kind constant that is named after a C type, or after a typedef on the way to it. */
function kindFor(type: Type, baseName: string, { view }: Comparison): string | undefined {
  const signedNames = [...aliasNames(type), baseName].map((name) =>
    name.replace(/^u(?=int)|^s(?=size_t)|^unsigned /, "").replace(/^char$/, "signed char"),
  );
  const kinds = [...view.kinds.values()].filter(({ reliable }) => reliable);
  return signedNames.flatMap((name) => kinds.find(({ cType }) => cType === name)?.name ?? [])[0];
}

function typeFor(type: Type, comparison: Comparison): string | undefined {
  const resolved = resolve(type);
  const { types } = comparison;
  switch (resolved.kind) {
    case "bool":
      return "logical(c_bool)";
    case "pointer":
      return signatureOf(resolved) ? "type(c_funptr)" : "type(c_ptr)";
    case "real":
    case "complex": {
      const kind = kindFor(
        type,
        resolved.kind === "real" ? resolved.name : `${resolved.part.name} _Complex`,
        comparison,
      );
      return kind && `${resolved.kind}(${kind})`;
    }
    case "record": {
      const record = types.recordOf(resolved)!;
      const name = types.aliasesOf(record)[0]?.name ?? record.tag;
      return record.fields && name && `type(${name})`;
    }
    default: {
      const integer = types.integerOf(resolved);
      if (integer?.name === "char") return "character(kind=c_char)";
      const kind = integer && kindFor(type, integer.name, comparison);
      return kind && `integer(${kind})`;
    }
  }
}

/** For a component, variable or result. */
export function storageDeclaration(name: string, type: Type, comparison: Comparison): string | undefined {
  const { element, lengths } = arrayShape(type);
  const spelled = typeFor(element, comparison);
  const shape = lengths.length > 0 ? spellShape({ form: "explicit", extents: lengths.toReversed() }) : "";
  return spelled && `${spelled} :: ${name}${shape}`;
}

export function isDescriptorPointer(type: Type, { types }: Pick<Comparison, "types">): boolean {
  const pointee = pointeeOf(type);
  return pointee !== undefined && [...aliasNames(pointee), types.recordOf(pointee)?.tag].includes(DESCRIPTOR_NAME);
}

/** For a dummy argument. What a C pointer does not say is kept: whether it is an array, optional or an output. */
export function dummyDeclaration(dummy: Entity, type: Type, comparison: Comparison): string | undefined {
  const { name } = dummy;
  const pointee = pointeeOf(type);
  if (isDescriptorPointer(type, comparison)) return `${spellFortranType(dummy.type)} :: ${name}(:)`;
  const { element, lengths } = arrayShape(pointee ?? type);
  const data = pointee && typeFor(element, comparison);
  if (!data || (dummy.type.kind === "c_ptr" && !pointeeOf(element))) {
    const spelled = typeFor(type, comparison);
    return spelled && `${spelled}, value :: ${name}`;
  }
  const intent = hasQualifier(pointee, "const") ? "in" : dummy.intent !== "in" && dummy.intent;
  const attributes = (intent ? `, intent(${intent})` : "") + (has(dummy, "optional") ? ", optional" : "");
  const isArray = dummy.shape !== undefined || lengths.length > 0 || data.startsWith("character");
  const shape = isArray ? spellShape({ form: "assumed-size", extents: [...lengths.toReversed(), undefined] }) : "";
  return `${data}${attributes} :: ${name}${shape}`;
}
