import { expect } from "vitest";
import { inputArguments } from "./libraries.js";
import type { Workspace } from "./workspace.js";

/** Has isobind compile all three files against the real library, link them, and compare every fact with C. */
export async function expectVerified(workspace: Workspace, library, fc: string, more: string[] = []) {
  const libs = (library.libs ?? []).flatMap((name) => ["--lib", name]);
  const output = await workspace.generate(
    "verify",
    ...inputArguments(library),
    ...libs,
    "-m",
    "m",
    "-o",
    "fresh",
    "--fc",
    fc,
    "--strict",
    "--format",
    "json",
    ...more,
  );
  const [result] = JSON.parse(output).results;
  expect(result.agrees).toBe(true);
  expect(result.compared).toBeGreaterThan(0);
}
