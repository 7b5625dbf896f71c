module sums
  use, intrinsic :: iso_c_binding
  implicit none
contains
  real(c_double) function scaled(x, by) bind(c)
    real(c_double), intent(in) :: x, by
    scaled = x * by
  end function

  real(c_double) function vector_sum(x)
    real(c_double), intent(in) :: x(:)
    vector_sum = sum(x)
  end function

  real(c_double) function matrix_sum(a)
    real(c_double), intent(in) :: a(:, :)
    matrix_sum = sum(a)
  end function
end module
