#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "m.h"

enum { CALLS = 200000, ROUNDS = 7, MOST = 10000000 };

void m_in_c_impl(const m_double_1d *x) {
  *m_double_1d_at(x, 0) = *m_double_1d_at(x, x->dim[0].extent - 1);
}

static void strided(double *x, size_t n) {
  m_double_1d view = m_double_1d_of(x, n / 2);
  view.dim[0].stride_bytes *= 2;
  m_ordinary_view(&view);
}

static void to_c(double *x, size_t n) {
  m_to_c(n, x);
}

static double nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

static void measure(const char *title, void (*call)(double *, size_t), double *x) {
  printf("%-28s", title);
  for (size_t n = 10; n <= MOST; n *= 1000) {
    double least = 1e300;
    for (int round = 0; round < ROUNDS; round++) {
      double start = nanoseconds();
      for (int k = 0; k < CALLS; k++) call(x, n);
      double each = (nanoseconds() - start) / CALLS;
      if (each < least) least = each;
    }
    printf("%12.1f", least);
  }
  printf("\n");
}

int main(void) {
  double *x = calloc(MOST, sizeof *x);
  measure("C to BIND(C)", m_labelled, x);
  measure("C to ordinary Fortran", m_ordinary, x);
  measure("C to CONTIGUOUS", m_packed, x);
  measure("C to Fortran, strided", strided, x);
  measure("Fortran to C", to_c, x);
  free(x);
}
