// Without IMPLICIT NONE, a module declares a variable by naming it in almost any statement. Some of those statements may
// also name what another module supplies, so they can only be understood once all files have been read.
import { unresolved, type Unresolved } from "../../model/fortran.js";
import { INTRINSIC_NAMES } from "./intrinsic-modules.js";
import { isRenamed, type NameLookup } from "./name-lookup.js";
import type { Declared, Scope } from "./syntax.js";

const CRAY_POINTER = unresolved("it is a Cray pointer or pointee, and no statement gives its type");

/** Call it before any name is looked up. */
export function settleImplicitVariables(scopes: readonly Scope[], lookup: NameLookup): void {
  for (const module of scopes) {
    if (module.kind !== "module") continue;
    for (const symbol of module.symbols.values()) {
      if (!mayBeUsed(symbol)) continue;
      const source = sourceOf(symbol.key, module, lookup);
      if (source === "used" || (source !== "none" && module.implicitNone)) module.symbols.delete(symbol.key);
      else if (source !== "none") symbol.doubt = source;
    }
    if (module.implicitNone) continue;
    const mentions = module.mentions ?? [];
    for (const { name, role } of mentions) {
      if (role === "own or used") continue;
      const symbol = module.declare(name);
      if (role === "cray pointer") symbol.doubt = CRAY_POINTER;
    }
    for (const { name } of mentions) {
      if (declares(module, name.key) || module.uses?.some((use) => use.module === name.key)) continue;
      const source = sourceOf(name.key, module, lookup);
      if (source !== "used") module.declare(name).doubt = source === "none" ? undefined : source;
    }
  }
}

/** VOLATILE and ASYNCHRONOUS are the only attributes that a module can give to another's variable. */
function mayBeUsed({ attributes, typeSpec, dimensions, binding }: Declared): boolean {
  if (typeSpec || dimensions || binding || attributes.length === 0) return false;
  return attributes.every((attribute) => attribute === "volatile" || attribute === "asynchronous");
}

function declares({ symbols, types, namelists, generics }: Scope, key: string): boolean {
  return Boolean(
    symbols.has(key) || types?.has(key) || namelists?.has(key) || generics?.some(({ name }) => name.key === key),
  );
}

/** Whether a USE of `user` brings in a name, of whatever class. It is unresolved if a missing module might. */
function sourceOf(key: string, user: Scope, lookup: NameLookup): "used" | "none" | Unresolved {
  const missing = new Set<string>();
  const reached = new Set([user]);
  for (const scope of reached) {
    for (const use of scope.uses ?? []) {
      if (use.names.has(key)) return "used";
      if (use.only || isRenamed(key, use.module, scope)) continue;
      const module = use.nature === "intrinsic" ? undefined : lookup.unitFor(use.module, scope);
      if (module) {
        const passesOn = module.isPublic(key) || module.uses?.some((each) => module.access?.get(each.module));
        if (passesOn) reached.add(module);
        const has = declares(module, key) || module.mentions?.some(({ name }) => name.key === key);
        if (has && module.isPublic(key)) return "used";
        if (passesOn && module.doubt) missing.add(use.module);
      } else if (use.nature === "non_intrinsic" || !INTRINSIC_NAMES.has(use.module)) missing.add(use.module);
      else if (INTRINSIC_NAMES.get(use.module)!.test(key)) return "used";
    }
  }
  if (missing.size === 0) return "none";
  const modules = [...missing].map((name) => `\`${name}\``).join(" or ");
  return unresolved(
    `\`${key}\` has no type here, and may come from the module ${modules}, which is missing or incomplete`,
    [...missing],
  );
}
