import { libraryInteger } from "./c-library/facts.js";
import {
  integerBytes,
  pointerSizedName,
  REAL_LIMITS,
  realExtent,
  realFormat,
  signedNameOfSize,
  unsignedName,
  type IntegerName,
  type RealName,
} from "./c-types.js";
import { platformMacros } from "./platform-macros.js";
import type { Target } from "./targets.js";

export type Macros = Record<string, string | number>;

/** What a C compiler for the target would predefine, as `#define` lines. */
export function predefinedMacros(target: Target): string {
  return Object.entries(predefinedTable(target))
    .map(([name, value]) => `#define ${name} ${value}\n`)
    .join("");
}

/** The key of a function-like macro has its parameters too. */
export function predefinedTable(target: Target): Macros {
  return {
    __STDC_VERSION__: "201710L",
    __STDC_HOSTED__: 1,
    __ORDER_LITTLE_ENDIAN__: 1234,
    __ORDER_BIG_ENDIAN__: 4321,
    __ORDER_PDP_ENDIAN__: 3412,
    __BYTE_ORDER__: "__ORDER_LITTLE_ENDIAN__",
    __STDC_UTF_16__: 1,
    __STDC_UTF_32__: 1,
    __FINITE_MATH_ONLY__: 0,
    __SIZEOF_PTRDIFF_T__: target.pointerBytes,
    __SIZEOF_WINT_T__: integerBytes(libraryInteger("wint_t", target)!, target),
    __USER_LABEL_PREFIX__: target.symbolPrefix,
    __FLT_RADIX__: 2,
    __FLT_EVAL_METHOD__: target.architecture === "i686" ? 2 : 0,
    ...platformMacros(target),
    ...dataModelMacros(target),
    ...integerMacros(target),
    ...realMacros("FLT", "float", "F", target),
    ...realMacros("DBL", "double", "", target),
    ...realMacros("LDBL", "long double", "L", target),
  };
}

/** The macros that show whether a compiler's flags have changed the target's data model. */
export function dataModelMacros(target: Target): Macros {
  return {
    __CHAR_BIT__: 8,
    __SIZEOF_SHORT__: 2,
    __SIZEOF_INT__: 4,
    __SIZEOF_LONG__: target.longBytes,
    __SIZEOF_LONG_LONG__: 8,
    __SIZEOF_POINTER__: target.pointerBytes,
    __SIZEOF_SIZE_T__: target.pointerBytes,
    __SIZEOF_WCHAR_T__: integerBytes(target.wchar, target),
    __SIZEOF_FLOAT__: 4,
    __SIZEOF_DOUBLE__: 8,
    __SIZEOF_LONG_DOUBLE__: realExtent("long double", target).sizeBytes,
    __LDBL_MANT_DIG__: REAL_LIMITS[target.longDouble.format].precisionBits,
  };
}

function integerMacros(target: Target): Macros {
  const macros: Macros = {};
  const suffixOf = (name: IntegerName): string =>
    (name.startsWith("unsigned") && integerBytes(name, target) >= 4 ? "U" : "") +
    (name.endsWith("long long") ? "LL" : name.endsWith("long") ? "L" : "");
  const describe = (stem: string, name: IntegerName): void => {
    const widthBits = 8 * integerBytes(name, target);
    const valueBits = widthBits - (name.startsWith("unsigned") ? 0 : 1);
    macros[`__${stem}_TYPE__`] = name;
    macros[`__${stem}_MAX__`] = `${2n ** BigInt(valueBits) - 1n}${suffixOf(name)}`;
    macros[`__${stem}_WIDTH__`] = widthBits;
    macros[`__${stem}_C(c)`] = suffixOf(name) ? `c ## ${suffixOf(name)}` : "c";
  };
  const describePair = (stem: string, name: IntegerName): void => {
    describe(stem, name);
    describe(`U${stem}`, unsignedName(name));
  };

  const basic = { SCHAR: "signed char", SHRT: "short", INT: "int", LONG: "long", LONG_LONG: "long long" } as const;
  for (const [stem, name] of Object.entries(basic)) describe(stem, name);
  const fastBytes = [1, ...target.fastBytes, 8];
  [1, 2, 4, 8].forEach((sizeBytes, index) => {
    describePair(`INT${8 * sizeBytes}`, signedNameOfSize(sizeBytes, target)!);
    describePair(`INT_LEAST${8 * sizeBytes}`, signedNameOfSize(sizeBytes, target)!);
    describePair(`INT_FAST${8 * sizeBytes}`, signedNameOfSize(fastBytes[index]!, target)!);
  });
  describePair("INTMAX", target.longBytes === 8 ? "long" : "long long");
  describePair("INTPTR", pointerSizedName(target));
  describe("PTRDIFF", pointerSizedName(target));
  describe("SIZE", unsignedName(pointerSizedName(target)));
  describe("WCHAR", target.wchar);
  describe("WINT", libraryInteger("wint_t", target)!);
  describe("SIG_ATOMIC", libraryInteger("sig_atomic_t", target)!);
  describe("CHAR16", "unsigned short");
  describe("CHAR32", "unsigned int");
  macros.__WCHAR_MIN__ = target.wchar.startsWith("unsigned") ? `0${suffixOf(target.wchar)}` : "(-__WCHAR_MAX__ - 1)";
  return macros;
}

function realMacros(stem: string, name: RealName, suffix: string, target: Target): Macros {
  const { precisionBits, minExponent, maxExponent } = REAL_LIMITS[realFormat(name, target)];
  const log2 = Math.log10(2);
  return {
    [`__${stem}_MANT_DIG__`]: precisionBits,
    [`__${stem}_DIG__`]: Math.floor((precisionBits - 1) * log2),
    [`__${stem}_DECIMAL_DIG__`]: Math.ceil(1 + precisionBits * log2),
    [`__${stem}_MIN_EXP__`]: `(${minExponent})`,
    [`__${stem}_MAX_EXP__`]: maxExponent,
    [`__${stem}_MIN_10_EXP__`]: `(${Math.ceil((minExponent - 1) * log2)})`,
    [`__${stem}_MAX_10_EXP__`]: Math.floor(maxExponent * log2),
    [`__${stem}_MAX__`]: `0x${(2n ** BigInt(precisionBits) - 1n).toString(16)}p${maxExponent - precisionBits}${suffix}`,
    [`__${stem}_MIN__`]: `0x1p${minExponent - 1}${suffix}`,
    [`__${stem}_DENORM_MIN__`]: `0x1p${minExponent - precisionBits}${suffix}`,
    [`__${stem}_EPSILON__`]: `0x1p${1 - precisionBits}${suffix}`,
    // A pair of doubles holds 1 + the least double, and its larger half must not round up to infinity.
    ...(realFormat(name, target) === "doubleDouble" && {
      __LDBL_MAX__: "0x1.fffffffffffff7ffffffffffff8p1023L",
      __LDBL_EPSILON__: "0x1p-1074L",
    }),
  };
}
