import { expect } from "vitest";
import { descriptorDirectory } from "./descriptor-directory.js";
import { VALGRIND, type Toolchain } from "./fortran.js";
import { Workspace } from "./workspace.js";

/**
 * Generates the shim `m` for the Fortran `inputs`, unless it is there, and links it with them and with `others` as
 * `main`. The generated files must compile without warnings.
 */
export async function buildWithShim(
  workspace: Workspace,
  { name, fc, cc }: Toolchain,
  inputs: string[],
  others: string[],
  { module = "m", flags = [] as string[], fortranFlags = [] as string[], generate = true } = {},
) {
  if (generate) await workspace.generate("shim", ...inputs, "-m", module);
  const c = [...cc, "-gdwarf-4", "-I.", ...flags, ...(name === "flang" ? [`-I${descriptorDirectory(fc)}`] : [])];
  const fortran = [fc[0], "-w", ...(name === "gfortran" ? ["-ffree-line-length-none"] : []), ...flags];
  await workspace.run([...fortran, "-c", ...inputs]);
  await workspace.run([...fc, ...flags, ...fortranFlags, "-c", `${module}_shim.f90`]);
  await workspace.run([...c, "-std=c11", "-pedantic", "-c", `${module}_shim.c`, "-o", "shim-c.o"]);
  for (const file of others) await workspace.run([...(file.endsWith(".c") ? c : fortran), "-c", file]);
  const objects = [...inputs, ...others, `${module}_shim.f90`].map((file) => file.replace(/^.*\/|\.\w+$/g, "") + ".o");
  await workspace.run([fc[0], ...flags, ...objects, "shim-c.o", "-pthread", "-o", "main"]);
}

const PRELUDE = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "m.h"
`;

/** Builds C in which each line `check EXPRESSION` must be true, and runs it under valgrind. */
export async function expectCChecks(
  toolchain: Toolchain,
  files: Record<string, string>,
  c: string,
  { runner = VALGRIND, flags = [] as string[], fortranFlags = [] as string[] } = {},
) {
  const checks: string[] = [];
  const main = c.replace(/^\s*check (.*)$/gm, (_, expression) => {
    return `if (${expression}) puts("passed ${checks.push(expression) - 1}");`;
  });
  const workspace = new Workspace({ ...files, "main.c": PRELUDE + main });
  const hasConfig = "isobind.config.json" in files;
  if (hasConfig) await workspace.generate("generate");
  const inputs = Object.keys(files).filter((file) => /\.f\d*$/i.test(file));
  await buildWithShim(workspace, toolchain, inputs, ["main.c"], { flags, fortranFlags, generate: !hasConfig });
  const output = await workspace.run([...runner, "./main"]);
  expect(checks.length).toBeGreaterThan(0);
  expect(checks.filter((_, index) => !output.includes(`passed ${index}\n`))).toEqual([]);
  return workspace;
}
