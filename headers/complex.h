#pragma once
#if __has_include_next(<complex.h>)
#include_next <complex.h>
#else
#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I
#endif
