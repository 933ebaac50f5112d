/*
 * Loops and black holes that come of routers reading links differently: as they are known or
 * supposed to, or if any one router had a habit that no LSP shows. `trace` has the last word.
 */
#include "cli/audit/suspects.h"
#include "cli/judge/trace.h"
#include "lib/base/hash.h"

enum {
    MAX_TRACES = 64 /* in vain, for one way of reading in one view */
};

static const char *const harm_rules[HARM_COUNT] = {"loop", "black-hole"};

struct habit {
    const char *supposition;
    const char *remedy;
    enum which_parts parts;
    bool falls_back;
};

#define FEWER_PARTS                                                                                \
    "Make sure that it joins parts (RFC 9885), or have the sender send few enough values for one."

static const struct habit habits[] = {
    {"read only the first part of a multi-part TLV", FEWER_PARTS, .parts = PARTS_FIRST},
    {"read only the last part of a multi-part TLV", FEWER_PARTS, .parts = PARTS_LAST},
    {"fall back on legacy values for flex-algo",
     "Make sure that it keeps to RFC 9350 12, or give every link an ASLA for flex-algo.",
     .falls_back = true},
};

struct inquiry {
    struct survey *survey;
    struct scenario scenario;
    const struct habit *habit; /* NULL for the readings that are known */
    json_t *traces;            /* by harm and reading: how many were in vain, or the rule found */
};

static enum app app_of(const struct query *view)
{
    return query_has(view, WITH(APP)) ? view->options->app : APP_FLEX_ALGO;
}

/* In the words of --reads. */
static struct sentence reading_text(const struct inquiry *inquiry, node_id router)
{
    const struct query *view = inquiry->scenario.view;
    const struct router_reading *own = reading_of(inquiry->scenario.odd, router);
    const struct router_reading *usual = &inquiry->scenario.usual->usual;
    enum app app = app_of(view);
    const char *words[] = {
        own->stages[app] != usual->stages[app] ? stage_table[own->stages[app]].name : NULL,
        own->rules != usual->rules ? rules_name(own->rules) : NULL,
        own->parts != usual->parts
            ? (const char *[]){"all parts", "first-part", "last-part"}[own->parts]
            : NULL,
        own->falls_back != usual->falls_back ? "legacy-fallback" : NULL};
    struct sentence text = {{0}};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (words[i])
            sentence_add(&text, "%s%s", text.text[0] ? ", " : "", words[i]);
    return text;
}

/* NULL unless the packet fares worse than it would if all read as usual. */
static json_t *trace_harm(const struct inquiry *inquiry, node_id from, node_id to)
{
    const struct scenario *scenario = &inquiry->scenario;
    struct readings alone;
    readings_copy(&alone, scenario->usual);
    struct router_reading *reading = reading_to_change(&alone, from);
    *reading = *reading_of(scenario->odd, from);
    reading->node = from;
    json_t *odd = trace_json(scenario->view, inquiry->habit ? &alone : scenario->odd, from, to);
    bool is_harm = strcmp(text_at(odd, "outcome"), "delivered") != 0;
    if (strcmp(text_at(odd, "outcome"), "dropped") == 0) {
        json_t *usual = trace_json(scenario->view, scenario->usual, from, to);
        is_harm = strcmp(text_at(usual, "outcome"), "delivered") == 0 ||
                  json_array_size(json_object_get(odd, "hops")) >
                      json_array_size(json_object_get(usual, "hops"));
        json_decref(usual);
    }
    readings_free(&alone);
    if (!is_harm)
        json_decref(odd);
    return is_harm ? odd : NULL;
}

static bool says_it_joins_parts(const struct inquiry *inquiry, uint32_t router)
{
    return inquiry->habit && inquiry->habit->parts &&
           inquiry->scenario.level->nodes.at[router].reading.joins_parts;
}

static uint64_t cause_of(const struct inquiry *inquiry, const struct sentence *how)
{
    return inquiry->habit ? inquiry->habit->falls_back
                          : hash_octets(0, how->text, strlen(how->text));
}

/* Takes over the trace. */
static void report_harm(const struct inquiry *inquiry, uint32_t router, node_id to, json_t *trace,
                        const char *rule, const struct sentence *how)
{
    struct survey *survey = inquiry->survey;
    const struct habit *habit = inquiry->habit;
    const struct surveyed_level *level = inquiry->scenario.level;
    node_id id = level->nodes.at[router].view.id;
    struct node_name name = survey_name(survey, id);
    struct sentence lead = {{0}}, reason = {{0}};
    sentence_add(&reason, "%s", text_at(trace, "reason"));
    size_t length = strlen(reason.text);
    reason.text[length - (length && reason.text[length - 1] == '.')] = '\0';
    json_object_del(trace, "reason");
    json_object_del(trace, "outcome");
    put_text(trace, "reads", how->text);
    if (habit) {
        sentence_add(&lead, "if %s were to %s", name.text, habit->supposition);
        json_object_update_new(trace, json_pack("{sb ss ss}", "hypothetical", true, "remedy",
                                                habit->remedy, "section",
                                                habit->parts ? "RFC 9885 4" : "RFC 9350 12"));
    } else {
        sentence_add(&lead, "as %s reads links otherwise than the rest (%s)", name.text, how->text);
    }
    struct fault fault = {rule,
                          level->db->level,
                          id,
                          cause_of(inquiry, how),
                          .severity = !habit                                 ? SEVERITY_ERROR
                                      : says_it_joins_parts(inquiry, router) ? SEVERITY_NOTE
                                                                             : SEVERITY_WARNING,
                          .algorithm = (uint8_t)inquiry->scenario.view->options->algorithm,
                          .keys = trace};
    findings_add(&survey->findings, &fault, "%s, its packets to %s for %s %s: %s", lead.text,
                 survey_name(survey, to).text, view_name(inquiry->scenario.view).text,
                 rule == harm_rules[HARM_LOOP] ? habit ? "would loop" : "loop"
                 : habit                       ? "would be dropped"
                                               : "are dropped",
                 reason.text);
}

