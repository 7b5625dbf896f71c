/* The build runs `isobind fortran` on this, to learn which of its functions a usual header needs. */
#ifndef WARM_UP_H
#define WARM_UP_H
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__has_attribute) && (1 + 2 > 2 || !0)
#define API(name) __attribute__((nonnull(1), deprecated("old"))) api_##name
#endif
#define VERSION "1.0"
#define FLAGS ((1u << 3) | 0x10 | 'a')
#define RATIO (-1.5e3 / (double)sizeof(int))
#define NOTHING ((void *)0)
#define BEGIN do {

/** A colour. */
typedef enum { RED, GREEN = 4 } colour;
typedef uint32_t mask;
typedef struct handle handle;
typedef int (*visitor)(void *data, const char *name);
typedef struct point { double x[2]; struct point *next; visitor visit; } point; // A point.
union value { int i; float f; };
struct options { unsigned on : 1; union value value; };
extern const char *const name;
extern int count;

int API(open)(const char *path, handle **out);
const char *describe(handle *h, colour c, _Bool all, char mark);
void fill(double *values, size_t n, const point *p, void *memory, visitor v, void (*done)(int));
int print(handle *h, const char *format, ...);
int vprint(const char *format, va_list arguments);
static inline mask twice(mask m) { return 2 * m; }
#define FIRST(p) describe((handle *)(p), RED, 1, 0)
#endif
