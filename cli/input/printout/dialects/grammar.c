#include "cli/input/printout/dialects/grammar.h"

#include "cli/base/complain.h"

enum {
    /* Dialects are told apart within this many lines of the first LSP. */
    LINES_TO_COMPARE = 1000,
    LINES_TO_FIRST_LSP = 100000,
    LEAST_KNOWN_LINES = 3,
    DECISIVE_LEAD = 10, /* in known lines, over a dialect that knows no LSP header */
};

static const struct dialect *const dialects[] = {&dialect_eos,   &dialect_frr,   &dialect_iosxr,
                                                 &dialect_iosxe, &dialect_junos, &dialect_sros,
                                                 &dialect_nxos,  &dialect_vrp};

static size_t bucket_of(char initial)
{
    size_t letter = ascii_lower(initial) - (size_t)'a';
    return letter < LETTERS ? letter : LETTERS;
}

static void add_rules(struct grammar *grammar, const struct rule *rules)
{
    for (const struct rule *rule = rules; rule && rule->pattern; rule++) {
        struct ready_rule ready = {rule,
                                   .number = (uint8_t)MIN_OF(grammar->rules.count, UINT8_MAX)};
        pattern_compile(&ready.pattern, rule->pattern);
        need_memory(VEC_ADD(&grammar->rules, ready));
    }
}

static void index_rule(struct grammar *grammar, const struct ready_rule *ready)
{
    if (ready->pattern.begins_with_value)
        for (size_t initial = 0; initial < COUNT_OF(grammar->by_initial); initial++)
            need_memory(VEC_ADD(&grammar->by_initial[initial], ready));
    else
        for (const char *initial = ready->pattern.initials; *initial; initial++)
            need_memory(VEC_ADD(&grammar->by_initial[bucket_of(*initial)], ready));
}

static void grammar_init(struct grammar *grammar, const struct dialect *dialect)
{
    *grammar = (struct grammar){.dialect = dialect};
    for (size_t i = 0; i < COUNT_OF(dialect->rules); i++)
        add_rules(grammar, dialect->rules[i]);
    add_rules(grammar, common_rules);
    VEC_EACH (const struct ready_rule, ready, &grammar->rules)
        index_rule(grammar, ready);
}

/* One for each dialect. They are compiled once, and kept. */
static const struct grammar *all_grammars(void)
{
    static struct grammar grammars[COUNT_OF(dialects)];
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        if (!grammars[i].dialect)
            grammar_init(&grammars[i], dialects[i]);
    return grammars;
}

const ready_rule_vec *grammar_candidates(const struct grammar *grammar, const char *text)
{
    return &grammar->by_initial[bucket_of(text[0])];
}

const struct ready_rule *grammar_find(const struct grammar *grammar, const char *text)
{
    const ready_rule_vec *candidates = grammar_candidates(grammar, text);
    struct fields fields;
    for (size_t i = 0; i < candidates->count; i++)
        if (pattern_match(&candidates->at[i]->pattern, text, &fields))
            return candidates->at[i];
    return NULL;
}

/* A line that is only values, such as a list of numbers, proves little; an LSP's header, more. */
const struct grammar *grammar_choose(const line_vec *lines)
{
    const struct grammar *grammars = all_grammars();
    size_t known[COUNT_OF(dialects)] = {0};
    size_t best = 0, end = MIN_OF(lines->count, LINES_TO_FIRST_LSP);
    bool has_lsp[COUNT_OF(dialects)] = {false};
    for (size_t at = 0; at < end; at++) {
        for (size_t i = 0; i < COUNT_OF(dialects); i++) {
            if (has_lsp[best] && !has_lsp[i] && known[i] + DECISIVE_LEAD < known[best])
                continue;
            const struct ready_rule *ready = grammar_find(&grammars[i], lines->at[at].text);
            known[i] += ready && !ready->pattern.begins_with_value;
            if (ready && ready->rule->opens == EL_LSP) {
                known[i] += LEAST_KNOWN_LINES;
                has_lsp[i] = true;
                end = MIN_OF(end, at + LINES_TO_COMPARE);
            }
        }
        for (size_t i = COUNT_OF(dialects); i-- > 0;)
            best = known[i] >= known[best] ? i : best;
    }
    return known[best] >= LEAST_KNOWN_LINES ? &grammars[best] : NULL;
}

const struct dialect *grammar_other_heading(const struct grammar *grammar, const char *text)
{
    const struct grammar *grammars = all_grammars();
    if (!strcasestr(text, "database") || grammar_find(grammar, text))
        return NULL;
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        const struct ready_rule *ready = grammar_find(&grammars[i], text);
        if (ready && ready->rule->opens == EL_HEADING)
            return dialects[i];
    }
    return NULL;
}
