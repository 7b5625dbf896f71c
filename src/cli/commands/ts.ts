import type { Command } from "commander";

export function addTsCommand(program: Command): void {
  program.command("ts", { hidden: true });
}
