/* Finds where a circle meets the line y = x, with a Fortran solver. */
#include <stdio.h>

#include "solver.h"

static void circle_and_line(const double *x, size_t x_extent, double *f, size_t f_extent, void *data) {
  const double *radius = data;
  (void)x_extent, (void)f_extent;
  f[0] = x[0] * x[0] + x[1] * x[1] - *radius * *radius;
  f[1] = x[0] - x[1];
}

int main(void) {
  double radius = 2, x[2] = {1, 3};
  solver_newton *newton = solver_newton_create();
  solver_newton_set_name(newton, "circle");
  solver_newton_set_tolerance(newton, 1e-10);

  if (!solver_newton_solve(newton, circle_and_line, &radius, x, 2, NULL)) return 1;
  printf("x = %.6f, y = %.6f\n", x[0], x[1]);

  solver_double_1d history = solver_newton_get_history(newton);
  printf("first residual %.3f\n", *solver_double_1d_at(&history, 0));

  char *text = solver_describe(newton, "solved: ");
  puts(text);
  solver_free_string(text);
  solver_newton_destroy(newton);

  solver_double_1d points = solver_linspace(0, 1, 5);
  printf("%zu points, the second at %.2f\n", points.dim[0].extent, points.base[1]);
  solver_double_1d_free(&points);
  return 0;
}
