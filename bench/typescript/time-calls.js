// Runs under one runtime, and prints the nanoseconds of each call: declared by hand, and generated.
import { byHand } from "./by-hand.js";

const [runtime, library, cModule, fortranModule] = process.argv.slice(2);
const [c, fortran] = [await import(cModule), await import(fortranModule)];
const ROUNDS = 200;
const ROUND_MS = 0.5;
const WARM_UP_MS = 60;

const each = (value) => value & 1;
const lib = c.load(library);
const vector = (length) => new Float64Array(length);
const shared = {
  values: vector(4),
  others: vector(4),
  large: vector(4096),
  matrix: fortran.columnMajor(vector(4), [2, 2]),
  half: new Int32Array(1),
  counter: lib.counter_new(),
  encoder: new TextEncoder(),
};
const sides = [
  { ...shared, ...(await byHand(runtime, library, each)), point: vector(2), plain: { x: 1, y: 2 } },
  { ...shared, lib, sums: fortran.load(library), each: c.callback(each), point: c.point.create(), place: c.ref(0) },
];

const size = (value) => (runtime === "deno" ? `BigInt(${value})` : value);
const HALVED = { koffi: "lib.halved(plain).x", deno: "new Float64Array(lib.halved(point).buffer)[0]" };

/** Each has the generated call, and then the one by hand if it differs. */
const CASES = {
  "two ints": ["lib.add(i, 1)"],
  "two doubles": ["lib.scale(i, 0.5)"],
  "64-bit integer": ["Number(lib.bound(i))", `Number(lib.bound(${size("i")}))`],
  handle: ["lib.counter_next(counter)"],
  string: ["lib.length('hello, world')", runtime === "deno" && "lib.length(encoder.encode('hello, world\\0'))"],
  "large typed array": ["lib.total(large, 4)"],
  "small typed array": ["lib.total(values, 4)"],
  "two small arrays in turn": ["lib.total(i & 1 ? values : others, 4)"],
  "arrays with a length": ["lib.dot(values, others)", "lib.dot(values, others, values.length)"],
  "struct by pointer": ["lib.norm(point)"],
  // Bun cannot declare it by hand.
  ...(runtime in HALVED && { "struct by value": ["lib.halved(point).x", HALVED[runtime]] }),
  "output in a typed array": ["(lib.split(i, half), half[0])"],
  "output in a Ref": ["(lib.split(i, place), place.value)", "(lib.split(i, half), half[0])"],
  "10 callbacks": ["lib.apply(each, 10)"],
  "Fortran: two by reference": ["sums.scaled(i, 0.5)", "(values[0] = i, others[0] = 0.5, lib.scaled(values, others))"],
  "Fortran: x(:)": ["sums.vector_sum(values)", `lib.sums_vector_sum(values, ${size("values.length")})`],
  "Fortran: a(:, :)": [
    "sums.matrix_sum(matrix)",
    `lib.sums_matrix_sum(matrix.data, ${size("matrix.shape[0]")}, ${size("matrix.shape[1]")})`,
  ],
};

function nanoseconds(loop, count) {
  const start = performance.now();
  loop(count);
  return ((performance.now() - start) * 1e6) / count;
}

/** Warms a loop up, and gives the number of calls that fill a round. */
function roundLength(loop) {
  let best = Infinity;
  for (const end = performance.now() + WARM_UP_MS; performance.now() < end;)
    best = Math.min(best, nanoseconds(loop, 2000));
  return Math.ceil((ROUND_MS * 1e6) / best);
}

const results = {};
for (const [name, [expression, handExpression]] of Object.entries(CASES)) {
  const loops = sides.map((side, index) => {
    const call = (index === 0 && handExpression) || expression;
    const loop = `(count) => { let sum = 0; for (let i = 0; i < count; i++) sum += ${call}; return sum; }`;
    // The comment keeps equal loops from sharing the JIT's feedback.
    return new Function("side", `const { ${Object.keys(side).join(", ")} } = side; return ${loop} // ${index}`)(side);
  });
  const counts = loops.map(roundLength);
  const best = (results[name] = [Infinity, Infinity]);
  // The sides take turns and the best round counts, so that other work on the machine does not favour either.
  for (let round = 0; round < ROUNDS; round++)
    loops.forEach((loop, index) => (best[index] = Math.min(best[index], nanoseconds(loop, counts[index]))));
}
console.log(JSON.stringify(results));
