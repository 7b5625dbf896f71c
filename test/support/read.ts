import { memoryHost, nodeHost, readModel, type InputOptions } from "isobind";
import { expect } from "vitest";

/** Reads one header that is held in memory, with no C compiler unless the options name one. */
export function tryRead(source: string | Uint8Array, options: Partial<InputOptions> = {}) {
  const host = memoryHost({ "input.h": source }, nodeHost);
  return readModel({ inputs: ["input.h"], cc: false, target: "x86_64-linux-gnu", host, ...options });
}

/** The same for a header that must read cleanly. Gives the model, and its declarations by name or id. */
export async function read(source: string | Uint8Array, options: Partial<InputOptions> = {}) {
  const { value: model, diagnostics } = await tryRead(source, options);
  expect(diagnostics).toEqual([]);
  const named = Object.fromEntries(
    model.declarations.map((declaration) => [declaration.name ?? declaration.id, declaration]),
  );
  return { model, named };
}
