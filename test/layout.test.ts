import fc from "fast-check";
import { recordLayouts, TARGETS } from "isobind";
import { expect, test } from "vitest";
import { read } from "./support/read.js";
import { Workspace } from "./support/workspace.js";

const RUNS = Number(process.env.LAYOUT_RUNS ?? 400);
const INTEGER_BITS = { char: 8, "unsigned char": 8, short: 16, int: 32, unsigned: 32, "long long": 64, _Bool: 1 };
const OTHER_TYPES = ["LONG", "float", "double", "long double", "void *", "double _Complex", "enum e", "short2", "LIST"];
const PRELUDE = `
#ifndef LONG
#define LONG long
#define LIST __builtin_va_list
#endif
enum e { E = 1 };
typedef short short2 __attribute__((aligned(2)));
`;

const sometimes = (arbitrary) => fc.oneof({ weight: 6, arbitrary: fc.constant("") }, arbitrary);
const aligned = fc.constantFrom(1, 2, 4, 8, 16, 32).map((bytes) => ` __attribute__((aligned(${bytes})))`);
const packed = fc.constant(" __attribute__((packed))");

/** `@` stands for a member's name. Compilers disagree on attributes that meet bit-fields, so `exotic` is a choice. */
function records(exotic: boolean) {
  const bitField = fc
    .tuple(
      fc.constantFrom(...Object.entries(INTEGER_BITS)),
      fc.nat(64),
      fc.nat(5),
      exotic ? sometimes(fc.oneof(aligned, packed)) : fc.constant(""),
    )
    .map(([[type, bits], width, kind, attribute]) =>
      kind === 0 ? `${type} : 0;` : `${type} ${kind === 1 ? "" : "@"} : ${1 + (width % bits)}${attribute};`,
    );
  const plain = fc
    .tuple(
      fc.constantFrom(...Object.keys(INTEGER_BITS), ...OTHER_TYPES),
      sometimes(fc.constantFrom("[1]", "[3]", "[2][3]")),
      sometimes(fc.oneof(aligned, packed)),
    )
    .map(([type, bounds, attribute]) => `${type} @${bounds}${attribute};`);
  const { record } = fc.letrec((tie) => ({
    record: fc
      .tuple(
        fc.constantFrom("struct", "struct", "union"),
        plain,
        fc.array(tie("member"), { maxLength: 6 }),
        sometimes(exotic ? fc.oneof(aligned, packed) : aligned),
        fc.boolean(),
      )
      .map(
        ([keyword, one, members, attribute, isFirst]) =>
          `${keyword} # { ${(isFirst ? [one, ...members] : [...members, one]).join(" ")} }${attribute}`,
      ),
    member: fc.oneof(
      { maxDepth: 2 },
      plain,
      { weight: 3, arbitrary: bitField },
      fc.tuple(tie("record"), fc.constantFrom("", "@")).map(([inner, name]) => `${inner.replace("#", "")} ${name};`),
    ),
  }));
  return fc.tuple(record, sometimes(fc.constantFrom(1, 2, 4, 8)));
}

function randomHeader(seed: number, exotic: boolean) {
  let member = 0;
  const definitions = fc.sample(records(exotic), { seed, numRuns: RUNS }).map(([text, pack], index) => {
    const definition = `${text.replace("#", `r${index}`).replaceAll("@", () => `m${member++}`)};`;
    return pack ? `_Pragma("pack(push, ${pack})") ${definition} _Pragma("pack(pop)")` : definition;
  });
  return { source: PRELUDE + definitions.join("\n"), definitions };
}

/**
 * What a compiler makes of each record, read from its assembly so that it needs no machine to run on: the size, the
 * alignment, each member's offset, and for a bit-field the bytes of a record in which only that field is all ones.
 */
