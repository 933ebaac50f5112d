/* Text that is safe to print, whoever wrote it. */
#ifndef LIB_BASE_TEXT_H
#define LIB_BASE_TEXT_H

#include <stddef.h>

#define PRINTF_LIKE(format_at, arguments_at)                                                       \
    __attribute__((format(printf, format_at, arguments_at)))

/* Room for the longest TLV with every octet escaped. */
enum {
    SAFE_TEXT_SIZE = 4 * 255 + 1
};

/*
 * Copies printable ASCII and printable UTF-8. Every other octet (controls, direction overrides,
 * invalid UTF-8) and the backslash become \xNN. The result is valid UTF-8, cut to fit `size`.
 */
void text_make_safe(char *out, size_t size, const void *octets, size_t length);

#endif
