// The matrix of type, rank, attribute and intent. For each case it writes the Fortran, the C, and the notes that both
// must print. Elements stand for small integers: 1, 2, 3... going in, and 101, 102, 103... coming back.

export const TYPES = [
  { name: "i8", fortran: "integer(c_int8_t)", c: "int8_t", code: "int8_t", make: "int(k, c_int8_t)" },
  { name: "i32", fortran: "integer(c_int)", c: "int", code: "int", make: "k" },
  {
    name: "i64",
    fortran: "integer(c_int64_t)",
    c: "int64_t",
    code: "int64_t",
    make: "k * 2_c_int64_t**33",
    read: "x / 2_c_int64_t**33",
    cMake: "(int64_t)k << 33",
    cRead: "x >> 33",
  },
  { name: "r32", fortran: "real(c_float)", c: "float", code: "float", make: "k" },
  { name: "r64", fortran: "real(c_double)", c: "double", code: "double", make: "k" },
  { name: "r80", fortran: "real(c_long_double)", c: "long double", code: "long_double", make: "k" },
  {
    name: "z64",
    fortran: "complex(c_double_complex)",
    c: "double _Complex",
    code: "double_Complex",
    make: "cmplx(1, k, c_double)",
    read: "aimag(x) * real(x)",
    cMake: "1 + k * I",
    cRead: "cimag(x) * creal(x)",
  },
  {
    name: "flag",
    fortran: "logical(c_bool)",
    c: "bool",
    code: "Bool",
    make: "mod(k, 3) == 0",
    read: "merge(1, 0, x)",
    cMake: "k % 3 == 0",
    shown: (k) => Number(k % 3 === 0),
  },
  {
    name: "duo",
    fortran: "type(pair)",
    c: "pair",
    code: "struct",
    make: "pair(k, 1.0_c_double)",
    read: "x%a * x%b",
    cMake: "((pair){(short)k, 1})",
    cRead: "x.a * x.b",
  },
];

const EXTENTS = { 0: [], 1: [4], 2: [3, 2], 3: [2, 3, 2], 15: [2, 1, 1, 1, 1, 1, 1, 3, 1, 1, 1, 1, 1, 1, 2] };
const ATTRIBUTES = ["assumed-shape", "contiguous", "optional", "assumed-rank", "allocatable", "pointer"];
/** "label" has BIND(C), "wrapped" has not, and "import" is an interface to C. */
const SIDES = ["label", "wrapped", "import"];

/** Every rank, attribute and intent on every side; each with all types, or with one in turn. */
export function matrixCases(allTypes) {
  const cases = [];
  SIDES.forEach((side, s) =>
    Object.keys(EXTENTS).forEach((rank, r) =>
      ATTRIBUTES.forEach((attribute, a) =>
        ["in", "out", "inout"].forEach((intent, i) => {
          if (rank === "0" && attribute === "contiguous") return;
          for (const type of allTypes ? TYPES : [TYPES[(s * 2 + r * 3 + a * 4 + i) % TYPES.length]]) {
            const name = [side, type.name, rank, attribute.replace("-", "_"), intent].join("_");
            cases.push(new Case(name, side, type, EXTENTS[rank], attribute, intent));
          }
        }),
      ),
    ),
  );
  return cases;
}

class Case {
  fortran = [];
  c = [];
  notes = [];

  constructor(name, side, type, extents, attribute, intent) {
    Object.assign(this, { name, side, type, extents, attribute, intent, rank: extents.length });
    this.isVariable = attribute === "allocatable" || attribute === "pointer";
    this.isScalar = this.rank === 0 && (attribute === "assumed-shape" || attribute === "optional");
    this.isSet = attribute === "pointer" ? "associated" : "allocated";
    this.unset = attribute === "pointer" ? "nullify" : "deallocate";
    if (side === "import") this.isVariable ? this.importVariable() : this.importArray();
    else this.isVariable ? this.exportVariable() : this.exportArray();
  }

  list(items) {
    return this.rank === 0 ? "" : `(${items.join(",")})`;
  }

  get open() {
    return this.list(this.extents.map(() => ":"));
  }

