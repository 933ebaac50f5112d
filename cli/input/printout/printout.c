#include "cli/input/printout/printout.h"

#include "cli/input/printout/dialects/grammar.h"
#include "cli/input/printout/lsps/deliver.h"
#include "cli/input/printout/lsps/inference.h"
#include "cli/input/printout/lsps/nesting.h"
#include "common/config/file.h"

#define UNKNOWN_KIND "not a readable pcap or pcapng file, an MRT file or a known router's printout"

static bool has_lsp(const struct grammar *grammar, const line_vec *lines)
{
    VEC_EACH (const struct line, line, lines) {
        const struct ready_rule *ready = grammar_find(grammar, line->text);
        if (ready && ready->rule->opens == EL_LSP)
            return true;
    }
    return false;
}

static bool read_database(struct sink *sink, const struct grammar *grammar, const line_vec *lines)
{
    struct draft *draft = draft_new(sink, grammar->dialect);
    struct roster roster;
    nesting_read(draft, grammar, lines);
    roster_init(&roster, draft);
    if (draft->dialect->lists_neighbors_by_id)
        roster_infer_systems(&roster);
    roster_write_systems(&roster);
    bool is_read = deliver_lsps(&roster);
    roster_free(&roster);
    draft_free(draft);
    return is_read;
}

static void tell_of_other_maker(struct sink *sink, const struct grammar *grammar,
                                const line_vec *lines)
{
    VEC_EACH (const struct line, line, lines) {
        const struct dialect *other = grammar_other_heading(grammar, line->text);
        if (other) {
            sink_tell(sink,
                      "it was read as %s, but line %u looks like %s; give each maker's printouts a "
                      "--file of their own",
                      grammar->dialect->name, line->number, other->name);
            return;
        }
    }
}

static bool read_lines(struct sink *sink, line_vec *lines)
{
    const struct grammar *grammar = grammar_choose(lines);
    if (!grammar) {
        sink_tell(sink, UNKNOWN_KIND " (Arista EOS, Cisco IOS XR or XE, FRR, Junos, Nokia SR OS)");
        return false;
    }
    grammar_unwrap(grammar, lines);
    if (!has_lsp(grammar, lines)) {
        sink_tell(sink, "it looks like a printout of %s, but has no LSP header; paste all of `%s`",
                  grammar->dialect->name, grammar->dialect->command);
        return false;
    }
    bool is_read = read_database(sink, grammar, lines);
    if (sink->unread_lines)
        tell_of_other_maker(sink, grammar, lines);
    return is_read;
}

bool printout_read(struct sink *sink, u8_vec *text)
{
    unsigned bad_line;
    lines_mark_returns(text);
    const char *problem = file_normalise(text, &bad_line);
    if (problem) {
        sink_tell(sink, UNKNOWN_KIND "; in line %u, %s", bad_line, problem);
        return false;
    }
    line_vec lines = {0};
    uint32_t last;
    bool is_read = false;
    enum line_limit limit = lines_split((char *)text->at, &lines, &last);
    if (limit == LINE_TOO_LONG)
        sink_tell(sink,
                  "not a capture, and line %u is too long for a printout, whose lines have at "
                  "most %d octets",
                  last, PRINTOUT_MAX_LINE_LENGTH);
    else if (limit == TOO_MANY_LINES)
        sink_tell(sink, "not a capture, and too long for a printout, which has at most %d lines",
                  PRINTOUT_MAX_LINES);
    else
        is_read = read_lines(sink, &lines);
    VEC_FREE(&lines);
    return is_read;
}
