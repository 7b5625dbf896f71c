#pragma once
#if __has_include_next(<inttypes.h>)
#include_next <inttypes.h>
#else
#include <stdint.h>
#endif
