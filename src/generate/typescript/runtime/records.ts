// Structs and unions are views of memory with C's layout, so their addresses are stable and nothing is copied.
import { mismatch, type Call, type CType, type Scalar, type Stored } from "./contract.js";
import { inlineArray } from "./inline-arrays.js";
import { allocate, BYTES, copyBytes, dataAt, type NAMES, type Opaque, type Pointer } from "./memory.js";
import { aggregate } from "./numbers.js";
import { pointerType, requireLength, type Extents } from "./pointers.js";
import { cellsOf } from "./refs.js";

export const INPUTS: unique symbol = Symbol("inputs");
const LAYOUT: unique symbol = Symbol("layout");

/** A struct or union whose members are known. */
export interface Struct<Names extends string = never> extends Opaque<Names> {
  readonly [BYTES]: DataView;
}

type InputsOf<T> = T extends { readonly [INPUTS]: infer Inputs } ? Inputs : unknown;

/** A struct, or a plain object with some of its members. The others are zero. */
export type Init<T> =
  | T
  | ({ readonly [K in keyof T & string]?: K extends keyof InputsOf<T> ? InputsOf<T>[K] : T[K] } & {
      readonly [NAMES]?: never;
    });

/** Structs that are next to each other in memory. */
export type StructArray<T> = readonly T[] & { readonly [BYTES]: DataView };

export interface StructType<T> {
  readonly sizeBytes: number;
  readonly alignBytes: number;
  /** Makes one, in memory that lives as long as it does. */
  create(init?: Init<T>): T;
  array(lengthOrElements: number | readonly Init<T>[]): StructArray<T>;
  /** A view of C's memory, which is valid for as long as that memory is. */
  at(pointer: Pointer<T>): T;
  at(pointer: Pointer<T>, length: number | bigint): StructArray<T>;
}

/** It takes TypeScript less time to compare a struct's type with this than with `StructType<unknown>`. */
type AnyStructType = Pick<StructType<unknown>, "sizeBytes">;

export type Member = readonly [name: string, offsetBytes: number, type: Stored];

export interface RecordFacts {
  /** Its own name, then those of the structs that it starts with. */
  readonly names: readonly string[];
  readonly sizeBytes: number;
  readonly alignBytes: number;
  /** The struct of scalars that is passed in the same way, if there is one. */
  readonly passedAs?: readonly Scalar[];
  /** Whether members share memory. */
  readonly overlaps?: true;
}

interface View {
  readonly [BYTES]: DataView;
  readonly [LAYOUT]: Layout;
}

export class Layout implements StructType<unknown> {
  readonly sizeBytes: number;
  readonly alignBytes: number;
  readonly facts: RecordFacts;
  readonly #describe: () => readonly Member[];
  #made: { members: Map<string, Member>; View: new (data: DataView) => View } | undefined;

  constructor(facts: RecordFacts, describe: () => readonly Member[]) {
    this.sizeBytes = facts.sizeBytes;
    this.alignBytes = facts.alignBytes;
    this.facts = facts;
    this.#describe = describe;
  }

