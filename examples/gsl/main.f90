! Integrates a Fortran function with GSL's adaptive quadrature.
module integrands
  use, intrinsic :: iso_c_binding
  implicit none
contains
  function gaussian(x, unused) result(y) bind(c)
    real(c_double), value :: x
    type(c_ptr), value :: unused
    real(c_double) :: y
    y = exp(-x**2)
  end function gaussian
end module integrands

program gsl_example
  use, intrinsic :: iso_c_binding
  use gsl
  use integrands
  implicit none
  integer(c_size_t), parameter :: intervals = 100
  type(gsl_integration_workspace) :: workspace
  type(gsl_function) :: f
  real(c_double) :: integral, error

  f = gsl_function(c_funloc(gaussian), c_null_ptr)
  workspace = gsl_integration_workspace_alloc(intervals)
  if (is_null(workspace)) error stop "out of memory"
  if (gsl_integration_qagi(f, 0d0, 1d-10, intervals, workspace, integral, error) /= 0) error stop "no convergence"
  call gsl_integration_workspace_free(workspace)
  print "(a, f11.9)", "the integral squared: ", integral**2
end program gsl_example