  /** The heading and the declarations. `mode` says what is to become of an allocatable or a pointer. */
  get heading() {
    const { name, side, type, attribute, intent } = this;
    const shown = attribute === "assumed-rank" ? ", target" : attribute === "assumed-shape" ? "" : `, ${attribute}`;
    return `subroutine ${name}(x, mode)${side === "wrapped" ? "" : ` bind(c, name="f_${name}")`}
      ${side === "import" ? "import" : ""}
      ${type.fortran}${shown}, intent(${intent}) :: x${attribute === "assumed-rank" ? "(..)" : this.open}
      integer(c_int), value :: mode`;
  }

  noteValues(x) {
    return `call note_values(${this.rank === 0 ? `[number(${x})]` : `reshape(number(${x}), [size(${x})])`})`;
  }

  noteVariable(x) {
    const bounds = this.rank === 0 ? "[integer ::]" : `lbound(${x})`;
    return `if (${this.isSet}(${x})) then; call note_bounds(${bounds}, shape(${x})); ${this.noteValues(x)}; else; call say("unset"); end if`;
  }

  fill(x, first) {
    const make = `make_${this.type.name}`;
    return this.rank === 0
      ? `${x} = ${make}(${first})`
      : `${x} = reshape(${make}(counting(${first}, size(${x}))), shape(${x}))`;
  }

  allocate(x, lower, extents = this.extents) {
    return `allocate(${x}${this.list(extents.map((extent, k) => `${lower + k}:${lower + k + extent - 1}`))})`;
  }

  get empty() {
    return this.extents.map((extent, k) => (k === 0 ? 0 : extent));
  }

  expectValues(first, extents = this.extents) {
    const count = extents.reduce((a, b) => a * b, 1);
    const shown = this.type.shown ?? ((k) => k);
    this.notes.push(["values", ...Array.from({ length: count }, (_, k) => shown(first + k))].join(" "));
  }

  /** `state` is missing for what is not allocated or associated. */
  expectVariable(state) {
    if (!state) return void this.notes.push("unset");
    const { lower, extents = this.extents, first } = state;
    this.notes.push(
      ["lower", ...extents.map((extent, k) => (extent ? lower + k : 1))].join(" "),
      ["shape", ...extents].join(" "),
    );
    this.expectValues(first, extents);
  }

  /** What a callee sees of an array, and what its caller finds afterwards. */
  expectCall(extents, place) {
    this.notes.push(["shape", ...extents].join(" "));
    if (place && !extents.includes(0)) this.notes.push(place);
    if (this.intent !== "out") this.expectValues(1, extents);
    this.expectValues(this.intent === "in" ? 1 : 101, extents);
  }

  /** Mode 0 writes in place, 1 allocates anew, 2 unsets, and 3 allocates no elements. */
  afterMode(state, mode) {
    if (this.intent === "in") return state;
    const before = this.intent === "out" ? undefined : state;
    if (mode === 0) return before && { ...before, first: 101 };
    return mode === 2 ? undefined : { lower: 5, first: 101, extents: mode === 3 ? this.empty : this.extents };
  }

