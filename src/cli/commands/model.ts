import type { Command } from "commander";
import { addInputFlags, type CommonFlags } from "../input-flags.js";
import { printDiagnostics, setExitStatus } from "../terminal.js";

export function addModelCommand(program: Command): void {
  const command = program.command("model").description("print the model of the inputs as versioned JSON");
  const inputOptions = addInputFlags(command, "C headers: paths, directories, or names on the include path", [
    "json",
    "text",
  ]);
  command.action(async () => {
    const { readModel, modelToJson } = await import("../../index.js");
    const { value, diagnostics } = await readModel(inputOptions());
    printDiagnostics(diagnostics);
    if (value) process.stdout.write(modelToJson(value));
    setExitStatus(value !== undefined, diagnostics, command.opts<CommonFlags>().strict);
  });
}
