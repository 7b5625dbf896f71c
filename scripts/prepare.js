// Installing from git with --global, as pre-commit does, makes npm leave out the tools that the build needs.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const run = (command) => execSync(command, { stdio: "inherit" });
if (!existsSync("node_modules/esbuild")) run("npm ci --global=false --include=dev --ignore-scripts");
run("npm run build --global=false");