  exportArray() {
    const { name, type, rank, attribute, intent, extents, isScalar } = this;
    const body = `call note_shape(shape(x))
      ${isScalar ? "" : `${rank === 0 ? "" : "if (size(x) > 0) "}call note_address(x${this.list(extents.map(() => 1))})`}
      ${intent === "out" ? "" : this.noteValues("x")}
      ${intent === "in" ? "" : this.fill("x", 101)}`;
    // gfortran's own SELECT RANK reads undefined memory for a scalar, which valgrind would blame on the shim.
    const selected =
      rank === 0
        ? `block; ${type.fortran}, pointer :: p; call c_f_pointer(c_loc(x), p); associate (x => p)\n${body}\nend associate; end block`
        : `select rank (x); rank (${rank})\n${body}\nend select`;
    this.fortran.push(`${this.heading}
      ${attribute === "optional" ? 'if (.not. present(x)) then; call say("absent"); return; end if' : ""}
      ${attribute === "assumed-rank" ? selected : body}
      end subroutine`);
    const call = (layout, statement, place) => {
      this.c.push(`{ char *memory; CFI_CDESC_T(15) storage; (void)storage;
        any_view view = array_of(&${type.name}, ${rank}, (size_t[]){${[...extents, 0]}}, ${layout}, &memory);
        ${statement}; note_values(&view, &${type.name}); free(memory); }`);
      this.expectCall(layout === "EMPTY" ? this.empty : extents, place);
    };
    const plain = (base, given) =>
      `m_${name}(${[base, ...(attribute === "assumed-rank" ? [rank, `(size_t[]){${[...given, 0]}}`] : given), 0]})`;
    if (attribute === "optional") {
      this.c.push(
        `${plain("NULL", extents)};`,
        ...(isScalar ? [] : [`m_${name}_view(NULL, 0); m_${name}_cfi(NULL, 0);`]),
      );
      this.notes.push(...Array(isScalar ? 1 : 3).fill("absent"));
    }
    if (isScalar)
      return call(
        "WHOLE",
        plain(`${intent === "in" && attribute !== "optional" ? "*" : ""}(${type.c} *)view.base`, []),
      );
    const strided = attribute === "contiguous" ? "copied" : "in place";
    call("WHOLE", plain("(void *)view.base", extents), "in place");
    call("REVERSED", `m_${name}_cfi(section_of(&storage, &view, &${type.name}, memory), 0)`, strided);
    call("WHOLE", `m_${name}_view((void *)&view, 0)`, "in place");
    if (rank === 0) return;
    call("EMPTY", plain(attribute === "optional" ? "(void *)view.base" : "NULL", this.empty));
    call("EMPTY", `m_${name}_view((void *)&view, 0)`);
    call("REVERSED", `m_${name}_view((void *)&view, 0)`, strided);
    if (rank > 1) call("TRANSPOSED", `m_${name}_view((void *)&view, 0)`, "copied");
  }

  get viewType() {
    const word = this.type.c.replace(/_t$/, "").replace(" _Complex", "_complex").replace(" ", "_");
    return `m_${word}_${this.rank}d`;
  }

  exportVariable() {
    const { name, type, rank, attribute, intent, extents, viewType } = this;
    const change = `if (mode > 0 .and. ${this.isSet}(x)) ${this.unset}(x)
      if (mode == 1) ${this.allocate("x", 5)}
      if (mode == 3) ${this.allocate("x", 5, this.empty)}
      if (${this.isSet}(x)) ${this.fill("x", 101)}`;
    this.fortran.push(`${this.heading}
      ${intent === "out" && attribute === "pointer" ? "nullify(x)" : ""}
      ${this.noteVariable("x")}
      ${intent === "in" ? "" : change}
      end subroutine`);
    const run = (layout, modes) => {
      let state = layout && { lower: -2, first: 1, extents: layout === "EMPTY" ? this.empty : extents };
      const start = `view = array_of(&${type.name}, ${rank}, (size_t[]){${[...extents, 0]}}, ${layout}, &memory);`;
      this.c.push(`{ char *memory = NULL; any_view view = {0}; ${layout ? start : ""}`);
      for (const mode of modes) {
        this.c.push(`m_${name}((void *)&view, ${mode}); note_variable(&view, &${type.name});`);
        this.expectVariable(intent === "out" ? undefined : state);
        this.expectVariable((state = this.afterMode(state, mode)));
      }
      const isAllocated = attribute === "pointer" && state?.lower === 5;
      this.c.push(
        `${viewType}_${isAllocated ? "deallocate" : "free"}((void *)&view); if (view.base) abort(); free(memory); }`,
      );
    };
    const leaks = attribute === "pointer" && intent === "out";
    run(undefined, leaks ? [0, 1] : [0, 1, 0]);
    run("WHOLE", attribute === "pointer" ? [0, 2] : [0, 1, 1, 2]);
    const kind = `CFI_attribute_${attribute}, (CFI_type_t)${type.name}.code, ${type.name}.bytes, ${rank}`;
    this.c.push(`{ CFI_cdesc_t *x = malloc(sizeof(CFI_CDESC_T(${rank || 1}))); CFI_establish(x, NULL, ${kind}, NULL);
      m_${name}_cfi(x, 1); note_described(x, &${type.name}); if (x->base_addr) CFI_deallocate(x); free(x); }`);
    this.expectVariable(undefined);
    this.expectVariable(this.afterMode(undefined, 1));
    if (rank === 0) return;
    run("REVERSED", [0, 3]);
    run("EMPTY", [0, 1]);
  }

