#include "calls.h"
#include <string.h>

struct counter { int count; };

int add(int a, int b) { return a + b; }
double scale(double x, double by) { return x * by; }
uint64_t bound(uint64_t size) { return size + (size >> 12) + 13; }
double total(const double *values, int count) { double sum = 0; while (count--) sum += values[count]; return sum; }
int length(const char *text) { return (int)strlen(text); }
counter *counter_new(void) { static counter it; return &it; }
int counter_next(counter *it) { return ++it->count & 0xffff; }
double norm(const point *it) { return it->x * it->x + it->y * it->y; }
void split(int value, int *half) { *half = value / 2; }
int apply(int (*each)(int value), int count) { int sum = 0; while (count--) sum += each(count); return sum; }
double dot(const double *x, const double *y, int n) { double sum = 0; while (n--) sum += x[n] * y[n]; return sum; }
point halved(point it) { return (point){ it.x / 2, it.y / 2 }; }
