#include "cli/input/printout/grammar.h"

#include "cli/failure.h"

enum {
    /* Dialects are told apart within this many lines of the first LSP. */
    LINES_TO_COMPARE = 1000,
    LINES_TO_FIRST_LSP = 100000,
    LEAST_KNOWN_LINES = 3,
};

static const struct dialect *const dialects[] = {&dialect_eos,   &dialect_frr,   &dialect_iosxr,
                                                 &dialect_iosxe, &dialect_junos, &dialect_sros};

static size_t bucket_of(char initial)
{
    size_t letter = ascii_lower(initial) - (size_t)'a';
    return letter < LETTERS ? letter : LETTERS;
}

static void add_rules(struct grammar *grammar, const struct rule *rules)
{
    for (const struct rule *rule = rules; rule && rule->pattern; rule++) {
        struct ready_rule ready = {.rule = rule};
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

void grammar_free(struct grammar *grammar)
{
    for (size_t initial = 0; initial < COUNT_OF(grammar->by_initial); initial++)
        VEC_FREE(&grammar->by_initial[initial]);
    VEC_FREE(&grammar->rules);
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
static void count_known_lines(const struct grammar *grammars, const line_vec *lines,
                              size_t known[COUNT_OF(dialects)])
{
    size_t end = MIN_OF(lines->count, LINES_TO_FIRST_LSP);
    for (size_t at = 0; at < end; at++) {
        for (size_t i = 0; i < COUNT_OF(dialects); i++) {
            const struct ready_rule *ready = grammar_find(&grammars[i], lines->at[at].text);
            known[i] += ready && !ready->pattern.begins_with_value;
            if (ready && ready->rule->opens == EL_LSP) {
                known[i] += LEAST_KNOWN_LINES;
                end = MIN_OF(end, at + LINES_TO_COMPARE);
            }
        }
    }
}

bool grammar_choose(struct grammar *grammar, const line_vec *lines)
{
    struct grammar grammars[COUNT_OF(dialects)];
    size_t known[COUNT_OF(dialects)] = {0};
    size_t best = 0;
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        grammar_init(&grammars[i], dialects[i]);
    count_known_lines(grammars, lines, known);
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        best = known[i] > known[best] ? i : best;
    *grammar = grammars[best];
    for (size_t i = 0; i < COUNT_OF(dialects); i++)
        if (i != best)
            grammar_free(&grammars[i]);
    return known[best] >= LEAST_KNOWN_LINES;
}
