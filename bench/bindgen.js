// isobind beside bindgen on the same declarations, with clang's parser alone as the floor. They run in turn as whole
// processes, and nothing is left from one run to the next. Names select rows, and RUNS sets the number of rounds.
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compileFlags, includeLines, inputArguments, libraryNamed } from "../test/support/libraries.js";
import { ISOBIND, median, printRow, scratchDirectory, timed } from "./measure.js";

const RUNS = Number(process.env.RUNS ?? 5);
// Debian's bindgen panics with libclang 19.
const ENVIRONMENT = { LIBCLANG_PATH: process.env.LIBCLANG_PATH ?? "/usr/lib/llvm-14/lib" };
/** `allowed` tells bindgen the files that isobind takes by default, or with `options`. */
const ROWS = [
  { name: "sqlite", allowed: ".*/sqlite3\\.h" },
  { name: "gsl", allowed: ".*/gsl/.*" },
  { name: "vulkan", allowed: ".*/(vulkan|vk_video)/.*" },
  { name: "lapacke", allowed: ".*/lapack[^/]*\\.h" },
  // Without the functions of lapack.h, which lapacke.h includes.
  { name: "lapacke.h", library: "lapacke", allowed: ".*/lapacke\\.h", options: ["--from", "lapacke.h"] },
  { name: "gtk", allowed: ".*/gtk/.*" },
];
const names = process.argv.slice(2);
const directory = scratchDirectory();
const read = (...path) => readFileSync(join(directory, ...path), "utf8");

/** isobind's and bindgen's. bindgen leaves out inline functions, and macros that name a function. */
function functionCounts() {
  const report = readdirSync(join(directory, "out")).find((name) => name.endsWith(".json"));
  const ours = JSON.parse(read("out", report)).declarations.filter(({ kind }) => kind === "function");
  return `${ours.length}/${read("out.rs").match(/extern "C" \{[^{}]*? pub fn /g).length}`;
}

printRow("seconds", "isobind", "bindgen", "clang", "bare node", "ratio", "functions", `(median of ${RUNS})`);
for (const row of ROWS.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const library = libraryNamed(row.library ?? row.name);
  writeFileSync(join(directory, "all.h"), includeLines(library));
  const flags = compileFlags(library);
  const commands = [
    [...ISOBIND, "fortran", ...inputArguments(library), ...(row.options ?? []), "-o", "out"],
    ["bindgen", "all.h", "--allowlist-file", row.allowed, "--no-rustfmt-bindings", "-o", "out.rs", "--", ...flags],
    ["clang-19", "-fsyntax-only", ...flags, "-x", "c", "all.h"],
    [process.execPath, "-e", ""],
  ];
  const rounds = Array.from({ length: RUNS }, () => {
    for (const output of ["out", "out.rs"]) rmSync(join(directory, output), { recursive: true, force: true });
    return commands.map((command) => timed(command, directory, ENVIRONMENT).seconds);
  });
  const seconds = commands.map((_, index) => median(rounds.map((round) => round[index])));
  printRow(row.name, ...[...seconds, seconds[0] / seconds[1]].map((number) => number.toFixed(2)), functionCounts());
}
