#include "tests/support/readings.h"

#include "lib/te/describe.h"

static struct text result;

const struct node_view *own_view(void)
{
    static struct node_view view;
    view_free(&view);
    assert_true(view_build(&view, level_2, router_index(1)));
    assert_true(view_add_prefixes(&view, &level_2->nodes.at[router_index(1)]));
    return &view;
}

static void add_values(const struct link_values *values)
{
    const char *separator = ":";
    text_add(&result, "%s%s", result.at[0] ? " | " : "", source_name(values->source));
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        if (!link_values_has(values, attribute))
            continue;
        text_add(&result, "%s %s %s", separator, attribute_table[attribute].name,
                 describe_attribute(values, attribute).text);
        separator = ";";
    }
    if (values->srlgs.count)
        text_add(&result, "%s srlgs %s", separator, describe_numbers(&values->srlgs).text);
}

static const char *read_links(struct viewpoint viewpoint, const struct tracer *tracer)
{
    const struct node_view *view = own_view();
    struct link_values values = {0};
    result.at[0] = '\0';
    VEC_EACH (const struct link, link, &view->links) {
        assert_true(link_read(view, link, viewpoint, &values, tracer));
        if (!tracer)
            add_values(&values);
    }
    link_values_free(&values);
    return result.at;
}

const char *reading(enum app app, enum stage stage, enum rules rules)
{
    return read_links((struct viewpoint){app, stage, rules}, NULL);
}

static void add_word(struct text *text, const char *word)
{
    text_add(text, "%s%s", text->at[0] ? " " : "", word);
}

static void add_verdict(void *context, const struct note *note)
{
    add_word(context, verdict_table[note->verdict].name);
}

const char *verdicts(enum app app, enum stage stage, enum rules rules)
{
    return read_links((struct viewpoint){app, stage, rules},
                      &(struct tracer){add_verdict, &result});
}

static void add_finding(void *context, const struct finding *finding)
{
    struct findings *findings = context;
    add_word(&findings->rules, finding->rule);
    findings->last = *finding;
}

struct finding_sink findings_begin(struct findings *findings)
{
    findings->rules.at[0] = '\0';
    return (struct finding_sink){add_finding, findings};
}

const char *broken_rules(enum rules rules)
{
    static struct findings findings;
    struct finding_sink sink = findings_begin(&findings);
    assert_true(check_node(level_2, router_index(1), rules, &sink));
    return findings.rules.at;
}
