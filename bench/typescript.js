// What generated TypeScript costs: each call against a hand-written declaration, and loading GTK's bindings.
// `node bench/typescript.js calls` or `load` measures one of the two.
import { copyFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ISOBIND, median, scratchDirectory, timed } from "./measure.js";

const wanted = process.argv[2];
const sources = join(import.meta.dirname, "typescript");
const packages = join(import.meta.dirname, "../node_modules");
const directory = scratchDirectory();
symlinkSync(packages, join(directory, "node_modules"));
Object.assign(process.env, { DENO_DIR: join(directory, "deno-cache"), DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" });

const COMMANDS = {
  koffi: [process.execPath],
  bun: [join(packages, ".bin/bun"), "--no-install"],
  deno: [join(packages, ".bin/deno"), "run", "--allow-ffi", "--allow-read"],
};

/** Bun and Deno run TypeScript, and Node 20 needs JavaScript. */
function generate(runtime, module, ...inputs) {
  const emit = runtime === "koffi" ? "js" : "ts";
  timed([...ISOBIND, "ts", ...inputs, "-m", module, "--runtime", runtime, "--emit", emit, "-o", runtime], directory);
  return `./${runtime}/${module}.${emit === "js" ? "mjs" : "ts"}`;
}

function measureCalls() {
  timed(["cc", "-O2", "-shared", "-fPIC", join(sources, "calls.c"), "-o", "libcalls.so"], directory);
  copyFileSync(join(sources, "time-calls.js"), join(directory, "time-calls.mjs"));
  const rows = {};
  for (const [runtime, command] of Object.entries(COMMANDS)) {
    const module = generate(runtime, "calls", join(sources, "calls.h"));
    const { stdout } = timed([...command, "time-calls.mjs", runtime, module, "./libcalls.so"], directory);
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
    const program = `const start = performance.now();
      const { load } = await import("${generate(runtime, "gtk", "gtk/gtk.h", "--pkg-config", "gtk+-3.0")}");
      const imported = performance.now();
      if (load("libgtk-3.so.0").gtk_get_major_version() !== 3) throw new Error("wrong version");
      console.log(JSON.stringify([imported - start, performance.now() - start]));`;
    writeFileSync(join(directory, "load.mjs"), program);
    const [first, ...later] = Array.from({ length: 10 }, () =>
      JSON.parse(timed([...command, "load.mjs"], directory).stdout),
    );
    const middle = (index) => Math.round(median(later.map((times) => times[index])));
    rows[runtime] = {
      import: middle(0),
      "with load and a call": middle(1),
      "the very first run": Math.round(first[1]),
    };
  }
  console.log("Milliseconds to load GTK's bindings in a new process: the median of 9");
  console.table(rows);
}

if (wanted !== "load") measureCalls();
if (wanted !== "calls") measureLoad();
