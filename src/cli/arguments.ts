// Prepares the command line for the parser, which knows neither `@FILE` nor flags such as `-isystem`.
import { InputError } from "../diagnostics/diagnostic.js";
import { compilerFlagLength } from "../toolchain/compiler-flags.js";
import { expandResponseFiles } from "../toolchain/response-files.js";
import { recordedHost } from "./recorded-host.js";
import { refusal } from "./terminal.js";

/** isobind's own options with a dash too few, which must not pass for a compiler's `-f` flags. */
const MISTYPED = /^-(force|format|from|fc|flags-of|fixed-line-length)(=|$)/;

/** Takes and returns what `process.argv` holds. Each word of a compiler's flag becomes a `--compiler-flag`. */
export function expandArguments(argv: readonly string[]): string[] {
  let words: string[];
  try {
    words = expandResponseFiles(argv.slice(2), recordedHost);
  } catch (error) {
    throw error instanceof InputError ? refusal([error.diagnostic]) : error;
  }
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  for (let index = 1, left = 0; index < end; index++) {
    left ||= MISTYPED.test(words[index]!) ? 0 : compilerFlagLength(words[index]!);
    if (left === 0) continue;
    words[index] = `--compiler-flag=${words[index]!}`;
    left--;
  }
  return [...argv.slice(0, 2), ...words];
}
