import type { Declaration, Model } from "./declarations.js";
import type { TypeTable } from "./type-table.js";
import { componentTypes, type Type } from "./types.js";

export interface NameFilter {
  /** If there are any, a declaration must match one. */
  readonly allow: readonly RegExp[];
  readonly block: readonly RegExp[];
}

/** The names by which a declaration can be asked for. */
export function namesOf(declaration: Declaration, types: TypeTable): string[] {
  if (declaration.kind !== "record" && declaration.kind !== "enum") return [declaration.name];
  const names = types.aliasesOf(declaration).map(({ name }) => name);
  return declaration.tag === undefined ? names : [declaration.tag, ...names];
}

function matches(patterns: readonly RegExp[], names: readonly string[]): boolean {
  return patterns.some((pattern) => names.some((name) => pattern.test(name)));
}

/** Whether something that is known by these names is wanted. */
export function passesFilter(names: readonly string[], { allow, block }: NameFilter): boolean {
  return (allow.length === 0 || matches(allow, names)) && !matches(block, names);
}

/** The library's own declarations that pass the filter, and every type that they need, in source order. */
export function selectDeclarations(model: Model, types: TypeTable, filter: NameFilter): Declaration[] {
  const passes = (names: readonly string[]): boolean => passesFilter(names, filter);
  const chosen = new Map<Declaration, Declaration>();
  const takesAll = filter.allow.length + filter.block.length === 0;
  model.declarations.forEach((declaration) => {
    if (!declaration.own) return;
    if (takesAll) return void chosen.set(declaration, declaration);
    const names = namesOf(declaration, types);
    if (declaration.kind === "enum" && !matches(filter.block, names)) {
      // Enumerators are names in their own right.
      const enumerators = declaration.enumerators.filter(({ name }) => passes([...names, name]));
      if (enumerators.length > 0 || passes(names)) chosen.set(declaration, { ...declaration, enumerators });
    } else if (passes(names)) {
      chosen.set(declaration, declaration);
    }
  });
  addNeededTypes(chosen, model, types);
  const selected: Declaration[] = [];
  model.declarations.forEach((declaration) => {
    const choice = chosen.get(declaration);
    if (choice) selected.push(choice);
  });
  return selected;
}

function addNeededTypes(chosen: Map<Declaration, Declaration>, model: Model, types: TypeTable): void {
  const aliases = new Map<string, Declaration>();
  model.declarations.forEach(
    (declaration) => declaration.kind === "alias" && aliases.set(declaration.name, declaration),
  );
  const visited = new Set<Type>();
  const visit = (type: Type): void => {
    if (visited.has(type)) return;
    if (type.kind !== "function") visited.add(type);
    const named = type.kind === "alias" ? aliases.get(type.name) : "id" in type ? types.tag(type.id) : undefined;
    if (!named) componentTypes(type).forEach(visit);
    else if (!chosen.has(named)) chosen.set(named, named);
  };
  // A map's iterator also reaches what is added on the way.
  chosen.forEach((_, declaration) => typesIn(declaration).forEach(visit));
}

export function typesIn(declaration: Declaration): readonly Type[] {
  switch (declaration.kind) {
    case "function":
      return declaration.variadicForms ? [declaration.type, ...declaration.variadicForms.flat()] : [declaration.type];
    case "variable":
    case "constant":
      return [declaration.type];
    case "alias":
      return [declaration.target];
    case "record":
      return declaration.fields?.map(({ type }) => type) ?? [];
    default:
      return [];
  }
}
