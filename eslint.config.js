import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// Data flows one way: a folder may import only from the folders before it.
const LAYERS = [
  "diagnostics",
  "target",
  "model",
  "preprocess",
  "read",
  "check",
  "generate",
  "toolchain",
  "config",
  "api",
  "cli",
];

const layerRules = LAYERS.slice(0, -1).map((layer, index) => ({
  files: [`src/${layer}/**`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          { regex: `^(\\.\\./)+(${LAYERS.slice(index + 1).join("|")})/`, message: "See docs/architecture.md." },
          ...(layer === "toolchain" ? [] : [{ regex: "child_process", message: "Only toolchain/ starts processes." }]),
        ],
      },
    ],
  },
}));

export default defineConfig(
  { ignores: ["dist/", "out/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["**/*.ts"], extends: [typescript.configs.recommended] },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  layerRules,
);
