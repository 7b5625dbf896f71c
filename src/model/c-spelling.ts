import type { TypeTable } from "./type-table.js";
import type { FunctionType, Type } from "./types.js";

/**
 * A declaration of `name` in C syntax, or just the type if there is no name.
 * A record or enum that has neither a tag nor a typedef name is spelled by its id, which no compiler accepts.
 */
export function spellC(type: Type, types: TypeTable, name = ""): string {
  const qualifiers = `${type.const ? "const " : ""}${type.volatile ? "volatile " : ""}${type.atomic ? "_Atomic " : ""}`;
  switch (type.kind) {
    case "pointer": {
      const declarator = `*${qualifiers}${name}`.trimEnd();
      const bindsLooser = type.to.kind === "array" || type.to.kind === "function";
      return spellC(type.to, types, bindsLooser ? `(${declarator})` : declarator);
    }
    case "array":
      return spellC(type.of, types, `${name}[${type.length ?? ""}]`);
    case "function":
      return spellC(type.result, types, `${name}(${spellParameters(type, types)})`);
    default:
      return `${qualifiers}${specifierOf(type, types)} ${name}`.trimEnd();
  }
}

function spellParameters({ parameters, variadic, unprototyped }: FunctionType, types: TypeTable): string {
  const spelled = parameters.map(({ type, name }) => spellC(type, types, name));
  if (variadic) spelled.push("...");
  return spelled.join(", ") || (unprototyped ? "" : "void");
}

function specifierOf(type: Exclude<Type, { kind: "pointer" | "array" | "function" }>, types: TypeTable): string {
  switch (type.kind) {
    case "void":
      return "void";
    case "bool":
      return "_Bool";
    case "complex":
      return `${type.part.name} _Complex`;
    case "record":
    case "enum": {
      const declaration = types.tag(type.id)!;
      return declaration.tag === undefined ? (types.nameOf(declaration) ?? type.id) : type.id;
    }
    case "foreign":
      return type.spelling;
    case "unknown":
      return "?";
    default:
      return type.name;
  }
}
