// The time and memory of `isobind fortran` as a whole process, with all four files written. Names select libraries.
import { inputArguments, LIBRARIES } from "../test/support/libraries.js";
import { ISOBIND, median, scratchDirectory, timed } from "./measure.js";

const RUNS = 5;
const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))';
const names = process.argv.slice(2);
const directory = scratchDirectory();

console.log(`library    seconds  peak MB   (median of ${RUNS})`);
for (const library of LIBRARIES.filter(({ name }) => names.length === 0 || names.includes(name))) {
  const [node, cli] = ISOBIND;
  const runs = Array.from({ length: RUNS }, (_, run) =>
    timed(
      [node, "--import", REPORT_MEMORY, cli, "fortran", ...inputArguments(library), "-o", `${library.name}${run}`],
      directory,
    ),
  );
  const megabytes = median(runs.map(({ stderr }) => Number(/peak (\d+)/.exec(stderr)[1]) / 1024));
  console.log(
    library.name.padEnd(10),
    median(runs.map(({ seconds }) => seconds))
      .toFixed(2)
      .padStart(7),
    megabytes.toFixed(0).padStart(8),
  );
}
