#!/usr/bin/env node
import { load, loadBundle, runBundle } from "./bundle-loader.js";

// The small bundle is minified, and so has no names for a stack trace.
const script = loadBundle(process.argv[2] === "fortran" && !process.env.ISOBIND_DEBUG ? "fortran" : "all");
// Saved bytecode, ours and that of Node's own modules, is refused once a flag has changed.
load("node:child_process");
const { setFlagsFromString } = load("node:v8") as typeof import("node:v8");
// The grammar parses too little for V8's second, optimising compilation of it to pay.
setFlagsFromString("--no-wasm-tier-up");
setFlagsFromString("--no-wasm-dynamic-tiering");
// Most of a run is over before the optimiser has caught up, and it is far quicker without inlining.
setFlagsFromString("--no-turbo-inlining");
// A young generation that stays small stays in the cache, and needs no fresh pages from the system.
setFlagsFromString("--semi-space-growth-factor=1");
for (const flag of process.env.XF?.split(" ") ?? []) setFlagsFromString(flag);
runBundle(script);
