! Smooths every second row of a grid, from right to left, with no copy.
program main
  use, intrinsic :: iso_c_binding, only: c_double
  use stencil, only: smooth
  implicit none
  real(c_double) :: u(7, 4), v(7, 4)
  integer :: i, j

  u = reshape([((real(i * i + j, c_double), i = 1, 7), j = 1, 4)], shape(u))
  v = 0
  call smooth(u(::2, 4:1:-1), v(::2, 4:1:-1))
  print "(4f6.1)", (v(i, :), i = 1, 7)
end program
