// Each kind of pointer: what it takes as an argument or a member, and what it gives as a result.
import { ffi } from "./adapter.js";
import { mismatch, newCall } from "./contract.js";
import type { Address, Call, CType, Passing, QuickArgument, Stored, TypedArray, Use } from "./contract.js";
import { ADDRESS, allocate, bytesOf, encodeText, keepAlive, pointerToView, viewOf } from "./memory.js";
import { POINTER_BYTES } from "./target.js";

/** A variable that C can write to: the place for an output argument. */
export interface Ref<T> {
  value: T;
}

/** Makes a place for an output argument, as in `ref(0)` or `ref<Pointer<FILE>>()`. */
export function ref<T = never>(): Ref<T | null>;
export function ref<T>(value: T): Ref<T>;
export function ref(value: unknown = null): Ref<unknown> {
  return { value };
}

export interface PointerRules extends Pick<Passing, "count"> {
  readonly expected: string;
  /** Missing if the value is not of a kind that this pointer takes. Null and pointers never get here. */
  readonly convert?: (value: unknown, what: string, call: Call) => ArrayBufferView | Address | undefined;
  /** For a value that is not null. */
  readonly quick?: ((name: string, use: Use) => QuickArgument) | undefined;
  readonly fromPointer?: (pointer: Address) => unknown;
}

export function pointerType({ expected, convert, quick, count, fromPointer }: PointerRules): CType {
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
    ...(count && { count }),
    quickArgument(name, use) {
      if (!quick) return { carrier: "address", test: `${name} === null || ${ffi.quick.isPointer(name)}`, pass: name };
      const { carrier, test, pass } = quick(name, use);
      return {
        carrier,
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
    quickArgument(name, use, nameOf) {
      const quick = type.quickArgument?.(name, use, nameOf);
      return quick && { ...quick, test: `${name} !== null && (${quick.test})` };
    },
  };
}

/** `isView` is the quick test for the kind of view that is wanted. */
export function quickView(name: string, use: Use, isView: string): QuickArgument {
  const pinned = ffi.quick.pin ? `${isView} && ${ffi.quick.pin(name, use)}` : isView;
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
  quick: (name, use) => quickView(name, use, `ArrayBuffer.isView(${name}) && ${name}.length > 0`),
});

function textBytes(value: unknown): Uint8Array | undefined {
  return typeof value === "string" ? encodeText(value) : value instanceof Uint8Array ? value : undefined;
}

/** A string is copied, with a NUL; a `Uint8Array` is passed as it is. What C gives stays a pointer. */
export const CHARACTERS = pointerType({
  expected: "a string or a Uint8Array",
  convert: textBytes,
  count: (value) => (typeof value === "string" ? encodeText(value).length - 1 : textBytes(value)?.length),
  quick: (name, use) => ({
    carrier: ffi.quick.hasText ? "text" : "view",
    test: `typeof ${name} === "string"`,
    pass: ffi.quick.hasText ? name : `${use(encodeText)}(${name})`,
  }),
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

export function isRef(value: unknown): value is Ref<unknown> {
  return typeof value === "object" && value !== null && "value" in value;
}

/** A Ref or plain array keeps one place in memory, so that C cannot be left with the address of a freed copy. */
const cellsByOwner = new WeakMap<object, DataView>();

/** Copies a Ref or a plain array to memory, with a zeroed element after it, and copies back what C changes. */
export function cellsOf(owner: Ref<unknown> | unknown[], element: Stored, what: string, call: Call): DataView {
  const { sizeBytes, alignBytes } = element;
  const values = Array.isArray(owner) ? owner : [owner.value];
  const wanted = (values.length + 1) * sizeBytes;
  const known = call.isLasting ? undefined : cellsByOwner.get(owner);
  const data = known?.byteLength === wanted ? known : allocate(wanted, alignBytes);
  if (!call.isLasting) cellsByOwner.set(owner, data);
  const bytes = bytesOf(data).fill(0);
  for (const [index, value] of values.entries()) {
    const place = Array.isArray(owner) ? `${what}[${index}]` : `${what}.value`;
    if (value !== null && value !== undefined) element.write(data, index * sizeBytes, value, place);
  }
  const before = bytes.slice();
  call.onReturn.push(() => {
    for (const [index, value] of values.entries()) {
      const start = index * sizeBytes;
      const isSame = before.subarray(start, start + sizeBytes).every((byte, at) => byte === bytes[start + at]);
      if (isSame && value !== null && value !== undefined) continue;
      if (Array.isArray(owner)) owner[index] = element.read(data, start);
      else owner.value = element.read(data, start);
    }
  });
  return data;
}

const numberCells = new WeakMap<object, { element: Stored; data: DataView; pointer: Address }>();

/** As `cellsOf`, for the common case of a Ref of a number. */
function numberCellOf(owner: Ref<unknown>, element: Stored, what: string, call: Call): Address {
  let cell = numberCells.get(owner);
  if (cell?.element !== element) {
    const data = allocate(element.sizeBytes);
    numberCells.set(owner, (cell = { element, data, pointer: pointerToView(data, what) }));
  }
  const { data } = cell;
  if (owner.value === null || owner.value === undefined) bytesOf(data).fill(0);
  else element.write(data, 0, owner.value, what);
  call.onReturn.push(() => (owner.value = element.read(data, 0)));
  return cell.pointer;
}

/** How many elements C is known to use, and how many of them make one of the pointer's own. */
export interface Extents {
  readonly least?: number;
  readonly inner?: number;
}

/** A pointer to numbers or to pointers. */
export function arrayPointer(element: Stored, { least = 0, inner = 1 }: Extents = {}): CType {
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
    quick:
      array &&
      ((name, use) =>
        quickView(name, use, `${name} instanceof ${use(array)} && ${name}.length >= ${Math.max(1, least * parts)}`)),
  });
}
