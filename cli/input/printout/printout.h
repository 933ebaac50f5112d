/*
 * What routers print for `show isis database`, read back into LSPs.
 *
 *   lines.c              the pasted text, made into clean lines
 *   grammar.c, unwrap.c  the dialect is found, and wrapped lines are joined
 *   eos.c, frr.c, ...    a table for each dialect, from patterns (pattern.h) to elements
 *   elements.c           lines are nested into elements, which headings.c, tlvs.c and sub_tlvs.c
 *                        write into a draft
 *   identity.c           names become system IDs
 *   deliver.c            the LSPs go to the sink
 *   ending.c             looks for signs that the printout was cut short
 */
#ifndef CLI_INPUT_PRINTOUT_PRINTOUT_H
#define CLI_INPUT_PRINTOUT_PRINTOUT_H

#include "cli/input/sink.h"

/* `text` is a whole file in any encoding, and is used up. False, with a message, if it is refused.
 */
bool printout_read(struct sink *sink, u8_vec *text);

#endif
