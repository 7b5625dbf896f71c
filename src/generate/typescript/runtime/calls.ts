// Makes a JavaScript function of a C one.
import { newCall } from "./contract.js";
import type { Call, Carrier, NativeFunction, Passing, QuickArgument, Returning, Shape } from "./contract.js";
import { allocate, pointerToView } from "./memory.js";

export interface Signature {
  /** In C's order. */
  readonly parameters: Readonly<Record<string, Passing>>;
  readonly result: Returning;
  /** For a variadic function, the number of parameters before the `...`. */
  readonly fixedCount?: number | undefined;
  /** Whether C may hand back a pointer into the copy of an argument. The copy then lives until the next call. */
  readonly keepsCopies?: true;
  /** Throws if the arguments do not fit each other. */
  readonly check?: (values: Readonly<Record<string, unknown>>, name: string) => void;
}

/** An exception cannot pass through C. It waits here until C has returned. */
export const thrown: { pending: { error: unknown } | undefined } = { pending: undefined };

export function throwPending(): void {
  const { pending } = thrown;
  thrown.pending = undefined;
  if (pending) throw pending.error;
}

export function shapeOf({ parameters, result, fixedCount }: Signature): Shape | undefined {
  const carriers = [result, ...Object.values(parameters)].map(({ carrier }) => carrier);
  if (carriers.includes(undefined)) return undefined;
  return { result: carriers[0]!, parameters: carriers.slice(1) as Carrier[], fixedCount };
}

/** The shim takes each aggregate by address, and writes an aggregate result through a last parameter. */
export function shimSignature(direct: Signature): Signature {
  const signature = { ...direct, fixedCount: undefined };
  const carried = (type: Passing): Passing => ({
    carrier: "address",
    toNative: (value, what, call) => pointerToView(type.toNative(value, what, call) as DataView, what),
  });
  const parameters = Object.fromEntries(
    Object.entries(signature.parameters).map(([name, type]) => [name, type.isAggregate ? carried(type) : type]),
  );
  const { result } = signature;
  if (!result.isAggregate) return { ...signature, parameters };
  const place = "the result";
  parameters[place] = {
    carrier: "address",
    implied: () => allocate(result.sizeBytes, result.alignBytes),
    toNative: (data, what) => pointerToView(data as DataView, what),
  };
  const fromNative = (_native: unknown, call: Call): unknown => result.fromNative(call.values[place], call);
  return { ...signature, parameters, result: { carrier: "void", sizeBytes: 0, fromNative } };
}

export function callable(name: string, signature: Signature, bind: (shape: Shape) => NativeFunction): NativeFunction {
  const general = generalCall(name, signature, bind);
  const isPlain = signature.fixedCount === undefined && !signature.keepsCopies && !signature.check;
  const made = (isPlain && quickCall(signature, bind, general)) || general;
  return Object.defineProperty(made, "name", { value: name });
}

/** Checks and converts every kind of argument, and words the errors. */
function generalCall(name: string, signature: Signature, bind: (shape: Shape) => NativeFunction): NativeFunction {
  const { parameters, result, keepsCopies, check } = signature;
  const all = Object.entries(parameters).map(([key, type]) => ({ key, type, what: `${name}: ${key}` }));
  const given = all.filter(({ type }) => !type.implied);
  const latest: { copies?: unknown } = {};
  let native: NativeFunction | undefined;
  return (...values) => {
    const call = newCall();
    try {
      for (let index = 0; index < given.length; index++) call.values[given[index]!.key] = values[index];
      const natives = new Array<unknown>(all.length);
      // Implied values come last, because they take the others to be sound.
      for (const isImplied of [false, true]) {
        if (isImplied) check?.(call.values, name);
        for (let index = 0; index < all.length; index++) {
          const { key, type, what } = all[index]!;
          if ((type.implied !== undefined) !== isImplied) continue;
          if (type.implied) call.values[key] = type.implied(call, name, parameters);
          natives[index] = type.toNative(call.values[key], what, call);
        }
      }
      const returned = (native ??= bind(shapeOf(signature)!))(...natives);
      if (keepsCopies) latest.copies = call.kept;
      for (const step of call.onReturn) step();
      return result.fromNative(returned, call);
    } finally {
      for (const step of call.onEnd) step();
      if (thrown.pending) throwPending();
    }
  };
}

let compiledCount = 0;

/**
 * Compiles the common case, in which arguments go to C as they are, so that the JIT can inline it. The source is made
 * of this file's own expressions and of numbers: no name from the library is part of it.
 */
function quickCall(
  { parameters, result }: Signature,
  bind: (shape: Shape) => NativeFunction,
  general: NativeFunction,
): NativeFunction | undefined {
  const constants: unknown[] = [];
  const use = (value: unknown): string => `k${constants.push(value) - 1}`;
  const keys = Object.keys(parameters);
  const nameOf = (key: string): string => `a${keys.indexOf(key)}`;
  const quick = keys.map((key) => parameters[key]!.quickArgument?.(nameOf(key), use, nameOf));
  const back = result.quickResult?.("r", use);
  if (!back || !quick.every((each): each is QuickArgument => each !== undefined)) return undefined;

  const native = use(bind({ result: back.carrier, parameters: quick.map(({ carrier }) => carrier) }));
  const names = keys
    .filter((key) => !parameters[key]!.implied)
    .map(nameOf)
    .join(", ");
  const tests = quick.filter((_, index) => !parameters[keys[index]!]!.implied);
  const laterTests = quick.filter((each) => !tests.includes(each));
  const body = `(${names}) => {
    if (!(${[...tests, ...laterTests].map(({ test }) => `(${test})`).join(" && ") || "true"})) return ${use(general)}(${names});
    const r = ${native}(${quick.map(({ pass }) => pass).join(", ")});
    if (${use(thrown)}.pending !== undefined) ${use(throwPending)}();
    return ${back.take};
  }`;
  // Equal sources would share what the JIT learns about their arguments.
  const source = `"use strict"; const [${constants.map((_, index) => `k${index}`).join(", ")}] = k; return ${body} // ${compiledCount++}`;
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval
    return (new Function("k", source) as (k: unknown[]) => NativeFunction)(constants);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
