#include <stddef.h>
#include <stdint.h>

typedef struct counter counter;
typedef struct { double x, y; } point;

int add(int a, int b);
double scale(double x, double by);
uint64_t bound(uint64_t size);
double total(const double *values, int count);
int length(const char *text);
counter *counter_new(void);
int counter_next(counter *it);
double norm(const point *it);
void split(int value, int *half);
int apply(int (*each)(int value), int count);
double dot(const double *x, const double *y, int n);
point halved(point it);
