import fc from "fast-check";
import { modelToJson } from "isobind";
import { expect, test } from "vitest";
import { read } from "./support/read.js";
import { Workspace } from "./support/workspace.js";

const PRELUDE = `
#include <float.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
typedef unsigned char byte;
struct s { char c; struct { short a[3]; double d; } inner[2]; };
enum e { SMALL = 3, HUGE_ONE = 0x80000000 };
`;

/** Has gcc confirm the type and value that isobind gives each expression. Returns how many had a value. */
async function confirm(expressions: string[]) {
  const header = PRELUDE + expressions.map((text, index) => `#define K${index} ${text}\n`).join("");
  const { declarations } = JSON.parse(modelToJson((await read(header)).model));
  const constants = declarations.filter(({ kind }) => kind === "constant");
  const checks = constants.map(({ name, type, value }) => {
    const spelling = type.name ?? type.id ?? "_Bool";
    const same = {
      integer: () =>
        `_Generic(${name}, ${spelling}: 1, default: 0) && (unsigned long long)(${name}) == ${BigInt.asUintN(64, BigInt(value.value))}ULL`,
      address: () => `(uintptr_t)(${name}) == ${value.value}ULL`,
      string: () =>
        `sizeof(${name}) == ${value.units.length + 1} * sizeof *(${name})${value.units.map((unit, index) => ` && (${name})[${index}] == (__typeof__(*(${name})))${unit}`).join("")}`,
      real: () => {
        const parse = { float: "strtof", double: "strtod", "long double": "strtold" }[type.name];
        return `_Generic(${name}, ${spelling}: 1, default: 0) && same(${name}, ${parse}("${value.value}", 0))`;
      },
    }[value.kind]();
    return `if (!(${same})) puts(${JSON.stringify(`${expressions[Number(name.slice(1))]} is not ${spelling} ${value.value}`)});`;
  });
  const same =
    "int same(long double a, long double b) { return (a != a && b != b) || (a == b && !signbit(a) == !signbit(b)); }";
  const workspace = new Workspace({
    "probe.c": `#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n${header}${same}\nint main(void) {\n${checks.join("\n")}\n}`,
  });
  await workspace.run(["gcc", "-w", "-fwrapv", "probe.c", "-o", "probe"]);
  expect(await workspace.run(["./probe"])).toBe("");
  return constants.length;
}

test("chosen expressions have gcc's type and value", async () => {
  const expressions = String.raw`
    0755 ; 0b101 ; 2147483648 ; 0x80000000 ; -2147483648 ; 0xffffffffffffffff ; 1u - 2 ; -1 < 1u ; -1L < 1u ; 1 << 31
    -7 / 2 ; -7 % 2 ; -8 >> 1 ; ~0ul ; (byte)-1 ; (byte)(300) ; (byte)1 - 2 ; (_Bool)0.5 ; (size_t)-1 ; (int)-2.9
    'a' ; '\377' ; '\x41' ; 'ab' ; L'é' ; u'\u20ac' ; '\'' ; 1 ? 2 : 3.0 ; 0 ?: 5 ; (1, 2) ; 0 && 1 / 0
    sizeof(struct s) ; sizeof "abc" ; sizeof(long[3]) ; _Alignof(long double) ; sizeof(((struct s *)0)->inner)
    offsetof(struct s, inner[1].a[2]) ; (size_t)&((struct s *)0)->inner ; SMALL + 1 ; HUGE_ONE ; -SMALL ; (enum e)1
    INT64_MIN ; UINT32_MAX ; UINT64_C(1) << 40 ; CHAR_MIN ; ULONG_MAX ; SIZE_MAX ; INT_FAST16_MAX ; USHRT_MAX
    0.1f ; 1e-320 ; 1e999 ; -0.0 ; 0x1.8p-2 ; 1.0L / 3 ; 3.14159265358979323846264L ; 16777217.0f ; 1.00000005960464478f ; 0.0 / 0.0 ; 5e-324 / 2
    FLT_MAX ; DBL_MIN ; LDBL_MAX ; DBL_EPSILON ; LDBL_MIN_10_EXP ; FLT_DIG ; FLT_TRUE_MIN ; __builtin_inff() ; (float)1e40
    "a" "b\n\0c" ; "\x41" "B" ; "é\u00e9" ; L"é" "x" ; u"\U0001F600" ; "" ; (void *)-1 ; (int *)8 + 1 ; NULL
    _Generic(1L, long: 1, default: 2) ; __builtin_types_compatible_p(byte, unsigned char) ; __builtin_bswap32(0x01020304) ; __builtin_clz(8)`
    .trim()
    .split(/ ; |\n +/);
  expect(await confirm(expressions)).toBe(expressions.length);
});

