program main
  use, intrinsic :: iso_c_binding, only: c_double, c_size_t
  use stats
  implicit none
  real(c_double) :: values(4) = [2, 4, 6, 12]
  type(stats_summary) :: summary

  summary = stats_summarise(values, size(values, kind=c_size_t))
  print "(a, i0, 2(a, f0.1))", "version ", STATS_VERSION, ": mean ", summary%mean, ", range ", stats_range(summary)
end program main
