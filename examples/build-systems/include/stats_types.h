#ifndef STATS_TYPES_H
#define STATS_TYPES_H

#define STATS_VERSION 1

typedef struct stats_summary {
  double least, greatest, mean;
} stats_summary;

#endif
