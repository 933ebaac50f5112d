/* SPF, constrained paths and flex-algo on random networks, against a calculation by brute force. */
#include "lib/path/flex.h"
#include "lib/wire/codes.h"
#include "tests/support/graph_model.h"

/* A query as the model sees it. Zero is no rule. */
struct wish {
    enum metric_type metric;
    bool rsvp, flex;
    uint64_t groups[6]; /* exclude-any, include-any and include-all; then the same in reverse */
    unsigned srlgs;
    int gigabits, min_gigabits, max_delay;
    uint8_t priority;
    unsigned abstainers; /* routers, as bits */
};

static unsigned obstacles_seen;

static void plain_trial(void)
{
    const struct te_query query = {{APP_FLEX_ALGO, STAGE_ASLA_ONLY, RULES_RFC9479},
                                   .metric = METRIC_IGP};
    struct graph graph = {0};
    model_build(true);
    assert_true(te_graph_build(&graph, level_2, &query));
    assert_spf_matches_model(&graph);
    graph_free(&graph);
}

TEST_FUNCTION(plain_spf_finds_every_cost_and_first_hop)
{
    for_each_seed(300, plain_trial);
}

static unsigned bit(bool set, enum cut cut)
{
    return set ? 1U << cut : 0;
}

static unsigned group_cuts(const uint64_t *rules, uint64_t groups, bool reverse)
{
    return bit(rules[0] & groups, reverse ? CUT_REVERSE_EXCLUDE_ANY : CUT_EXCLUDE_ANY) |
           bit(rules[1] && !(rules[1] & groups),
               reverse ? CUT_REVERSE_INCLUDE_ANY : CUT_INCLUDE_ANY) |
           bit(rules[2] & ~groups, reverse ? CUT_REVERSE_INCLUDE_ALL : CUT_INCLUDE_ALL);
}

static int gigabits_offered(const struct wish *wish, const struct model_link *link)
{
    if (wish->rsvp && link->unreserved != ABSENT)
        return wish->priority == 7 ? link->unreserved : 0;
    return wish->rsvp && link->reservable != ABSENT ? link->reservable : link->gigabits;
}

/* Why the link may not be used; and its cost, if it were used all the same. */
static unsigned judge(const struct wish *wish, struct model_link link, int64_t *cost)
{
    unsigned cuts = bit(!model_is_two_way(&link), CUT_ONE_WAY) |
                    bit((wish->abstainers >> link.from | wish->abstainers >> link.to) & 1,
                        CUT_NOT_PARTICIPATING);
    *cost = wish->metric == METRIC_IGP ? link.metric : 0;
    cuts |= bit(wish->metric == METRIC_IGP && link.metric == MAX_LINK_METRIC, CUT_MAX_METRIC);
    if (link.twin != ABSENT && link.to < model.routers)
        cuts |= group_cuts(wish->groups + 3, model.links[link.twin].groups, true);
    if (link.from >= model.routers)
        return cuts;
    if (wish->rsvp && !link.rsvp) {
        cuts |= 1U << CUT_RSVP_NOT_ENABLED;
        link.te_metric = link.delay = link.min_delay = link.gigabits = ABSENT;
        link.groups = link.srlgs = 0;
    }
    const int64_t metrics[] = {link.metric, link.te_metric, link.delay, link.min_delay};
    bool missing = metrics[wish->metric] == ABSENT;
    *cost = missing ? link.metric : metrics[wish->metric];
    return cuts | group_cuts(wish->groups, link.groups, false) |
           bit(missing && (wish->flex || wish->metric != METRIC_TE), CUT_NO_METRIC) |
           bit(wish->srlgs & link.srlgs, CUT_EXCLUDE_SRLG) |
           bit(wish->gigabits && gigabits_offered(wish, &link) < wish->gigabits, CUT_BANDWIDTH) |
           bit(link.gigabits != ABSENT && link.gigabits < wish->min_gigabits, CUT_MIN_BANDWIDTH) |
           bit(wish->max_delay && link.min_delay > wish->max_delay, CUT_MAX_DELAY);
}

