// The procedures of the idiomatic module that stand for C functions.
import { isPlainChar, resolve } from "../../model/types.js";
import type { CallPlan, ParameterPlan, ResultCrossing, ResultLength } from "../plan/crossings.js";
import { needsCarrier } from "./calling-convention.js";
import { C_PTR, derivedType } from "./context.js";
import { moduleNames } from "./entity-names.js";
import { addressByValue, dummyName, interfaceView, signatureWith } from "./interfaces.js";
import { countLiteral } from "./literals.js";
import { plain, ProcedureBuilder, type ProcedureView } from "./procedure.js";
import { WrapperArguments } from "./wrapper-arguments.js";
import { elementSpec, type WrapperContext } from "./wrapper-context.js";
import { SECTION_INTRINSICS } from "./wrapper-sections.js";

const SIGNED_CHAR = { text: "integer(c_signed_char)", uses: "c_signed_char" };

export interface WrapperRequest {
  readonly name: string;
  readonly label: string;
  readonly call: CallPlan;
  readonly doc: readonly string[];
  readonly callbacksByAddress?: boolean;
}

/** Whether the exact interface already is all that a wrapper would be. */
export function needsNoWrapper({ parameters, result, resultType }: CallPlan, { context }: WrapperContext): boolean {
  const isAsIs = ({ crossing, type }: ParameterPlan): boolean =>
    crossing.kind === "value" && resolve(type).kind !== "bool" && !isPlainChar(type);
  return (
    parameters.every(isAsIs) &&
    ["none", "value", "pointer"].includes(result.kind) &&
    resolve(resultType).kind !== "bool" &&
    !needsCarrier(resultType, context)
  );
}

export function wrapperView(
  { name, label, call, doc, callbacksByAddress = false }: WrapperRequest,
  wrapper: WrapperContext,
): ProcedureView {
  const { context, handles } = wrapper;
  const procedure = new ProcedureBuilder(name, namesUsedBy(call, wrapper));
  const names = procedure.names.claimAll(
    call.parameters.map((parameter, index) => ({ wanted: dummyName(parameter, index), suffix: "" })),
  );

  // Every pointer goes by value here, so that it can be NULL.
  const callee = procedure.names.claim("c_function");
  const { dummies, result } = signatureWith(call, context, handles.structName, addressByValue);
  const isChar = (index: number): boolean =>
    index < call.parameters.length && isPlainChar(call.parameters[index]!.type);
  const asBytes = dummies.map((dummy, index) => (isChar(index) ? { ...dummy, spec: SIGNED_CHAR } : dummy));
  procedure.interfaces.push(interfaceView(callee, label, { dummies: asBytes, result }));

  const freers = new Map<string, string>();
  const free = (cName: string, address: string): string => {
    if (!freers.has(cName)) {
      freers.set(cName, procedure.names.claim("c_free"));
      wrapper.needs.frees.add(cName);
      const signature = { dummies: [{ wanted: "address", spec: C_PTR, attributes: ["value"] }], result: undefined };
      procedure.interfaces.push(interfaceView(freers.get(cName)!, context.shimLabel(`_free_${cName}`), signature));
    }
    return `if (c_associated(${address})) call ${freers.get(cName)!}(${address})`;
  };
  const wrapped = new WrapperArguments(procedure, call, names, wrapper, callbacksByAddress, free);
  const actuals = wrapped.actuals();
  new WrapperResult(procedure, call, names, wrapper, free).add(
    (...more) => `${callee}(${[...actuals, ...more].join(", ")})`,
  );
  procedure.body.push(...wrapped.after);
  return procedure.finish(doc);
}

