// Runs the command line once, and saves the bytecode of all that it called, so that later runs need not compile it.
import { join } from "node:path";
import { loadBundle, runBundle, saveBytecode } from "../dist/bundle-loader.js";

const [name] = process.argv.splice(2, 1, "fortran", join(import.meta.dirname, "warm-up.h"));
const script = loadBundle(name);
process.on("exit", () => saveBytecode(name, script));
runBundle(script);
