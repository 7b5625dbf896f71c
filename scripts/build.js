// Bundles src/ into dist/, with the templates precompiled and the freestanding headers embedded.
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import Handlebars from "handlebars";

const root = join(import.meta.dirname, "..");
const read = (...path) => readFileSync(join(root, ...path), "utf8");

const precompiledTemplates = {
  name: "precompiled-templates",
  setup(bundler) {
    bundler.onLoad({ filter: /\.hbs$/ }, ({ path }) => {
      const options = { noEscape: true, knownHelpersOnly: true };
      return { contents: `export default ${Handlebars.precompile(readFileSync(path, "utf8"), options)}` };
    });
  },
};

const embeddedHeaders = {
  name: "embedded-headers",
  setup(bundler) {
    bundler.onResolve({ filter: /^embedded:headers$/ }, ({ path }) => ({ path, namespace: "embedded" }));
    bundler.onLoad({ filter: /./, namespace: "embedded" }, () => {
      const entries = readdirSync(join(root, "headers")).map((name) => [name, read("headers", name)]);
      return { contents: JSON.stringify(Object.fromEntries(entries)), loader: "json" };
    });
  },
};

rmSync(join(root, "dist"), { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: { index: "src/index.ts", cli: "src/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  define: { PACKAGE_VERSION: JSON.stringify(JSON.parse(read("package.json")).version) },
  plugins: [precompiledTemplates, embeddedHeaders],
});
chmodSync(join(root, "dist/cli.js"), 0o755);

// The grammar is copied because installing its package can start a native build, which isobind does not need.
copyFileSync(join(root, "node_modules/tree-sitter-c/tree-sitter-c.wasm"), join(root, "dist/tree-sitter-c.wasm"));
copyFileSync(join(root, "node_modules/tree-sitter-c/LICENSE"), join(root, "dist/tree-sitter-c.LICENSE"));
