// The functions as each runtime's own manual would declare them. The result's type comes first.
const SIGNATURES = {
  add: ["i32", "i32", "i32"],
  scale: ["f64", "f64", "f64"],
  bound: ["u64", "u64"],
  total: ["f64", "buffer", "i32"],
  length: ["i32", "string"],
  counter_next: ["i32", "pointer"],
  norm: ["f64", "buffer"],
  split: ["void", "i32", "buffer"],
  apply: ["i32", "pointer", "i32"],
  dot: ["f64", "buffer", "buffer", "i32"],
  scaled: ["f64", "buffer", "buffer"],
  sums_vector_sum: ["f64", "buffer", "u64"],
  sums_matrix_sum: ["f64", "buffer", "u64", "u64"],
};

const declared = (declare, names) =>
  Object.fromEntries(
    Object.entries(SIGNATURES).map(([name, types]) => [
      name,
      declare(
        types.map((type) => names[type] ?? type),
        name,
      ),
    ]),
  );

/** Gives the library, and a pointer for the callback `each`. */
export async function byHand(runtime, library, each) {
  if (runtime === "koffi") {
    const { default: koffi } = await import("koffi");
    const names = { i32: "int", f64: "double", u64: "uint64", buffer: "void *", pointer: "void *", string: "str" };
    const opened = koffi.load(library);
    const point = koffi.struct({ x: "double", y: "double" });
    const lib = {
      ...declared(([result, ...rest], name) => opened.func(name, result, rest), names),
      halved: opened.func("halved", point, [point]),
    };
    return { lib, each: koffi.register(each, koffi.pointer(koffi.proto("int", ["int"]))) };
  }
  if (runtime === "bun") {
    const { dlopen, JSCallback } = await import("bun:ffi");
    const symbols = declared(([returns, ...args]) => ({ returns, args }), { buffer: "ptr", string: "cstring" });
    return { lib: dlopen(library, symbols).symbols, each: new JSCallback(each, { args: ["i32"], returns: "i32" }).ptr };
  }
  const { dlopen, UnsafeCallback } = globalThis.Deno;
  const point = { struct: ["f64", "f64"] };
  const symbols = {
    ...declared(([result, ...parameters]) => ({ result, parameters }), { string: "buffer" }),
    halved: { result: point, parameters: [point] },
  };
  const callback = new UnsafeCallback({ parameters: ["i32"], result: "i32" }, each);
  return { lib: dlopen(library, symbols).symbols, each: callback.pointer };
}