function namesUsedBy({ parameters, result, resultType }: CallPlan, wrapper: WrapperContext): string[] {
  const { context, handles, callbacks } = wrapper;
  const crossings = [...parameters, { crossing: result, type: resultType }];
  const types = crossings.flatMap(({ crossing, type }) => {
    if (crossing.kind === "handle") return context.names.of(crossing.record);
    if (crossing.kind === "callback") return callbacks.nameOf(type) ?? [];
    return (
      (crossing.kind === "array" ? elementSpec(crossing.element, wrapper) : context.specOf(type, handles.structName))
        ?.uses ?? []
    );
  });
  // Arguments are often called `size` or `len`, and keep that name unless the wrapper needs the intrinsic.
  const measures = parameters.some(({ lengthAt, crossing, section }) => {
    return (
      section !== undefined ||
      lengthAt !== undefined ||
      (crossing.kind === "array" &&
        context.types.extentOf(crossing.element)!.alignBytes > (context.forms.alignBytesOf(crossing.element) ?? 0))
    );
  });
  // gfortran takes the name of a dummy procedure for a global one.
  const modules = parameters.some(({ crossing }) => crossing.kind === "callback") ? moduleNames(context.module) : [];
  return [
    ...types,
    ...modules,
    wrapper.stringFunction,
    ...(measures ? ["size", "len", "huge"] : []),
    ...(result.kind === "array" ? ["max"] : []),
    ...(parameters.some(({ section }) => section) ? SECTION_INTRINSICS : []),
  ];
}

class WrapperResult {
  constructor(
    private readonly procedure: ProcedureBuilder,
    private readonly call: CallPlan,
    private readonly names: readonly string[],
    private readonly wrapper: WrapperContext,
    private readonly free: (name: string, address: string) => string,
  ) {}

  /** Declares the result, and adds the call and what converts its value. */
  add(callWith: (...more: string[]) => string): void {
    const { procedure, wrapper } = this;
    const { context, handles } = wrapper;
    const { result, resultType } = this.call;
    const { body } = procedure;
    if (result.kind === "none") {
      body.push(`call ${callWith()}`);
    } else if (result.kind === "handle") {
      body.push(`${procedure.returns({ spec: derivedType(context.names.of(result.record)) })}%ptr = ${callWith()}`);
    } else if (result.kind === "string") {
      const text = procedure.returns(plain("character(:)", "allocatable"));
      const address = this.store(callWith());
      body.push(
        `${text} = ${wrapper.stringFunction}(${address}${result.length ? `, ${this.count(result.length)}` : ""})`,
      );
      if (result.free) body.push(this.free(result.free, address));
    } else if (result.kind === "array" && elementSpec(result.element, wrapper)) {
      this.array(result, this.store(callWith()));
    } else if (resolve(resultType).kind === "bool") {
      body.push(`${procedure.returns(plain("logical"))} = logical(${callWith()})`);
    } else {
      const value = procedure.returns({ spec: context.specOf(resultType, handles.structName)! });
      body.push(needsCarrier(resultType, context) ? `call ${callWith(value)}` : `${value} = ${callWith()}`);
    }
  }

  private store(value: string): string {
    const address = this.procedure.local("res_c", { spec: C_PTR });
    this.procedure.body.push(`${address} = ${value}`);
    return address;
  }

  /** A pointer to C's memory, which is null for NULL; or, if that is to be freed, a copy, which is then empty. */
  private array({ element, inner, length, free }: Extract<ResultCrossing, { kind: "array" }>, address: string): void {
    const { procedure } = this;
    const { body } = procedure;
    const spec = elementSpec(element, this.wrapper)!;
    const fixed = inner.toReversed().map(countLiteral);
    const extents = length.kind === "scalar" ? [] : [...fixed, `max(${this.count(length)}, 0_c_size_t)`];
    const bounds = extents.length === 0 ? "" : `(${extents.map(() => ":").join(", ")})`;
    const value = procedure.returns({ spec, attributes: [free ? "allocatable" : "pointer"], bounds });
    const view = free ? procedure.local("res_view", { spec, attributes: ["pointer"], bounds }) : value;
    const associate = `call c_f_pointer(${address}, ${view}${extents.length === 0 ? "" : `, [integer(c_size_t) :: ${extents.join(", ")}]`})`;
    if (!free) return void body.push(`nullify (${value})`, `if (c_associated(${address})) ${associate}`);
    body.push(`if (c_associated(${address})) then`, `  ${associate}`, `  allocate (${value}, source=${view})`, "else");
    body.push(`  allocate (${value}(${[...fixed, 0].join(", ")}))`, "end if", this.free(free, address));
  }

  private count(length: ResultLength): string {
    if (length.kind === "constant") return `${length.count}_c_size_t`;
    const name =
      length.kind === "parameter"
        ? this.names[length.index]!
        : this.procedure.newDummy("n", plain("integer", "intent(in)"));
    return `int(${name}, c_size_t)`;
  }
}
