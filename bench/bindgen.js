// isobind beside bindgen on the same headers, with clang's parser alone as the floor. They run in turn as whole
// processes, and nothing is left from one run to the next. Names select libraries, and RUNS sets the number of rounds.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compileFlags, includeLines, inputArguments, libraryNamed } from "../test/support/libraries.js";
import { ISOBIND, median, printRow, scratchDirectory, timed } from "./measure.js";

const RUNS = Number(process.env.RUNS ?? 7);
// Debian's bindgen panics with libclang 19.
const ENVIRONMENT = { LIBCLANG_PATH: process.env.LIBCLANG_PATH ?? "/usr/lib/llvm-14/lib" };
const names = process.argv.length > 2 ? process.argv.slice(2) : ["sqlite", "gsl", "vulkan", "lapacke", "gtk"];
const directory = scratchDirectory();

printRow("seconds", "isobind", "bindgen", "clang", "bare node", "ratio", `(median of ${RUNS})`);
for (const library of names.map(libraryNamed)) {
  writeFileSync(join(directory, "all.h"), includeLines(library));
  const flags = compileFlags(library);
  const allowed = ["--allowlist-file", `.*${library.own.source.replaceAll("\\/", "/")}.*`];
  const commands = [
    [...ISOBIND, "fortran", ...inputArguments(library), "-o", "out"],
    ["bindgen", "all.h", ...allowed, "--no-rustfmt-bindings", "-o", "out.rs", "--", ...flags],
    ["clang-19", "-fsyntax-only", ...flags, "-x", "c", "all.h"],
    [process.execPath, "-e", ""],
  ];
  const rounds = Array.from({ length: RUNS }, () => {
    for (const output of ["out", "out.rs"]) rmSync(join(directory, output), { recursive: true, force: true });
    return commands.map((command) => timed(command, directory, ENVIRONMENT).seconds);
  });
  const seconds = commands.map((_, index) => median(rounds.map((round) => round[index])));
  printRow(library.name, ...[...seconds, seconds[0] / seconds[1]].map((number) => number.toFixed(2)));
}
