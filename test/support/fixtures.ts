import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, Workspace } from "./workspace.js";

/** A workspace with `NAME.h` and `libNAME.so`. clang optimises on what the ABI promises, so it builds the library. */
export async function fixtureLibrary(name: string) {
  const workspace = new Workspace(
    Object.fromEntries(
      [".h", ".c"].map((ending) => [name + ending, readFileSync(join(ROOT, "test/fixtures", name + ending))]),
    ),
  );
  await workspace.run(["clang-19", "-O2", "-shared", "-fPIC", `${name}.c`, "-o", `lib${name}.so`, "-lm"]);
  return { workspace, link: [`./lib${name}.so`] };
}
