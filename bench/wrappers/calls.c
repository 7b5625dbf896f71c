#include "calls.h"

double number(double x) { return x; }
double flagged(double x, bool flag) { return flag ? x : 0; }
double handled(const thing *t) { return t != 0; }
double first(const double *values) { return *values; }
double untyped(const void *memory) { return *(const double *)memory; }
const void *address_of(const double *values) { return values; }
