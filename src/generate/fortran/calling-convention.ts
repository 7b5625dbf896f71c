// Where a Fortran compiler cannot be trusted to pass a value as C expects it. These calls go through the shim.
import { arrayShape, resolve, type Type } from "../../model/types.js";
import type { CallPlan } from "../plan/crossings.js";
import type { FortranContext } from "./context.js";

const X86_64_VECTOR_REGISTERS = 8;

/** Whether a value of this type is a record that Fortran would pass in other registers than C. */
export function needsCarrier(type: Type, { types, forms }: FortranContext): boolean {
  const record = types.recordOf(type);
  return record !== undefined && !forms.of(record)?.passesByValue;
}

/**
 * Whether C may expect its caller to have widened this argument. Code from clang does; but gfortran leaves the upper
 * bits as they come, and no Fortran compiler knows that a value is unsigned.
 */
export function needsWidening(type: Type, { types }: FortranContext): boolean {
  const integer = types.integerOf(type);
  if (!integer) return resolve(type).kind === "bool";
  const { sizeBytes, signed } = integer;
  return sizeBytes < 4 || (sizeBytes === 4 && !signed && types.target.architecture === "powerpc64le");
}

/** For each parameter, whether the shim must take it by reference, and pass it on by value itself. */
export function carriedParameters({ parameters }: CallPlan, context: FortranContext): boolean[] {
  const { architecture, system } = context.types.target;
  // flang 22 misplaces complex and record arguments once the vector registers run out.
  const registers = parameters.reduce((sum, { type }) => sum + vectorRegistersAtMost(type, context), 0);
  const isCrowded = architecture === "x86_64" && system !== "windows" && registers > X86_64_VECTOR_REGISTERS;
  return parameters.map(
    ({ type }) => needsCarrier(type, context) || (isCrowded && ["complex", "record"].includes(resolve(type).kind)),
  );
}

/** Whether a parameter or the result must be carried by reference. */
export function hasCarriedValue(call: CallPlan, context: FortranContext): boolean {
  return needsCarrier(call.resultType, context) || carriedParameters(call, context).includes(true);
}

function vectorRegistersAtMost(type: Type, context: FortranContext): number {
  const { types } = context;
  const holdsReals = (part: Type): boolean => {
    const element = resolve(arrayShape(part).element);
    return (
      element.kind === "real" ||
      element.kind === "complex" ||
      (types.recordOf(element)?.fields?.some((field) => holdsReals(field.type)) ?? false)
    );
  };
  const sizeBytes = types.extentOf(type)?.sizeBytes ?? 0;
  return sizeBytes <= 16 && holdsReals(type) ? Math.ceil(sizeBytes / 8) : 0;
}
