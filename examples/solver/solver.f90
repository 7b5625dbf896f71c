!> Ordinary Fortran: nothing here knows about C.
module solver
  implicit none
  private
  public :: newton, system, residual_norm, describe, linspace, max_unknowns

  integer, parameter :: dp = kind(1.0d0)
  !> The most unknowns that a dense solve is meant for.
  integer, parameter :: max_unknowns = 1000

  !> Solves f(x) = 0 by Newton's method, with a Jacobian from differences.
  type :: newton
    real(dp) :: tolerance = 1.0e-12_dp
    integer :: max_steps = 50
    character(:), allocatable :: name
    !> The size of the residual before each step of the last solve.
    real(dp), allocatable :: history(:)
  contains
    procedure :: solve
  end type

  abstract interface
    !> The equations to solve.
    subroutine system(x, f)
      import :: dp
      real(dp), intent(in) :: x(:)
      real(dp), intent(out) :: f(:)
    end subroutine
  end interface

contains

  !> Improves x until the equations hold.
  logical function solve(self, equations, x, steps) result(converged)
    class(newton), intent(inout) :: self
    procedure(system) :: equations
    real(dp), intent(inout) :: x(:)
    integer, intent(out), optional :: steps
    real(dp), parameter :: h = 1.0e-7_dp
    real(dp) :: f(size(x)), moved(size(x)), jacobian(size(x), size(x))
    integer :: step, k

    self%history = [real(dp) ::]
    converged = .false.
    do step = 0, self%max_steps
      call equations(x, f)
      self%history = [self%history, norm2(f)]
      converged = norm2(f) <= self%tolerance
      if (converged .or. step == self%max_steps) exit
      do k = 1, size(x)
        moved = x
        moved(k) = x(k) + h
        call equations(moved, jacobian(:, k))
        jacobian(:, k) = (jacobian(:, k) - f) / h
      end do
      call eliminate(jacobian, f)
      x = x - f
    end do
    if (present(steps)) steps = step
  end function

  !> Replaces b by the solution of a x = b.
  pure subroutine eliminate(a, b)
    real(dp), intent(inout) :: a(:, :), b(:)
    integer :: i, k, pivot

    do k = 1, size(b)
      pivot = k - 1 + maxloc(abs(a(k:, k)), 1)
      if (pivot /= k) then
        a([k, pivot], :) = a([pivot, k], :)
        b([k, pivot]) = b([pivot, k])
      end if
      do i = 1, size(b)
        if (i == k) cycle
        b(i) = b(i) - a(i, k) / a(k, k) * b(k)
        a(i, :) = a(i, :) - a(i, k) / a(k, k) * a(k, :)
      end do
    end do
    b = b / [(a(k, k), k = 1, size(b))]
  end subroutine

  !> The size of a x - b.
  pure real(dp) function residual_norm(a, x, b)
    real(dp), intent(in) :: a(:, :), x(:), b(:)
    residual_norm = norm2(matmul(a, x) - b)
  end function

  !> One line about the last solve.
  function describe(method, prefix) result(text)
    type(newton), intent(in) :: method
    character(*), intent(in) :: prefix
    character(:), allocatable :: text
    character(12) :: count

    count = "0"
    if (allocated(method%history)) write (count, "(i0)") size(method%history) - 1
    text = prefix
    if (allocated(method%name)) text = text // method%name // ", "
    text = text // trim(count) // " steps"
  end function

  !> n evenly spaced points from first to last.
  pure function linspace(first, last, n) result(points)
    real(dp), intent(in) :: first, last
    integer, intent(in) :: n
    real(dp), allocatable :: points(:)
    integer :: k
    points = [(first + (last - first) * k / max(1, n - 1), k = 0, n - 1)]
  end function
end module
