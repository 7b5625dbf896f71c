import { InputError } from "./diagnostic.js";
import type { FileHost } from "./file-host.js";
import { readText } from "./read-text.js";

/** Gives the lines of a file, which is read once. One that cannot be read has none. */
export function sourceLines(host: FileHost): (file: string) => readonly string[] {
  const cache = new Map<string, string[]>();
  return (file) => {
    if (!cache.has(file)) {
      try {
        cache.set(file, host.kindOf(file) === "file" ? readText(host, file).split("\n") : []);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        cache.set(file, []);
      }
    }
    return cache.get(file)!;
  };
}
