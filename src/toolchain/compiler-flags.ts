// What the flags of gcc, clang, gfortran and flang mean for reading source.
import { InputError } from "../diagnostics/diagnostic.js";

export interface CompilerFlags {
  readonly includeDirs: string[];
  readonly macros: ({ readonly define: string } | { readonly undefine: string })[];
  readonly preIncludes: string[];
  readonly libs: string[];
  readonly libraryDirs: string[];
  /** Those that change the C compiler's macros or search path, which it is then asked for. */
  readonly forCompiler: string[];
  readonly fortran: { sourceForm?: "free" | "fixed"; fixedLineLength?: number; cpp?: boolean; openmp?: boolean };
}

/** The version that gcc 12 and gfortran 12 claim. */
export const OPENMP_VERSION = 201511;

/** Left out of flags that were meant for other source, since a C header may take its macros from C++. */
export const NAMES_LANGUAGE = /^-(x|std=\w+\+\+)/;

/** Its value is the rest of the word, or else the next word. */
const WITH_VALUE =
  /^(-(?:isystem|iquote|idirafter|include-pch|include|imacros|isysroot|module-dir|M[FTQJ]|[IDUlLJxo])|--(?:sysroot|target|param)(?:=|$)|-(?:target|arch|framework|Xlinker|Xassembler)$)(.*)$/s;
const FOR_COMPILER =
  /^-(std=(c|gnu|iso9899:)\d|ansi$|nostdinc$|m|f(no-)?((un)?signed-(char|bitfields)|short-(enums|wchar)|pack-struct|sso-struct|freestanding$|fast-math$))/;
/** Only the C compiler knows how these rank among its own directories. */
const PATHS_FOR_COMPILER = /^(-iquote|-idirafter|-isysroot|--sysroot=?)$/;
const CHANGES_TYPES =
  /^-(f(default-(real|integer|double)-\d+|(real|integer)-\d+-(real|integer)-\d+|pack-derived|(ms|plan9)-extensions)$|[ir]8$)/;
const MACHINE_FLAG =
  /^-m(16|32|64|x32|[a-z]\w*[-=].*|s?sse[\d.a]*|avx(\d\w*)?|fma|mmx|bmi2?|aes|popcnt|f16c|thumb|rtd)$/;
const OTHER_FLAG =
  /^-([WOgfMlLJx]|std=|i(system|quote|dirafter|nclude|macros|sysroot)|pedantic|(pthread|pipe|ansi|w|c|cpp|nocpp|nostdinc|target|arch|framework|Xlinker|Xassembler|rdynamic|shared|static|module-dir|[ir]8)$)/;

/** How many words of a command line, from this one on, make up a flag that only a compiler has. */
export function compilerFlagLength(word: string): 0 | 1 | 2 {
  if (!MACHINE_FLAG.test(word) && !OTHER_FLAG.test(word)) return 0;
  return WITH_VALUE.exec(word)?.[2] === "" ? 2 : 1;
}

/** Words that do not bear on declarations are passed over. `pathOf` resolves the paths in the others. */
export function readCompilerFlags(given: readonly string[], pathOf = (path: string): string => path): CompilerFlags {
  const flags: CompilerFlags = {
    includeDirs: [],
    macros: [],
    preIncludes: [],
    libs: [],
    libraryDirs: [],
    forCompiler: [],
    fortran: {},
  };
  const words = given.flatMap((word) =>
    word.startsWith("-Wp,") ? word.split(",").slice(1) : /^-X(clang|preprocessor)$/.test(word) ? [] : word,
  );
  // Compilers search these after every -I, wherever they stand.
  const systemDirs: string[] = [];
  for (let index = 0; index < words.length; index++) {
    const word = words[index]!;
    const [, flag, attached] = WITH_VALUE.exec(word) ?? [];
    if (flag === undefined) {
      readSwitch(word, flags);
      continue;
    }
    const value = attached || words[++index];
    if (value === undefined) throw new InputError("invalid-option", `\`${flag}\` needs a value`);
    if (flag === "-I") flags.includeDirs.push(pathOf(value));
    else if (flag === "-isystem") systemDirs.push(pathOf(value));
    else if (flag === "-D") flags.macros.push({ define: value });
    else if (flag === "-U") flags.macros.push({ undefine: value });
    else if (flag === "-include" || flag === "-imacros") flags.preIncludes.push(value);
    else if (flag === "-l") flags.libs.push(value);
    else if (flag === "-L") flags.libraryDirs.push(pathOf(value));
    else if (flag === "-x" && value.includes("++")) throw asksForCPlusPlus(`-x ${value}`);
    else if (PATHS_FOR_COMPILER.test(flag)) flags.forCompiler.push(flag.replace("=", ""), pathOf(value));
    else if (/target|arch/.test(flag)) flags.forCompiler.push(flag === "-arch" ? flag : "-target", value);
  }
  flags.includeDirs.push(...systemDirs);
  return flags;
}

function readSwitch(word: string, { macros, forCompiler, fortran }: CompilerFlags): void {
  const lineLength = /^-ffixed-line-length[-=](\d+|none)$/.exec(word)?.[1];
  if (CHANGES_TYPES.test(word)) {
    throw new InputError("invalid-option", `\`${word}\` changes the sizes of types, which isobind does not follow`, {
      help: "leave it out if no declaration that C and Fortran share depends on it",
    });
  }
  if (/^-std=\w+\+\+/.test(word)) throw asksForCPlusPlus(word);
  if (word === "-pthread") macros.push({ define: "_REENTRANT" });
  else if (word === "-cpp") fortran.cpp = true;
  else if (word === "-ffree-form" || word === "-ffixed-form")
    fortran.sourceForm = word === "-ffree-form" ? "free" : "fixed";
  else if (lineLength) fortran.fixedLineLength = lineLength === "none" ? 0 : Number(lineLength);
  else if (/^-fopenmp(=|$)/.test(word)) {
    fortran.openmp = true;
    macros.push({ define: `_OPENMP=${OPENMP_VERSION}` });
  } else if (FOR_COMPILER.test(word) && word !== "-mllvm") forCompiler.push(word);
}

function asksForCPlusPlus(flag: string): InputError {
  return new InputError("not-c", `\`${flag}\` asks for C++, but isobind reads C`, { help: "leave it out" });
}

/** The inverse of `splitWords`. */
export function joinWords(words: readonly string[]): string {
  return words.map((word) => (/^[\w+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`)).join(" ");
}
