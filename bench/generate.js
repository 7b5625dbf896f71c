// The time and memory of `isobind fortran` as a whole process, with all four files written. Names select libraries.
import { inputArguments, LIBRARIES } from "../test/support/libraries.js";
import { measureIsobind, printRow, scratchDirectory } from "./measure.js";

const RUNS = 5;
const names = process.argv.slice(2);
const directory = scratchDirectory();

printRow("library", "seconds", "peak MB", `(median of ${RUNS})`);
for (const library of LIBRARIES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const { seconds, megabytes } = measureIsobind(["fortran", ...inputArguments(library), "-o", "out"], directory, RUNS);
  printRow(library.name, seconds.toFixed(2), megabytes.toFixed(0));
}