  get members(): Map<string, Member> {
    return (this.#made ??= viewClassOf(this, this.#describe())).members;
  }

  get View(): new (data: DataView) => View {
    return (this.#made ??= viewClassOf(this, this.#describe())).View;
  }

  create(init?: unknown): unknown {
    const data = allocate(this.sizeBytes, this.alignBytes);
    if (init !== undefined) this.write(data, 0, init, this.facts.names[0]!);
    return new this.View(data);
  }

  array(from: number | readonly unknown[]): StructArray<unknown> {
    const length = typeof from === "number" ? from : from.length;
    if (!Number.isSafeInteger(length) || length < 0) throw mismatch("the length", "a whole number", length);
    const data = allocate(length * this.sizeBytes, this.alignBytes);
    if (typeof from !== "number") inlineArray(storedRecord(this), length).write(data, 0, from, this.facts.names[0]!);
    return this.elementsOf(data, 0, length);
  }

  at(pointer: Pointer, length?: number | bigint): StructArray<unknown> {
    const data = dataAt(pointer, Number(length ?? 1) * this.sizeBytes);
    return (length === undefined ? new this.View(data) : this.elementsOf(data, 0, Number(length))) as never;
  }

  elementsOf(whole: DataView, offset: number, length: number): StructArray<unknown> {
    const data = new DataView(whole.buffer, whole.byteOffset + offset, length * this.sizeBytes);
    const elements = Array.from({ length }, (_, index) => this.read(data, index * this.sizeBytes));
    return Object.freeze(
      Object.defineProperties(elements, { [BYTES]: { value: data }, [LAYOUT]: { value: this } }),
    ) as never;
  }

  read({ buffer, byteOffset }: DataView, offset: number): unknown {
    return new this.View(new DataView(buffer, byteOffset + offset, this.sizeBytes));
  }

  write(data: DataView, offset: number, value: unknown, what: string): void {
    if (value instanceof this.View) return copyBytes(value[BYTES], data, offset, this.sizeBytes);
    if (!isPlainObject(value)) throw mismatch(what, `a ${this.facts.names[0]!}, or an object with its members`, value);
    // The object may refer to the very memory that it replaces.
    const fresh = allocate(this.sizeBytes);
    for (const [name, memberValue] of Object.entries(value)) {
      const member = this.members.get(name);
      if (!member) throw new TypeError(`${what} has \`${name}\`, which is no member of ${this.facts.names[0]!}`);
      if (memberValue !== undefined) member[2].write(fresh, member[1], memberValue, `${what}.${name}`);
    }
    copyBytes(fresh, data, offset, this.sizeBytes);
  }
}

function isPlainObject(value: unknown): value is object {
  return Object.prototype.toString.call(value) === "[object Object]" && !(BYTES in (value as object));
}

function viewClassOf(layout: Layout, list: readonly Member[]): { members: Map<string, Member>; View: Layout["View"] } {
  const name = layout.facts.names[0]!;
  class StructView {
    readonly [BYTES]: DataView;
    declare readonly [LAYOUT]: Layout;

    constructor(data: DataView) {
      this[BYTES] = data;
      // A misspelt member is then an error in plain JavaScript too.
      Object.preventExtensions(this);
    }
  }
  function snapshot(this: View): object {
    const shown = list.filter(([, , type]) => !(layout.facts.overlaps && type.followsPointer));
    return Object.fromEntries(shown.map(([member, offset, type]) => [member, type.read(this[BYTES], offset)]));
  }
  Object.defineProperties(StructView.prototype, {
    [LAYOUT]: { value: layout },
    [Symbol.toStringTag]: { value: name },
    [Symbol.for("nodejs.util.inspect.custom")]: { value: snapshot },
    toJSON: { value: snapshot, configurable: true },
  });
  for (const [member, offset, type] of list) {
    const what = `${name}.${member}`;
    Object.defineProperty(StructView.prototype, member, {
      enumerable: true,
      get(this: View) {
        return type.read(this[BYTES], offset);
      },
      set(this: View, value: unknown) {
        type.write(this[BYTES], offset, value, what);
      },
    });
  }
  return { members: new Map(list.map((member) => [member[0], member])), View: StructView };
}

export function storedRecord(type: AnyStructType): Stored {
  const layout = type as Layout;
  return {
    sizeBytes: layout.sizeBytes,
    alignBytes: layout.alignBytes,
    followsPointer: !layout.facts.overlaps && [...layout.members.values()].some(([, , each]) => each.followsPointer),
    read: (data, offset) => layout.read(data, offset),
    write: (data, offset, value, what) => layout.write(data, offset, value, what),
    elementsOf: (data, offset, length) => layout.elementsOf(data, offset, length),
  };
}

export function byValue(type: AnyStructType): CType {
  const layout = type as Layout;
  const carrier = layout.facts.passedAs;
  if (!carrier) return aggregate(storedRecord(type));
  return {
    ...aggregate(storedRecord(type), carrier),
    quickArgument: (name, use) => ({
      carrier,
      test: `${name} instanceof ${use(layout.View)}`,
      pass: `${name}[${use(BYTES)}]`,
    }),
    quickResult: (name, use) => ({ carrier, take: `new ${use(layout.View)}(${name})` }),
  };
}

export interface StructPointerRules extends Extents {
  /** Whether C only reads it, so that a copy of a plain object will do. */
  readonly isInput?: true;
  /** Whether the library makes these itself, so that callers mostly have pointers. */
  readonly isHandle?: true;
}

export function structPointer(type: AnyStructType, rules: StructPointerRules = {}): CType {
  const layout = type as Layout;
  const { isInput, isHandle, least = 1, inner = 1 } = rules;
  const name = layout.facts.names[0]!;
  const lengthOf = (value: unknown): number => (Array.isArray(value) ? value.length : 1);
  const convert = (value: unknown, what: string, call: Call): DataView | undefined => {
    const own = (value as Partial<View> | undefined)?.[LAYOUT];
    const isOwn = own === layout || (!Array.isArray(value) && own?.facts.names.includes(name));
    if (!isOwn && !(isInput && (Array.isArray(value) || isPlainObject(value)))) return undefined;
    if (least > 1) requireLength(lengthOf(value), least, what);
    if (isOwn) return (value as View)[BYTES];
    if (Array.isArray(value))
      return cellsOf(value, storedRecord(layout), what, { ...call, isLasting: true, onReturn: [] });
    const data = allocate(layout.sizeBytes, layout.alignBytes);
    layout.write(data, 0, value, what);
    return data;
  };
  return pointerType({
    expected: isInput
      ? `a ${name}, an object with its members, or a pointer`
      : `a ${name} from ${name}.create(), or a pointer`,
    convert,
    count: (value) =>
      Array.isArray(value) || value instanceof layout.View || isPlainObject(value)
        ? Math.floor(lengthOf(value) / inner)
        : undefined,
    quick:
      isHandle || least > 1 || layout.sizeBytes === 0
        ? undefined
        : (value, use) => ({
            carrier: "view",
            test: `${value} instanceof ${use(layout.View)}`,
            pass: `${value}[${use(BYTES)}]`,
          }),
  });
}
