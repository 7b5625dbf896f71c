// On which targets a macro that the library itself does not define may be something else.
import { memo } from "../../model/memo.js";
import { isLibraryMacro } from "../../target/c-library/headers.js";
import { hasLibraryFact, libraryMacro } from "../../target/c-library/facts.js";
import { platformMacros } from "../../target/platform-macros.js";
import { predefinedTable } from "../../target/predefined-macros.js";
import { TARGETS, type Target } from "../../target/targets.js";
import { BY_TARGET, type AnswerOn } from "./dependencies.js";

/** Macros of the C library that are the same on every target, but for the types of their values. */
const SAME_EVERYWHERE = new RegExp(
  `^(${[
    "NULL|offsetof|bool|true|false|__bool_true_false_are_defined|align(as|of)|noreturn|(static_)?assert|va_\\w+",
    "complex|I|_Complex_I|and|or|not|xor|compl|bit(and|or)|(and|or|not|xor)_eq",
    "CHAR_BIT|(SCHAR|UCHAR|U?SHRT|U?INT|U?LLONG)_(MIN|MAX)|U?INT(_LEAST)?(8|16|32)_(MIN|MAX|C)",
    "(FLT|DBL)_(RADIX|MANT_DIG|DIG|DECIMAL_DIG|(MIN|MAX)(_10)?_EXP|MIN|MAX|EPSILON|TRUE_MIN)",
  ].join("|")})$`,
);
/** The rest of what the freestanding headers define. */
const FREESTANDING =
  /^((U?LONG|CHAR|SIZE|PTRDIFF|WCHAR|U?INT\w+)_(MIN|MAX|C)|LDBL_\w+|DECIMAL_DIG|FLT_EVAL_METHOD|PRI[diouxX](32|64))$/;

/** What some compilers or C libraries define, with values that no table here has. */
const UNTABLED: readonly (readonly [RegExp, AnswerOn])[] = [
  [/^__ARM_(FEATURE_|FP|ARCH_PROFILE|PCS|ACLE)/, ({ architecture }) => architecture === "aarch64"],
  [/^(_ARCH_PWR[4-7]|__(POWER8_VECTOR|VEC|CRYPTO|POWERPC)__)$/, ({ architecture }) => architecture === "powerpc64le"],
  [
    /^(__(SSS?E3|SSE4_1|BLOCKS|DYNAMIC)__$|__DARWIN_|__ENVIRONMENT_|(__)?MAC_OS_X_VERSION)/,
    ({ system }) => system === "darwin",
  ],
  [/^(_UCRT|_MT|__SEH__|__MINGW64_VERSION_\w+|_WCHAR_T_DEFINED)$/, ({ system }) => system === "windows"],
  [/^(__USE_[A-Z]|__GLIBC_|__GNU_LIBRARY__|__GNUC_PREREQ)/, ({ system }) => system === "linux"],
];

/** Switches, guards and decorations, which a C library has alike on all its processors. */
const BY_LIBRARY_ALONE =
  /^(_\w+_SOURCE|_\w+_H_?|__USE_(?!TIME|FILE)\w+|_LFS\w+|_POSIX_VERSION|__GLIBC_\w+|__GNUC_PREREQ|__(BEGIN|END)_DECLS|__THROW)$/;

export type MacroOrigin = "undefined" | "system" | "builtin";

export interface MacroVariation {
  readonly answerOn: AnswerOn;
  readonly isUnknown?: boolean;
}

export class PlatformNames {
  private readonly platformOf = memo(platformMacros);
  private readonly tableOf = memo(
    (target: Target) =>
      new Map(Object.entries(predefinedTable(target)).map(([head, value]) => [head.split("(")[0]!, value])),
  );

  constructor(private readonly target: Target) {}

  /** `undefined` if it is the same on every target. */
  variationOf(name: string, origin: MacroOrigin): MacroVariation | undefined {
    if (origin === "builtin") {
      if (name.startsWith("__has_include")) return { answerOn: BY_TARGET };
      if (name.startsWith("__is_target")) return { answerOn: BY_TARGET, isUnknown: true };
    }
    if (/^(__has_\w+|__is_identifier|__building_module|__pragma)$/.test(name))
      return { answerOn: ({ dialect }) => dialect };
    if (origin === "builtin" || SAME_EVERYWHERE.test(name)) return undefined;
    const mayBePredefined = name.startsWith("_") || /^(WIN|TARGET_|linux|unix|i386)/.test(name);
    if (mayBePredefined && this.isPredefinedSomewhere(name)) {
      // Flags such as -march=native can add to what the table has.
      const isAsTabled = this.tableOf(this.target).has(name) === (origin === "system");
      return { answerOn: isAsTabled ? (target) => this.valueOn(target, name) : BY_TARGET };
    }
    if (FREESTANDING.test(name)) return { answerOn: BY_TARGET };
    if (hasLibraryFact(name)) {
      // Whether it is defined also depends on which headers each C library includes in its own.
      const isPlain = origin === "system" && !name.startsWith("M_");
      return { answerOn: isPlain ? (target) => libraryMacro(name, target) : BY_TARGET };
    }
    if (origin === "system" && BY_LIBRARY_ALONE.test(name))
      return { answerOn: ({ system, layoutRules }) => system + layoutRules, isUnknown: true };
    if (origin === "system" || isLibraryMacro(name)) return { answerOn: BY_TARGET, isUnknown: true };
    const answerOn = UNTABLED.find(([pattern]) => pattern.test(name))?.[1];
    return answerOn && { answerOn, isUnknown: true };
  }

  // A whole table is slow to make, and they all have the same names but for those of the platform.
  private isPredefinedSomewhere(name: string): boolean {
    return this.isOfPlatform(name) || this.tableOf(this.target).has(name);
  }

  private isOfPlatform(name: string): boolean {
    return TARGETS.some((target) => Object.hasOwn(this.platformOf(target), name));
  }

  private valueOn(target: Target, name: string): unknown {
    return this.isOfPlatform(name) ? this.platformOf(target)[name] : this.tableOf(target).get(name);
  }
}