/* One router is traced for all that read as it does, and that are suspected of the same. */
static void try_suspect(struct inquiry *inquiry, uint32_t router, const struct suspect *suspect,
                        enum harm harm)
{
    node_id id = inquiry->scenario.level->nodes.at[router].view.id;
    struct sentence how = reading_text(inquiry, id);
    struct sentence key = how;
    sentence_add(&key, " %d", (int)harm);
    if (json_is_true(json_object_get(inquiry->traces, key.text))) {
        findings_add_node(&inquiry->survey->findings,
                          &(struct fault){harm_rules[harm], .cause = cause_of(inquiry, &how)}, id);
        return;
    }
    for (size_t i = 0;
         i < suspect->counts[harm] && number_at(inquiry->traces, key.text) < MAX_TRACES; i++) {
        node_id to = suspect->destinations[harm][i];
        json_t *trace = trace_harm(inquiry, id, to);
        enum harm found = strcmp(text_at(trace, "outcome"), "loop") ? HARM_BLACK_HOLE : HARM_LOOP;
        if (trace)
            report_harm(inquiry, router, to, trace, harm_rules[found], &how);
        if (trace && found == harm) {
            put(inquiry->traces, key.text, json_true());
            return;
        }
        put_number(inquiry->traces, key.text, (uint64_t)number_at(inquiry->traces, key.text) + 1);
    }
}

/* Routers that say that they join parts come last. */
static void inquire(struct inquiry inquiry)
{
    suspect_vec suspects = {0};
    suspects_find(&suspects, &inquiry.scenario);
    inquiry.traces = json_object();
    for (int turn = 0; turn < 2; turn++)
        VEC_EACH (const uint32_t, router, &inquiry.scenario.level->routers)
            for (enum harm harm = 0; harm < HARM_COUNT; harm++)
                if (suspects.at[*router].counts[harm] &&
                    says_it_joins_parts(&inquiry, *router) == turn)
                    try_suspect(&inquiry, *router, &suspects.at[*router], harm);
    json_decref(inquiry.traces);
    VEC_FREE(&suspects);
}

static bool has_parts(const struct surveyed_level *level)
{
    VEC_EACH (const struct surveyed_node, node, &level->nodes) {
        VEC_EACH (const struct link, link, &node->view.links)
            if (link->part_count > 1)
                return true;
        VEC_EACH (const struct prefix_advert, advert, &node->view.prefixes)
            if (prefix_is_multi_part(advert))
                return true;
    }
    return false;
}

/* Not where it can change nothing, nor where a router is known to have it. */
static bool is_worth_supposing(const struct inquiry *inquiry, const struct habit *habit,
                               const struct readings *readings)
{
    VEC_EACH (const struct router_reading, reading, &readings->routers)
        if (habit->parts ? reading->parts == habit->parts : reading->falls_back)
            return false;
    return habit->parts ? !readings->usual.parts && has_parts(inquiry->scenario.level)
                        : inquiry->scenario.view->options->algorithm != 0;
}

/* In a lab it is what most routers do, whichever of them was asked. Boyer and Moore's vote. */
static struct router_reading usual_reading(const struct query *view,
                                           const struct readings *readings)
{
    const struct router_reading *leader = &readings->usual;
    size_t lead = 0;
    if (query_has(view, WITH(READS)))
        return *leader;
    VEC_EACH (const struct router_reading, reading, &readings->routers) {
        leader = lead ? leader : reading;
        lead = readings_agree(leader, reading, app_of(view)) ? lead + 1 : lead - 1;
    }
    return *leader;
}

static void audit_view(struct survey *survey, const struct query *view,
                       const struct surveyed_level *level, const struct readings *readings)
{
    const struct readings usual = {.usual = usual_reading(view, readings)};
    struct inquiry inquiry = {survey, .scenario = {view, level, &usual, .odd = readings}};
    if (readings->routers.count)
        inquire(inquiry);
    for (const struct habit *habit = habits; habit < habits + COUNT_OF(habits); habit++) {
        struct readings odd = usual;
        odd.usual.parts = habit->parts ? habit->parts : odd.usual.parts;
        odd.usual.falls_back = habit->falls_back;
        if (is_worth_supposing(&inquiry, habit, readings))
            inquire((struct inquiry){survey, {view, level, &usual, &odd, true}, .habit = habit});
    }
}

void audit_readings(struct survey *survey, struct views *views, const struct readings *readings)
{
    if (survey_is_blind(survey, BLIND_LINK_ATTRIBUTES))
        return;
    views->covers_both_topologies = true;
    for (const struct query *view; (view = views_next(views));) {
        uint32_t algorithm = view->options->algorithm;
        bool is_second = view->options->topology != survey->query->options->topology;
        VEC_EACH (const struct surveyed_level, level, &survey->levels)
            if (!is_second || (level_has_second_topology(survey, level) &&
                               (!algorithm || bit_is_set(level->ipv6_algorithms, algorithm))))
                audit_view(survey, view, level, readings);
    }
}
