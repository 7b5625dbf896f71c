import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { collect, InputError, reasonOf, type Result } from "../diagnostics/diagnostic.js";
import { looksGenerated, type GeneratedFile } from "../generate/output.js";

export interface WriteOptions {
  /** Replace files that isobind did not write. */
  readonly force?: boolean;
  /** Write nothing; only find what is out of date. */
  readonly dryRun?: boolean;
}

/**
 * Writes the files whose text has changed, and returns their paths. All are written beside their place before any is
 * moved into it, so a full disk leaves the earlier output whole.
 *
 * @example
 * const { value } = await generateFortran({ inputs: ["zlib.h"], module: "zlib" });
 * if (value) await writeFiles(value.files, "out");
 */
export function writeFiles(
  files: readonly GeneratedFile[],
  directory: string,
  options: WriteOptions = {},
): Promise<Result<string[]>> {
  return collect(() => {
    const changed = files
      .map(({ name, text }) => ({ path: join(directory, name), text }))
      .filter(({ path, text }) => needsWriting(path, text, options));
    if (!options.dryRun && changed.length > 0) replaceAll(changed, directory);
    return changed.map(({ path }) => path);
  });
}

function needsWriting(path: string, text: string, { force, dryRun }: WriteOptions): boolean {
  const existing = attempt(path, () => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats && !stats.isFile()) throw new Error("it exists and is not a file");
    return stats && readFileSync(path, "utf8");
  });
  if (existing && !force && !dryRun && !looksGenerated(existing)) {
    const help = "choose another directory with -o or another name with --module, or pass --force";
    throw new InputError("foreign-file", `\`${path}\` exists, and isobind did not write it`, { help });
  }
  return existing !== text;
}

function replaceAll(files: readonly { path: string; text: string }[], directory: string): void {
  const staged = (path: string): string => `${path}.${process.pid}.tmp`;
  attempt(directory, () => mkdirSync(directory, { recursive: true }));
  try {
    for (const { path, text } of files) attempt(path, () => writeFileSync(staged(path), text));
    for (const { path } of files) attempt(path, () => renameSync(staged(path), path));
  } finally {
    for (const { path } of files) rmSync(staged(path), { force: true });
  }
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError("unwritable-file", `cannot write \`${path}\`: ${reasonOf(error)}`);
  }
}
