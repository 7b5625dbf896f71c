// Decides how TypeScript reaches each function and variable: by its symbol, through the shim, or not at all.
import { spellC } from "../../model/c-spelling.js";
import type { FunctionDeclaration, VariableDeclaration } from "../../model/declarations.js";
import type { TypeTable } from "../../model/type-table.js";
import { LINKAGE_REASONS } from "../forwarding.js";
import type { CallPlan } from "../plan/crossings.js";
import { passesDirectly } from "./passing.js";
import { ABILITIES, type Abilities } from "./runtimes.js";
import type { Skip } from "./type-mapper.js";

export type Linked = FunctionDeclaration | VariableDeclaration;

/** The least that an FFI allows. */
const MOST_PARAMETERS = 64;

export function whyShim(
  declaration: Linked,
  forms: readonly CallPlan[],
  types: TypeTable,
  abilities: Abilities,
): string | undefined {
  if (declaration.kind === "variable") {
    if (declaration.linkage === "static") return "it is static, so this is the shim's own copy";
    return declaration.threadLocal && "it is thread-local";
  }
  const { linkage, type } = declaration;
  if (linkage !== "symbol") return LINKAGE_REASONS[linkage];
  if (type.variadic && !abilities.variadics) return "it is variadic";
  if (type.callingConvention) return `it has the calling convention \`${type.callingConvention}\``;
  const hard = forms
    .flatMap(({ parameters, resultType }) => [...parameters.map((parameter) => parameter.type), resultType])
    .find((each) => !passesDirectly(each, types, abilities));
  return hard && `${abilities.title} cannot pass \`${spellC(hard, types)}\` by value`;
}

/** The shim is the same for every runtime, so that one that was built for another cannot be called wrongly. */
export function isInShim(declaration: Linked, forms: readonly CallPlan[], types: TypeTable): boolean {
  const isHidden = declaration.kind === "function" && declaration.hiddenByMacro === true;
  return isHidden || Object.values(ABILITIES).some((abilities) => whyShim(declaration, forms, types, abilities));
}

export function whyTooMany(count: number): Skip | undefined {
  if (count < MOST_PARAMETERS) return undefined;
  return {
    reason: `it has ${MOST_PARAMETERS} parameters or more, which an FFI cannot pass`,
    remedy: "wrap it in a C function that takes a struct",
  };
}

/** Why the shim must not mention a declaration: it would not link. */
export function whyUnexported(
  { linkage, label, references = [] }: Linked,
  exported: ReadonlySet<string> | undefined,
): Skip | undefined {
  const missing = [...(linkage === "symbol" ? [label] : []), ...references].find(
    (symbol) => exported?.has(symbol) === false,
  );
  if (missing === undefined) return undefined;
  const reason =
    missing === label ? "the libraries do not export it" : `it needs \`${missing}\`, which the libraries do not export`;
  return { reason, remedy: "name the library that has it with --lib" };
}
