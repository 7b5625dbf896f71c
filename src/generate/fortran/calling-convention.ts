// Where a Fortran compiler cannot be trusted to pass a value as C expects it. These calls go through the shim,
// and do so on every target, so that the bindings stay the same.
import type { Declaration } from "../../model/declarations.js";
import { memo } from "../../model/memo.js";
import { typeOn } from "../../model/retarget.js";
import { someTypeIn } from "../../model/selection.js";
import type { TypeTable } from "../../model/type-table.js";
import { elementType, resolve, someComponent, type Type } from "../../model/types.js";
import type { FortranCompiler } from "../../target/fortran-kinds.js";
import { findTarget, type Target } from "../../target/targets.js";
import type { CallPlan, ParameterPlan } from "../plan/crossings.js";
import type { FortranContext } from "./context.js";

const X86_64 = findTarget("x86_64-linux-gnu")!;
const X86_64_VECTOR_REGISTERS = 8;
const X86_64_INTEGER_REGISTERS = 6;
const NONE_CARRIED: readonly boolean[] = [];

/** flang 22 passes records as C does only on x86-64 Linux and macOS. */
export function passesNoRecord(compiler: FortranCompiler, { architecture, system }: Target): boolean {
  return compiler === "flang" && (architecture !== "x86_64" || system === "windows");
}

/** The first declaration with a function, or a pointer to one, that takes or returns a record by value. */
export function firstToPassRecord({ selected, types, forms }: FortranContext): Declaration | undefined {
  const passes = (type: Type): boolean => {
    const resolved = resolve(type);
    return someComponent(resolved, resolved.kind === "function" ? passesAsArgument : passes);
  };
  const passesAsArgument = memo((type: Type): boolean => {
    const record = types.recordOf(type);
    return record ? forms.of(record)?.passesByValue === true : passes(type);
  });
  return selected.find((declaration) => someTypeIn(declaration, passes));
}

/** Whether a value of this type is a record that Fortran would pass in other registers than C. */
export function needsCarrier(type: Type, { types, forms, compiler }: FortranContext): boolean {
  const record = types.recordOf(type);
  return record !== undefined && (passesNoRecord(compiler, types.target) || !forms.of(record)?.passesByValue);
}

/**
 * Whether C may expect its caller to have widened this argument. Code from clang does; but gfortran leaves the upper
 * bits as they come, and no Fortran compiler knows that a value is unsigned.
 */
export function needsWidening(type: Type, context: FortranContext): boolean {
  const integer = context.types.integerOf(type);
  return integer ? integer.sizeBytes < 4 || isShortUnsigned(type, context) : resolve(type).kind === "bool";
}

/** Whether a value may have its top bit set, which Fortran then copies into the rest of a register where C has zeros. */
export function isShortUnsigned(type: Type, { types, kinds }: FortranContext): boolean {
  const integer = types.integerOf(type);
  if (!integer || integer.sizeBytes > 4) return false;
  const enumerators = types.enumOf(type)?.enumerators;
  if (enumerators) return enumerators.some(({ value }) => BigInt.asIntN(8 * integer.sizeBytes, value) !== value);
  // Where `long` or `size_t` is this short, so are the registers, or else C widens for itself.
  return integer.name.startsWith("unsigned") && !/^c_(long|size_t|intptr_t)$/.test(kinds.of(type)!.name);
}

/** Only there do the upper bits of an `unsigned int` matter. */
export function readsWholeRegisters({ architecture }: Target): boolean {
  return architecture === "powerpc64le";
}

/** Headers hide such functions from clang, so a shim that named one would not compile there. */
export function mentionsFloat128(type: Type): boolean {
  const resolved = resolve(type);
  return resolved.kind === "real" ? resolved.name === "_Float128" : someComponent(resolved, mentionsFloat128);
}

function isCompound({ type }: ParameterPlan): boolean {
  const { kind } = resolve(type);
  return kind === "complex" || kind === "record";
}

/** True at the index of each parameter that the shim must take by reference, and pass on by value itself. */
export function carriedParameters(call: CallPlan, context: FortranContext): readonly boolean[] {
  return call.parameters.some(isCompound) ? carriedCompounds(call, context) : NONE_CARRIED;
}

function carriedCompounds({ parameters, resultType }: CallPlan, context: FortranContext): boolean[] {
  // On x86-64, flang 22 misplaces complex and record arguments once the vector registers run out.
  const types = context.typesOn(X86_64);
  const registers = parameters.reduce((sum, { type }) => sum + registersAtMost("vector", type, types), 0);
  const isCrowded = registers > X86_64_VECTOR_REGISTERS;
  // It also puts a record of reals on the stack once an integer has gone there. A result may take the first register.
  let integerRegisters = Number(resolve(resultType).kind === "record");
  return parameters.map((parameter) => {
    const { type } = parameter;
    const followsOverflow =
      integerRegisters > X86_64_INTEGER_REGISTERS &&
      resolve(type).kind === "record" &&
      registersAtMost("vector", type, types) > 0;
    const isCarried = needsCarrier(type, context) || (isCrowded && isCompound(parameter)) || followsOverflow;
    integerRegisters += isCarried ? 1 : registersAtMost("integer", type, types);
    return isCarried;
  });
}

/** Whether a parameter or the result must be carried by reference. */
export function hasCarriedValue(call: CallPlan, context: FortranContext): boolean {
  return needsCarrier(call.resultType, context) || carriedParameters(call, context).includes(true);
}

function registersAtMost(family: "integer" | "vector", type: Type, types: TypeTable): number {
  const { kind } = resolve(type);
  if (kind !== "record" && kind !== "real" && kind !== "complex") return Number(family === "integer");
  const seen = new Set<Type>();
  const needsOne = (part: Type): boolean => {
    const element = resolve(elementType(part));
    if (element.kind !== "record")
      return (element.kind === "real" || element.kind === "complex") === (family === "vector");
    const fields = seen.has(element) ? undefined : types.recordOf(element)!.fields;
    return fields !== undefined && seen.add(element) && fields.some((field) => needsOne(field.type));
  };
  if (!needsOne(type)) return 0;
  const sizeBytes = types.extentOf(typeOn(type, X86_64))?.sizeBytes ?? 0;
  return sizeBytes <= 16 ? Math.ceil(sizeBytes / 8) : 0;
}
