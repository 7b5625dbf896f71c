import { collect, InputError, type Diagnostic, type Result } from "../diagnostics/diagnostic.js";
import { generateFortranFiles, type FortranOutput } from "../generate/fortran/generator.js";
import type { CPrelude } from "../generate/fortran/shim.js";
import type { Generated } from "../generate/output.js";
import { rulesOf, type Annotations } from "../generate/plan/annotations.js";
import type { Model } from "../model/declarations.js";
import type { CHints } from "../read/c/hints.js";
import { FilePlaces } from "../read/c/ownership.js";
import type { FortranCompiler } from "../target/fortran-kinds.js";
import { findLibraries, type Libraries } from "../toolchain/libraries.js";
import type { CEnvironment } from "./c-environment.js";
import { moduleNameOf } from "./module-name.js";
import type { InputOptions } from "./options.js";
import { readSelectedC } from "./read-model.js";

export interface FortranOptions extends InputOptions, Annotations {
  /** By default, the name of the first input. */
  readonly module?: string;
  /** Names as for `-l`, or paths. Functions that none of them exports are left out of the wrappers and the shim. */
  readonly libs?: readonly string[];
  /** The default output suits every compiler. With "flang", array arguments cost less, but only flang can take them. */
  readonly compiler?: FortranCompiler;
}

export interface FortranBuild extends FortranOutput {
  readonly environment: CEnvironment;
  readonly prelude: CPrelude;
  readonly libraries: Libraries | undefined;
}

/**
 * Generates `M_c.f90`, `M.f90`, `M_shim.c` and `M.report.json` from C headers. Nothing is written.
 *
 * @example
 * const { value, diagnostics } = await generateFortran({ inputs: ["sqlite3.h"], module: "sqlite", libs: ["sqlite3"] });
 * if (value) await writeFiles(value.files, "out");
 */
export function generateFortran(options: FortranOptions): Promise<Result<Generated>> {
  return collect(async (diagnostics) => {
    const { files, report } = await buildFortran(options, diagnostics);
    return { files, report };
  });
}

export async function buildFortran(options: FortranOptions, diagnostics: Diagnostic[]): Promise<FortranBuild> {
  const module = moduleNameOf(options.module, options.inputs);
  const { environment, model, types, selected } = await readSelectedC(options, diagnostics, hintsOf(options));
  const { compiler, target } = environment;
  // pkg-config's libraries are this machine's, and say nothing about another target.
  const pkgConfig = compiler || options.target === undefined ? (options.pkgConfig ?? []) : [];
  const { roots, search } = environment;
  const places = new FilePlaces(roots, search.directories);
  const isCLibrary = compiler && target.system === "linux" && roots.every(({ path }) => places.isCLibrary(path));
  const libraries = findLibraries({
    libs: [...(options.libs ?? []), ...(isCLibrary ? ["c"] : [])],
    pkgConfig,
    cc: compiler?.command,
    target,
  });
  const prelude = preludeOf(environment, model);
  const output = generateFortranFiles(
    {
      module,
      model,
      types,
      selected,
      annotations: options,
      compiler: options.compiler ?? "gfortran",
      prelude,
      exported: libraries,
    },
    diagnostics,
  );
  return { ...output, environment, prelude, libraries };
}

function hintsOf(annotations: Annotations): CHints {
  const { prototypes = {}, locate } = annotations;
  return {
    macroPrototypes: Object.entries(prototypes).map(([name, prototype]) => ({
      name,
      prototype,
      location: locate?.(["prototypes", name]),
    })),
    variadicForms: rulesOf(annotations, "functions").flatMap((rule) =>
      (rule.value.variadic ?? []).map((types, index) => {
        return {
          matches: (name: string) => rule.matches(name),
          types,
          location: locate?.(["functions", rule.key, "variadic", index]),
        };
      }),
    ),
  };
}

function preludeOf({ headers, commandLine }: CEnvironment, model: Model): CPrelude {
  const includes = headers.map(({ path, directoryIndex }) => {
    const { name } = model.files.find((file) => file.path === path)!;
    if (/["<>\p{Cc}]/u.test(name))
      throw new InputError("invalid-option", `C cannot include a file named \`${name}\``, { help: "rename it" });
    return directoryIndex < 0 ? `"${name}"` : `<${name}>`;
  });
  // The build may pass the same options again.
  const macros = commandLine
    .split("\n")
    .filter(Boolean)
    .flatMap((line) => (line.startsWith("#define") ? [`#undef ${/ ([\w$]+)/.exec(line)![1]!}`, line] : line));
  return { macros, includes };
}
