import { dirname, isAbsolute, join, normalize } from "node:path";
import { diagnostic, InputError, type Diagnostic, type SourceLocation } from "../diagnostics/diagnostic.js";
import type { FileHost } from "../diagnostics/file-host.js";
import { readText } from "../diagnostics/read-text.js";
import { describeSearch } from "./include-errors.js";

const MAX_INCLUDE_DEPTH = 50;
const MAX_INCLUDED_FILES = 10_000;
const MAX_INCLUDED_CHARACTERS = 64 * 1024 * 1024;

/** Finds and loads what one Fortran file includes, by INCLUDE or by `#include`. */
export class FortranIncludes {
  /** Every file that was included, however deeply. */
  readonly paths: string[] = [];
  private depth = 0;
  private characters = 0;

  constructor(
    private readonly host: FileHost,
    private readonly root: string,
    private readonly directories: readonly string[],
    private readonly diagnostics: Diagnostic[],
  ) {}

  /** Hands the file to `read`. If there is no such file, reports that and returns false. */
  include(
    name: string,
    location: SourceLocation,
    severity: Diagnostic["severity"],
    read: (path: string, text: string) => void,
  ): boolean {
    const searched = [...new Set([dirname(location.file), dirname(this.root), ...this.directories])];
    const candidates = isAbsolute(name) ? [normalize(name)] : searched.map((directory) => join(directory, name));
    const path = candidates.find((candidate) => this.host.kindOf(candidate) === "file");
    if (path === undefined) {
      const help = `add its directory with -I DIR\n${describeSearch(searched)}`;
      const message = `cannot find the included file \`${name}\``;
      this.diagnostics.push(diagnostic("missing-include", message, { severity, location, help }));
      return false;
    }
    if (this.depth >= MAX_INCLUDE_DEPTH || this.paths.push(path) > MAX_INCLUDED_FILES) {
      const message = `\`${name}\` is included more than ${MAX_INCLUDE_DEPTH} deep, or after ${MAX_INCLUDED_FILES} other inclusions`;
      throw new InputError("limit-exceeded", message, { location, help: "a file must not include itself" });
    }
    const text = readText(this.host, path, location);
    if ((this.characters += text.length) > MAX_INCLUDED_CHARACTERS) {
      const message = `the included files have more than ${MAX_INCLUDED_CHARACTERS} characters in all`;
      throw new InputError("limit-exceeded", message, { location });
    }
    this.depth++;
    read(path, text);
    this.depth--;
    return true;
  }
}
