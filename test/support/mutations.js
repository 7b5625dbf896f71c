// Plants mismatches in a generated `M_c.f90`. Whether a change alters the ABI is decided here, from the text alone
// and for x86-64 Linux, and owes nothing to the checker.
import { check, memoryHost, nodeHost } from "isobind";

const SIZES = {
  char: 1,
  signed_char: 1,
  int8_t: 1,
  bool: 1,
  short: 2,
  int16_t: 2,
  int: 4,
  int32_t: 4,
  float: 4,
  long_double: 16,
};
const NUMERIC = /^(integer|real|complex|logical|character)\((?:kind=)?c_(\w+?)(?:_complex)?\)/;
const ADDRESS = /^type\(c_(fun)?ptr\)/;
const DECLARATION = /^\s*((?:integer|real|complex|logical|character|type)\b.*?)\s*:: (\w+)(\(.*\))?$/;

/** Mulberry32. Returns a function that picks an item of a list. */
function picker(seed) {
  return (items) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return items[Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * items.length)];
  };
}

const sizeOf = ({ spec }) => SIZES[NUMERIC.exec(spec)?.[2]] ?? 8;
const isValue = ({ spec }) => spec.includes(", value");
const isNumeric = ({ spec }) => NUMERIC.test(spec);
const retyped = (entity, type) => ({ ...entity, spec: entity.spec.replace(NUMERIC, type).replace(ADDRESS, type) });

/** What the machine sees of an argument: a pointer, or a value of some class and size. */
function abiOf(entity) {
  if (!isValue(entity) || ADDRESS.test(entity.spec)) return "integer 8";
  return isNumeric(entity) ? `${/^(real|complex)/.exec(entity.spec)?.[1] ?? "integer"} ${sizeOf(entity)}` : undefined;
}

// Each gives the changed declaration, or nothing if it does not apply.
const OF_ANY = {
  width(entity) {
    const category = /^(real|complex)/.exec(entity.spec)?.[1];
    const kind = category ? (sizeOf(entity) === 4 ? "double" : "float") : sizeOf(entity) === 4 ? "int64_t" : "int";
    return isNumeric(entity) && retyped(entity, `${category ?? "integer"}(c_${kind})`);
  },
  class(entity) {
    const real = sizeOf(entity) === 4 ? "real(c_float)" : "real(c_double)";
    const integer = sizeOf(entity) === 4 ? "integer(c_int)" : "integer(c_int64_t)";
    return isNumeric(entity) && retyped(entity, /^(real|complex)/.test(entity.spec) ? integer : real);
  },
  "address as int": (entity) => ADDRESS.test(entity.spec) && retyped(entity, "integer(c_int)"),
  extent: (entity) =>
    /^\(\d+[,)]/.test(entity.shape) &&
    !entity.isDummy && { ...entity, shape: entity.shape.replace(/\d+/, (n) => 2 * n + 8) },
};

const OF_ARGUMENTS = {
  "drop VALUE": (entity) => isValue(entity) && { ...entity, spec: entity.spec.replace(", value", "") },
  // A `c_ptr` by value for a `T **` passes a pointer all the same.
  "add VALUE": (entity) =>
    !isValue(entity) &&
    !ADDRESS.test(entity.spec) && { ...entity, spec: `${entity.spec.replace(/\), .*/, ")")}, value`, shape: "" },
  "assumed shape": (entity) => entity.shape === "(*)" && { ...entity, shape: "(:)" },
};

