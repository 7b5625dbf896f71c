// What becomes of the functions that gcc finds in each library, with no config and no symbols read.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compileFlags, functionsOf, LIBRARIES } from "../test/support/libraries.js";
import { ISOBIND, scratchDirectory, timed } from "./measure.js";

const directory = scratchDirectory();
const row = (name, ...cells) => console.log(name.padEnd(10), ...cells.map((cell) => String(cell).padStart(9)));

row("library", "functions", "callable", "plain", "direct");
for (const library of LIBRARIES) {
  const flags = compileFlags(library).filter((flag) => /^-[ID]/.test(flag));
  timed([...ISOBIND, "fortran", ...library.headers, ...flags, "-m", "m"], directory);
  const { declarations } = JSON.parse(readFileSync(join(directory, "m.report.json"), "utf8"));
  const statusOf = new Map(
    declarations.filter(({ kind }) => kind === "function").map(({ name, status }) => [name, status]),
  );
  const functions = functionsOf(library, directory);
  const plain = functions.filter(([, isPlain]) => isPlain);
  const count = (list, ...statuses) => list.filter(([name]) => statuses.includes(statusOf.get(name))).length;
  row(library.name, functions.length, count(functions, "bound", "shimmed"), plain.length, count(plain, "bound"));
}
