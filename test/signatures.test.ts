import fc from "fast-check";
import { expect, test } from "vitest";
import { compileBindings, TOOLCHAINS } from "./support/fortran.js";
import { Workspace } from "./support/workspace.js";

const RUNS = Number(process.env.SIGNATURE_RUNS ?? 80);

/** Each scalar type with a way to write the small number `n` in it. */
const SCALARS = {
  "signed char": (n) => `${-n}_c_signed_char`,
  short: (n) => `${-n}_c_short`,
  int: (n) => `${-n}`,
  long: (n) => `${-n}_c_long`,
  float: (n) => `${-n}.0`,
  double: (n) => `${-n}d0`,
  "float _Complex": (n) => `(${-n}.0, 1.0)`,
  "double _Complex": (n) => `(${-n}d0, 1d0)`,
};
const scalar = fc.constantFrom(...Object.keys(SCALARS));
const member = fc.record({ type: scalar, length: fc.constantFrom(0, 0, 0, 1, 2, 3) });
const record = fc.record({
  keyword: fc.constantFrom("struct", "struct", "struct", "union", "struct __attribute__((packed))"),
  members: fc.array(member, { minLength: 1, maxLength: 4 }),
});
const signature = fc.record({
  record,
  parameters: fc.array(fc.option(scalar, { freq: 3 }), { minLength: 1, maxLength: 12 }),
});

/**
 * A function that takes scalars and a record by value, checks each in C, and returns the record. Fortran fills the
 * record and checks the result through C functions that take a pointer, so only the calling convention is in doubt.
 */
function programFor({ record: { keyword, members }, parameters }, index: number) {
  const [type, name] = [`r${index}`, `f${index}`];
  const fields = members.map(
    ({ type: memberType, length }, position) => `${memberType} m${position}${length ? `[${length}]` : ""};`,
  );
  const leaves = members
    .slice(0, keyword === "union" ? 1 : undefined)
    .flatMap(({ length }, position) =>
      length ? Array.from({ length }, (_, at) => `m${position}[${at}]`) : `m${position}`,
    );
  const prototype = `${type} ${name}(${parameters.map((each, position) => `${each ?? type} a${position}`).join(", ")})`;
  const checks = parameters.map((each, position) =>
    each ? `__real__ a${position} == ${-position - 1}` : `${name}_holds(&a${position})`,
  );
  return {
    header: `typedef ${keyword} { ${fields.join(" ")} } ${type};\nvoid ${name}_fill(${type} *r);\nint ${name}_holds(const ${type} *r);\n${prototype};\n`,
    c: `void ${name}_fill(${type} *r) { ${leaves.map((leaf, at) => `r->${leaf} = ${at + 3};`).join(" ")} }
      int ${name}_holds(const ${type} *r) { return ${leaves.map((leaf, at) => `r->${leaf} == ${at + 3}`).join(" && ")}; }
      ${prototype} { ${type} r = { 0 }; if (${checks.join(" && ")}) ${name}_fill(&r); return r; }\n`,
    fortran: `block\ntype(${type}) :: r, back\ncall ${name}_fill(r)
      back = ${name}( &\n${parameters.map((each, position) => (each ? SCALARS[each](position + 1) : "r")).join(", &\n")})
      if (${name}_holds(back) == 1) print "(a)", "${name}"\nend block\n`,
  };
}

test.each(TOOLCHAINS)("random records and scalars arrive and return intact under $name", async (toolchain) => {
  const programs = fc.sample(signature, { seed: 1, numRuns: RUNS }).map(programFor);
  const workspace = new Workspace({
    "a.h": programs.map(({ header }) => header).join(""),
    "a.c": `#include "a.h"\n${programs.map(({ c }) => c).join("")}`,
    "main.f90": `use m\nimplicit none\n${programs.map(({ fortran }) => fortran).join("")}end`,
  });
  await workspace.generate("fortran", "a.h", "-m", "m", "--strict");
  await workspace.run(["clang-19", "-O1", "-w", "-c", "a.c", "-o", "library.o"]);
  await workspace.run([
    toolchain.fc[0],
    "main.f90",
    ...(await compileBindings(workspace, toolchain, "m")),
    "library.o",
    "-o",
    "main",
  ]);
  const intact = (await workspace.run(["./main"])).split("\n");
  expect(programs.filter((_, index) => !intact.includes(`f${index}`)).map(({ header }) => header)).toEqual([]);
});
