// Each kind of pointer: what it takes as an argument or a member, and what it gives as a result.
import { ffi } from "./adapter.js";
import { mismatch, newCall } from "./contract.js";
import type { Address, Call, CType, Passing, QuickArgument, QuickSite, TypedArray, Use } from "./contract.js";
import { ADDRESS, encodeInto, encodeText, keepAlive, pointerToView, viewOf } from "./memory.js";
import { cellsOf, isRef, numberCellOf, orQuickRef, type Ref, type ScalarLike } from "./refs.js";
import { POINTER_BYTES } from "./target.js";

export interface PointerRules extends Pick<Passing, "count" | "quickCount"> {
  readonly expected: string;
  /** Missing if the value is not of a kind that this pointer takes. Null and pointers never get here. */
  readonly convert?: (value: unknown, what: string, call: Call) => ArrayBufferView | Address | undefined;
  /** For a value that is not null. */
  readonly quick?: ((name: string, use: Use, site: QuickSite) => QuickArgument) | undefined;
  readonly fromPointer?: (pointer: Address) => unknown;
}

export function pointerType({ expected, convert, quick, count, quickCount, fromPointer }: PointerRules): CType {
  const toNative = (value: unknown, what: string, call: Call): Address | null => {
    if (value === null || ffi.isPointer(value)) return value;
    const converted = convert?.(value, what, call);
    if (converted === undefined) throw mismatch(what, expected, value);
    if (!ArrayBuffer.isView(converted)) return converted;
    call.kept.push(converted);
    return pointerToView(converted, what);
  };
  const valueOf = (pointer: Address | null): unknown => (pointer && fromPointer ? fromPointer(pointer) : pointer);
  const fromNative = (native: unknown): unknown => valueOf(ffi.received(native));
  return {
    carrier: "address",
    sizeBytes: POINTER_BYTES,
    alignBytes: POINTER_BYTES,
    toNative,
    fromNative,
    count,
    quickCount,
    quickArgument(name, use, site) {
      if (!quick) return { carrier: "address", test: `${name} === null || ${ffi.quick.isPointer(name)}`, pass: name };
      const { test, pass, ...rest } = quick(name, use, site);
      return {
        ...rest,
        test: `${name} === null || ${test}`,
        pass: pass === name ? name : `${name} === null ? null : ${pass}`,
      };
    },
    quickResult: (name, use) => ({
      carrier: "address",
      take: `${use(fromPointer ? fromNative : ffi.received)}(${name})`,
    }),
    read: (data, offset) =>
      valueOf(
        ffi.pointerAt(POINTER_BYTES === 8 ? data.getBigUint64(offset, true) : BigInt(data.getUint32(offset, true))),
      ),
    write(data, offset, value, what) {
      const call = newCall(true);
      const pointer = toNative(value, what, call);
      const address = pointer ? ffi.addressOf(pointer) : 0n;
      if (POINTER_BYTES === 8) data.setBigUint64(offset, address, true);
      else data.setUint32(offset, Number(address), true);
      keepAlive(data, offset, call.kept);
    },
  };
}

export function required(type: Passing): Passing {
  return {
    ...type,
    toNative(value, what, call) {
      if (value === null) throw new TypeError(`${what} must not be null`);
      return type.toNative(value, what, call);
    },
    quickArgument(name, use, site) {
      const quick = type.quickArgument?.(name, use, site);
      return quick && { ...quick, test: `${name} !== null && (${quick.test})` };
    },
  };
}

export function quickPinned(name: string, use: Use, isView: string): string {
  return ffi.quick.pin ? `${isView} && ${ffi.quick.pin(name, use)}` : isView;
}

/** `isView` is the quick test for the kind of view that is wanted. */
function quickView(name: string, use: Use, isView: string): QuickArgument {
  const pinned = quickPinned(name, use, isView);
  const test = ffi.quick.viewCarriesPointer ? `${pinned} || ${ffi.quick.isPointer(name)}` : pinned;
  return { carrier: "view", test, pass: name };
}

