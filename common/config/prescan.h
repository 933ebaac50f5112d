/*
 * Checks a source's syntax, and rewrites it in the part of libconfig's language that libconfig
 * reads correctly. It recovers from an error where it can, so that one run finds them all.
 */
#ifndef COMMON_CONFIG_PRESCAN_H
#define COMMON_CONFIG_PRESCAN_H

#include "common/config/lexer.h"

/*
 * Fills `out` with valid text and a NUL, whatever the input, and adds an origin to the source for
 * each setting in it. False if memory ran out.
 */
bool prescan(struct lexer *lexer, u8_vec *out);

#endif