static void prune(const struct wish *wish, unsigned lifted)
{
    for (size_t i = 0; i < model.link_count; i++)
        if (judge(wish, model.links[i], &model.cost[i]) & ~lifted)
            model.cost[i] = FAR;
}

static bool connects(const struct wish *wish, unsigned lifted)
{
    struct model saved = model;
    distances between;
    prune(wish, lifted);
    if (lifted >> CUT_OVERLOAD & 1)
        memset(model.overloaded, 0, sizeof model.overloaded);
    model_distances(between, 0);
    model = saved;
    return between[0][1] < FAR;
}

static void assert_obstacles(const struct wish *wish, struct graph *graph)
{
    struct spf spf = {0};
    struct obstacles obstacles;
    unsigned sufficient = 0;
    for (enum cut cut = 0; cut < CUT_COUNT; cut++)
        sufficient |= bit(connects(wish, 1U << cut), cut);
    assert_true(spf_find_obstacles(&spf, graph, model_index(0), model_index(1), &obstacles));
    assert_int_equal(obstacles.each_suffices, sufficient != 0);
    if (sufficient)
        assert_int_equal(obstacles.cuts, sufficient);
    else
        assert_true(obstacles.cuts ? connects(wish, obstacles.cuts) : !connects(wish, ~0U));
    obstacles_seen |= sufficient;
    spf_free(&spf);
}

static void assert_query(const struct wish *wish, const struct te_query *query)
{
    struct graph graph = {0};
    assert_true(te_graph_build(&graph, level_2, query));
    prune(wish, 0);
    assert_spf_matches_model(&graph);
    if (!connects(wish, 0))
        assert_obstacles(wish, &graph);
    graph_free(&graph);
}

static struct wish random_wish(size_t group_rules)
{
    struct wish wish = {.metric = random_below(METRIC_TYPE_COUNT)};
    for (size_t i = 0; i < group_rules; i++)
        wish.groups[i] = one_in(5) ? random_groups() : 0;
    wish.srlgs = one_in(4) ? random_below(16) : 0;
    return wish;
}

static void constrained_trial(void)
{
    model_build(true);
    struct wish wish = random_wish(3);
    wish.rsvp = one_in(2);
    wish.gigabits = one_in(3) ? (int)random_below(4) : 0;
    wish.priority = one_in(4) ? 0 : 7;
    uint32_t srlgs[4];
    struct constraints constraints = {
        {groups_of(wish.groups[0]), groups_of(wish.groups[1]), groups_of(wish.groups[2])},
        .exclude_srlgs = {srlgs, 0, 4},
        .bandwidth = 1e9 * wish.gigabits,
        .priority = wish.priority};
    for (uint32_t srlg = 0; srlg < 4; srlg++)
        if (wish.srlgs >> srlg & 1)
            srlgs[constraints.exclude_srlgs.count++] = srlg;
    assert_query(&wish, &(struct te_query){{wish.rsvp ? APP_RSVP_TE : APP_SR_POLICY, STAGE_USE_ASLA,
                                            RULES_RFC9479},
                                           .metric = wish.metric,
                                           .constraints = &constraints});
}

/* A reverse rule has no plain meaning for a link that is one of several and has no twin. */
static bool has_stray_parallel_link(void)
{
    for (size_t i = 0; i < model.link_count; i++)
        if (model.links[i].twin == ABSENT && model_is_two_way(&model.links[i]))
            return true;
    return false;
}

/* Each rule goes in a part of its own, or in the one before. */
static void add_definition(struct text *text, const struct wish *wish, unsigned priority)
{
    static const unsigned types[] = {1, 2, 3, 10, 11, 12};
    static const unsigned metric_codes[] = {[METRIC_TE] = 2, [METRIC_MIN_DELAY] = 1};
    const char *fixed = hex_text(hex("80 %02x 00 %02x", metric_codes[wish->metric], priority));
    text_add(text, "242[00000000 00 26[%s ", fixed);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (wish->groups[i])
            text_add(text, "%u[%08x %08x]", types[i], (uint32_t)wish->groups[i],
                     (uint32_t)(wish->groups[i] >> 32));
        if (one_in(3))
            text_add(text, "]] 242[00000000 00 26[%s ", fixed);
    }
    if (wish->min_gigabits)
        text_add(text, "6[4d6e6b28]");
    if (wish->max_delay)
        text_add(text, "7[%06x]", wish->max_delay);
    for (unsigned srlg = 0; srlg < 4; srlg++)
        if (wish->srlgs >> srlg & 1)
            text_add(text, "] 26[%s 5[%08x]", fixed, srlg);
    text_add(text, "]]");
}

