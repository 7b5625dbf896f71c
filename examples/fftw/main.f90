! Finds the frequency of a cosine, with the exact module alone. Reading <complex.h> first makes fftw_complex complex.
program fftw_example
  use fftw_c
  implicit none
  integer(c_int), parameter :: n = 64
  real(c_double), parameter :: pi = acos(-1.0_c_double)
  real(c_double) :: signal(n)
  complex(c_double_complex) :: spectrum(n / 2 + 1)
  type(c_ptr) :: plan
  integer :: i

  plan = fftw_plan_dft_r2c_1d(n, signal, spectrum, FFTW_ESTIMATE)
  signal = [(3 * cos(2 * pi * 5 * i / n), i = 0, n - 1)]
  ! Naming the arrays again tells the compiler that the call changes them.
  call fftw_execute_dft_r2c(plan, signal, spectrum)
  print "(a, i0, a, f5.3)", "frequency ", maxloc(abs(spectrum), 1) - 1, ", amplitude ", 2 * maxval(abs(spectrum)) / n
  call fftw_destroy_plan(plan)
  call fftw_cleanup()
end program fftw_example
