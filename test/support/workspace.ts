import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";

export const ROOT = join(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli.js");

// isobind opens no connection, and Node would spend a third of a short run on reading these certificates.
const QUICK_START = { NODE_EXTRA_CA_CERTS: "" };

const directories: string[] = [];
afterAll(() => {
  if (process.env.KEEP_TEST_FILES) return;
  for (const directory of directories) rmSync(directory, { recursive: true, force: true });
});

/** A scratch directory with files in it, where commands run. A program that is missing fails the test. */
export class Workspace {
  readonly path = mkdtempSync(join(tmpdir(), "isobind-test-"));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    directories.push(this.path);
    for (const [name, content] of Object.entries(files)) this.write(name, content);
  }

  write(name: string, content: string | Uint8Array) {
    mkdirSync(dirname(join(this.path, name)), { recursive: true });
    writeFileSync(join(this.path, name), content);
  }

  read(name: string) {
    return readFileSync(join(this.path, name), "utf8");
  }

  /** Runs a command that may fail. */
  attempt([program, ...words]: string[], env: Record<string, string> = {}) {
    return new Promise<{ status: number; stdout: string; stderr: string }>((resolve, reject) => {
      const options = { cwd: this.path, env: { ...process.env, LC_ALL: "C", ...env }, maxBuffer: 1 << 30 };
      execFile(program, words, options, (error, stdout, stderr) => {
        if (typeof error?.code === "string") reject(error);
        else resolve({ status: error ? (error.code ?? 128) : 0, stdout, stderr });
      });
    });
  }

  /** Runs a command that must succeed, and returns its output. */
  async run(command: string[], env?: Record<string, string>) {
    const { status, stdout, stderr } = await this.attempt(command, env);
    if (status !== 0)
      throw new Error(`${command.join(" ")} exited with ${status}:\n${(stderr + stdout).slice(0, 3000)}`);
    return stdout;
  }

  isobind(...words: string[]) {
    return this.attempt([process.execPath, CLI, ...words], QUICK_START);
  }

  /** Runs isobind, which must succeed. */
  generate(...words: string[]) {
    return this.run([process.execPath, CLI, ...words], QUICK_START);
  }
}
