// Random Fortran declarations with BIND(C), each a module of its own, and simpler ones to shrink them to.
import fc from "fast-check";

export interface Declaration {
  place: "dummy" | "result" | "component" | "variable" | "common";
  type: string;
  shape: string;
  attributes: string[];
  /** What is said of the procedure, the type or the variable as a whole. */
  extra: string;
}

const NUMBERS =
  `integer(c_int) integer integer(c_int8_t) integer(c_size_t) integer(16) real(c_double) real real(c_long_double)
  complex(c_float_complex) logical(c_bool) logical logical(c_int) type(c_ptr) type(c_funptr)`.split(/\s+/);
const STRINGS = ["character(kind=c_char)", "character", "character(len=3)", "character(len=0)", "character(kind=4)"];
const DERIVED = ["type(good)", "type(preset)", "type(plain)", "type(sequenced)"];
const OF_DUMMIES = ["character(len=*)", "character(len=n)", "type(*)", "class(*)", "class(plain)"];
const PROCEDURES = ["procedure(bound)", "procedure(unbound)", "procedure()"];

const GRAMMAR = {
  dummy: {
    types: [...OF_DUMMIES, "character(len=:)", ...PROCEDURES],
    shapes: ["(3)", "(0)", "(n)", "(*)", "(2,*)", "(:)", "(:)", "(..)"],
    attributes:
      "value optional pointer allocatable contiguous target volatile asynchronous intent(in) intent(out) intent(inout)",
    extras: ["pure", "impure elemental", "recursive"],
  },
  result: {
    types: ["character(len=:)", "character(len=n)", "class(*)", "procedure(bound)"],
    shapes: ["(3)", "(:)"],
    attributes: "pointer allocatable target",
    extras: ["pure", "elemental"],
  },
  component: {
    types: ["character(len=:)", "class(*)", "procedure(bound)"],
    shapes: ["(3)", "(0)", "(2,3)", "(:)"],
    attributes: "pointer allocatable private",
    extras: ["sequence", "extends(plain)", "abstract", "contains", "empty"],
  },
  variable: {
    types: ["character(len=:)", "class(*)"],
    shapes: ["(3)", "(0)", "(2,3)", "(:)"],
    attributes: "pointer allocatable target volatile save protected private",
    extras: ["equivalence", "parameter", "common", "local"],
  },
  common: { types: [], shapes: ["(3)", "(0)", "(:)"], attributes: "pointer target volatile", extras: ["equivalence"] },
};

/** Leaves out the most common ways to be wrong whether there is BIND(C) or not. */
function isPlausible({ place, type, shape, attributes, extra }: Declaration) {
  const has = (name: string) => attributes.includes(name);
  const isIndirect = has("pointer") || has("allocatable");
  if (attributes.filter((name) => name.startsWith("intent")).length > 1) return false;
  if (isIndirect ? !["", "(:)", "(..)"].includes(shape) || has("target") : type.includes("len=:")) return false;
  if (place !== "dummy" && !isIndirect && (shape === "(:)" || /^(class|procedure)/.test(type))) return false;
  if (has("contiguous") && !["(:)", "(..)"].includes(shape)) return false;
  if (extra === "parameter" && (!/^(integer|real)/.test(type) || attributes.length > 0)) return false;
  return !type.startsWith("procedure") || (shape === "" && attributes.every((name) => /optional|pointer/.test(name)));
}

export const declarations = fc
  .constantFrom(
    "dummy",
    "dummy",
    "dummy",
    "dummy",
    "result",
    "component",
    "component",
    "variable",
    "variable",
    "common",
  )
  .chain((place) => {
    const { types, shapes, attributes, extras } = GRAMMAR[place];
    return fc.record({
      place: fc.constant(place),
      type: fc.oneof(fc.constantFrom(...NUMBERS), fc.constantFrom(...STRINGS, ...DERIVED, ...types)),
      shape: fc.oneof(fc.constant(""), fc.constantFrom(...shapes)),
      attributes: fc.subarray(attributes.split(" "), { maxLength: 3 }),
      extra: fc.oneof({ arbitrary: fc.constant(""), weight: 3 }, { arbitrary: fc.constantFrom(...extras), weight: 1 }),
    });
  })
  .filter(isPlausible) as fc.Arbitrary<Declaration>;

export function simplerThan(given: Declaration): Declaration[] {
  return [
    ...given.attributes.map((name) => ({ ...given, attributes: given.attributes.filter((other) => other !== name) })),
    ...(["extra", "shape"] as const).flatMap((key) => (given[key] ? { ...given, [key]: "" } : [])),
    ...(given.type === NUMBERS[0] ? [] : [{ ...given, type: NUMBERS[0] }]),
  ].filter(isPlausible);
}

export const SUPPORT = `module support
use, intrinsic :: iso_c_binding
type, bind(c) :: good; integer(c_int) :: i; end type
type, bind(c) :: preset; integer(c_int) :: i = 0; end type
type :: plain; integer :: i; end type
type :: sequenced; sequence; integer :: i; end type
abstract interface
subroutine bound() bind(c); end subroutine
subroutine unbound(); end subroutine
end interface
end module
`;

/** Without `isBound`, it is the same but for BIND(C). */
export function sourceOf({ place, type, shape, attributes, extra }: Declaration, number: number, isBound = true) {
  const [suffix, attribute] = isBound ? [" bind(c)", ", bind(c)"] : ["", ""];
  const x = `x${number}`;
  const entity = (more = "") => `${[type, ...attributes].join(", ")}${more} :: ${x}${shape}`;
  const equivalence = extra === "equivalence" ? ["integer(c_int) :: other", `equivalence (other, ${x})`] : [];
  const procedure = (heading: string, end: string) => [
    ...["interface", `${extra} ${heading}${suffix}`, "import", "integer(c_int), value :: n"],
    ...[entity(), `end ${end}`, "end interface"],
  ];
  const lines = {
    dummy: () => procedure(`subroutine p${number}(n, ${x})`, "subroutine"),
    result: () => procedure(`function p${number}(n) result(${x})`, "function"),
    component: () => [
      `type${attribute}${/^(extends|abstract)/.test(extra) ? `, ${extra}` : ""} :: t${number}`,
      ...(extra === "sequence" ? [extra] : []),
      ...(extra === "empty" ? [] : [entity(type.startsWith("procedure") ? ", nopass" : "")]),
      ...(extra === "contains" ? ["contains", "procedure, nopass :: method"] : []),
      "end type",
      ...(extra === "contains" ? ["contains", "subroutine method()", "end subroutine"] : []),
    ],
    variable: () => [
      ...(extra === "local" ? ["contains", "subroutine host()"] : []),
      extra === "parameter" ? `${entity(`${attribute}, parameter`)} = 1` : entity(attribute),
      ...(extra === "common" ? [`common /c${number}/ ${x}`] : equivalence),
      ...(extra === "local" ? ["end subroutine"] : []),
    ],
    common: () => [
      entity(),
      `common /c${number}/ ${x}`,
      ...(isBound ? [`bind(c) :: /c${number}/`] : []),
      ...equivalence,
    ],
  }[place]();
  return `module m${number}\nuse support\n${lines.join("\n")}\nend module\n`;
}
