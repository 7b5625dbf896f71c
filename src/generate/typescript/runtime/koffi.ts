// koffi 3.1 or later. A pointer is a bigint.
import koffi from "koffi";
import type { Address, Carrier, Ffi, NativeFunction } from "./contract.js";
import { koffiRegister } from "./koffi-callbacks.js";
import { converting, koffiPrototype, koffiType } from "./koffi-types.js";
import { PLATFORM } from "./target.js";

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
