#include <stdbool.h>

typedef struct thing thing;
double number(double x);
double flagged(double x, bool flag);
double handled(const thing *t);
double first(const double *values);
double untyped(const void *memory);
const void *address_of(const double *values);
