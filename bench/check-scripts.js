// False alarms and missed mistakes of `isobind check` on koffi, Bun and Deno declarations of real libraries.
// Usage: node bench/check-scripts.js [library ...]
import { LIBRARIES } from "../test/support/libraries.js";
import { RUNTIMES, scriptTrial } from "../test/support/script-mutations.js";

const names = process.argv.slice(2);
const total = { written: 0, checked: 0, alarms: 0, missed: 0 };
for (const { name, headers, pkgConfig } of LIBRARIES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  for (const [runtimeName, runtime] of Object.entries(RUNTIMES)) {
    const { written, checked, alarms, missed } = await scriptTrial(
      { inputs: headers, pkgConfig: pkgConfig && [pkgConfig] },
      runtime,
    );
    const counts = { written, checked, alarms: alarms.length, missed: missed.length };
    for (const key of Object.keys(total)) total[key] += counts[key];
    console.log(name.padEnd(8), runtimeName.padEnd(6), counts);
    for (const { message } of alarms.slice(0, 5)) console.log(`  false alarm: ${message}`);
    for (const mutant of missed.slice(0, 5)) console.log(`  missed: ${JSON.stringify(mutant)}`);
  }
}
console.log("all", total);
