import type { Command } from "commander";

export function addShimCommand(program: Command): void {
  program.command("shim", { hidden: true });
}
