// Function pointers, in both directions.
import { ffi } from "./adapter.js";
import { callable, shapeOf, thrown, throwPending, type Signature } from "./calls.js";
import { mismatch, newCall } from "./contract.js";
import type { Address, Call, Carrier, CType, NativeFunction, Passing, Registered, Returning } from "./contract.js";
import { ADDRESS, addressOf, allocate, pointerAt, type Pointer } from "./memory.js";
import { pointerType } from "./pointers.js";

const BODY: unique symbol = Symbol("body");

/** A function that C may keep, and call until it is disposed of. */
export interface Callback<F> extends Disposable {
  readonly [BODY]: F;
  dispose(): void;
}

/** A function of C's. It can be called, or passed on as a pointer. */
export type CFunction<F> = F & Pointer<F>;

/** What a function pointer takes. A plain function is valid only until the call that it is passed to returns. */
export type CallbackLike<F> = F | Callback<F> | Pointer<F>;

export interface CallbackType<F> {
  /** As {@link callback}, but with this signature wherever it is passed, also as `void *` or a variadic argument. */
  create(body: F): Callback<F> & Pointer<F>;
  /** Takes a pointer to be a function of this type. */
  at(pointer: Pointer): CFunction<F>;
}

export interface CallbackSignature extends Signature {
  readonly parameters: Readonly<Record<string, CType>>;
  readonly result: Returning & Partial<Passing>;
  /** Calls the body, where its arguments are not C's own. */
  readonly adapt?: (body: NativeFunction, values: readonly unknown[], call: Call) => unknown;
}

/** An entry point for C. It is kept when its use is over, so that a late call is an error and not a jump into nothing. */
interface Slot {
  readonly registered: Registered;
  body: NativeFunction | undefined;
  what: string;
  resultWhat: string;
  /** What the last result points into. */
  kept: unknown;
}

/** A slot is not used again until this many others are free, which is the time to notice a late call. */
const RESTING_SLOTS = 16;

export class FunctionType implements CallbackType<unknown> {
  readonly #describe: () => CallbackSignature;
  readonly #free: Slot[] = [];
  #signature: CallbackSignature | undefined;

  constructor(describe: () => CallbackSignature) {
    this.#describe = describe;
  }

  get signature(): CallbackSignature {
    return (this.#signature ??= this.#describe());
  }

  create(body: unknown): Callback<unknown> & Pointer {
    return new LastingCallback(body, this) as never;
  }

  at(pointer: Pointer): CFunction<unknown> {
    const address = pointerAt(addressOf(pointer));
    if (!address) throw mismatch("the pointer", "a pointer that is not null", pointer);
    // Many are only passed on, and some, such as -1, are no functions at all.
    let call: NativeFunction | undefined;
    const lazy: NativeFunction = (...values) =>
      (call ??= callable("a C function", this.signature, (shape) => ffi.bindAt(address, shape)))(...values);
    return Object.assign(lazy, { [ADDRESS]: address }) as never;
  }

  take(body: NativeFunction, what: string, isLasting: boolean): Slot {
    const slot = this.#free.length > RESTING_SLOTS ? this.#free.shift()! : this.#newSlot(isLasting);
    return Object.assign(slot, { body, what, resultWhat: `the result of ${what}` });
  }

  release(slot: Slot): void {
    slot.body = undefined;
    if (slot.registered.discard) slot.registered.discard();
    else this.#free.push(slot);
  }

  #newSlot(isLasting: boolean): Slot {
    const { parameters, result, adapt } = this.signature;
    const types = Object.values(parameters);
    const idle = newCall();
    const entry: NativeFunction = (...values) => {
      // Calls that the body makes must not throw what an earlier run left.
      let { pending } = thrown;
      thrown.pending = undefined;
      try {
        if (!slot.body) throw new Error(`C called ${slot.what} after its end; keep it alive with callback(...)`);
        for (let index = 0; index < types.length; index++)
          values[index] = types[index]!.fromNative(values[index], idle);
        const value = adapt ? adapt(slot.body, values, newCall()) : slot.body(...values);
        if (!result.toNative) return undefined;
        const call = result.carrier === "address" || result.isAggregate ? newCall(true) : idle;
        slot.kept = call.kept;
        return result.toNative(value, slot.resultWhat, call);
      } catch (error) {
        // If no call is in progress, nothing else would report it.
        if (!pending) void Promise.resolve().then(throwPending);
        pending ??= { error };
        return zeroOf(result.carrier!, result.sizeBytes);
      } finally {
        thrown.pending = pending;
      }
    };
    const registered = ffi.register(entry, shapeOf(this.signature)!, isLasting);
    const slot: Slot = { registered, body: undefined, what: "", resultWhat: "", kept: [] };
    return slot;
  }
}

