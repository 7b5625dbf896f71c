import { expect } from "vitest";
import type { Workspace } from "./workspace.js";

/** Each Fortran compiler with the C compiler of its family, and the flags under which generated code must be quiet. */
export const TOOLCHAINS = [
  {
    name: "gfortran",
    fc: ["gfortran", "-std=f2018", "-Wall", "-Wextra", "-Werror"],
    cc: ["gcc", "-Wall", "-Wextra", "-Werror"],
  },
  { name: "flang", fc: ["flang-22", "-Werror"], cc: ["clang-19", "-Wall", "-Wextra", "-Werror"] },
];

export type Toolchain = (typeof TOOLCHAINS)[number];

/** Compiles the three generated files of `module` in the workspace, and returns the objects. */
export async function compileBindings(
  workspace: Workspace,
  { fc, cc }: Toolchain,
  module: string,
  flags: { c?: string[]; fortran?: string[] } = {},
) {
  await workspace.run([...fc, ...(flags.fortran ?? []), "-c", `${module}_c.f90`, `${module}.f90`]);
  await workspace.run([...cc, "-I.", ...(flags.c ?? []), "-c", `${module}_shim.c`]);
  return [`${module}_c.o`, `${module}.o`, `${module}_shim.o`];
}

export const VALGRIND = [
  "valgrind",
  "-q",
  "--error-exitcode=99",
  "--leak-check=full",
  "--errors-for-leak-kinds=definite",
  "--show-leak-kinds=definite",
];

/**
 * Builds and runs a program in which each line `check EXPRESSION` must be true, and fails with the lines that were not.
 * The text starts after `program`, and may end with `contains` and internal procedures.
 */
export async function expectChecks(
  workspace: Workspace,
  { fc }: Toolchain,
  text: string,
  link: string[],
  runner: string[] = [],
) {
  const checks: string[] = [];
  const source = text.replace(/^\s*check (.*)$/gm, (_, expression) => {
    return `if ( &\n${expression} &\n) then; print "(a, i0)", "passed ", ${checks.push(expression) - 1}; end if`;
  });
  const program = source.includes("program checks") ? source : `program checks\n${source}\nend program`;
  workspace.write("checks.f90", program.replace(/^ *use m$/m, "$&\nuse iso_c_binding"));
  await workspace.run([fc[0], "-O2", "-g", "checks.f90", ...link, "-o", "checks"]);
  const output = await workspace.run([...runner, "./checks"]);
  expect(checks.length).toBeGreaterThan(0);
  expect(checks.filter((_, index) => !output.includes(`passed ${index}\n`))).toEqual([]);
}