async function disagreements(cc: string[], target: string, seed: number, exotic: boolean) {
  const { source, definitions } = randomHeader(seed, exotic);
  const reports = recordLayouts((await read(source, { target })).model);
  expect(reports).toHaveLength(RUNS);
  const lines: string[] = [];
  const masks = new Map<string, { offsetBits: number; sizeBits: number; record: string }>();
  for (const { kind, name, sizeBytes, alignBytes, fields } of reports) {
    const type = `${kind} ${name}`;
    const facts = [`sizeof(${type}) == ${sizeBytes}`, `_Alignof(${type}) == ${alignBytes}`];
    for (const field of fields) {
      if (new RegExp(`\\b${field.name} :`).test(definitions[Number(name.slice(1))])) {
        masks.set(`mask_${field.name}`, { ...field, record: name });
        lines.push(`${type} mask_${field.name} = { .${field.name} = -1 };`);
      } else {
        facts.push(`__builtin_offsetof(${type}, ${field.name}) == ${field.offsetBits / 8}`);
      }
    }
    lines.push(`int agrees_${name} = 2 - (${facts.join(" && ")});`);
  }
  const workspace = new Workspace({ "probe.c": `${source}\n${lines.join("\n")}\n` });
  const data = dataIn(await workspace.run([...cc, "-w", "-S", "-o", "-", "probe.c"]));
  const wrong = new Set(reports.map(({ name }) => name).filter((name) => data.get(`agrees_${name}`) !== 1n));
  for (const [symbol, { offsetBits, sizeBits, record }] of masks) {
    if (data.get(symbol) !== ((1n << BigInt(sizeBits)) - 1n) << BigInt(offsetBits)) wrong.add(record);
  }
  return [...wrong]
    .map((name) => definitions[Number(name.slice(1))])
    .sort((a, b) => a.length - b.length)
    .slice(0, 4);
}

/** The bytes of each variable in an assembly listing, as one little-endian number. */
function dataIn(assembly: string) {
  const widths = { byte: 1, short: 2, value: 2, hword: 2, long: 4, word: 4, quad: 8, xword: 8 };
  const data = new Map<string, bigint>();
  let symbol = "";
  let offsetBytes = 0;
  for (const [, label, directive, operand] of assembly.matchAll(/^_?(\w+):|^\s+\.(\w+)\s+(-?\w+)/gm)) {
    if (label) [symbol, offsetBytes] = [label, 0];
    else if (directive === "zero" || directive === "space") offsetBytes += Number(operand);
    else if (directive in widths && /^-?\d/.test(operand)) {
      data.set(
        symbol,
        (data.get(symbol) ?? 0n) | (BigInt.asUintN(8 * widths[directive], BigInt(operand)) << BigInt(8 * offsetBytes)),
      );
      offsetBytes += widths[directive];
    }
  }
  return data;
}

test.each([
  ["x86_64-linux-gnu", ["gcc"]],
  ["i686-linux-gnu", ["gcc", "-m32"]],
  // MinGW is gcc with this flag and a shorter `long`. clang's imitation of it differs in corners.
  ["x86_64-w64-mingw32", ["gcc", "-mms-bitfields", "-DLONG=int", "-DLIST=char*"]],
])("random records on %s are laid out as by gcc", async (target, cc) => {
  expect(await disagreements(cc, target, 1, true)).toEqual([]);
});

test.each(TARGETS.filter(({ layoutRules }) => layoutRules !== "mingw"))(
  "random records on $triple are laid out as by clang",
  async ({ triple }) => {
    expect(await disagreements(["clang-19", "-target", triple], triple, 2, false)).toEqual([]);
  },
);

test("layout prints a memory map, or JSON", async () => {
  const workspace = new Workspace({ "a.h": "typedef struct { char c; int bits : 3; union { double d; }; } item;" });
  expect(await workspace.generate("layout", "a.h")).toBe(
    [
      "struct item: 16 bytes, aligned to 8",
      "  offset    size  member     type",
      "       0       1  c          char",
      "       1      :3  bits       int",
      "     1:3     6:5  (padding)",
      "       8       8  d          double\n",
    ].join("\n"),
  );
  const { records } = JSON.parse(
    await workspace.generate("layout", "a.h", "--format", "json", "--target", "i386-linux-gnu"),
  );
  expect(records).toMatchObject([
    { name: "item", sizeBytes: 12, alignBytes: 4, fields: [{}, { offsetBits: 8, sizeBits: 3 }, { offsetBits: 32 }] },
  ]);
});
