/* A dialect made ready for use: its rules and the common ones, by a line's first character. */
#ifndef CLI_INPUT_PRINTOUT_DIALECTS_GRAMMAR_H
#define CLI_INPUT_PRINTOUT_DIALECTS_GRAMMAR_H

#include "cli/input/printout/dialects/dialect.h"
#include "cli/input/printout/text/lines.h"
#include "cli/input/printout/text/pattern.h"

enum {
    LETTERS = 26
};

struct ready_rule {
    const struct rule *rule;
    uint8_t number; /* in its grammar */
    struct pattern pattern;
};

typedef VEC(const struct ready_rule *) ready_rule_vec;

struct grammar {
    const struct dialect *dialect;
    VEC(struct ready_rule) rules;
    ready_rule_vec by_initial[LETTERS + 1]; /* the last is for every other character */
};

/* The grammar of the dialect that knows most of the lines. NULL if it knows hardly any. */
const struct grammar *grammar_choose(const line_vec *lines);
/* The dialect whose database begins with this line, if it is not the grammar's; or NULL. */
const struct dialect *grammar_other_heading(const struct grammar *grammar, const char *text);

/* In the order of the tables. */
const ready_rule_vec *grammar_candidates(const struct grammar *grammar, const char *text);
/* The first rule that matches, wherever it applies; or NULL. */
const struct ready_rule *grammar_find(const struct grammar *grammar, const char *text);

/* Joins the pieces of lines that a terminal, a mailer or the router itself has wrapped. */
void grammar_unwrap(const struct grammar *grammar, line_vec *lines);

#endif