static unsigned routers_reached_from_the_first(void)
{
    distances between;
    unsigned reached = 0;
    prune(&(struct wish){.metric = METRIC_IGP}, 0);
    for (size_t i = 0; i < model.link_count; i++)
        if (model.links[i].metric == MAX_LINK_METRIC)
            model.cost[i] = FAR;
    model_distances(between, 0);
    for (size_t router = 0; router < model.routers; router++)
        reached |= (unsigned)(between[0][router] < FAR) << router;
    return reached;
}

static void flex_trial(void)
{
    struct wish winner = {0};
    size_t winning_router = 0;
    unsigned best = 0;
    unsigned abstainers = 0;
    model_build(true);
    unsigned reachable = routers_reached_from_the_first();
    for (size_t router = 0; router < model.routers; router++) {
        struct wish wish = random_wish(has_stray_parallel_link() ? 3 : 6);
        unsigned priority = 127 + random_below(2);
        struct text text = {{0}};
        wish.metric = wish.metric == METRIC_DELAY ? METRIC_IGP : wish.metric;
        wish.min_gigabits = one_in(4) ? 2 : 0;
        wish.max_delay = one_in(4) ? 2 : 0;
        abstainers |= (unsigned)(router > 0 && one_in(8)) << router;
        text_add(&text, "242[00000000 00 19[00 %s]]", abstainers >> router & 1 ? "81" : "81 80");
        if (router == 0 || one_in(2)) {
            add_definition(&text, &wish, priority);
            if (priority >= best && reachable >> router & 1) {
                winner = wish;
                winning_router = router;
                best = priority;
            }
        }
        put_lsp(router + 1, 2, "%s", text.at);
    }
    struct flex_election election;
    struct flex_definition definition;
    struct bitset participants = {0};
    assert_true(flex_elect_for(level_2, model_node_id(0), &election));
    assert_int_equal(election.winner[0], model_index(winning_router));
    assert_int_equal(election.winner[1], NO_INDEX);
    assert_true(flex_definition_read(&level_2->nodes.at[election.winner[0]], 128, &definition));
    assert_string_equal(definition.unsupported, "");
    assert_true(flex_participants(level_2, 128, &participants));
    struct te_query query = flex_query(&definition, &participants, RULES_RFC9479);
    winner.flex = true;
    winner.abstainers = abstainers;
    assert_query(&winner, &query);
    flex_definition_free(&definition);
    bitset_free(&participants);
}

TEST_FUNCTION(constrained_paths_and_flex_algos_agree_with_brute_force)
{
    for_each_seed(500, constrained_trial);
    for_each_seed(500, flex_trial);
    for (enum cut cut = CUT_NONE + 1; cut < CUT_COUNT; cut++)
        if (!(obstacles_seen >> cut & 1))
            fail_msg("no network was cut by %s alone", cut_name(cut));
}

static struct flex_definition definition_from(const char *first, const char *second)
{
    struct flex_definition definition;
    put_lsp(1, 0, "242[00000000 00 %s]", first);
    put_lsp(1, 1, "242[00000000 00 %s]", second);
    assert_true(flex_definition_read(&level_2->nodes.at[router_index(1)], 128, &definition));
    flex_definition_free(&definition);
    return definition;
}

