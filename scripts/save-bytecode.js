// Runs the command line once, and saves the bytecode of all that it called, so that later runs need not compile it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bytecodePathOf, loadBundle, runBundle } from "../dist/bundle-loader.js";

const [name] = process.argv.splice(2, 1, "fortran", join(import.meta.dirname, "warm-up.h"));
const script = loadBundle(name);
process.on("exit", () => writeFileSync(bytecodePathOf(name), script.createCachedData()));
runBundle(script);
