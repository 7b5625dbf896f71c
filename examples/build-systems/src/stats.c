#include "stats.h"

stats_summary stats_summarise(const double *values, size_t count) {
  stats_summary summary = {values[0], values[0], 0};
  for (size_t index = 0; index < count; index++) {
    if (values[index] < summary.least) summary.least = values[index];
    if (values[index] > summary.greatest) summary.greatest = values[index];
    summary.mean += values[index] / (double)count;
  }
  return summary;
}
