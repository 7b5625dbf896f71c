#pragma once
#if __has_include_next(<assert.h>)
#include_next <assert.h>
#else
#define static_assert _Static_assert
#define assert(condition) ((void)0)
#endif
