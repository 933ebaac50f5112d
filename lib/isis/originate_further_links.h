/* Links that are for TE alone: to another AS (RFC 9346), and the members of a bundle (RFC 8668). */
#ifndef LIB_ISIS_ORIGINATE_FURTHER_LINKS_H
#define LIB_ISIS_ORIGINATE_FURTHER_LINKS_H

#include "lib/isis/circuit.h"
#include "lib/te/send.h"

void originate_inter_as(struct router *router, const struct circuit *circuit, enum levels level,
                        struct entries *entries);
void originate_members(struct router *router, const struct circuit *circuit,
                       const struct sent_link *parent, struct entries *entries);

/* Raises the alarm of RFC 9885 8.1 if send_link left any attribute out. `what` is as "the link". */
void report_left_out(struct router *router, const char *what, const struct circuit *circuit,
                     unsigned left_out);

#endif