test("random expressions have gcc's type and value", async () => {
  const literal = fc.oneof(
    fc
      .tuple(
        fc.oneof(
          fc.bigInt(0n, 40n),
          fc.bigInt(0n, 2n ** 63n - 1n),
          fc.constantFrom(2n ** 31n - 1n, 2n ** 31n, 2n ** 32n - 1n),
        ),
        fc.constantFrom(10, 16, 8),
        fc.constantFrom("", "", "u", "L", "ul", "LL", "ULL"),
      )
      .map(([value, base, suffix]) => ({ 8: "0", 10: "", 16: "0x" })[base] + value.toString(base) + suffix),
    fc.constantFrom("'z'", "'\\200'", "SMALL", "HUGE_ONE", "sizeof(short)"),
  );
  const real = fc
    .tuple(fc.nat(), fc.nat(), fc.integer({ min: -45, max: 30 }), fc.constantFrom("", "f", "L"))
    .map(([a, b, power, suffix]) => `${a}.${b}e${power}${suffix}`);
  const binary = (left, operators: string, right) =>
    fc.tuple(left, fc.constantFrom(...operators.split(" ")), right).map((parts) => `(${parts.join(" ")})`);
  const prefixed = (prefixes: string[], operand) =>
    fc.tuple(fc.constantFrom(...prefixes), operand).map((parts) => parts.join(" "));
  const { whole, floating } = fc.letrec((tie) => ({
    whole: fc.oneof(
      { maxDepth: 4, depthSize: "xlarge" },
      literal,
      binary(tie("whole"), "+ - * / % & | ^ << >> < >= == && ||", tie("whole")),
      prefixed(
        ["-", "~", "!", "+", "(byte)", "(signed char)", "(short)", "(unsigned)", "(long)", "(uint64_t)", "(_Bool)"],
        tie("whole"),
      ),
      fc.tuple(tie("whole"), tie("whole"), tie("whole")).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
    ),
    floating: fc.oneof(
      { maxDepth: 3, depthSize: "xlarge" },
      real,
      binary(tie("floating"), "+ - * /", fc.oneof(tie("floating"), literal)),
      prefixed(["-", "(float)", "(double)", "(long double)"], tie("floating")),
    ),
  }));
  const any = fc.oneof(whole, whole, floating, binary(floating, "< ==", floating), prefixed(["(long)"], floating));
  const runs = Number(process.env.CONSTANT_RUNS ?? 1500);
  // The rest shift too far, divide by zero or overflow a conversion.
  expect(await confirm(fc.sample(any, { seed: 1, numRuns: runs }))).toBeGreaterThan(0.8 * runs);
});

test("a macro with no single value says why", async () => {
  const { named } = await read(`#ifndef GUARD\n#define GUARD
    #define EMPTY
    #define TYPE unsigned long
    #define SHIFT (1 << 32)
    #define DIVISION (1 / 0 + 1)
    #define HERE (__LINE__ + 1)
    #define LIST 1, 2
    #define INITIALISER { 0 }
    #define UNDECLARED (elsewhere | 1)
    #define VERSION 1.2.3
    #define GONE 1
    #undef GONE
    #endif`);
  expect(Object.values(named).map(({ name, kind, reason }) => `${name} ${kind}: ${reason}`)).toEqual([
    "GUARD marker: it is an include guard",
    "EMPTY marker: it is empty",
    "TYPE marker: it stands for a type, keyword or attribute",
    "SHIFT unsupported: it shifts a 32-bit value by 32",
    "DIVISION unsupported: it divides by zero",
    "HERE unsupported: its value depends on where or when it is used, through `__LINE__`",
    "LIST unsupported: it is a list, not one value",
    "INITIALISER unsupported: it is an initialiser or a block, not an expression",
    "UNDECLARED unsupported: `elsewhere` is not declared",
    "VERSION unsupported: `1.2.3` is not a number that fits a type of C",
  ]);
});
