// koffi 3.1 or later. A pointer is a bigint.
import koffi from "koffi";
import { callbackState } from "./contract.js";
import type { Address, Carrier, Ffi, NativeFunction, Registered, Scalar, Shape } from "./contract.js";
import { SCALAR_ARRAYS } from "./scalar-arrays.js";
import { PLATFORM, POINTER_BYTES } from "./target.js";

type KoffiType = Parameters<typeof koffi.sizeof>[0];

const KOFFI_NAMES = { f32: "float", f64: "double", address: "void *", view: "void *", text: "str" };

function koffiType(carrier: Carrier): KoffiType {
  if (typeof carrier === "string")
    return KOFFI_NAMES[carrier as keyof typeof KOFFI_NAMES] ?? carrier.replace(/^(u?)i?(?=\d)/, "$1int");
  return koffi.struct(Object.fromEntries(carrier.map((scalar, index) => [`m${index}`, koffiType(scalar)])));
}

function koffiMembers(scalars: readonly Scalar[]): { key: string; offset: number; kind: "Int32"; isWide: boolean }[] {
  let end = 0;
  return scalars.map((scalar, index) => {
    const { name, BYTES_PER_ELEMENT: size } = SCALAR_ARRAYS[scalar];
    const offset = Math.ceil(end / size) * size;
    end = offset + size;
    return {
      key: `m${index}`,
      offset,
      kind: name.slice(0, -"Array".length) as "Int32",
      isWide: name.startsWith("Big"),
    };
  });
}

/** Converts between the bytes of a struct and the object that koffi has for it. */
function koffiConversion(carrier: Carrier): Record<"toKoffi" | "fromKoffi", (value: unknown) => unknown> {
  // koffi 3.3 gives a callback's unsigned 64-bit argument a sign.
  if (carrier === "u64") return { toKoffi: (value) => value, fromKoffi: (value) => fromRegister(value, carrier) };
  if (typeof carrier === "string") return { toKoffi: (value) => value, fromKoffi: (value) => value };
  const members = koffiMembers(carrier).map(({ kind, ...rest }) => ({
    ...rest,
    // eslint-disable-next-line @typescript-eslint/unbound-method
    ...{ get: DataView.prototype[`get${kind}`], set: DataView.prototype[`set${kind}`] },
  }));
  const sizeBytes = koffi.sizeof(koffiType(carrier));
  return {
    toKoffi(data) {
      const object: Record<string, unknown> = {};
      for (const { key, offset, get } of members) object[key] = get.call(data, offset, true);
      return object;
    },
    fromKoffi(object) {
      const data = new DataView(new ArrayBuffer(sizeBytes));
      for (const { key, offset, set, isWide } of members) {
        const value = (object as Record<string, number>)[key]!;
        set.call(data, offset, (isWide ? BigInt(value) : value) as number, true);
      }
      return data;
    },
  };
}

function converting(body: NativeFunction, { result, parameters }: Shape, isCallback = false): NativeFunction {
  const isPlain = (carrier: Carrier): boolean => typeof carrier === "string" && !(isCallback && carrier === "u64");
  if ([result, ...parameters].every(isPlain)) return body;
  const convert = parameters.map((carrier) => koffiConversion(carrier)[isCallback ? "fromKoffi" : "toKoffi"]);
  const back = koffiConversion(result)[isCallback ? "toKoffi" : "fromKoffi"];
  return (...values) => back(body(...values.map((value, index) => convert[index]!(value))));
}

/** koffi never frees a type, so each is made once. */
const koffiPrototypes = new Map<string, KoffiType>();

function koffiPrototype({ result, parameters }: Shape): KoffiType {
  const key = JSON.stringify([result, parameters]);
  if (!koffiPrototypes.has(key)) koffiPrototypes.set(key, koffi.proto(koffiType(result), parameters.map(koffiType)));
  return koffiPrototypes.get(key)!;
}

// koffi notes how much of its stack is free when a callback is registered. One that is registered while another runs
// fails if C calls it after that one has returned. So some are registered in advance, with a signature that fits
// every function of a few integers and pointers.
const SPARE_COUNT = 256;
const SPARE_SHAPE: Shape = { result: "u64", parameters: Array<Carrier>(8).fill("u64") };
const spares: { pointer: Address; body?: NativeFunction }[] = [];

function registerAs(body: NativeFunction, shape: Shape): Address {
  return koffi.register(body, koffi.pointer(koffiPrototype(shape))) as unknown as Address;
}

function fromRegister(value: unknown, carrier: Carrier): unknown {
  const whole = BigInt.asUintN(64, BigInt(value as bigint));
  if (carrier === "address") return whole || null;
  if (carrier === "bool") return whole % 256n !== 0n;
  const widthBits = Number(carrier.slice(1));
  const bits = carrier[0] === "i" ? BigInt.asIntN(widthBits, whole) : BigInt.asUintN(widthBits, whole);
  return widthBits < 64 ? Number(bits) : bits;
}

