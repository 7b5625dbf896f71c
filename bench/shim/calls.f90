! Each procedure touches two elements, so any time that grows with the array is a copy.
module calls
  use, intrinsic :: iso_c_binding
  implicit none

  interface
    subroutine in_c(x) bind(c)
      import :: c_double
      real(c_double), intent(inout) :: x(:)
    end subroutine
  end interface

contains

  subroutine labelled(x) bind(c)
    real(c_double), intent(inout) :: x(:)
    x(1) = x(size(x))
  end subroutine

  subroutine ordinary(x)
    real(c_double), intent(inout) :: x(:)
    x(1) = x(size(x))
  end subroutine

  subroutine packed(x)
    real(c_double), contiguous, intent(inout) :: x(:)
    x(1) = x(size(x))
  end subroutine

  subroutine to_c(n, x)
    integer(c_size_t), intent(in) :: n
    real(c_double), intent(inout) :: x(n)
    call in_c(x)
  end subroutine
end module
