// How many planted mismatches `isobind check` catches in the generated bindings of real libraries.
// Usage: node bench/check-mutations.js [seed] [library ...]
import { generateFortran } from "isobind";
import { LIBRARIES } from "../test/support/libraries.js";
import { mutationTrial } from "../test/support/mutations.js";

const [seed = "1", ...names] = process.argv.slice(2);
const all = [];
const row = (label, mutants) => {
  const caught = mutants.filter((mutant) => mutant.caught).length;
  console.log(
    `${label.padEnd(18)} ${String(caught).padStart(6)} of ${String(mutants.length).padStart(6)}  ${((100 * caught) / mutants.length).toFixed(2)}%`,
  );
};

for (const { name, headers, pkgConfig } of LIBRARIES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const options = { inputs: headers, pkgConfig: pkgConfig && [pkgConfig] };
  const { value } = await generateFortran({ ...options, module: name });
  const mutants = await mutationTrial(value.files, options, Number(seed));
  row(name, mutants);
  all.push(...mutants);
}
console.log();
for (const kind of [...new Set(all.map(({ what }) => what))].sort())
  row(
    kind,
    all.filter(({ what }) => what === kind),
  );
row("all", all);
for (const { what, text } of all.filter(({ caught }) => !caught))
  console.log(`missed (${what}): ${text.slice(0, 300)}`);
