// Interface bodies: the exact ones that users call, and those behind the wrappers.
import { hasQualifier, pointeeOf, resolve, signatureOf } from "../../model/types.js";
import { NameScope } from "../names/name-scope.js";
import type { CallPlan, ParameterPlan } from "../plan/crossings.js";
import { carriedParameters, needsCarrier } from "./calling-convention.js";
import { boundsOf, C_FUNPTR, C_PTR, type FortranContext, type RecordNamer, type TypeSpec } from "./context.js";
import { stringLiteral } from "./literals.js";
import { MAX_RANK } from "./record-forms.js";
import { aligned, type Statement } from "./text.js";

export interface Dummy {
  readonly wanted: string;
  readonly spec: TypeSpec;
  readonly attributes?: readonly string[];
  readonly bounds?: string;
}

export interface InterfaceView {
  readonly doc: readonly string[];
  readonly keyword: "function" | "subroutine";
  readonly name: string;
  readonly arguments: string;
  /** Missing in an abstract interface. */
  readonly label: string | undefined;
  readonly result: string | undefined;
  readonly imports: string;
  readonly declarations: readonly Statement[];
}

export interface Signature {
  readonly dummies: readonly Dummy[];
  readonly result: TypeSpec | undefined;
}

export function dummyName({ name }: ParameterPlan, index: number): string {
  return name ?? `arg${index + 1}`;
}

export function statementOf({ spec, attributes = [], bounds = "" }: Omit<Dummy, "wanted">, name: string): Statement {
  return { type: [spec.text, ...attributes].join(", "), entity: name + bounds };
}

export function interfaceView(
  name: string,
  label: string | undefined,
  { dummies, result }: Signature,
  doc: readonly string[] = [],
): InterfaceView {
  const needsBigKind = dummies.some(({ bounds }) => bounds?.includes("c_int64_t"));
  const imports = [
    ...new Set([
      ...dummies.map(({ spec }) => spec.uses),
      ...(result ? [result.uses] : []),
      ...(needsBigKind ? ["c_int64_t"] : []),
    ]),
  ];
  const scope = new NameScope(new Set([name, ...imports].map((word) => word.toLowerCase())));
  const names = scope.claimAll(dummies.map(({ wanted }) => ({ wanted, suffix: "" })));
  const resultName = result && scope.claim("res");
  const declarations = dummies.map((dummy, index) => statementOf(dummy, names[index]!));
  if (result) declarations.push(statementOf({ spec: result }, resultName!));
  return {
    doc,
    keyword: result ? "function" : "subroutine",
    name,
    arguments: names.join(", "),
    label: label === undefined ? undefined : stringLiteral(label),
    result: resultName,
    imports: imports.join(", "),
    declarations: aligned(declarations),
  };
}

/**
 * A call's dummies and result, with `pointer` deciding the parameters that are pointers in C. What cannot go
 * by value goes by reference, and as a result it is one more argument: only the shim has such signatures.
 */
export function signatureWith(
  call: CallPlan,
  context: FortranContext,
  recordName: RecordNamer,
  pointer: (parameter: ParameterPlan) => Omit<Dummy, "wanted">,
): Signature {
  const isCarried = carriedParameters(call, context);
  const dummies = call.parameters.map((parameter, index): Dummy => {
    const { type } = parameter;
    const wanted = dummyName(parameter, index);
    if (resolve(type).kind === "pointer") return { wanted, ...pointer(parameter) };
    return {
      wanted,
      spec: context.specOf(type, recordName)!,
      attributes: [isCarried[index] ? "intent(in)" : "value"],
    };
  });
  const result = call.result.kind === "none" ? undefined : context.specOf(call.resultType, recordName);
  if (!result || !needsCarrier(call.resultType, context)) return { dummies, result };
  return { dummies: [...dummies, { wanted: "res", spec: result, attributes: ["intent(out)"] }], result: undefined };
}

export function addressByValue({ type }: ParameterPlan): Omit<Dummy, "wanted"> {
  return { spec: signatureOf(type) ? C_FUNPTR : C_PTR, attributes: ["value"] };
}

export function exactSignature(call: CallPlan, context: FortranContext): Signature {
  return signatureWith(call, context, context.exactName, (parameter) => {
    const { natural, type } = parameter;
    if (natural.kind !== "array" && natural.kind !== "string") return addressByValue(parameter);
    const { element, extents } =
      natural.kind === "array" ? natural : { element: pointeeOf(type)!, extents: [undefined] };
    const spec = context.specOf(element);
    if (!spec || extents.length > MAX_RANK) return addressByValue(parameter);
    const isConst = hasQualifier(pointeeOf(type)!, "const");
    // A pointer to a struct or to a pointer is mostly to one, but a const list of pointers cannot be a result.
    const { kind } = resolve(element);
    const isSingle = extents.length === 0 && (kind === "record" || (kind === "pointer" && !isConst));
    return {
      spec,
      attributes: isConst ? ["intent(in)"] : [],
      bounds: isSingle ? "" : boundsOf(extents.length > 0 ? extents : [undefined]),
    };
  });
}
