// Whether time and memory grow in step with the input: ten copies of GTK beside one, and a million lines of Fortran
// beside a tenth of that. "c" or "fortran" selects a half, and RUNS sets the number of rounds.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compileFlags, libraryNamed } from "../test/support/libraries.js";
import { measureIsobind, printRow, scratchDirectory, timed } from "./measure.js";

const RUNS = Number(process.env.RUNS ?? 1);
const GROWTH = 10;
const halves = process.argv.length > 2 ? process.argv.slice(2) : ["c", "fortran"];
const directory = scratchDirectory();
const range = (count) => Array.from({ length: count }, (_, index) => index);

function write(path, text) {
  mkdirSync(dirname(join(directory, path)), { recursive: true });
  writeFileSync(join(directory, path), text, "latin1");
}

/** `prepare` gives the arguments for an input of some size, and `countIn` the work done from what was printed. */
function compare(label, prepare, countIn) {
  const [small, large] = [1, GROWTH].map((size) => measureIsobind(prepare(size), directory, RUNS));
  const counts = [small, large].map(({ output }) => countIn(output));
  if (!(counts[1] >= 0.99 * GROWTH * counts[0])) throw new Error(`${label}: the work grew from ${counts.join(" to ")}`);
  const cells = ["seconds", "cpuSeconds", "megabytes"].flatMap((key) => [
    ...[small, large].map((result) => result[key].toFixed(key === "megabytes" ? 0 : 1)),
    `x${(large[key] / small[key]).toFixed(1)}`,
  ]);
  printRow(label.padEnd(20), counts[1], ...cells);
}

const numberBefore = (noun) => (output) => Number(new RegExp(`(\\d+) ${noun}`).exec(output)?.[1]);

/** Copies GTK and the libraries beneath it, with a digit in every name and path: `gtk_init` becomes `g3tk_init`. */
function copiesOfGtk(count) {
  const flags = compileFlags(libraryNamed("gtk"));
  const folders = flags.filter((flag) => /^-I.*(gtk|gdk|glib|pango|cairo|atk|harfbuzz)/.test(flag));
  write("gtk.c", "#include <gtk/gtk.h>\n");
  const headers = timed(["cc", "-M", ...flags, "gtk.c"], directory).stdout.split(/\s+/);
  const renamed = (text, copy) =>
    text.replace(/(?<![a-z\d])(g(?!oto|nu|cc|libc\b|libc_|id_t|rp\.h)|pango|cairo|atk|hb)/gi, `$1${copy}`);
  for (const folder of folders.map((flag) => `${flag.slice(2)}/`)) {
    for (const path of headers.filter((header) => header.startsWith(folder))) {
      const text = readFileSync(path, "latin1");
      for (const copy of range(count)) write(folder + renamed(path.slice(folder.length), copy), renamed(text, copy));
    }
  }
  const inputs = range(count).map((copy) => renamed("gtk/gtk.h", copy));
  return ["fortran", ...inputs, ...folders.map((flag) => `-I.${flag.slice(2)}`), "-o", "out"];
}

const specifications = (n) => `  !> The state of solver ${n}.
  type, bind(c) :: state_${n}
    integer(c_int) :: steps
    real(wp) :: weights(width)
  end type
  integer(c_int), parameter :: limit_${n} = 2 * width + ${n}
  interface
    function step_${n}(state, x, n) bind(c) result(status)
      import
      type(state_${n}), intent(inout) :: state
      real(wp), intent(in) :: x(*)
      integer(c_int), value :: n
      integer(c_int) :: status
    end function
  end interface
`;

const procedures = (n) => `  subroutine scale_${n}(x, factor, label)
    real(wp), intent(inout) :: x(:, :)
    real(wp), intent(in), optional :: factor
    character(*), intent(in) :: label
    integer :: i
    if (.not. present(factor)) return
    do i = 1, min(size(x, 2), limit_${n})
      x(:, i) = factor * x(:, i) + &
        len_trim(label)
    end do
  end subroutine
  function norm_${n}(state, x, n) bind(c) result(total)
    type(state_${n}), intent(in) :: state
    integer(c_int), value :: n
    real(wp), intent(in) :: x(n)
    real(wp) :: total
    integer :: i
    total = 0
    do i = 1, n
      ! The weights repeat.
      total = total + state%weights(1 + mod(i, width)) * x(i)**2
    end do
    total = sqrt(total)
  end function

`;

const declarations = (n) => `typedef struct { int steps; double weights[4]; } state_${n};
int step_${n}(state_${n} *state, const double *x, int n);
double norm_${n}(const state_${n} *state, const double *x, int n);
`;

const KINDS = `module kinds
  use iso_c_binding
  integer, parameter :: wp = c_double, width = 4
end module
`;

/** Writes 100,000 lines for each unit of `size`, as one module or as modules of 1,000 lines, and their header. */
function solvers(size, isOneModule) {
  const count = (size * 100_000) / ((specifications(0) + procedures(0)).split("\n").length - 1);
  const perModule = isOneModule ? count : 25;
  const folder = `${isOneModule ? "one" : "many"}-${size}`;
  write(`${folder}/kinds.f90`, KINDS);
  for (const index of range(count / perModule)) {
    const numbers = range(perModule).map((offset) => index * perModule + offset);
    // Each module passes on all the names of those beneath it.
    const head = `module part_${index}\n  use ${index === 0 ? "kinds" : `part_${index >> 1}`}\n  implicit none\n`;
    const body = `${numbers.map(specifications).join("")}contains\n${numbers.map(procedures).join("")}`;
    write(`${folder}/part_${index}.f90`, `${head}${body}end module\n`);
  }
  write(`${folder}.h`, range(count).map(declarations).join(""));
  return folder;
}

printRow("".padEnd(20), "items", ...["s", "CPU s", "MB"].flatMap((unit) => [unit, `at ${GROWTH}x`, "growth"]));
if (halves.includes("c")) compare("fortran, GTK", copiesOfGtk, numberBefore("functions"));
for (const isOneModule of halves.includes("fortran") ? [false, true] : []) {
  const shape = isOneModule ? "one module" : "many modules";
  const folders = Object.fromEntries([1, GROWTH].map((size) => [size, solvers(size, isOneModule)]));
  compare(`check, ${shape}`, (size) => ["check", folders[size], `${folders[size]}.h`], numberBefore("procedures"));
  for (const command of ["c", "shim"])
    compare(
      `${command}, ${shape}`,
      (size) => [command, folders[size], "-m", "m", "-o", "out"],
      numberBefore("functions"),
    );
}
