#!/usr/bin/env node
// Saved bytecode, ours and that of Node's own modules, is refused once a flag has changed. So all is loaded first.
import "node:child_process";
import { setFlagsFromString } from "node:v8";
import { loadBundle } from "./bundle-loader.js";

const isDebugging = Boolean(process.env.ISOBIND_DEBUG);
// The small bundle is minified, and so has no names for a stack trace.
const run = loadBundle(process.argv[2] === "fortran" && !isDebugging ? "fortran" : "all");
// Each macro that is no constant throws, and no one sees where.
if (!isDebugging) Error.stackTraceLimit = 0;
// The grammar parses too little for V8's second, optimising compilation of it to pay.
setFlagsFromString("--no-wasm-tier-up");
setFlagsFromString("--no-wasm-dynamic-tiering");
// Most of a run is over before the optimiser has caught up, and it is far quicker without inlining.
setFlagsFromString("--no-turbo-inlining");
// It also slows the main thread, so it is kept for the hottest code. After Node 20, V8 has no such flag.
if (process.versions.v8.startsWith("11.3.")) setFlagsFromString("--interrupt-budget=600000");
// For reading C, the young generation is best at 4 MB: a smaller one is collected too often, and a larger one falls out
// of the cache. It is too late to set its size, but it grows once from 1 MB before the grammar has loaded.
setFlagsFromString("--semi-space-growth-factor=4");
setImmediate(() => setFlagsFromString("--semi-space-growth-factor=1"));
run();
