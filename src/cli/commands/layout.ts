import type { Command } from "commander";
import { addInputFlags, type CommonFlags } from "../input-flags.js";
import { memoryMap } from "../memory-map.js";
import { printDiagnostics, printJson, setExitStatus } from "../terminal.js";

export function addLayoutCommand(program: Command): void {
  const command = program.command("layout").description("show the size, alignment, offsets and padding of records");
  const inputOptions = addInputFlags(command, "C headers: paths, directories, or names on the include path");
  command.action(async () => {
    const { readModel, recordLayouts } = await import("../../index.js");
    const { format, strict } = command.opts<CommonFlags>();
    const { value, diagnostics } = await readModel(inputOptions());
    printDiagnostics(diagnostics);
    setExitStatus(value !== undefined, diagnostics, strict);
    if (!value) return;
    const records = recordLayouts(value);
    if (format === "json") printJson({ target: value.target.triple, records });
    else process.stdout.write(records.map(memoryMap).join("\n") || "no complete record was selected\n");
  });
}
