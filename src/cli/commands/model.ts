import type { Command } from "commander";
import { modelToJson } from "../../model/model-json.js";
import { addFortranFlags } from "../fortran-flags.js";
import { addInputFlags, type CommonFlags } from "../input-flags.js";
import { printDiagnostics, setExitStatus } from "../terminal.js";

export function addModelCommand(program: Command): void {
  const command = program.command("model").description("print the model of the inputs as versioned JSON");
  const inputOptions = addInputFlags(
    command,
    "C headers or Fortran files: paths, directories, or names on the include path",
    ["json", "text"],
  );
  const fortranOptions = addFortranFlags(command);
  command.action(async () => {
    const { readModel } = await import("../../api/read-model.js");
    const { value, diagnostics } = await readModel({ ...inputOptions(), ...fortranOptions() });
    printDiagnostics(diagnostics);
    if (value) process.stdout.write(modelToJson(value));
    setExitStatus(value !== undefined, diagnostics, command.opts<CommonFlags>().strict);
  });
}
