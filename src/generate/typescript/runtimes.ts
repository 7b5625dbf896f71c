export const RUNTIMES = ["koffi", "bun", "deno"] as const;

/** koffi runs on Node. */
export type Runtime = (typeof RUNTIMES)[number];

export interface Abilities {
  readonly title: string;
  /** Whether it passes structs by value. */
  readonly structs: boolean;
  readonly variadics: boolean;
  /** Whether it turns a result into a string before the call's arguments can be collected. */
  readonly decodesResults: boolean;
}

export const ABILITIES: Readonly<Record<Runtime, Abilities>> = {
  koffi: { title: "koffi", structs: true, variadics: true, decodesResults: true },
  bun: { title: "bun:ffi", structs: false, variadics: false, decodesResults: true },
  deno: { title: "Deno's FFI", structs: true, variadics: false, decodesResults: false },
};

export const EMITS = ["ts", "js"] as const;

export type Emit = (typeof EMITS)[number];
