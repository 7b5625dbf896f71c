// Runs under one runtime, and prints the nanoseconds of each call: declared by hand, and generated.
const [runtime, modulePath, library] = process.argv.slice(2);
const generated = await import(modulePath);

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
};
const declared = (declare, names) =>
  Object.fromEntries(
    Object.entries(SIGNATURES).map(([name, types]) => [name, declare(...types.map((type) => names[type] ?? type))]),
  );
const each = (value) => value & 1;

/** The functions as the runtime's own manual would declare them, and a callback. */
async function byHand() {
  if (runtime === "koffi") {
    const { default: koffi } = await import("koffi");
    const names = { i32: "int", f64: "double", u64: "uint64", buffer: "void *", pointer: "void *", string: "str" };
    const opened = koffi.load(library);
    const types = Object.entries(declared((...all) => all, names));
    const lib = Object.fromEntries(types.map(([name, [result, ...rest]]) => [name, opened.func(name, result, rest)]));
    return { lib, each: koffi.register(each, koffi.pointer(koffi.proto("int", ["int"]))) };
  }
  if (runtime === "bun") {
    const { dlopen, JSCallback } = await import("bun:ffi");
    const symbols = declared((returns, ...args) => ({ returns, args }), { buffer: "ptr", string: "cstring" });
    return { lib: dlopen(library, symbols).symbols, each: new JSCallback(each, { args: ["i32"], returns: "i32" }).ptr };
  }
  const { dlopen, UnsafeCallback } = globalThis.Deno;
  const symbols = declared((result, ...parameters) => ({ result, parameters }), { string: "buffer" });
  const callback = new UnsafeCallback({ parameters: ["i32"], result: "i32" }, each);
  return { lib: dlopen(library, symbols).symbols, each: callback.pointer };
}

const lib = generated.load(library);
const shared = {
  values: new Float64Array(4),
  others: new Float64Array(4),
  large: new Float64Array(4096),
  half: new Int32Array(1),
  counter: lib.counter_new(),
  encoder: new TextEncoder(),
};
const sides = [
  { ...shared, ...(await byHand()), point: new Float64Array(2), place: undefined },
  { ...shared, lib, each: generated.callback(each), point: generated.point.create(), place: generated.ref(0) },
];

/** Each has the generated call, and then the one by hand if it differs. */
const CASES = {
  "two ints": ["lib.add(i, 1)"],
  "two doubles": ["lib.scale(i, 0.5)"],
  "64-bit integer": ["Number(lib.bound(i))", runtime === "deno" && "Number(lib.bound(BigInt(i)))"],
  handle: ["lib.counter_next(counter)"],
  string: ["lib.length('hello, world')", runtime === "deno" && "lib.length(encoder.encode('hello, world\\0'))"],
  "large typed array": ["lib.total(large, 4)"],
  "small typed array": ["lib.total(values, 4)"],
  "two small arrays in turn": ["lib.total(i & 1 ? values : others, 4)"],
  "struct by pointer": ["lib.norm(point)"],
  "output in a typed array": ["(lib.split(i, half), half[0])"],
  "output in a Ref": ["(lib.split(i, place), place.value)", "(lib.split(i, half), half[0])"],
  "10 callbacks": ["lib.apply(each, 10)"],
};

const results = {};
for (const [name, [expression, handExpression]] of Object.entries(CASES)) {
  const loops = sides.map((side, index) => {
    const call = (index === 0 && handExpression) || expression;
    const loop = `(count) => { let sum = 0; for (let i = 0; i < count; i++) sum += ${call}; return sum; }`;
    // The comment keeps equal loops from sharing the JIT's feedback.
    return new Function("side", `const { ${Object.keys(side).join(", ")} } = side; return ${loop} // ${index}`)(side);
  });
  const count = /Ref|callbacks|string/.test(name) ? 10_000 : 200_000;
  results[name] = [Infinity, Infinity];
  // The sides take turns and the best round counts, so that other work on the machine does not favour either.
  for (let round = 0; round < 40; round++) {
    loops.forEach((loop, index) => {
      const start = performance.now();
      loop(count);
      results[name][index] = Math.min(results[name][index], ((performance.now() - start) * 1e6) / count);
    });
  }
}
console.log(JSON.stringify(results));
