// Fortran on which a simple shim would dangle, overrun, fail to link, or meet a compiler's fault.
import { describe, expect, test } from "vitest";
import { TOOLCHAINS, VALGRIND } from "./support/fortran.js";
import { expectCChecks } from "./support/shim.js";
import { Workspace } from "./support/workspace.js";

const OWNERS = `module owners
  implicit none
  type :: buffer
    real, pointer :: items(:) => null()
  contains
    procedure, private :: assign
    generic :: assignment(=) => assign
    final :: release
  end type
  type :: plain
    integer :: n = 1
    real, allocatable :: x(:)
    real :: fixed(3) = [1, 2, 3]
  end type
  type, extends(plain) :: fancy; integer :: extra = 7; end type
  type :: holder; class(buffer), allocatable :: any; type(plain) :: part; end type
  type :: link; integer :: n = 0; type(link), pointer :: next => null(); end type
  type :: counted
    integer :: copies = 0
  contains
    procedure, private :: count_copy
    generic :: assignment(=) => count_copy
  end type
  private :: assign, release, count_copy
contains
  subroutine assign(to, from); class(buffer), intent(inout) :: to; class(buffer), intent(in) :: from
    allocate(to%items, source=from%items)
  end subroutine
  subroutine release(self); type(buffer), intent(inout) :: self; if (associated(self%items)) deallocate(self%items); end subroutine
  subroutine count_copy(to, from); class(counted), intent(out) :: to; class(counted), intent(in) :: from; to%copies = from%copies + 1; end subroutine
  function filled(value) result(made)
    real, intent(in) :: value
    class(buffer), allocatable :: made
    allocate(made); allocate(made%items(3), source=value)
  end function
  real function total(it); class(buffer), intent(in) :: it; total = sum(it%items); end function
  subroutine bump(it); type(plain), allocatable, intent(inout) :: it; it%n = it%n + 1; end subroutine
  integer function sum_of(n, all); integer, intent(in) :: n; type(plain), intent(in) :: all(0:n); sum_of = sum(all%n); end function
  subroutine touch(all); type(counted), intent(inout) :: all(:); end subroutine
  subroutine advance(p); type(link), pointer :: p; p => p%next; end subroutine
  subroutine visit(p); type(link), pointer :: p; p%n = p%n + 1; end subroutine
  subroutine join(a, b); type(link) :: a; type(link), target :: b; a%next => b; end subroutine
end module`;

const ARGUMENTS = `module arguments
  implicit none
  interface
    real function prototype(x); real, intent(in) :: x; end function
  end interface
  abstract interface
    subroutine logger(text, level, reply, made)
      character(*), intent(in), optional :: text
      integer, intent(in) :: level
      character(4), intent(out), optional :: reply
      character(:), allocatable, optional :: made
    end subroutine
  end interface
  type :: job
    procedure(prototype), pointer, nopass, private :: work => null()
  contains
    procedure, private :: keep, weigh, dot
    generic :: set => keep
    generic :: measure => weigh
    generic :: operator(.dot.) => dot
  end type
  interface operator(.cross.); module procedure cross; end interface
  private :: keep, weigh, dot, cross
contains
  integer function code(tag); character(3), value :: tag; code = iachar(tag(1:1)) + iachar(tag(3:3)); end function
  integer function trues(flags, flag); logical :: flags(:), flag; trues = count([flags, flag]); end function
  subroutine flip(flags); logical :: flags(:); flags(2) = .not. flags(2); end subroutine
  real function apply(x, f); real, intent(in) :: x; procedure(prototype), optional :: f
    apply = x; if (present(f)) apply = f(x)
  end function
  logical function tell(f); procedure(logger) :: f; character(4) :: reply; character(:), allocatable :: made
    call f(level=1); call f("four", 2, reply, made); tell = reply == "ok" .and. made == "made"
  end function
  subroutine shorten(p); real, pointer, contiguous :: p(:); p => p(2:); end subroutine
  subroutine keep(self, f); class(job), intent(inout) :: self; procedure(prototype) :: f; self%work => f; end subroutine
  real function weigh(self, x); class(job), intent(in) :: self; real, intent(in) :: x(3); weigh = self%work(sum(x)); end function
  real function dot(self, x); class(job), intent(in) :: self; real, intent(in) :: x(2, 2); dot = self%work(x(1, 2)); end function
  real function cross(a, b); real, intent(in) :: a(2), b(2); cross = a(1) * b(2) - a(2) * b(1); end function
  subroutine by_method(it, f); type(job), intent(inout) :: it; procedure(prototype) :: f; call it%set(f); end subroutine
  type(job) function by_constructor(f); procedure(prototype) :: f; by_constructor = job(work=f); end function
end module`;

const reportOf = (workspace) => JSON.parse(workspace.read("m.report.json"));

