import { InputError } from "../diagnostics/diagnostic.js";
import type { FileHost } from "../diagnostics/file-host.js";
import { displayText, readText } from "../diagnostics/read-text.js";
import { splitWords } from "./process.js";

const MAX_RESPONSE_FILES = 1000;

/**
 * Replaces each `@FILE` by the words in that file, as gcc does: they may be quoted, may name further files, and the
 * word stays as it is if there is no such file. In a file that ends in `.lines`, each line is one word, unquoted.
 */
export function expandResponseFiles(
  words: readonly string[],
  host: FileHost,
  pathOf = (path: string): string => path,
): string[] {
  let count = 0;
  const expand = (word: string): string[] => {
    const path = /^@./.test(word) ? pathOf(word.slice(1)) : undefined;
    if (path === undefined || !host.kindOf(path)) return [word];
    if (++count > MAX_RESPONSE_FILES) {
      const message = `\`${word}\` comes after ${MAX_RESPONSE_FILES} other files of arguments`;
      throw new InputError("limit-exceeded", message, { help: "a file must not name itself" });
    }
    const text = displayText(readText(host, path));
    return path.endsWith(".lines")
      ? text.split("\n").filter(Boolean)
      : splitWords(text.replace(/^[ \t]*#.*|\\\n/gm, "")).flatMap(expand);
  };
  return words.flatMap(expand);
}
