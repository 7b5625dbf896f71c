import { collect, diagnostic, InputError, type Result } from "../diagnostics/diagnostic.js";
import { generateHeaderFiles } from "../generate/c/header.js";
import type { Generated } from "../generate/output.js";
import { readFortranInputs, selectedInterface, sortInputs, type SourceOptions } from "./fortran-input.js";
import { moduleNameOf } from "./module-name.js";

export interface HeaderOptions extends SourceOptions {
  /** By default, the name of the first input. */
  readonly module?: string;
}

/**
 * Generates `M.h` and `M.report.json` for all that has BIND(C) in Fortran source. Nothing is written.
 *
 * @example
 * const { value, diagnostics } = await generateHeader({ inputs: ["src"], module: "solver" });
 * if (value) await writeFiles(value.files, "include");
 */
export function generateHeader(options: HeaderOptions): Promise<Result<Generated>> {
  return collect((diagnostics) => {
    const module = moduleNameOf(options.module, options.inputs);
    const inputs = sortInputs(options);
    const fortran = readFortranInputs(options, inputs, diagnostics);
    const [other] = inputs.namedC;
    if (other !== undefined)
      throw new InputError("invalid-option", `\`${other}\` is not a Fortran file or a directory`);
    const model = selectedInterface(fortran, options, diagnostics);
    if (model.declarations.length > 0 && model.declarations.every(({ kind }) => kind === "constant"))
      diagnostics.push(diagnostic("nothing-selected", "nothing that has BIND(C) was selected"));
    return generateHeaderFiles(model, module, diagnostics);
  });
}
