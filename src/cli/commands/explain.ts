import { Option, type Command } from "commander";
import picocolors from "picocolors";
import type { Explanation } from "../../api/explain.js";
import { CATALOGUE } from "../../diagnostics/catalogue.js";
import { printJson, refusal, usesColour } from "../terminal.js";

export function addExplainCommand(program: Command): void {
  program
    .command("explain")
    .description("explain a diagnostic code, or list them all")
    .argument("[code]", "a code such as missing-value")
    .addOption(new Option("--format <format>", "the form of the output").choices(["text", "json"]).default("text"))
    .action(async (code: string | undefined, { format }: { format: string }) => {
      if (code === undefined) return format === "json" ? printJson(CATALOGUE) : void process.stdout.write(listing());
      const { explain } = await import("../../api/explain.js");
      const { value, diagnostics } = await explain(code);
      if (!value) throw refusal(diagnostics, format);
      if (format === "json") printJson(value);
      else process.stdout.write(textOf(value));
    });
}

function listing(): string {
  const entries = Object.entries(CATALOGUE).sort(([a], [b]) => (a < b ? -1 : 1));
  const width = Math.max(...entries.map(([code]) => code.length));
  return entries
    .map(([code, { severity, summary }]) => `${code.padEnd(width)}  ${severity.padEnd(7)}  ${summary}\n`)
    .join("");
}

function textOf({ code, severity, summary, text, page }: Explanation): string {
  const { bold } = picocolors.createColors(usesColour(process.stdout));
  const prose = text.replace(/\[([^\]\n]+)\]\(([^)\s]+)\)/g, "$1 ($2)").replace(/^```.*\n?/gm, "");
  const paragraphs = [bold(`${severity}[${code}]: ${summary}`), ...(prose === summary ? [] : [prose]), `See ${page}`];
  return `${paragraphs.join("\n\n")}\n`;
}
