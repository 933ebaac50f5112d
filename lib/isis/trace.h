/* `debug on`: a log line for each PDU and each drop. Its rate limit leaves other lines theirs. */
#ifndef LIB_ISIS_TRACE_H
#define LIB_ISIS_TRACE_H

#include "lib/isis/circuit.h"

struct trace {
    bool is_on;
    usec paced_until;
    uint64_t lines_unreported; /* suppressed since the last line */
};

void trace_received(struct router *router, uint32_t ifindex, struct reader frame, enum drop drop);
void trace_sent(struct router *router, const struct circuit *circuit, struct reader pdu,
                bool was_sent);

#endif