function zeroOf(carrier: Carrier, sizeBytes: number): unknown {
  if (typeof carrier !== "string") return allocate(sizeBytes);
  const zeros: Partial<Record<typeof carrier, unknown>> = {
    void: undefined,
    address: null,
    bool: false,
    i64: 0n,
    u64: 0n,
  };
  return carrier in zeros ? zeros[carrier] : 0;
}

class LastingCallback implements Callback<unknown> {
  readonly [BODY]: unknown;
  readonly #own: FunctionType | undefined;
  #slots: Map<FunctionType, Slot> | undefined = new Map();

  constructor(body: unknown, own?: FunctionType) {
    if (typeof body !== "function") throw mismatch("a callback", "a function", body);
    this[BODY] = body;
    this.#own = own;
  }

  get [ADDRESS](): Address | undefined {
    return this.pointerAs(undefined, "the callback");
  }

  pointerAs(wanted: FunctionType | undefined, what: string): Address | undefined {
    if (!this.#slots) throw new TypeError(`${what} has been disposed of`);
    const type = this.#own ?? wanted;
    if (!type) return undefined;
    if (wanted && wanted !== type && !fits(type, wanted)) throw new TypeError(`${what} has another signature`);
    if (!this.#slots.has(type)) this.#slots.set(type, type.take(this[BODY] as NativeFunction, what, true));
    return this.#slots.get(type)!.registered.pointer;
  }

  dispose(): void {
    for (const [type, slot] of this.#slots ?? []) type.release(slot);
    this.#slots = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** Libraries take `void (*)(void)` for a function whose type they learn otherwise. */
function fits(given: FunctionType, wanted: FunctionType): boolean {
  const [givenShape, wantedShape] = [shapeOf(given.signature)!, shapeOf(wanted.signature)!];
  const isGeneric = wantedShape.result === "void" && wantedShape.parameters.length === 0;
  return isGeneric || JSON.stringify(givenShape) === JSON.stringify(wantedShape);
}

/** Makes a function one that C may keep. It lives until you dispose of it, whether or not you hold on to it. */
export function callback<F extends (...values: never[]) => unknown>(body: F): Callback<F> {
  return new LastingCallback(body) as unknown as Callback<F>;
}

/** Without a type, it takes only what has an address already. */
export function functionPointer(given?: CallbackType<unknown> | (() => CallbackSignature)): CType {
  const type = typeof given === "function" ? new FunctionType(given) : (given as FunctionType | undefined);
  const convert = (value: unknown, what: string, call: Call): Address | undefined => {
    if (value instanceof LastingCallback) return value.pointerAs(type, what);
    if (typeof value !== "function") return undefined;
    if (ADDRESS in value) return value[ADDRESS] as Address;
    if (!type) return undefined;
    if (call.isLasting) throw new TypeError(`${what} outlives this statement, so it must be made with callback(...)`);
    const slot = type.take(value as NativeFunction, what, false);
    call.onEnd.push(() => type.release(slot));
    return slot.registered.pointer;
  };
  return type
    ? pointerType({
        expected: "a function, a callback or a pointer",
        convert,
        fromPointer: (pointer) => type.at(pointer),
      })
    : pointerType({ expected: "a pointer, or a callback from the `create` of its type", convert });
}
