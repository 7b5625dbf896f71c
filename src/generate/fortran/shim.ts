// The C file that reaches what Fortran cannot call: variadic and inline functions, macros, awkward records.
import shim from "../../../templates/fortran/shim.hbs";
import { spellC } from "../../model/c-spelling.js";
import type { FunctionDeclaration } from "../../model/declarations.js";
import { pointeeOf, pointerTo, resolve, signatureOf, VOID, type Parameter, type Type } from "../../model/types.js";
import { template } from "../template.js";
import type { Bindings } from "./bindings.js";
import { carriedParameters, needsCarrier, needsWidening } from "./calling-convention.js";
import type { FortranContext } from "./context.js";
import { distinctRoutines, type Linked, type Routine } from "./routines.js";
import type { Needs } from "./wrapper-context.js";

const COLUMNS = 120;

/** How the generated C code gets to see the library. */
export interface CPrelude {
  /** `#define` and `#undef` lines for the options that the headers were read with. */
  readonly macros: readonly string[];
  /** Each with its quotes or angle brackets. */
  readonly includes: readonly string[];
}

interface ShimFunction {
  readonly head: string;
  readonly body: readonly string[];
}

interface ShimView extends CPrelude {
  readonly banner: readonly string[];
  readonly module: string;
  readonly needs: Needs;
  readonly usesLibrary: boolean;
  readonly inlineFunctions: readonly string[];
  readonly frees: readonly string[];
  readonly functions: readonly ShimFunction[];
}

const render = template<ShimView>(shim);

export function shimSource(
  { context, routes }: Bindings,
  needs: Needs,
  prelude: CPrelude,
  banner: readonly string[],
): string {
  const functions: ShimFunction[] = [];
  const inlineFunctions: string[] = [];
  for (const [declaration, route] of routes) {
    if (route.kind !== "callable" || route.unexported || !(route.whyShim ?? route.whyWrapperShim)) continue;
    functions.push(...distinctRoutines(route).map((routine) => shimFunction(declaration, routine, context)));
    if (declaration.linkage === "inline") inlineFunctions.push(declaration.name);
  }
  const frees = [...needs.frees];
  return render({
    ...prelude,
    banner,
    module: context.module,
    needs,
    usesLibrary: functions.length + frees.length > 0,
    inlineFunctions,
    frees,
    functions,
  });
}

function shimFunction(declaration: Linked, routine: Routine, context: FortranContext): ShimFunction {
  const label = context.shimLabel(routine.name);
  if (declaration.kind === "function") return forwardingFunction(label, declaration, routine, context);
  const { name, type, linkage, threadLocal } = declaration;
  // Headers hide some variables from some compilers. A declaration in basic types can be repeated without risk.
  const isRepeatable =
    linkage === "symbol" &&
    !threadLocal &&
    type.kind === "array" &&
    type.of.kind === "integer" &&
    context.types.target.system !== "windows";
  const repeated = isRepeatable ? [`extern ${spellC(type, context.types, name)};`] : [];
  return { head: `void *${label}(void)`, body: [...repeated, `return (void *)&${name};`] };
}

function forwardingFunction(
  label: string,
  declaration: FunctionDeclaration,
  { form }: Routine,
  context: FortranContext,
): ShimFunction {
  const { types } = context;
  const spell = (type: Type, name?: string): string => spellC(type, types, name);
  const body: string[] = [];
  const parameters: Parameter[] = [];
  const isCarried = carriedParameters(form, context);
  const actuals = form.parameters.map(({ type: declared, name: cName }, index) => {
    const type = withoutQualifiers(declared);
    // The prefix keeps a parameter from hiding anything that a macro uses.
    const name = `arg${index + 1}${cName === undefined || /^arg\d|\W/.test(cName) ? "" : `_${cName}`}`;
    const takes = (passed: Type): void => void parameters.push({ name, type: passed, passing: "value" });
    if (isCarried[index]) {
      takes(pointerTo({ ...VOID, const: true }));
      body.push(`${spell(type, `${name}_value`)};`, `memcpy((void *)&${name}_value, ${name}, sizeof ${name}_value);`);
      return `${name}_value`;
    }
    // `volatile` makes the compiler reload just the argument's own bits, and then widen them.
    takes({ ...spellable(type, context), volatile: needsWidening(type, context) || undefined });
    // Every extra argument has a slot as wide as a pointer. Filled with the sign, it also serves a callee that reads a `long`.
    const isWidened =
      index >= form.parameters.length - form.extraCount && form.suffix === "int" && types.target.longBytes === 8;
    return isWidened ? `(long)${name}` : name;
  });
  if (declaration.sentinel) actuals.push("(void *)0");

  const { name, linkage, hiddenByMacro = false } = declaration;
  const isMacro = linkage === "macro" || linkage === "expression" || hiddenByMacro;
  // Parentheses keep a function-like macro of the same name out of the way.
  const call = linkage === "expression" ? name : `${isMacro ? name : `(${name})`}(${actuals.join(", ")})`;
  let result = spellable(withoutQualifiers(form.resultType), context);
  if (form.result.kind === "none") {
    body.push(`${call};`);
  } else if (needsCarrier(result, context)) {
    parameters.push({ name: "result_", type: pointerTo(VOID), passing: "value" });
    body.push(`${spell(result, "result_value_")} = ${call};`, "memcpy(result_, &result_value_, sizeof result_value_);");
    result = VOID;
  } else {
    body.push(isMacro && pointeeOf(result) ? `return (${spell(result)})(${call});` : `return ${call};`);
  }
  return {
    head: wrapped(spell({ kind: "function", result, parameters }, label), "    "),
    body: body.map((line) => wrapped(line, "      ")),
  };
}

function withoutQualifiers(type: Type): Type {
  const unqualified = type.kind === "alias" && (resolve(type).const ?? type.target.const) ? resolve(type) : type;
  return { ...unqualified, const: undefined, volatile: undefined, atomic: undefined };
}

/** The type itself, or one that is passed the same way if C has no words for it. */
function spellable(type: Type, { types }: FortranContext): Type {
  const lacksName =
    spellC(type, types).includes("#") || (type.kind !== "alias" && signatureOf(type)?.callingConvention);
  return !lacksName ? type : (types.integerOf(type) ?? (pointeeOf(type) ? pointerTo(VOID) : type));
}

function wrapped(line: string, indent: string): string {
  const lines = [""];
  for (const piece of line.split(/(?<=,) /)) {
    const last = lines.at(-1)!;
    if (last !== "" && last.length + piece.length + 3 > COLUMNS) lines.push(indent + piece);
    else lines[lines.length - 1] = last === "" ? piece : `${last} ${piece}`;
  }
  return lines.join("\n");
}