  importArray() {
    const { name, type, rank, attribute, intent, extents, isScalar } = this;
    this.interface = `${this.heading}\nend subroutine`;
    // C is only called through the shim if something takes a descriptor.
    if (isScalar)
      this.interface = this.interface
        .replace("(x, mode)", "(x, mode, tag)")
        .replace(":: mode", ":: mode\ncharacter(*), intent(in) :: tag");
    const constant = intent === "in" ? "const " : "";
    const isValue = isScalar && intent === "in" && attribute !== "optional";
    const viewType = this.viewType
      .replace("m_", intent === "in" ? "m_const_" : "m_")
      .replace(/\d+d$/, attribute === "assumed-rank" ? "nd" : "$&");
    const parameter = isValue ? `${type.c} x` : isScalar ? `${constant}${type.c} *x` : `const ${viewType} *x`;
    this.definition = `void m_${name}_impl(${parameter}, int mode${isScalar ? ", const char *tag" : ""}) {
      (void)mode; ${isScalar ? 'if (strcmp(tag, "tag")) abort();' : ""}
      ${attribute === "optional" ? 'if (!x) { puts("absent"); return; }' : ""}
      any_view view = ${isScalar ? `{(char *)${isValue ? "&" : ""}x, NULL, 0, 0, {{0}}}` : "widened(x, x->rank)"};
      note_shape(&view);
      ${isScalar ? "" : "if (count_of(&view)) note_address(view.base);"}
      ${intent === "out" ? "" : `note_values(&view, &${type.name});`}
      ${intent === "in" ? "" : `fill(&view, &${type.name}, 101);`} }`;
    const rest = isScalar ? '0, "tag "' : "0";
    const all = (first) => this.list(extents.map((_, k) => (k === 0 ? first : ":")));
    const corner = (first) => this.list(extents.map((_, k) => (k === 0 ? first : 0)));
    const doubled = extents.map((extent, k) => `0:${(k === 0 ? 2 : 1) * extent - 1}`);
    this.fortran.push(`${type.fortran}, target :: a${this.list(extents)}, b${this.list(doubled)}`);
    const call = (actual, first, given, place) => {
      this.fortran.push(
        this.fill(actual, 1),
        `call expect_address(${first})`,
        `call ${name}(${actual}, ${rest})`,
        this.noteValues(actual),
      );
      this.expectCall(given, isScalar ? undefined : place);
    };
    if (attribute === "optional") {
      this.fortran.push(`call ${name}(mode=0${isScalar ? ', tag="tag"' : ""})`);
      this.notes.push("absent");
    }
    call("a", `a${this.list(extents.map(() => 1))}`, extents, "in place");
    if (rank === 0) return;
    const last = 2 * extents[0] - 1;
    call(`b${all(`${last}:0:-2`)}`, `b${corner(last)}`, extents, attribute === "contiguous" ? "copied" : "in place");
    // gfortran's own packed copy of an empty section has no extent at all.
    if (attribute !== "contiguous" || rank === 1) call(`b${all("2:1")}`, `b${corner(0)}`, this.empty);
  }

  importVariable() {
    const { name, type, rank, attribute, intent, extents, viewType } = this;
    this.interface = `${this.heading}\nend subroutine`;
    const bounds = (given) =>
      rank === 0 ? "" : `, (ptrdiff_t[]){${extents.map((_, k) => 5 + k)}}, (size_t[]){${given}}`;
    const change = `if (mode == 2) ${viewType}_free(x);
      if (mode == 1) ${viewType}_allocate(x${bounds(extents)});
      if (mode == 3) ${viewType}_allocate(x${bounds(this.empty)});
      view = widened(x, ${rank}); if (view.base) fill(&view, &${type.name}, 101);`;
    this.definition = `void m_${name}_impl(${intent === "in" ? "const " : ""}${viewType} *x, int mode) {
      (void)mode; any_view view = widened(x, ${rank}); note_variable(&view, &${type.name});
      ${intent === "in" ? "" : change} }`;
    this.fortran.push(`${type.fortran}, ${attribute} :: a${this.open}, old${this.open}`);
    const run = (start, mode) => {
      let state = start && { lower: -2, first: 1, extents: start };
      if (attribute === "pointer") this.fortran.push("nullify(a)");
      if (start) this.fortran.push(this.allocate("a", -2, start), this.fill("a", 1));
      if (attribute === "pointer") this.fortran.push("old => a");
      this.fortran.push(`call ${name}(a, ${mode})`, this.noteVariable("a"));
      this.expectVariable(intent === "out" ? undefined : state);
      this.expectVariable((state = this.afterMode(state, mode)));
      if (state && (attribute === "allocatable" || state.lower === 5)) this.fortran.push("deallocate(a)");
      if (start && attribute === "pointer") this.fortran.push("deallocate(old)");
    };
    run(undefined, 1);
    for (const mode of [0, 1, 2]) run(extents, mode);
    if (rank > 0) (run(this.empty, 0), run(undefined, 3));
  }
}

