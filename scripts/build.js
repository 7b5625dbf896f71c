// Bundles src/ into dist/, with the templates compiled, and the freestanding headers and common shapes embedded.
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { commonShapes } from "./common-shapes.js";
import { compileTemplate } from "./compile-template.js";

const root = join(import.meta.dirname, "..");
const read = (...path) => readFileSync(join(root, ...path), "utf8");
const inDist = (name) => join(root, "dist", name);
const require = createRequire(import.meta.url);
const pathToImport = (specifier) => fileURLToPath(import.meta.resolve(specifier));
const { version } = JSON.parse(read("package.json"));

// The grammar is copied because installing its package can start a native build, which isobind does not need.
const WASM_FILES = ["tree-sitter-c/tree-sitter-c.wasm", "web-tree-sitter/web-tree-sitter.wasm"];
// Nearly every run loads these, so the command line has them in its bundle.
const ALWAYS_LOADED = ["commander", "fastest-levenshtein", "picocolors", "picomatch"];

const compiledTemplates = {
  name: "compiled-templates",
  setup(bundler) {
    bundler.onLoad({ filter: /\.hbs$/ }, ({ path }) => ({
      contents: `export default ${compileTemplate(readFileSync(path, "utf8"))}`,
    }));
  },
};

const embedded = {
  "embedded:headers": Object.fromEntries(
    readdirSync(join(root, "headers")).map((name) => [name, read("headers", name)]),
  ),
};

const embeddedData = {
  name: "embedded-data",
  setup(bundler) {
    bundler.onResolve({ filter: /^embedded:/ }, ({ path }) => ({ path, namespace: "embedded" }));
    bundler.onLoad({ filter: /./, namespace: "embedded" }, ({ path }) => ({
      contents: JSON.stringify(embedded[path]),
      loader: "json",
    }));
  },
};

/** Few runs need it, so the command line's bundles leave it in a file of its own. */
const separateGrammar = {
  name: "separate-grammar",
  setup: (bundler) => bundler.onResolve({ filter: /^\.\/grammar\.js$/ }, () => ({ external: true })),
};

/** Each command loads its code with `import()`, so one that cannot be run need not be in the bundle. */
function onlyCommand(name) {
  return {
    name: "only-command",
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ kind, importer }) => {
        const command = /[\\/]cli[\\/](?:commands[\\/](\w+)|(check)-output)\.ts$/.exec(importer)?.slice(1).join("");
        return kind === "dynamic-import" && command && command !== name ? { external: true } : undefined;
      });
    },
  };
}

function bundle(entryPoints, inlined, { define, plugins = [], ...options } = {}) {
  const pathOf = options.format === "cjs" ? require.resolve : pathToImport;
  return build({
    absWorkingDir: root,
    entryPoints,
    outdir: "dist",
    bundle: true,
    packages: "external",
    alias: Object.fromEntries(inlined.map((name) => [name, pathOf(name)])),
    format: "esm",
    platform: "node",
    target: "node20",
    // V8 assigns a field faster than it defines one.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true, strict: true } },
    define: { PACKAGE_VERSION: JSON.stringify(version), ...define },
    plugins: [compiledTemplates, embeddedData, ...plugins],
    ...options,
  });
}

function commandLineBundle(name, { plugins = [], ...options } = {}) {
  return bundle({ [`cli.${name}`]: "src/cli/main.ts" }, ALWAYS_LOADED, {
    format: "cjs",
    banner: { js: "(function (require, importMeta, __dirname, __filename) {" },
    footer: { js: "})" },
    define: { "import.meta": "importMeta" },
    supported: { "dynamic-import": false },
    plugins: [separateGrammar, ...plugins],
    ...options,
  });
}

const IMPORT_META = `"use strict";
const importMeta =
  { dirname: __dirname, filename: __filename, url: require("node:url").pathToFileURL(__filename).href };`;

/** Node starts CommonJS sooner than a module. */
function commonJsBundle(entryPoints, inlined = []) {
  return bundle(entryPoints, inlined, {
    format: "cjs",
    banner: { js: IMPORT_META },
    define: { "import.meta": "importMeta" },
  });
}

function saveLicences(packages) {
  const texts = packages.map((name) => {
    const file = readdirSync(join(root, "node_modules", name)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name}\n\n${read("node_modules", name, file)}`;
  });
  writeFileSync(inDist("THIRD-PARTY-LICENSES"), texts.join("\n\n"));
}

rmSync(join(root, "dist"), { recursive: true, force: true });
// tree-sitter's JavaScript must be of the same version as the copy of its .wasm.
await commonJsBundle({ grammar: "src/read/c/grammar.ts" }, ["web-tree-sitter"]);
for (const name of WASM_FILES) copyFileSync(pathToImport(name), inDist(basename(name)));
writeFileSync(inDist("package.json"), '{ "type": "commonjs" }\n');
embedded["embedded:shapes"] = commonShapes(await require(inDist("grammar.js")).createGrammar());
await Promise.all([
  bundle({ index: "src/index.ts" }, ["web-tree-sitter"], { splitting: true, outExtension: { ".js": ".mjs" } }),
  commonJsBundle({ cli: "src/cli/start.ts", "bundle-loader": "src/cli/bundle-loader.ts" }),
  commandLineBundle("all"),
  commandLineBundle("fortran", { minify: true, plugins: [onlyCommand("fortran")] }),
]);
chmodSync(inDist("cli.js"), 0o755);
saveLicences([...ALWAYS_LOADED, "web-tree-sitter", "tree-sitter-c"]);
mkdirSync(inDist("types"));
writeFileSync(inDist("types/package.json"), '{ "type": "module" }\n');
["all", "fortran"].forEach(require(inDist("bundle-loader.js")).saveBytecode);
rmSync(inDist("bundle-loader.js"));
