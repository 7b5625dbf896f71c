// What each compiler's ISO_Fortran_binding.h says: the members of a C descriptor, and its codes.
import { integerBytes, type IntegerName } from "./c-types.js";
import type { FortranCompiler } from "./fortran-kinds.js";
import type { Target } from "./targets.js";

/** The codes go by their macros' names, without `CFI_`, `CFI_type_` or `CFI_attribute_`. */
export interface DescriptorCodes {
  readonly version: number;
  readonly maxRank: number;
  readonly attributes: Readonly<Record<string, number>>;
  readonly types: Readonly<Record<string, number>>;
  readonly errors: Readonly<Record<string, number>>;
}

export interface DescriptorTable extends DescriptorCodes {
  /** Those between `version` and `dim`, where the standard leaves the order open. */
  readonly members: Readonly<Record<string, IntegerName>>;
}

const numbered = (first: number, names: string): Record<string, number> =>
  Object.fromEntries(
    names
      .trim()
      .split(/\s+/)
      .map((name, index) => [name, first + index]),
  );

const WIDTHS = [8, 16, 32, 64, 128];
const FAMILIES = ["int", "int_least", "int_fast"];

export function descriptorTable(target: Target, compiler: FortranCompiler): DescriptorTable {
  return compiler === "flang" ? FLANG : gfortranTable(target);
}

const FLANG: DescriptorTable = {
  version: 20240719,
  maxRank: 15,
  members: { rank: "unsigned char", type: "signed char", attribute: "unsigned char", extra: "unsigned char" },
  attributes: numbered(0, "other pointer allocatable"),
  types: {
    other: -1,
    ...numbered(
      1,
      `signed_char short int long long_long size_t
      ${FAMILIES.flatMap((family) => WIDTHS.map((bits) => `${family}${bits}_t`)).join(" ")} intmax_t intptr_t ptrdiff_t
      ${["", "_Complex"].flatMap((ending) => "half_float bfloat float double extended_double long_double float128".split(" ").map((name) => name + ending)).join(" ")}
      Bool char cptr struct char16_t char32_t ${WIDTHS.map((bits) => `uint${bits}_t`).join(" ")}`,
    ),
  },
  errors: {
    SUCCESS: 0,
    ...numbered(
      11,
      `ERROR_BASE_ADDR_NULL ERROR_BASE_ADDR_NOT_NULL INVALID_ELEM_LEN INVALID_RANK INVALID_TYPE INVALID_ATTRIBUTE
      INVALID_EXTENT INVALID_DESCRIPTOR ERROR_MEM_ALLOCATION ERROR_OUT_OF_BOUNDS`,
    ),
  },
};

/** A type's code is its class, plus its kind in the second byte. */
function gfortranTable(target: Target): DescriptorTable {
  const [INTEGER, LOGICAL, REAL, COMPLEX, CHARACTER, UNSUPPORTED] = [1, 2, 3, 4, 5, -2];
  const code = (base: number, kind: number | undefined): number =>
    kind === undefined ? UNSUPPORTED : base + 256 * kind;
  const { format } = target.longDouble;
  const fastBytes: Record<number, number> = { 16: target.fastBytes[0], 32: target.fastBytes[1] };
  const integerKinds: [string, number | undefined][] = [
    ...(["signed char", "short", "int", "long", "long long"] as const).map((name): [string, number] => [
      name.replace(" ", "_"),
      integerBytes(name, target),
    ]),
    ...["size_t", "intptr_t", "ptrdiff_t"].map((name): [string, number] => [name, target.pointerBytes]),
    ["intmax_t", 8],
    ...FAMILIES.flatMap((family) =>
      WIDTHS.map((bits): [string, number | undefined] => {
        const bytes = (family === "int_fast" && fastBytes[bits]) || bits / 8;
        return [`${family}${bits}_t`, bits > 16 * target.pointerBytes ? undefined : bytes];
      }),
    ),
  ];
  const realKinds = {
    float: 4,
    double: 8,
    long_double: format === "x87" ? 10 : format === "binary64" ? 8 : 16,
    float128: format === "doubleDouble" ? undefined : 16,
  };
  return {
    version: 1,
    maxRank: 15,
    members: { rank: "signed char", attribute: "signed char", type: "short" },
    attributes: numbered(0, "pointer allocatable other"),
    types: {
      other: -1,
      ...numbered(6, "struct cptr cfunptr"),
      ...Object.fromEntries(integerKinds.map(([name, kind]) => [name, code(INTEGER, kind)])),
      Bool: code(LOGICAL, 1),
      ...Object.fromEntries(
        Object.entries(realKinds).flatMap(([name, kind]) => [
          [name, code(REAL, kind)],
          [`${name}_Complex`, code(COMPLEX, kind)],
        ]),
      ),
      char: code(CHARACTER, 1),
      ucs4_char: code(CHARACTER, 4),
    },
    errors: numbered(
      0,
      `SUCCESS FAILURE ERROR_BASE_ADDR_NULL ERROR_BASE_ADDR_NOT_NULL INVALID_ELEM_LEN INVALID_RANK INVALID_TYPE
      INVALID_ATTRIBUTE INVALID_EXTENT INVALID_STRIDE INVALID_DESCRIPTOR ERROR_MEM_ALLOCATION ERROR_OUT_OF_BOUNDS`,
    ),
  };
}
