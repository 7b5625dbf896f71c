// Bindings that are generated once, here, and then built and run on each target that has a gfortran.
import { beforeAll, expect, test } from "vitest";
import { CROSS, gcc, gfortran, GNU_TARGETS } from "./differential/compilers.js";
import { Workspace } from "./support/workspace.js";

const HEADER = `
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#define BIG 5000000000
typedef struct { char tag; long n; double x[2]; long double wide; size_t size; bool on; } item;
typedef union { int32_t i; float f; } bits;
typedef struct counter counter;
typedef double (*scale)(double x, void *data);
double item_sum(item it);
bits bits_of(float f);
uint64_t widened(uint32_t n, unsigned char low);
const char *greeting(const char *name);
double total(const double *x, size_t n, scale f);
counter *counter_new(long start);
long counter_next(counter *c);
FILE *scratch(void);
long written(FILE *stream, const char *text);
long long first(int kind, ...);
inline int twice(int n) { return 2 * n; }
`;

const LIBRARY = `
#include "a.h"
struct counter { long n; };
double item_sum(item it) { return it.tag + it.n + it.x[1] + it.wide + it.size + it.on; }
bits bits_of(float f) { return (bits){ .f = f }; }
uint64_t widened(uint32_t n, unsigned char low) { return (uint64_t)n + low; }
const char *greeting(const char *name) { static char text[40]; sprintf(text, "hello, %s", name); return text; }
double total(const double *x, size_t n, scale f) { double sum = 0; while (n--) sum += f(x[n], 0); return sum; }
counter *counter_new(long start) { static counter c; c.n = start; return &c; }
long counter_next(counter *c) { return ++c->n; }
FILE *scratch(void) { return fopen("scratch.txt", "w"); }
long written(FILE *stream, const char *text) { fputs(text, stream); return ftell(stream); }
long long first(int kind, ...) {
  va_list list;
  va_start(list, kind);
  return kind == 0 ? va_arg(list, int) : kind == 1 ? va_arg(list, long long) : (long long)va_arg(list, double);
}
`;

const PROGRAM = `
use iso_c_binding
use m
implicit none
real(c_double) :: x(6) = [1, 2, 3, 4, 5, 6]
print "(l1)", item_sum(item(char(1), 2, [0, 4], 8, 16, .true.)) == 32
print "(l1)", bits_get_i(bits_of(1.0)) == int(z'3F800000')
print "(l1)", widened(-1, -1_c_signed_char) == 2_c_int64_t**32 + 254
print "(l1)", greeting("you") == "hello, you"
print "(l1)", total(x(::2), 3_c_size_t, halved) == 4.5
print "(l1)", counter_next(counter_new(-7_c_long)) == -6
print "(l1)", written(scratch(), "four") == 4
print "(l1)", first(0, -3) == -3 .and. first(1, BIG) == BIG .and. first(2, 9d0) == 9
print "(l1)", twice(4) == 8
contains
function halved(x, data) bind(c)
  real(c_double), value :: x
  type(c_ptr), value :: data
  real(c_double) :: halved
  halved = x / 2
end function
end
`;

const workspace = new Workspace({ "a.h": HEADER, "a.c": LIBRARY, "main.f90": PROGRAM });
beforeAll(() => workspace.generate("fortran", "a.h", "-m", "m", "--strict"));

test.each(GNU_TARGETS)("portable bindings give the right answers on %s", async (target) => {
  expect(JSON.parse(workspace.read("m.report.json")).portability.portable).toBe(true);
  await workspace.run([...gcc(target), "-O2", "-Wall", "-Wextra", "-Werror", "-c", "a.c", "m_shim.c"]);
  await workspace.run([...gfortran(target), "-std=f2018", "-Wall", "-Wextra", "-Werror", "-c", "m_c.f90", "m.f90"]);
  await workspace.run([
    ...gfortran(target),
    "main.f90",
    "m_c.o",
    "m.o",
    "m_shim.o",
    "a.o",
    "-static",
    "-o",
    "main.exe",
  ]);
  const runner = CROSS.find(({ triple }) => triple === target)?.runner ?? [];
  const output = await workspace.run([...runner, "./main.exe"], { WINEDEBUG: "-all" });
  expect(output.replace(/\s/g, "")).toBe("T".repeat(9));
});
