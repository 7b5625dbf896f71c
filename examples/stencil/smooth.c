/* The C side. The shim has checked the descriptors, and hands over views of Fortran's own memory. */
#include "stencil.h"

void stencil_smooth_impl(const stencil_const_double_2d *u, const stencil_double_2d *v) {
  for (size_t j = 1; j + 1 < u->dim[1].extent; j++) {
    for (size_t i = 1; i + 1 < u->dim[0].extent; i++) {
      double across = *stencil_const_double_2d_at(u, i - 1, j) + *stencil_const_double_2d_at(u, i + 1, j);
      double along = *stencil_const_double_2d_at(u, i, j - 1) + *stencil_const_double_2d_at(u, i, j + 1);
      *stencil_double_2d_at(v, i, j) = (across + along) / 4;
    }
  }
}
