!> An interface to C that takes any section of an array.
module stencil
  use, intrinsic :: iso_c_binding, only: c_double
  implicit none

  interface
    !> Sets each inner point of v to the mean of its four neighbours in u.
    subroutine smooth(u, v) bind(c)
      import :: c_double
      real(c_double), intent(in) :: u(:, :)
      real(c_double), intent(inout) :: v(:, :)
    end subroutine
  end interface
end module
