import { spawnSync } from "node:child_process";
import { InputError, reasonOf } from "../diagnostics/diagnostic.js";

const TIME_LIMIT_MS = 30 * 60 * 1000;

export interface Finished {
  readonly succeeded: boolean;
  readonly stdout: string;
  /** With a line on the signal, if one ended the process. */
  readonly stderr: string;
}

export interface RunOptions {
  readonly input?: string;
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** Runs a program, never through a shell. Gives `undefined` if there is no such program. */
export function tryRun(
  [program, ...words]: readonly string[],
  { input, cwd, env }: RunOptions = {},
): Finished | undefined {
  if (!program) return undefined;
  const { error, status, signal, stdout, stderr } = spawnSync(program, words, {
    input: input ?? "",
    cwd,
    // Output is parsed, so it must not be translated.
    env: { ...process.env, LC_ALL: "C", ...env },
    encoding: "utf8",
    maxBuffer: 1 << 30,
    timeout: TIME_LIMIT_MS,
  });
  const code = error && "code" in error ? error.code : undefined;
  if (code === "ENOENT") return undefined;
  if (error && code !== "EPIPE") throw new InputError("tool-failed", `cannot run \`${program}\`: ${reasonOf(error)}`);
  return { succeeded: status === 0, stdout, stderr: signal ? `${stderr}\nended by ${signal}` : stderr };
}

/** Runs a program that must exist. `help` says how to get or name it. */
export function run(command: readonly string[], help: string, options?: RunOptions): Finished {
  const finished = tryRun(command, options);
  if (!finished)
    throw new InputError("tool-failed", `cannot run \`${command[0] ?? ""}\`: there is no such program`, { help });
  return finished;
}

/** Splits a command line into words, with a shell's quotes and backslashes but none of its expansions. */
export function splitWords(line: string): string[] {
  // On Windows, a backslash separates the parts of a path.
  const escape = process.platform === "win32" ? "(?!)()" : "\\\\(.)";
  const words = line.match(new RegExp(`(?:"[^"]*"|'[^']*'|${escape}|\\S)+`, "g")) ?? [];
  const quoting = new RegExp(`"([^"]*)"|'([^']*)'|${escape}`, "g");
  return words.map((word) =>
    word.replace(quoting, (_, double?: string, single?: string, escaped?: string) => double ?? single ?? escaped!),
  );
}