TEST_FUNCTION(an_unsupported_definition_is_reported)
{
    static const char *const cases[][2] = {
        {"26[80040000]", "metric type 4"},
        {"26[80000200]", "calculation type 2"},
        {"26[80800100]", ""},
        {"26[80000000 13[00]]", "sub-TLV 13"},
        {"26[80030000 8[00]]", "malformed sub-TLV 8"},
        {"26[80030000 9[00]]", "malformed sub-TLV 9"},
        {"26[80030000 9[00" GIGABIT "000000]]", "malformed sub-TLV 9"},
        {"26[80000000 4[c0]]", "flag bit 1"},
        {"26[80000000 4[00 01]]", "flag bit 15"},
        {"26[80000000 1[00]]", "malformed sub-TLV 1"},
        {"26[80000000 5[00]]", "malformed sub-TLV 5"},
        {"26[80000000 6[7fc00000]]", "malformed sub-TLV 6"},
        {"26[80000000 7[00000001]]", "malformed sub-TLV 7"},
        {"26[80000000 02 04 00]", "malformed sub-TLV 2"},
        {"26[80000000 4[80] 10[00]] 26[81030000]", ""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct flex_definition definition = definition_from(cases[i][0], "");
        assert_string_equal(definition.unsupported, cases[i][1]);
    }
}

TEST_FUNCTION(the_first_part_of_a_definition_stands)
{
    struct flex_definition definition =
        definition_from("26[80010009 1[00000004] 1[00000004]] 26[80020005 1[00000001]]",
                        "26[800000ff 1[00000002] 2[00000008]]");
    assert_true(definition.metric == METRIC_TE && definition.priority == 5);
    assert_int_equal(definition.constraints.forward.exclude_any.word[0], 1);
    assert_int_equal(definition.constraints.forward.include_any.word[0], 8);

    struct flex_election election;
    put_lsp(2, 0, "242[00000000 00 26[80000006] 26[7f0000ff] 26[ff000000]]");
    put_lsp(3, 0,
            "242[00000000 01 26[800000ff]] 242[00000000 00 26[800000ff 7[000001] 7[000001]]]");
    put_lsp(4, 1, "242[00000000 00 26[800000ff]]");
    assert_true(flex_elect_for(level_2, NO_VIEWER, &election));
    assert_true(election.winner[0] == router_index(2) && election.winner[127] == router_index(2));
}

static void weigh_as_seven(void *context, const struct node_view *view, const struct link *link,
                           const struct link_values *values, struct arc *arc)
{
    (void)context, (void)view, (void)link, (void)values;
    arc->cost = 7;
}

TEST_FUNCTION(a_hook_has_the_last_word_on_a_weight)
{
    struct graph graph = {0};
    struct te_query query = {{APP_LFA, STAGE_USE_ASLA, RULES_RFC9479}, .weigh = weigh_as_seven};
    assert_true(metric_type_parse("TE", &query.metric) && !metric_type_parse("t", &query.metric));
    put_lsp(1, 0, LINK("18[000005]"));
    put_lsp(2, 0, "22[0000.0000.0001.00 000001 {}]");
    assert_true(te_graph_build(&graph, level_2, &query));
    assert_int_equal(graph_best_arc(&graph, router_index(1), router_index(2))->cost, 7);
    graph_free(&graph);
}

static uint64_t lfa_digest(const char *tlvs)
{
    uint64_t digest;
    put_lsp(1, 0, "%s", tlvs);
    assert_true(
        te_digest(level_2, (struct viewpoint){APP_LFA, STAGE_USE_ASLA, RULES_RFC9479}, 0, &digest));
    return digest;
}

TEST_FUNCTION(the_digest_follows_what_the_application_sees)
{
    uint64_t digest = lfa_digest(LINK("18[000005] 3[00000001]"));
    assert_true(
        digest ==
        lfa_digest(LINK(
            "16[01 00 20 14[00000001] 18[000005]] 16[01 00 40]") "23[" R3
                                                                 "000001 {}] 135[00000001 00]"));
    assert_true(digest != lfa_digest(LINK("18[000006] 3[00000001]")));
    assert_true(digest != lfa_digest(LINK("18[000005] 3[00000002]")));
    assert_true(digest != lfa_digest(LINK("18[000005] 3[00000001]") LEGACY_SRLGS("00000001")));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(plain_spf_finds_every_cost_and_first_hop),
        TEST(constrained_paths_and_flex_algos_agree_with_brute_force),
        TEST(an_unsupported_definition_is_reported),
        TEST(the_first_part_of_a_definition_stands),
        TEST(a_hook_has_the_last_word_on_a_weight),
        TEST(the_digest_follows_what_the_application_sees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
