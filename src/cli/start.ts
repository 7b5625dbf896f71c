#!/usr/bin/env node
// Saved bytecode, ours and that of Node's own modules, is refused once a flag has changed. So all is loaded first.
import { compilerQuery, giveHeadStart, USUAL_COMPILERS } from "../toolchain/background.js";
import { loadBundle } from "./bundle-loader.js";
import { fixYoungGeneration, tuneEngine } from "./engine.js";

const isDebugging = Boolean(process.env.ISOBIND_DEBUG);
const isFortran = process.argv[2] === "fortran";
// The C compiler takes as long to answer as the bundle takes to load.
if (isFortran && !process.env.CC && !process.argv.some((word) => /^(@|--cc|--compile-commands|--help|-h$)/.test(word)))
  giveHeadStart(compilerQuery(USUAL_COMPILERS.slice(0, 1)));
// The small bundle is minified, and so has no names for a stack trace.
const run = loadBundle(isFortran && !isDebugging ? "fortran" : "all");
// Each macro that is no constant throws, and no one sees where.
if (!isDebugging) Error.stackTraceLimit = 0;
tuneEngine();
if (isFortran) fixYoungGeneration();
run();
