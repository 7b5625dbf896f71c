/* C libraries include this file many times, asking for single names. Repeating a typedef is harmless, so it has no guard. */
typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef __WCHAR_TYPE__ wchar_t;
#ifdef __need_wint_t
typedef __WINT_TYPE__ wint_t;
#endif

#ifndef __ISOBIND_STDDEF_H
#define __ISOBIND_STDDEF_H
#if defined _MSC_VER
typedef double max_align_t;
#elif defined __APPLE__
typedef long double max_align_t;
#else
typedef struct {
  long long __integer __attribute__((aligned(8)));
  long double __real;
#ifdef __i386__
  _Float128 __quad;
#endif
} max_align_t;
#endif
#define offsetof(type, member) __builtin_offsetof(type, member)
#endif

#define NULL ((void *)0)
