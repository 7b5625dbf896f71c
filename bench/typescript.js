// What generated TypeScript costs: each call against a hand-written declaration, and loading GTK's bindings.
// `node bench/typescript.js calls` or `load` measures one of the two.
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ISOBIND, scratchDirectory, timed } from "./measure.js";

const LOAD_RUNS = 9;

const wanted = process.argv[2];
const sources = join(import.meta.dirname, "typescript");
const packages = join(import.meta.dirname, "../node_modules");
const directory = scratchDirectory();
symlinkSync(packages, join(directory, "node_modules"));
writeFileSync(join(directory, "package.json"), '{ "type": "module" }');
Object.assign(process.env, { DENO_DIR: join(directory, "deno-cache"), DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" });

const COMMANDS = {
  koffi: [process.execPath],
  bun: [join(packages, ".bin/bun"), "--no-install"],
  deno: [join(packages, ".bin/deno"), "run", "--allow-ffi", "--allow-read"],
};

/** Bun and Deno run TypeScript, and Node 20 needs JavaScript. */
const emitFor = (runtime) => (runtime === "koffi" ? "js" : "ts");
const pathOf = (runtime, module) => `./${runtime}/${module}.${emitFor(runtime) === "js" ? "mjs" : "ts"}`;

/** The module of calls.h has a config, for the lengths of `dot`. */
function generateCalls(runtime) {
  const functions = { dot: { parameters: { x: { length: "n" }, y: { length: "n" } } } };
  const job = { command: "ts", runtime, emit: emitFor(runtime), output: runtime };
  const jobs = [
    { ...job, inputs: ["calls.h"], functions },
    { ...job, inputs: ["sums.f90"] },
  ];
  writeFileSync(join(directory, "isobind.config.json"), JSON.stringify({ jobs }));
  timed([...ISOBIND, "generate"], directory);
  return [pathOf(runtime, "calls"), pathOf(runtime, "sums")];
}

function measureCalls() {
  cpSync(sources, directory, { recursive: true });
  const rows = {};
  for (const [runtime, command] of Object.entries(COMMANDS)) {
    const modules = generateCalls(runtime);
    const files = ["calls.c", "sums.f90", "koffi/sums_shim.f90", "koffi/sums_shim.c"];
    if (runtime === "koffi") timed(["gfortran", "-O2", "-shared", "-fPIC", ...files, "-o", "libcalls.so"], directory);
    const { stdout } = timed([...command, "time-calls.js", runtime, "./libcalls.so", ...modules], directory);
    for (const [name, [byHand, generated]] of Object.entries(JSON.parse(stdout)))
      (rows[name] ??= {})[runtime] =
        `${generated.toFixed(1)} / ${byHand.toFixed(1)} = ${(generated / byHand).toFixed(2)}`;
  }
  console.log("Nanoseconds for a call: generated / by hand");
  console.table(rows);
}

function measureLoad() {
  const rows = {};
  for (const [runtime, command] of Object.entries(COMMANDS)) {
    const words = ["gtk/gtk.h", "--pkg-config", "gtk+-3.0", "--runtime", runtime, "--emit", emitFor(runtime)];
    timed([...ISOBIND, "ts", ...words, "-o", runtime], directory);
    const program = `const [start, before] = [performance.now(), process.cpuUsage()];
      const { load } = await import("${pathOf(runtime, "gtk")}");
      const imported = performance.now();
      if (load("libgtk-3.so.0").gtk_get_major_version() !== 3) throw new Error("wrong version");
      const { user, system } = process.cpuUsage(before);
      console.log(JSON.stringify([imported - start, performance.now() - start, (user + system) / 1000]));`;
    writeFileSync(join(directory, "load.mjs"), program);
    const [first, ...later] = Array.from({ length: 1 + LOAD_RUNS }, () =>
      JSON.parse(timed([...command, "load.mjs"], directory).stdout),
    );
    const best = (index) => Math.round(Math.min(...later.map((times) => times[index])));
    rows[runtime] = {
      import: best(0),
      "with load and a call": best(1),
      "its CPU time": best(2),
      "the very first run": Math.round(first[1]),
    };
  }
  console.log(`Milliseconds to load GTK's bindings in a new process: the best of ${LOAD_RUNS}`);
  console.table(rows);
}

if (wanted !== "load") measureCalls();
if (wanted !== "calls") measureLoad();
