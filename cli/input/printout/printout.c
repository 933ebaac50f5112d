#include "cli/input/printout/printout.h"

#include "cli/base/complain.h"
#include "cli/input/printout/dialects/foreign.h"
#include "cli/input/printout/dialects/grammar.h"
#include "cli/input/printout/lsps/deliver.h"
#include "cli/input/printout/lsps/inference.h"
#include "cli/input/printout/lsps/nesting.h"
#include "cli/input/printout/text/ansible.h"
#include "common/config/file.h"

#define UNKNOWN_KIND "not a readable pcap or pcapng file, an MRT file or a known router's printout"
#define DIALECT_NAMES "Arista EOS, Cisco IOS XR, XE or NX-OS, FRR, Huawei VRP, Junos, Nokia SR OS"

static bool has_element(const struct grammar *grammar, const line_vec *lines, enum element element)
{
    VEC_EACH (const struct line, line, lines) {
        const struct ready_rule *ready = grammar_find(grammar, line->text);
        if (ready && ready->rule->opens == element)
            return true;
    }
    return false;
}

static bool read_database(struct sink *sink, const struct grammar *grammar, const line_vec *lines,
                          const char *printer)
{
    struct draft *draft = draft_new(sink, grammar->dialect);
    draft->printer = printer;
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

/* False if there is no such form. */
static bool tell_of_form(const struct sink *sink, const struct foreign_form *form)
{
    if (form && form->command)
        sink_tell(sink, "this is %s, which is not read; use the plain text of `%s`", form->name,
                  form->command);
    else if (form)
        sink_tell(sink,
                  "this is %s, which is not read; use " WHOLE_SOURCES ", or a printout from one "
                  "of these: " DIALECT_NAMES,
                  form->name);
    return form != NULL;
}

static struct slice slice_of(const u8_vec *text)
{
    return (struct slice){(const char *)text->at, text->count};
}

static bool split(struct sink *sink, u8_vec *text, line_vec *lines)
{
    uint32_t last;
    enum line_limit limit = lines_split((char *)text->at, lines, &last);
    if (limit == LINES_FIT || tell_of_form(sink, foreign_form_of(slice_of(text))))
        return limit == LINES_FIT;
    if (limit == LINE_TOO_LONG)
        sink_tell(sink,
                  "not a capture, and line %u is too long for a printout, whose lines have at "
                  "most %d octets",
                  last, PRINTOUT_MAX_LINE_LENGTH);
    else
        sink_tell(sink, "not a capture, and too long for a printout, which has at most %d lines",
                  PRINTOUT_MAX_LINES);
    return false;
}

/* NULL unless it has an LSP header. Wrapped lines are joined. `*likeliest` may be NULL too. */
static const struct grammar *find_grammar(line_vec *lines, const struct grammar **likeliest)
{
    const struct grammar *grammar = *likeliest = grammar_choose(lines);
    if (grammar)
        grammar_unwrap(grammar, lines);
    return grammar && has_element(grammar, lines, EL_LSP) ? grammar : NULL;
}

/* NULL if the text is what it was taken for. */
static const struct foreign_form *lookalike(const struct grammar *grammar, struct slice text)
{
    return grammar->dialect == &dialect_vrp ? foreign_form_like_vrp(text) : NULL;
}

static bool read_session(struct sink *sink, struct slice text, line_vec *lines)
{
    const struct grammar *likeliest, *grammar = find_grammar(lines, &likeliest);
    if (tell_of_form(sink, grammar ? lookalike(grammar, text) : foreign_form_of(text)))
        return false;
    if (!likeliest)
        sink_tell(sink, UNKNOWN_KIND " (" DIALECT_NAMES ")");
    else if (!grammar)
        sink_tell(sink, "it looks like a printout of %s, but has no LSP header; paste all of `%s`",
                  likeliest->dialect->name, likeliest->dialect->command);
    bool is_read = grammar && read_database(sink, grammar, lines, NULL);
    if (grammar && sink->unread_lines)
        tell_of_other_maker(sink, grammar, lines);
    return is_read;
}

/* The databases that one maker's routers have printed into a log. */
struct maker {
    const struct grammar *grammar;
    const char *first_host;
    line_vec lines;
};

typedef VEC(struct maker) maker_vec;

static void append_lines(line_vec *lines, const line_vec *more)
{
    VEC_EACH (const struct line, line, more)
        need_memory(VEC_ADD(lines, *line));
}

static bool has_hostname_table(const line_vec *lines)
{
    VEC_EACH (const struct line, line, lines)
        if (strstr(line->text, " ID ") && strcasestr(line->text, "hostname"))
            return true;
    return false;
}

/* `tables` gets the tables of hostnames, which serve every maker. False for an unknown database. */
static bool sort_output(line_vec lines, const struct ansible_output *output, maker_vec *makers,
                        line_vec *tables)
{
    static char other_command[] = ANSIBLE_PROMPT "show isis hostname";
    const char *start = lines.at[0].text, *last = lines.at[lines.count - 1].text;
    struct slice text = {start, (size_t)(last - start) + strlen(last)};
    const struct grammar *likeliest, *grammar = find_grammar(&lines, &likeliest);
    if (!grammar && has_hostname_table(&lines)) {
        lines.at[0].text = other_command;
        VEC_EACH (struct line, line, &lines)
            line->first_rule = 0;
        append_lines(tables, &lines);
        return true;
    }
    if (!grammar || lookalike(grammar, text))
        return !grammar && strcmp(start, ANSIBLE_PROMPT) == 0 && !foreign_form_of(text);
    size_t at = 0;
    while (at < makers->count && makers->at[at].grammar != grammar)
        at++;
    if (at == makers->count)
        need_memory(VEC_ADD(makers, (struct maker){grammar, output->host, {0}}));
    append_lines(&makers->at[at].lines, &lines);
    return true;
}

/* Makers name systems in different ways, so each further one's databases are instances apart. */
static bool read_log(struct sink *sink, struct slice whole, const struct ansible_log *log,
                     const line_vec *lines)
{
    maker_vec makers = {0};
    line_vec tables = {0};
    size_t end = 0, unknown = 0;
    for (size_t i = 0; i < log->outputs.count; i++) {
        size_t first = end,
               limit = i + 1 < log->outputs.count ? log->outputs.at[i + 1].start : log->text.count;
        while (end < lines->count && lines->at[end].text < (char *)log->text.at + limit)
            end++;
        line_vec own = {lines->at + first, end - first, 0};
        if (own.count && !sort_output(own, &log->outputs.at[i], &makers, &tables) && !unknown)
            unknown = own.at[0].number;
    }
    if (unknown && makers.count)
        sink_tell_line(sink, unknown,
                       "this output is no database of a known router, and is passed over");
    bool is_read = false;
    VEC_EACH (struct maker, maker, &makers) {
        line_vec all = {0};
        append_lines(&all, &tables);
        append_lines(&all, &maker->lines);
        const char *printer =
            *maker->first_host ? maker->first_host : maker->grammar->dialect->name;
        is_read |= read_database(sink, maker->grammar, &all, is_read ? printer : NULL);
        VEC_FREE(&all);
        VEC_FREE(&maker->lines);
    }
    if (!makers.count && !tell_of_form(sink, foreign_form_of(whole)))
        sink_tell(
            sink,
            "this is a log of Ansible, but shows no database of a known router (" DIALECT_NAMES
            "); have `debug` print the command's `stdout_lines`");
    VEC_FREE(&makers);
    VEC_FREE(&tables);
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
    struct ansible_log log;
    line_vec lines = {0};
    bool is_read =
        ansible_log_read(&log, (const char *)text->at)
            ? split(sink, &log.text, &lines) && read_log(sink, slice_of(text), &log, &lines)
            : split(sink, text, &lines) && read_session(sink, slice_of(text), &lines);
    VEC_FREE(&lines);
    ansible_log_free(&log);
    return is_read;
}
