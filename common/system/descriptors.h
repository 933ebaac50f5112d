/* What not every C library has. */
#ifndef COMMON_SYSTEM_DESCRIPTORS_H
#define COMMON_SYSTEM_DESCRIPTORS_H

#include <sys/syscall.h>
#include <unistd.h>

/* Closes every descriptor from `first` on. Linux has had a call for that since 5.9. */
static inline void close_descriptors_from(int first)
{
#ifdef SYS_close_range
    if (syscall(SYS_close_range, first, ~0U, 0) == 0)
        return;
#endif
    for (long fd = first, limit = sysconf(_SC_OPEN_MAX); fd < limit; fd++)
        close((int)fd);
}

#endif