/** The mutations of a block, as `[kind, entities, dummies]`. */
function mutationsOf({ kind, entities, dummies }, pick) {
  const options = [];
  for (const [name, mutate] of Object.entries({ ...OF_ANY, ...OF_ARGUMENTS })) {
    const entity = pick(entities.filter((candidate) => (candidate.isDummy || name in OF_ANY) && mutate(candidate)));
    if (entity) options.push([name, entities.map((other) => (other === entity ? mutate(entity) : other)), dummies]);
  }
  const items = kind === "type" ? entities : dummies.map((name) => entities.find((entity) => entity.name === name));
  const noun = kind === "type" ? "member" : "argument";
  const rebuilt = (list) => [
    [...list, ...entities.filter((entity) => !items.includes(entity))],
    list.map(({ name }) => name),
  ];
  const [first, second] = [pick(items), pick(items)];
  if (first) options.push([`drop ${noun}`, ...rebuilt(items.filter((item) => item !== first))]);
  const differs =
    first !== second && (kind === "type" || (abiOf(first) && abiOf(second) && abiOf(first) !== abiOf(second)));
  if (differs)
    options.push([
      `swap ${noun}s`,
      ...rebuilt(items.map((item) => (item === first ? second : item === second ? first : item))),
    ]);
  const extra = { spec: kind === "type" ? "real(c_long_double)" : "integer(c_int), value", name: "planted", shape: "" };
  if (kind !== "variable") options.push([`add ${noun}`, ...rebuilt([...items, extra])]);
  const result =
    kind === "procedure" &&
    entities.find((entity) => !entity.isDummy && !/^(real\(c_float|type\((?!c_))/.test(entity.spec));
  if (result && !/^[i-n]/i.test(result.name)) options.push(["implicit result", items, dummies]);
  return options;
}

/** The procedures, types and variables of a module, with their lines. */
function blocksOf(lines) {
  const blocks = [];
  let open;
  for (const [index, line] of lines.entries()) {
    const heading = /^\s*(?:function|subroutine) \w+\((.*?)\).*bind\(c/.exec(line);
    const type = /^\s*type, bind\(c\) :: (\w+)/.exec(line);
    const [, spec, name, shape = ""] = DECLARATION.exec(line) ?? [];
    if (heading || type) {
      const dummies = heading?.[1].match(/\w+/g) ?? [];
      open = { kind: type ? "type" : "procedure", name: type?.[1], start: index, dummies, entities: [] };
    } else if (open && /^\s*end /.test(line)) {
      blocks.push({ ...open, end: index });
      open = undefined;
    } else if (open && spec) {
      open.entities.push({ spec, name, shape, isDummy: open.dummies.includes(name) });
    } else if (spec?.includes("bind(c")) {
      blocks.push({ kind: "variable", start: index, end: index, dummies: [], entities: [{ spec, name, shape }] });
    }
  }
  return blocks;
}

/** Mutates many blocks of some kinds at once, but never a type that contains another mutated one. */
function plant(source, kinds, pick) {
  const lines = source.replace(/ *&\n *&?/g, " ").split("\n");
  const planted = [];
  const changedTypes = new Set();
  for (const block of blocksOf(lines).filter(({ kind }) => kinds.includes(kind))) {
    const { kind, name, start, end, entities } = block;
    const isAffected = kind === "type" && entities.some(({ spec }) => changedTypes.has(/^type\((\w+)/.exec(spec)?.[1]));
    const mutation =
      isAffected || (kind === "type" && pick([true, false, false])) ? undefined : pick(mutationsOf(block, pick));
    if (isAffected || mutation) changedTypes.add(name);
    if (!mutation) continue;
    const [what, changed, dummies] = mutation;
    const body = changed.map((entity) => `${entity.spec} :: ${entity.name}${entity.shape}`).join("; ");
    if (kind === "variable") lines[start] = body;
    else
      lines[start] =
        `${kind === "type" ? lines[start] : `${lines[start].replace(/\(.*?\)/, `(${dummies.join(", ")})`)}; import`}; ${body}`;
    lines.fill("", start + 1, end);
    planted.push({ what, line: start + 1, text: lines[start].trim() });
  }
  return { source: lines.join("\n"), planted };
}

/** Checks mutants of generated `files`, and says of each whether its own lines drew an error. */
export async function mutationTrial(files, options, seed) {
  const pick = picker(seed);
  const { name, text } = files.find((file) => file.name.endsWith("_c.f90"));
  const results = [];
  for (const kinds of [["procedure", "variable"], ["type"]]) {
    const { source, planted } = plant(text, kinds, pick);
    const host = memoryHost(
      { ...Object.fromEntries(files.map((file) => [file.name, file.text])), [name]: source },
      nodeHost,
    );
    const { value, diagnostics } = await check({ ...options, inputs: [name, ...options.inputs], host });
    if (!value?.complete || diagnostics.some(({ code }) => code === "bad-statement"))
      throw new Error("a mutant is not Fortran");
    const lines = new Set(
      diagnostics.filter(({ severity }) => severity === "error").map(({ location }) => location.line),
    );
    results.push(...planted.map((mutant) => ({ ...mutant, caught: lines.has(mutant.line) })));
  }
  return results;
}
