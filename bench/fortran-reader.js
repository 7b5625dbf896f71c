// The speed of the Fortran reader: from text to a model, with names and kinds resolved.
// Usage: node bench/fortran-reader.js [directory of further Fortran ...]
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { generateFortran, memoryHost, nodeHost, readModel } from "isobind";
import { libraryNamed } from "../test/support/libraries.js";

const RUNS = 9;

async function generated(name) {
  const { headers, pkgConfig } = libraryNamed(name);
  const { value } = await generateFortran({ inputs: headers, pkgConfig: pkgConfig && [pkgConfig], module: name });
  return Object.fromEntries(
    value.files.filter((file) => file.name.endsWith(".f90")).map((file) => [file.name, file.text]),
  );
}

function filesIn(directory) {
  const names = readdirSync(directory, { recursive: true }).filter((name) => /\.f(90|03|08)?$/i.test(name));
  return Object.fromEntries(
    names.map((name) => [join(directory, name), readFileSync(join(directory, name), "latin1")]),
  );
}

async function measure(label, files, host = memoryHost(files)) {
  const lines = Object.values(files).reduce((total, text) => total + text.split("\n").length, 0);
  const options = { inputs: Object.keys(files), host, cc: false };
  const [seconds, cpuSeconds] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    const [start, cpuStart] = [performance.now(), process.cpuUsage()];
    const { value, diagnostics } = await readModel(options);
    const { user, system } = process.cpuUsage(cpuStart);
    seconds.push((performance.now() - start) / 1000);
    cpuSeconds.push((user + system) / 1e6);
    if (!value) throw new Error(diagnostics.at(-1).message);
  }
  const median = (times) => times.toSorted((a, b) => a - b)[RUNS >> 1];
  const rates = [seconds[0], median(seconds), median(cpuSeconds)].map((time) => lines / time);
  console.log(
    label.padEnd(28),
    ...[lines, ...rates].map((number) => Math.round(number).toLocaleString("en").padStart(10)),
  );
}

// CPU time counts the garbage collector's threads too, and depends less on what else the machine is doing.
console.log(
  "lines a second".padEnd(28),
  ...["lines", "first run", "median", "of CPU"].map((title) => title.padStart(10)),
);
for (const name of ["gtk", "gsl", "lapacke"]) {
  const files = await generated(name);
  await measure(`${name}, both modules`, files);
  await measure(`${name}, interfaces only`, { "exact.f90": files[`${name}_c.f90`] });
}
for (const directory of process.argv.slice(2)) await measure(directory, filesIn(directory), nodeHost);
