import { describe, expect, test } from "vitest";
import { IS_LONG } from "./differential/campaign.js";
import { TOOLCHAINS } from "./support/fortran.js";
import { compileFlags, functionsOf, LIBRARIES } from "./support/libraries.js";
import { expectVerified } from "./support/real-libraries.js";
import { Workspace } from "./support/workspace.js";

const [gnu] = TOOLCHAINS;

// LAPACKE's wrappers take a minute, and those for one precision stand for all four.
const SLICES = IS_LONG ? {} : { lapacke: ["--block", "LAPACKE?_[sdc].*"] };

describe.each(LIBRARIES)("$name", (library) => {
  test("with no config, every function is bound, and the shim compiles without warnings", async () => {
    const workspace = new Workspace();
    const flags = compileFlags(library);
    // Without --pkg-config, no library's symbols are read, so nothing is left out.
    await workspace.generate("fortran", ...library.headers, ...flags.filter((flag) => /^-[ID]/.test(flag)), "-m", "m");
    const entries = JSON.parse(workspace.read("m.report.json")).declarations;
    const statusOf = new Map(
      entries.filter(({ kind }) => kind === "function").map(({ name, status }) => [name, status]),
    );

    const functions = functionsOf(library, workspace.path);
    const plain = functions.filter(([, isPlain]) => isPlain);
    expect([functions.length, plain.length]).toEqual([library.functions, library.plain]);
    expect(functions.filter(([name]) => !["bound", "shimmed"].includes(statusOf.get(name)))).toEqual([]);
    expect(plain.filter(([name]) => statusOf.get(name) === "bound").length).toBeGreaterThanOrEqual(
      0.99 * library.plain,
    );
    expect(entries.filter(({ status, reason, remedy }) => status === "skipped" && !(reason && remedy))).toEqual([]);

    // The next test compiles all that the library exports, which is slow to do twice for the largest.
    if (IS_LONG || library.functions < 500) await workspace.run([...gnu.fc, "-c", "m_c.f90", "m.f90"]);
    for (const { cc } of TOOLCHAINS) await workspace.run([...cc, ...flags, "-c", "m_shim.c"]);
  });

  test("compiles without warnings, links, and agrees with C", () =>
    expectVerified(new Workspace(), library, gnu.fc.join(" "), SLICES[library.name]));
});