export function requireLength(count: number, least: number, what: string): void {
  if (count < least) throw new RangeError(`${what} must have at least ${least} elements, not ${count}`);
}

export const RAW_POINTER = pointerType({ expected: "a pointer" });

export const MEMORY = pointerType({
  expected: "a typed array, a DataView, a struct or a pointer",
  convert: (value) => viewOf(value) ?? (value as { [ADDRESS]?: Address } | undefined)?.[ADDRESS],
  count: (value) => viewOf(value)?.byteLength,
  quickCount: (name) => `${name}?.byteLength`,
  quick: (name, use) => quickView(name, use, `ArrayBuffer.isView(${name}) && ${name}.length > 0`),
});

const SCRATCH_TEXT_BYTES = 1024;

function textBytes(value: unknown): Uint8Array | undefined {
  return typeof value === "string" ? encodeText(value) : value instanceof Uint8Array ? value : undefined;
}

/** A string is copied, with a NUL; a `Uint8Array` is passed as it is. What C gives stays a pointer. */
export const CHARACTERS = pointerType({
  expected: "a string or a Uint8Array",
  convert: textBytes,
  count: (value) => (typeof value === "string" ? encodeText(value).length - 1 : textBytes(value)?.length),
  quick(name, use) {
    const test = `typeof ${name} === "string"`;
    if (ffi.quick.hasText) return { carrier: "text", test, pass: name };
    const scratch = use(new Uint8Array(new ArrayBuffer(SCRATCH_TEXT_BYTES)));
    return { carrier: "view", test, pass: `${use(encodeInto)}(${name}, ${scratch})`, usesScratch: true };
  },
});

/** `const char *` */
export const TEXT: CType = {
  ...CHARACTERS,
  followsPointer: true,
  fromNative: (native, call) => textOf(CHARACTERS.fromNative(native, call)),
  read: (data, offset) => textOf(CHARACTERS.read(data, offset)),
  quickResult: (name, use) =>
    ffi.quick.hasText ? { carrier: "text", take: name } : { carrier: "address", take: `${use(textOf)}(${name})` },
};

function textOf(pointer: unknown): string | null {
  return pointer ? ffi.stringAt(pointer as Address) : null;
}

/** How many elements C is known to use, and how many of them make one of the pointer's own. */
export interface Extents {
  readonly least?: number;
  readonly inner?: number;
}

/** A pointer to numbers or to pointers. */
export function arrayPointer(element: ScalarLike, { least = 0, inner = 1 }: Extents = {}): CType {
  const { array, sizeBytes } = element;
  const isTyped = (value: unknown): value is TypedArray => array !== undefined && value instanceof array;
  const parts = array ? sizeBytes / array.BYTES_PER_ELEMENT : 1;
  const lengthOf = (value: unknown): number | undefined => {
    if (array ? isTyped(value) : Array.isArray(value)) return Math.floor((value as unknown[]).length / parts);
    return isRef(value) ? 1 : undefined;
  };
  return pointerType({
    expected: `${array ? `${/^I/.test(array.name) ? "an" : "a"} ${array.name}` : "an array"}, a Ref or a pointer`,
    convert(value, what, call) {
      const length = lengthOf(value);
      if (length === undefined || (call.isLasting && isRef(value))) return undefined;
      requireLength(length * parts, least * parts, what);
      if (isTyped(value)) return value;
      return (array ? numberCellOf : cellsOf)(value as Ref<unknown>, element, what, call);
    },
    count(value) {
      const length = lengthOf(value);
      return length && Math.floor(length / inner);
    },
    quickCount: array && ((name) => `${name}?.length${parts * inner > 1 ? ` / ${parts * inner}` : ""}`),
    quick:
      array &&
      ((name, use, site) => {
        const isLongEnough = `${name} instanceof ${use(array)} && ${name}.length >= ${Math.max(1, least * parts)}`;
        const view = quickView(name, use, isLongEnough);
        return least > 1 ? view : orQuickRef(view, element, name, use, site);
      }),
  });
}