const NOTES = `
  subroutine note_values(values)
    integer(c_int), intent(in) :: values(:)
    call note("values" // c_null_char, size(values), values)
  end subroutine
  subroutine note_shape(extents)
    integer(c_int), intent(in) :: extents(:)
    call note("shape" // c_null_char, size(extents), extents)
  end subroutine
  subroutine note_bounds(lower, extents)
    integer(c_int), intent(in) :: lower(:), extents(:)
    call note("lower" // c_null_char, size(lower), lower)
    call note_shape(extents)
  end subroutine
  subroutine say(text)
    character(*), intent(in) :: text
    call note(text // c_null_char, 0, [0])
  end subroutine
  function counting(first, count)
    integer, intent(in) :: first, count
    integer :: counting(count), k
    counting = [(first + k, k = 0, count - 1)]
  end function`;

/** `support.f90` and `cases.f90` are for the shim to read, `driver.f90` and `main.c` call it. */
export function matrixFiles(cases) {
  const exported = cases.filter(({ side }) => side !== "import");
  const imported = cases.filter(({ side }) => side === "import");
  const conversions = TYPES.map(
    ({ name, fortran, make, read = "x" }) => `
    elemental function make_${name}(k) result(x); integer, intent(in) :: k; ${fortran} :: x; x = ${make}; end function
    elemental integer function read_${name}(x); ${fortran}, intent(in) :: x; read_${name} = int(${read}); end function`,
  );
  const continued = (text) => text.replace(/^.{120,}$/gm, (line) => line.match(/.{1,100}/g).join("&\n&"));
  return {
    "support.f90": continued(`module support
      use iso_c_binding
      type, bind(c) :: pair; integer(c_short) :: a; real(c_double) :: b; end type
      interface number; module procedure ${TYPES.map(({ name }) => `read_${name}`)}; end interface
      interface
        subroutine note(tag, count, values) bind(c); import; character(c_char) :: tag(*); integer(c_int), value :: count; integer(c_int) :: values(*); end
        subroutine note_address(x) bind(c); type(*) :: x; end
        subroutine expect_address(x) bind(c); type(*) :: x; end
      end interface
      contains${NOTES}${conversions.join("")}\nend module\n`),
    "cases.f90": continued(`module cases
      use iso_c_binding
      use support
      implicit none
      interface\n${imported.map((each) => each.interface).join("\n")}\nend interface
      contains\n${exported.flatMap((each) => each.fortran).join("\n")}\nend module\n`),
    "driver.f90": continued(
      imported
        .map(
          ({ name, fortran }) =>
            `subroutine run_${name}() bind(c)\nuse support\nuse cases, only: ${name}\n${fortran.join("\n")}\nend subroutine\n`,
        )
        .join(""),
    ),
    "main.c": `#include "support.h"
      ${TYPES.map(({ name, c, code, cMake = `(${c})k`, cRead = "x" }) => `ELEMENT(${name}, ${c}, CFI_type_${code}, ${cMake}, ${cRead})`).join("\n")}
      ${imported.map(({ name, definition }) => `${definition}\nvoid run_${name}(void);`).join("\n")}
      ${exported.map(({ name, c }) => `static void run_${name}(void) {\n${c.join("\n")}\n}`).join("\n")}
      int main(void) {
        setvbuf(stdout, NULL, _IOLBF, 0);
        ${cases.map(({ name }) => `puts("# ${name}"); run_${name}();`).join("\n")}
      }\n`,
  };
}
