/*
 * What routers print for `show isis database`, read back into LSPs.
 *
 *   text/       the pasted text, made into clean lines; patterns, which take values from a line
 *   dialects/   a table for each dialect, from patterns to elements; which dialect a text is in
 *   lsps/       lines are nested into elements, and these written into a draft; names become system
 *               IDs; the LSPs go to the sink, with any sign that the printout was cut short
 *
 * Each room uses only those above it.
 */
#ifndef CLI_INPUT_PRINTOUT_PRINTOUT_H
#define CLI_INPUT_PRINTOUT_PRINTOUT_H

#include "cli/input/sink.h"

/* `text` is a whole file in any encoding, and is used up. False, with a message, if it is refused.
 */
bool printout_read(struct sink *sink, u8_vec *text);

#endif
