/* The library reads no clock: callers pass the time in, from any fixed starting point. */
#ifndef LIB_BASE_TIME_H
#define LIB_BASE_TIME_H

#include <stdint.h>

typedef uint64_t usec;

#define MILLISECOND ((usec)1000)
#define SECOND ((usec)1000000)
#define NEVER UINT64_MAX

#endif
