#include "lib/isis/trace.h"

#include "lib/isis/adjacency.h"
#include "lib/isis/router.h"
#include "lib/wire/frame.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#define LINE_INTERVAL (20 * MILLISECOND)

enum {
    LINE_BURST = 200
};

/* Only numbers and identifiers of a PDU go into it, never its text. */
struct line {
    char text[400];
};

PRINTF_LIKE(2, 3) static void append(struct line *line, const char *format, ...)
{
    size_t used = strlen(line->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line->text + used, sizeof line->text - used, format, arguments);
    va_end(arguments);
}

static bool may_trace(struct router *router)
{
    struct trace *trace = &router->trace;
    if (!trace->is_on || !router->io.log)
        return false;
    if (trace->paced_until >= router->now + LINE_BURST * LINE_INTERVAL) {
        router->report.events[EVENT_LOG_LINES_SUPPRESSED]++;
        trace->lines_unreported++;
        return false;
    }
    trace->paced_until = MAX_OF(trace->paced_until, router->now) + LINE_INTERVAL;
    return true;
}

static void finish(struct router *router, struct line *line)
{
    if (router->trace.lines_unreported)
        append(line, " (%" PRIu64 " earlier lines suppressed)", router->trace.lines_unreported);
    router->trace.lines_unreported = 0;
    router->io.log(router->io.context, LOG_LEVEL_DEBUG, line->text);
}

static void describe_hello(struct line *line, const struct pdu *pdu)
{
    struct hello hello;
    if (hello_read(pdu, &hello) != DROP_NONE)
        return;
    append(line, " of %s, hold time %u s", system_id_text(hello.source).text, hello.holding_time);
    if (hello.kind == PDU_LAN_HELLO)
        append(line, ", priority %u, DIS %s", hello.priority, node_id_text(hello.lan).text);
    else if (hello.three_way.present)
        append(line, ", state %s", adjacency_state_name(hello.three_way.state));
}

static void describe(struct line *line, struct reader octets)
{
    struct pdu pdu;
    if (pdu_parse(octets, &pdu) != DROP_NONE) {
        append(line, "a frame of %zu octets", octets.left);
        return;
    }
    if (pdu.level)
        append(line, "level %u ", pdu.level);
    append(line, "%s", pdu_kind_name(pdu.kind));
    if (pdu.kind == PDU_LSP) {
        struct lsp_summary lsp = lsp_summary_of_pdu(&pdu);
        append(line, " %s, sequence %" PRIu32 ", lifetime %u s", lsp_id_text(lsp.id).text,
               lsp.sequence, lsp.lifetime);
    } else if (pdu.kind == PDU_CSNP || pdu.kind == PDU_PSNP) {
        read_u16(&pdu.fixed); /* the PDU length */
        append(line, " of %s", system_id_text(read_number(&pdu.fixed, SYSTEM_ID_LENGTH)).text);
    } else {
        describe_hello(line, &pdu);
    }
    append(line, ", %zu octets", pdu.whole.left);
}

void trace_received(struct router *router, uint32_t ifindex, struct reader frame, enum drop drop)
{
    if (!may_trace(router))
        return;
    const struct circuit *circuit = NULL;
    VEC_EACH (const struct circuit, candidate, &router->circuits)
        if (candidate->state.ifindex == ifindex)
            circuit = candidate;
    struct line line = {""};
    if (circuit)
        append(&line, "%s: ", circuit->settings->name);
    else
        append(&line, "interface %" PRIu32 ": ", ifindex);
    append(&line, "%s ", drop ? "dropped" : "received");
    struct frame parsed;
    if ((circuit && circuit->state.tunnel) || !frame_parse(frame, &parsed))
        parsed = (struct frame){.payload = frame};
    describe(&line, parsed.payload);
    if (parsed.source)
        append(&line, ", from %s", mac_text(parsed.source).text);
    if (drop)
        append(&line, ": %s", drop_name(drop));
    finish(router, &line);
}

void trace_sent(struct router *router, const struct circuit *circuit, struct reader pdu,
                bool was_sent)
{
    if (!may_trace(router))
        return;
    struct line line = {""};
    append(&line, "%s: %s ", circuit->settings->name, was_sent ? "sent" : "could not send");
    describe(&line, pdu);
    finish(router, &line);
}
