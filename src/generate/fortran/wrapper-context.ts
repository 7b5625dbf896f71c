import type { Type } from "../../model/types.js";
import type { FortranCompiler } from "../../target/fortran-kinds.js";
import type { Callbacks } from "./callbacks.js";
import { derivedType, type FortranContext, type TypeSpec } from "./context.js";
import type { HandleTypes } from "./handle-types.js";

/** The optional parts of the support module and the shim that the procedures have asked for. */
export interface Needs {
  address?: boolean;
  copies?: boolean;
  move?: boolean;
  bits?: boolean;
  /** The C functions that free results. */
  readonly frees: Set<string>;
}

export interface WrapperContext {
  readonly context: FortranContext;
  readonly compiler: FortranCompiler;
  readonly handles: HandleTypes;
  readonly callbacks: Callbacks;
  readonly stringFunction: string;
  readonly needs: Needs;
}

/** The type of an array's elements in the idiomatic module. A handle has the same bytes as the pointer in it. */
export function elementSpec(element: Type, { context, handles }: WrapperContext): TypeSpec | undefined {
  const record = context.crossings.handles.of(element);
  return record && handles.records.has(record)
    ? derivedType(context.names.of(record))
    : context.specOf(element, handles.structName);
}