function koffiRegister(body: NativeFunction, shape: Shape, isLasting: boolean): Registered {
  const { result, parameters } = shape;
  const isInteger = (carrier: Carrier): boolean => typeof carrier === "string" && !carrier.startsWith("f");
  const fitsSpare = parameters.length <= SPARE_SHAPE.parameters.length && [result, ...parameters].every(isInteger);
  const spare = callbackState.depth > 0 && isLasting && fitsSpare && spares.pop();
  if (spare) {
    spare.body = (...values) => {
      const value = body(...parameters.map((carrier, index) => fromRegister(values[index], carrier)));
      return BigInt.asUintN(64, BigInt((value ?? 0) as number));
    };
    return spare;
  }
  const pointer = registerAs(converting(body, shape, true), shape);
  if (callbackState.depth > 0) return { pointer, discard: () => koffi.unregister(pointer as unknown as bigint) };
  while (POINTER_BYTES === 8 && spares.length < SPARE_COUNT) {
    const made: (typeof spares)[number] = {
      pointer: registerAs((...values) => made.body!(...values), SPARE_SHAPE),
    };
    spares.push(made);
  }
  return { pointer };
}

/** C's default promotions, which koffi leaves to its caller. */
function promoted(carrier: Carrier): Carrier {
  return carrier === "f32"
    ? "f64"
    : typeof carrier === "string" && /^(bool|[iu](8|16))$/.test(carrier)
      ? "i32"
      : carrier;
}

/** koffi runs C on a stack of its own, of 2 MiB unless it is told otherwise. This is the most that it allows. */
const KOFFI_STACK_BYTES = 16 * 1024 * 1024;

function koffiLoad(path: string | null, deep = false): ReturnType<typeof koffi.load> {
  const [major = 0, minor = 0] = koffi.version.split(".").map(Number);
  if (major * 1000 + minor < 3001) throw new Error(`these bindings need koffi 3.1 or later, not ${koffi.version}`);
  try {
    koffi.config({ ...koffi.config(), sync_stack_size: KOFFI_STACK_BYTES });
  } catch {
    // The size is settled once any library has been loaded.
  }
  return koffi.load(path, { lazy: true, deep });
}

/** RTLD_LAZY | RTLD_NOLOAD */
const ONLY_IF_LOADED = 5;
const HAS_LOADED_DEEP = Symbol.for("isobind.deep");

/** Node exports its own zlib, OpenSSL, libuv and more. Only on Linux do those capture a library's references. */
function koffiNeedsDeep(paths: readonly string[], symbols: readonly string[]): boolean {
  if (!PLATFORM.startsWith("linux")) return false;
  const node = koffiLoad(null);
  const dlsym: NativeFunction = node.func("dlsym", "void *", ["void *", "str"]);
  const dlopen: NativeFunction = node.func("dlopen", "void *", ["str", "int"]);
  const system = dlopen("libm.so.6", ONLY_IF_LOADED);
  const clash = symbols.find((symbol) => dlsym(null, symbol) && !(system && dlsym(system, symbol)));
  if (clash === undefined) return false;

  const shared = globalThis as unknown as { [HAS_LOADED_DEEP]?: true; process: { emitWarning(text: string): void } };
  const isCaptured = (path: string): boolean => {
    const loaded = dlopen(path, ONLY_IF_LOADED);
    return loaded !== null && dlsym(loaded, clash) !== dlsym(null, clash);
  };
  // What an earlier deep load has brought in is safe.
  const early = shared[HAS_LOADED_DEEP] ? undefined : paths.find(isCaptured);
  if (early !== undefined)
    shared.process.emitWarning(
      `${early} is loaded already, so it may call Node's own \`${clash}\` and the like, and crash; load it first`,
    );
  return (shared[HAS_LOADED_DEEP] = true);
}

export const ffi: Ffi = {
  needsDeep: koffiNeedsDeep,
  open(path, isDeep) {
    const library = koffiLoad(path, isDeep);
    return {
      find(symbol) {
        try {
          return library.symbol(symbol) as Address;
        } catch {
          return null;
        }
      },
      bind(symbol, shape) {
        const { result, fixedCount } = shape;
        const types = shape.parameters.map(koffiType);
        if (fixedCount === undefined) return converting(library.func(symbol, koffiType(result), types), shape);
        const call: NativeFunction = library.func(symbol, koffiType(result), [...types.slice(0, fixedCount), "..."]);
        const typed = (value: unknown, index: number): unknown[] => {
          if (index < fixedCount) return [value];
          const carrier = shape.parameters[index]!;
          const exact = carrier === "bool" ? Number(value) : carrier === "f32" ? Math.fround(value as number) : value;
          return [typeof carrier === "string" ? koffiType(promoted(carrier)) : types[index], exact];
        };
        return converting((...values) => call(...values.flatMap(typed)), shape);
      },
    };
  },
  bindAt: (pointer, shape) => converting(koffi.decode(pointer, koffiPrototype(shape)) as NativeFunction, shape),
  register: koffiRegister,
  isPointer: (value): value is Address => typeof value === "bigint" && value > 0n && value < 1n << 64n,
  received: (native) => native as Address | null,
  pointerTo: (view) => (koffi.address(view) || null) as Address | null,
  pointerAt: (address) => (address || null) as Address | null,
  addressOf: (pointer) => pointer as unknown as bigint,
  bufferAt: (pointer, sizeBytes) => koffi.view(pointer, sizeBytes),
  stringAt: (pointer) => koffi.decode.string(pointer),
  quick: {
    viewCarriesPointer: true,
    hasText: true,
    isPointer: (name) => `typeof ${name} === "bigint"`,
    int64: (name) => name,
  },
};