describe.each(TOOLCHAINS)("under $name", (toolchain) => {
  const flags = toolchain.name === "gfortran" ? ["-fcheck=bounds,pointer,mem"] : [];

  test("objects are copied as their type asks, and stay where they are", async () => {
    const workspace = await expectCChecks(
      toolchain,
      { "owners.f90": OWNERS },
      `int main(int count, char **words) {
        m_buffer *buffer = m_filled(2);
        m_holder *holder = m_holder_create();
        check m_total(buffer) == 6
        m_holder_set_any(holder, buffer);
        m_buffer_destroy(buffer);
        buffer = m_holder_get_any(holder);
        check m_total(buffer) == 6

        m_fancy *fancy = m_fancy_create();
        m_plain *whole = m_fancy_as_plain(fancy), *part = m_holder_get_part(holder), *again = m_holder_get_part(holder);
        check (m_bump(&whole), m_fancy_get_n(fancy) == 2 && m_fancy_get_extra(fancy) == 7)
        check (m_bump(&part), m_plain_get_n(again) == 2)

        m_plain_set_x(part, (float[]){1, 2, 3, 4}, 4);
        m_plain_set_x(part, m_plain_get_x(part).base + 1, 3);
        check m_plain_get_x(part).dim[0].extent == 3 && m_plain_get_x(part).base[0] == 2
        m_float_1d backwards = m_plain_get_fixed(part);
        backwards.base += 2, backwards.dim[0].stride_bytes *= -1;
        m_plain_set_fixed_view(part, &backwards);
        check m_plain_get_fixed(part).base[0] == 3 && m_plain_get_fixed(part).base[2] == 1
        check m_sum_of(count, (m_plain *[]){whole, part}, 2) == 4

        m_link *first = m_link_create(), *second = m_link_create(), *at = first;
        m_join(first, second);
        check (m_visit(&at), at == first)
        check (m_advance(&at), m_visit(&at), m_visit(&at), m_link_get_n(first) == 1 && m_link_get_n(second) == 2)
        check (m_advance(&at), at == NULL)
        (void)words, m_link_destroy(first), m_link_destroy(second), m_buffer_destroy(buffer), m_fancy_destroy(fancy);
        m_plain_destroy(part), m_plain_destroy(again), m_holder_destroy(holder);
      }`,
      // gfortran 12 never frees a polymorphic result that goes to a defined assignment.
      { runner: toolchain.name === "gfortran" ? [...VALGRIND, "--leak-check=no"] : VALGRIND },
    );
    expect((await workspace.attempt(["./main", "more"])).stderr).toContain("m_sum_of: all has too few elements");
    expect(reportOf(workspace).declarations.filter(({ status }) => status === "skipped")).toMatchObject([
      { name: "touch" },
    ]);
  });

  test("unusual arguments arrive, and callbacks that are kept indirectly last", async () => {
    const workspace = await expectCChecks(
      toolchain,
      { "arguments.f90": ARGUMENTS },
      `static float times(float x, void *data) { return x * *(float *)data; }
      static void note(const char *text, int level, char *reply, size_t size, char **made, void *data) {
        *(int *)data += level * (text ? (int)strlen(text) : 100);
        if (made) *made = strcpy(malloc(5), "made");
        if (reply) snprintf(reply, size, "ok");
      }
      int main(int count, char **words) {
        static const bool constant[] = {true, false, true};
        bool flags[] = {false, false};
        float x[] = {1, 2, 3, 4};
        int noted = 0;
        check m_code("abc") == 'a' + 'c' && m_code("a") == 'a' + ' '
        check m_trues((bool *)constant, 3, (bool *)constant) == 3 && (m_flip(flags, 2), flags[1])
        check m_apply(3, NULL, NULL) == 3 && m_apply(3, times, x + 1) == 6
        check m_tell(note, &noted) && noted == 108
        m_float_1d view = m_float_1d_of(x, 2);
        (void)words, view.dim[0].stride_bytes *= count;
        check (m_shorten(&view), view.base == x + 1 && view.dim[0].extent == 1)
        m_job *first = m_job_create(), *second = m_by_constructor(times, x + 3);
        m_by_method(first, times, x + 1);
        check m_job_weigh(first, x) == 12 && m_job_dot(second, x) == 12 && m_cross(x, x + 2) == -2
        m_job_destroy(first), m_job_destroy(second);
      }`,
      { fortranFlags: flags },
    );
    expect((await workspace.attempt(["./main", "strided"])).stderr).toContain("m_shorten: p has strides");
    expect(reportOf(workspace).ignored).toMatchObject([{ name: "prototype" }]);
  });
});

test("headers that share types go together, unless the types differ", async () => {
  const common = (kind) => `module common; use iso_c_binding
    type, bind(c) :: point; ${kind} :: x; complex(c_double) :: z; end type
    enum, bind(c); enumerator :: red, green; end enum
  end module`;
  const workspace = new Workspace({ "one.f90": common("real(c_float)"), "other.f90": common("real(c_double)") });
  for (const [module, file] of Object.entries({ a: "one.f90", b: "one.f90", c: "other.f90" }))
    await workspace.generate("shim", file, "-m", module);
  const compile = (second) => {
    workspace.write("both.c", `#include "a.h"\n#include "${second}.h"\npoint p = {green, 0};\n`);
    return workspace.attempt(["gcc", "-Wall", "-Werror", "-c", "both.c"]);
  };
  expect(await compile("b")).toMatchObject({ status: 0 });
  expect((await compile("c")).stderr).toContain("redefinition");
});

test("types of one name go by their modules, and defined I/O is listed", async () => {
  const module = (name) => `module ${name}
    type :: t; integer :: n; end type
    type, bind(c) :: pt; integer :: ${name}_n; end type
    interface write(formatted); module procedure show; end interface
    private :: show
  contains
    subroutine show(it, unit, form, list, status, message)
      class(t), intent(in) :: it; integer, intent(in) :: unit, list(:); character(*), intent(in) :: form
      integer, intent(out) :: status; character(*), intent(inout) :: message
    end subroutine
  end module\n`;
  const workspace = new Workspace({ "a.f90": module("one") + module("two") });
  await workspace.generate("shim", "a.f90", "-m", "m");
  const { declarations, ignored } = reportOf(workspace);
  expect(
    declarations.filter(({ kind }) => kind === "type").map(({ name, generatedName }) => [name, generatedName]),
  ).toEqual([
    ["t", "m_one_t"],
    ["pt", "pt"],
    ["t", "m_two_t"],
    ["pt", "pt_2"],
  ]);
  expect(ignored.map(({ name }) => name)).toEqual(["write(formatted)", "write(formatted)"]);
});
