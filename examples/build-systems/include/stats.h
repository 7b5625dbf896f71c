#ifndef STATS_H
#define STATS_H

#include <stddef.h>

#include "stats_types.h"

/** The least, the greatest and the mean of `count` values, of which there must be one or more. */
stats_summary stats_summarise(const double *values, size_t count);

/** Inline, so Fortran calls it through the shim. */
static inline double stats_range(const stats_summary *summary) { return summary->greatest - summary->least; }

#endif
