import { collect, InputError, type Diagnostic, type Result } from "../diagnostics/diagnostic.js";
import type { Generated } from "../generate/output.js";
import type { Annotations } from "../generate/plan/annotations.js";
import { generateFromC } from "../generate/typescript/generator.js";
import { EMITS, RUNTIMES, type Emit, type Runtime } from "../generate/typescript/runtimes.js";
import { readCLibrary } from "./c-library.js";
import type { SourceOptions } from "./fortran-input.js";
import { moduleNameOf } from "./module-name.js";

export interface TypeScriptOptions extends SourceOptions, Annotations {
  /** By default, the name of the first input. */
  readonly module?: string;
  /** By default, koffi, which is for Node. */
  readonly runtime?: Runtime;
  /** "js" gives `M.mjs` and `M.d.mts` in place of `M.ts`. */
  readonly emit?: Emit;
  /** Names as for `-l`, or paths. Functions that none of them exports are left out of the shim. */
  readonly libs?: readonly string[];
}

/**
 * Generates `M.ts`, its shim and `M.report.json` from C headers or from Fortran. Nothing is written.
 *
 * @example
 * const { value } = await generateTypeScript({ inputs: ["zlib.h"], module: "zlib", runtime: "bun" });
 * if (value) await writeFiles(value.files, "out");
 */
export function generateTypeScript(options: TypeScriptOptions): Promise<Result<Generated>> {
  return collect((diagnostics) => buildTypeScript(options, diagnostics));
}

export async function buildTypeScript(options: TypeScriptOptions, diagnostics: Diagnostic[]): Promise<Generated> {
  const module = moduleNameOf(options.module, options.inputs);
  const runtime = chosen("runtime", options.runtime, RUNTIMES);
  const emit = chosen("emit", options.emit, EMITS);
  const library = await readCLibrary(options, diagnostics);
  const generated = generateFromC(
    { ...library, module, runtime, annotations: options, exported: library.libraries?.symbols },
    diagnostics,
  );
  if (emit === "ts") return generated;
  const { toJavaScript } = await import("../generate/typescript/compiler.js");
  const [source, ...others] = generated.files;
  return { ...generated, files: [...toJavaScript(source!), ...others] };
}

/** The first choice is the default. */
function chosen<Choice extends string>(option: string, given: Choice | undefined, choices: readonly Choice[]): Choice {
  if (given === undefined || choices.includes(given)) return given ?? choices[0]!;
  throw new InputError("invalid-option", `\`${option}\` cannot be \`${given}\``, { help: `use ${choices.join(", ")}` });
}
