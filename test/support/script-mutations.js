// Writes a library's functions as a careful person would for each runtime, and plants one mistake in each.
import { check, memoryHost, nodeHost, readModel } from "isobind";

const resolve = (type) => (type.kind === "alias" ? resolve(type.target) : type);
const table =
  (open, [list, result]) =>
  (functions) =>
    `${open}("lib.so", {\n${functions.map((f) => `${f.name}: { ${list}: ${JSON.stringify(f.list)}, ${result}: "${f.result}" },\n`).join("")}});\n`;
const SHORT = { integer: (signed, bits) => `${signed ? "i" : "u"}${bits}`, real: (bits) => `f${bits}` };

export const RUNTIMES = {
  koffi: {
    integer: (signed, bits) => `${signed ? "" : "u"}int${bits}_t`,
    real: (bits) => `float${bits}`,
    pointer: (pointee = "void") => `${pointee} *`,
    write: (functions) =>
      `const lib = require("koffi").load("lib.so");\n${functions.map((f) => `lib.func("${f.result} ${f.name}(${f.list.join(", ")})");\n`).join("")}`,
  },
  Bun: { ...SHORT, pointer: () => "ptr", write: table('require("bun:ffi").dlopen', ["args", "returns"]) },
  Deno: { ...SHORT, pointer: () => "pointer", write: table("Deno.dlopen", ["parameters", "result"]) },
};

/** The functions that take and give only numbers and pointers. */
function functionsOf({ declarations }, runtime) {
  const enums = new Map(declarations.filter(({ kind }) => kind === "enum").map((item) => [item.id, item.underlying]));
  const spell = (given) => {
    const type = resolve(given).kind === "enum" ? enums.get(resolve(given).id) : resolve(given);
    if (type?.kind === "pointer") return runtime.pointer(spell(type.to));
    if (type?.kind === "void" || type?.kind === "bool") return type.kind;
    if (!type || !(type.sizeBytes <= 8) || !(type.kind in SHORT)) return undefined;
    return type.kind === "real" ? runtime.real(8 * type.sizeBytes) : runtime.integer(type.signed, 8 * type.sizeBytes);
  };
  // A header may declare a function twice.
  return [...new Map(declarations.map((item) => [item.label, item])).values()]
    .filter(({ kind, linkage, own, type }) => kind === "function" && linkage === "symbol" && own && !type.variadic)
    .map(({ label, type }) => ({
      name: label,
      result: spell(type.result),
      list: type.parameters.map((item) => spell(item.type)),
    }))
    .filter(({ result, list }) => result && list.every(Boolean));
}

function mutate(given, runtime, turn) {
  const { list } = given;
  const position = Math.floor(turn / 5) % list.length;
  const own = list[position] ?? "";
  const isNumber = /\d(_t)?$/.test(own);
  const replaced = (type) => ({ ...given, list: list.with(position, type) });
  const mutations = [
    ["an argument too many", () => ({ ...given, list: [...list, runtime.integer(true, 32)] })],
    ["an argument too few", () => own && { ...given, list: list.toSpliced(position, 1) }],
    ["another width", () => isNumber && replaced(own.replace(/\d+/, (bits) => (bits === "32" ? "64" : "32")))],
    ["another class", () => own && replaced(/^f/.test(own) && isNumber ? runtime.integer(true, 32) : runtime.real(64))],
    [
      "another result",
      () => ({ ...given, result: /^f.*\d$/.test(given.result) ? runtime.integer(true, 32) : runtime.real(32) }),
    ],
  ];
  const [what, change] = mutations[turn % 5];
  return change() ? { ...change(), what } : mutate(given, runtime, turn + 1);
}

/** `alarms` are the errors on the right declarations, and `missed` the mutants that draw none. */
export async function scriptTrial(options, runtime) {
  const functions = functionsOf((await readModel(options)).value, runtime);
  const errorsIn = async (written) => {
    const host = memoryHost({ "bindings.js": runtime.write(written) }, nodeHost);
    const { value, diagnostics } = await check({ ...options, host, inputs: ["bindings.js", ...options.inputs] });
    return { checked: value.checked.procedure, errors: diagnostics.filter(({ severity }) => severity === "error") };
  };
  const { checked, errors: alarms } = await errorsIn(functions);
  const mutants = functions.map((item, turn) => mutate(item, runtime, turn));
  const caught = new Set((await errorsIn(mutants)).errors.map(({ symbol }) => symbol));
  return { written: functions.length, checked, alarms, missed: mutants.filter(({ name }) => !caught.has(name)) };
}
