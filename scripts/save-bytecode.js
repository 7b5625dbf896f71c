// Runs the command line once, and saves the bytecode of all that it called, so that later runs need not compile it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BYTECODE_PATH, loadBundle, runBundle } from "../dist/bundle-loader.js";

const script = loadBundle();
process.argv.splice(2, 0, "fortran", join(import.meta.dirname, "warm-up.h"));
process.on("exit", () => writeFileSync(BYTECODE_PATH, script.createCachedData()));
runBundle(script);
