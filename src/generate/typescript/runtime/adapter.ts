// Stands for koffi.ts, bun.ts or deno.ts, one of which takes this file's place in a generated module.
import type { Ffi } from "./contract.js";

export declare const ffi: Ffi;
