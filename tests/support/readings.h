/* What router 1 of the test database advertises, as text that a test can compare. */
#ifndef TESTS_SUPPORT_READINGS_H
#define TESTS_SUPPORT_READINGS_H

#include "lib/te/check.h"
#include "tests/support/lsp_builder.h"

/* Lasts until the next call of any function here. */
const struct node_view *own_view(void);

/* As "asla: te-metric 5; srlgs 1,2", with " | " between links. */
const char *reading(enum app app, enum stage stage, enum rules rules);
/* The name of each value's verdict, in order. */
const char *verdicts(enum app app, enum stage stage, enum rules rules);

#define assert_reads(app, stage, expected)                                                         \
    for (enum rules each = 0; each < RULES_COUNT; each++)                                          \
    assert_string_equal(reading(app, stage, each), expected)

/* Collects the rule of each finding, and the last message. */
struct findings {
    struct text rules;
    struct finding last;
};

struct finding_sink findings_begin(struct findings *findings);
/* The rule of each finding about router 1. */
const char *broken_rules(enum rules rules);

#endif
