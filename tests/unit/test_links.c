/* Links and capabilities from one router's settings to another's TE database. */
#include "lib/db/node.h"
#include "lib/wire/codes.h"
#include "tests/support/network_peer.h"

#define ASLA_IN_PARTS "migration = \"advertise-both\"; multi-part = true;"
#define EVERY_ATTRIBUTE                                                                            \
    "te-metric = 1; admin-groups = [0, 1023]; max-bandwidth = \"10G\"; delay = 2; loss = 1; "      \
    "max-reservable-bandwidth = \"8G\"; unreserved-bandwidth = \"4G\"; min-max-delay = [3, 4]; "   \
    "delay-variation = 5; residual-bandwidth = \"1G\"; available-bandwidth = \"2G\"; "             \
    "utilized-bandwidth = \"3G\"; srlgs = [1, 2, 3]; "                                             \
    "generic-metrics = ({ type = 128; value = 7; }); "

static struct host *sender;
static struct host *reader;

static void prepare(const char *settings, const char *reader_settings)
{
    network_reset(NULL);
    sender = host_add(settings);
    reader = host_add(reader_settings);
    link_add(sender, reader, "");
}

static void the_order_of_settings_and_events_leaves_no_trace(void **state)
{
    static const char *const orders[] = {
        "te = { applications = [\"lfa\", \"sr-policy\"]; admin-groups = [1, 9]; srlgs = [1, 2]; };",
        "te = { srlgs = [2, 1]; admin-groups = [9, 1]; applications = [\"sr-policy\", \"lfa\"]; "
        "};"};
    static const char *const addresses[] = {"10.0.1.200/24", "10.0.0.9/24", "2001:db8::1/64"};
    struct lsp *first = NULL;
    (void)state;
    for (unsigned variant = 0; variant < 12; variant++) {
        prepare("migration = \"use-asla\";", "");
        if (variant & 1)
            network_converge();
        port_set(&sender->ports[1], "%s", orders[variant >> 1 & 1]);
        for (size_t i = 0; i < COUNT_OF(addresses); i++) {
            port_add_address(&sender->ports[1], addresses[(i + variant / 4) % 3]);
            port_changed(&sender->ports[1]);
        }
        network_converge();
        struct lsp *lsp = lsdb_find(router_lsdb(reader->router, LEVEL_2), LSP(1, 0, 0));
        first = first ? first : lsp_hold(lsp);
        assert_false(lsp_contents_differ(first, lsp));
    }
    lsp_release(first);
}

enum addressing {
    NO_ADDRESS,
    BORROWED_IPV4,
    GLOBAL_IPV6,
    LINK_LOCAL_IPV6,
};

static void add_bare_link(struct host *far, enum addressing addressing, size_t te_metric)
{
    struct segment *link = link_add(sender, far, addressing >= GLOBAL_IPV6 ? "ipv4 = false;" : "");
    VEC_EACH (struct port *, port, &link->ports) {
        port_remove_addresses(*port, FAMILY_IPV4);
        if (addressing != GLOBAL_IPV6)
            port_remove_addresses(*port, FAMILY_IPV6);
        if (addressing == BORROWED_IPV4)
            assert_true(
                VEC_ADD(&(*port)->state.addresses, (*port)->host->ports->state.addresses.at[0]));
    }
    port_set(link->ports.at[0], "ipv4 = %s; te = { te-metric = %zu; srlgs = [%zu]; };",
             addressing >= GLOBAL_IPV6 ? "false" : "true", te_metric, te_metric);
    link->jitter = 200 * MILLISECOND;
}

static void links_without_a_subnet_stay_apart(void **state)
{
    for (unsigned variant = 0; variant < 32; variant++) {
        network_reset(state);
        network.random_state = variant;
        const char *stage = variant & 4 ? "migration = \"asla-only\";" : "";
        sender = host_add(stage);
        for (size_t i = 0; i < 4; i++) /* the last two are parallel */
            add_bare_link(i < 3 ? host_add(stage) : &network.hosts[3], variant % 4, i);
        reader = &network.hosts[3];
        network_converge();
        struct node_view view = view_at(reader, LEVEL_2, node_of(1, 0));
        unsigned seen = 0;
        assert_int_equal(view.links.count, 4);
        VEC_EACH (const struct link, link, &view.links) {
            struct link_values values = values_at(reader, &view, link, APP_LFA);
            assert_int_equal(values.srlgs.count, 1);
            assert_int_equal(number_in(&values, ATTR_TE_METRIC), values.srlgs.at[0]);
            seen |= 1U << values.srlgs.at[0];
            link_values_free(&values);
        }
        assert_int_equal(seen, 15);
        view_free(&view);
    }
}

static void an_asla_is_read_by_the_mask_lengths_it_gives(void **state)
{
    static const char *const links[] = {
        "16 14 00000000000100 00000a 09  10 02 80 00  12 03 00002a",
        "16 15 00000000000100 00000a 0a  10 03 81 00 40  12 03 00002a",
        "16 18 00000000000100 00000a 0d  10 06 83 01 400000 00  12 03 00002a",
    };
    for (size_t i = 0; i < COUNT_OF(links); i++) {
        network_reset(state);
        reader = host_add("migration = \"asla-only\";");
        struct peer peer = peer_add(reader, false, "");
        peer_meet(&peer);
        peer_lsp(&peer, LSP(101, 0, 0), 1, 1200, links[i]);
        struct node_view view = view_at(reader, LEVEL_2, node_of(101, 0));
        struct link_values values = values_at(reader, &view, view.links.at, APP_SR_POLICY);
        assert_int_equal(number_in(&values, ATTR_TE_METRIC), 42);
        link_values_free(&values);
        view_free(&view);
    }
}

static void the_smallest_lsp_size_carries_every_attribute(void **state)
{
    (void)state;
    prepare(ASLA_IN_PARTS "lsp-size = 512; multi-topology = true;", "migration = \"asla-only\";");
    port_set(&sender->ports[1], "te = { " EVERY_ATTRIBUTE "};");
    network_converge();
    struct node_view view = view_at(reader, LEVEL_2, node_of(1, 0));
    struct link_values values = values_at(reader, &view, view.links.at, APP_RSVP_TE);
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        assert_true(attribute == ATTR_EXTENDED_ADMIN_GROUP || link_values_has(&values, attribute));
    assert_int_equal(values.srlgs.count, 3);
    link_values_free(&values);
    view_free(&view);
}

static void definitions_by_the_metrics_of_rfc_9843_arrive_whole(void **state)
{
    char steps[2048] = "";
    (void)state;
    for (size_t i = 1; i <= MAX_BANDWIDTH_THRESHOLDS; i++)
        snprintf(steps + strlen(steps), sizeof steps - strlen(steps),
                 "{ bandwidth = \"%zuG\"; metric = %zu; },", i, 100 - i);
    prepare("", "");
    host_set(sender,
             "flex-algo = { definitions = ({ algorithm = 128; metric = \"generic-200\"; },"
             "{ algorithm = 129; metric = \"bandwidth\"; reference-bandwidth = \"1T\"; granularity "
             "= \"20G\"; interface-group = true; },"
             "{ algorithm = 130; metric = \"bandwidth\"; exclude-any = [1]; bandwidth-thresholds = "
             "(%s); }); };",
             steps);
    network_converge();
    const struct lsdb *db = router_lsdb(reader->router, LEVEL_2);
    VEC_EACH (const struct flex_definition_settings, sent,
              &sender->config->router.flex_definitions) {
        const struct bandwidth_rule *rule = &sent->constraints.bandwidth_rule;
        struct flex_definition read;
        assert_true(flex_definition_read(&db->nodes.at[lsdb_find_node(db, node_of(1, 0))],
                                         sent->algorithm, &read));
        assert_true(!read.unsupported[0] && read.metric == sent->metric);
        assert_int_equal(read.constraints.bandwidth_rule.interface_group, rule->interface_group);
        for (unsigned gigabits = 1; bandwidth_rule_is_set(rule) && gigabits < 50; gigabits++)
            assert_int_equal(
                bandwidth_rule_metric(&read.constraints.bandwidth_rule, gigabits * 1e9),
                bandwidth_rule_metric(rule, gigabits * 1e9));
        flex_definition_free(&read);
    }
}

static size_t members_at_reader(void)
{
    struct node_view view = view_at(reader, LEVEL_2, node_of(1, 0));
    size_t count = 0;
    VEC_EACH (const struct link, link, &view.links) {
        if (link->kind != LINK_BUNDLE_MEMBER)
            continue;
        struct link_values values = values_at(reader, &view, link, APP_LFA);
        double delay = 0;
        assert_true(link_values_number(&values, ATTR_DELAY, 0, &delay) && delay == link->member);
        assert_int_equal(link->part_count, 1);
        link_values_free(&values);
        count++;
    }
    view_free(&view);
    return count;
}

static void many_members_arrive_and_go_with_their_adjacency(void **state)
{
    char members[2048] = "";
    (void)state;
    for (size_t id = 1; id <= 40; id++)
        snprintf(members + strlen(members), sizeof members - strlen(members),
                 "{ id = %zu; te = { delay = %zu; }; },", id, id);
    prepare("migration = \"use-asla\";", "migration = \"use-asla\";");
    struct host *far = host_add("");
    link_add(sender, far, "");
    port_set(&sender->ports[2], "members = (%s);", members);
    network_converge();
    assert_int_equal(members_at_reader(), 40);
    host_stop(far);
    network_settle();
    assert_int_equal(members_at_reader(), 0);
}

static void an_inter_as_link_of_an_ipv6_router_names_it_by_sub_tlv_45(void **state)
{
    (void)state;
    prepare("", "");
    port_add(sender, segment_add(true),
             "passive = true; inter-as = { remote-as = 7; remote-asbr = \"2001:db8::9\"; };");
    for (size_t i = 0; i < sender->port_count; i++)
        port_remove_addresses(&sender->ports[i], FAMILY_IPV4);
    network_converge();
    const struct lsdb *db = router_lsdb(reader->router, LEVEL_2);
    struct reader tlv;
    assert_true(
        node_find_tlv(&db->nodes.at[lsdb_find_node(db, node_of(1, 0))], TLV_INTER_AS, &tlv));
    assert_int_equal(read_u32(&tlv), 0);
    assert_non_null(memmem(tlv.at, tlv.left, "\x2d\x10\x20\x01\x0d\xb8\xff\xff", 8));
}

static void give_each_application_a_metric(size_t count, unsigned group)
{
    char overrides[4096] = "";
    for (size_t i = 0, used = 0; i < count; i++)
        used += (size_t)snprintf(overrides + used, sizeof overrides - used,
                                 "{ applications = [\"user-%zu\"]; te-metric = %zu; },", i, i);
    port_set(&sender->ports[1], "te = { admin-groups = [%u]; overrides = (%s); };", group,
             overrides);
}

static void links_of_every_length_arrive_whole(void **state)
{
    (void)state;
    prepare("multi-part = true;", "");
    network_converge();
    for (unsigned size = 0; size < 25 * 4; size++) {
        give_each_application_a_metric(size / 4, size % 4 * 32);
        network_run(100 * MILLISECOND);
        struct node_view view = view_at(reader, LEVEL_2, node_of(1, 0));
        assert_int_equal(view.links.count, 1);
        for (size_t i = 0; i < size / 4; i++) {
            struct link_values values = values_at(reader, &view, view.links.at, APP_USER_0 + i);
            assert_int_equal(number_in(&values, ATTR_TE_METRIC), i);
            link_values_free(&values);
        }
        view_free(&view);
    }
}

static void parts_raise_an_alarm_where_they_are_off(void **state)
{
    static const char *const settings[] = {"", "multi-part = [135];", "multi-part = [22];"};
    (void)state;
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        prepare("multi-part = true;", settings[i]);
        give_each_application_a_metric(24, 0);
        network_converge();
        assert_int_equal(times_logged(reader, "0000.0000.0001.00 sends a multi-part TLV 22"),
                         i < 2);
        assert_int_equal(alarms(sender, ALARM_MULTI_PART_RECEIVED), 0);
        assert_route(reader, "10.255.0.1/32", "10.0.1.1");
    }
    host_set(reader, "multi-part = false;");
    network_converge();
    assert_int_equal(times_logged(reader, "sends a multi-part TLV 22"), 1);
}

static void each_sender_of_parts_is_logged(void **state)
{
    (void)state;
    prepare("multi-part = true;", "");
    give_each_application_a_metric(24, 0);
    sender = host_add("multi-part = true;");
    link_add(sender, reader, "");
    give_each_application_a_metric(24, 0);
    network_converge();
    assert_int_equal(times_logged(reader, "0000.0000.0001.00 sends a multi-part TLV 22"), 1);
    assert_int_equal(times_logged(reader, "0000.0000.0003.00 sends a multi-part TLV 22"), 1);
}

/* It fits with the shortest identifiers, so the configuration cannot be refused. */
static void a_link_that_outgrows_its_tlv_is_kept_and_raises_an_alarm(void **state)
{
    (void)state;
    prepare("", "");
    port_set(&sender->ports[1], "ipv4 = false; te = { admin-groups = [1023]; te-metric = 1; "
                                "max-bandwidth = 8; max-reservable-bandwidth = 8; delay = 2; "
                                "unreserved-bandwidth = 8; min-max-delay = [3, 4]; loss = 1; "
                                "delay-variation = 5; residual-bandwidth = 8; };");
    network_converge();
    assert_int_equal(times_logged(sender, "alarm multi-part-needed: the link on eth1"), 1);
    assert_int_equal(alarms(reader, ALARM_MULTI_PART_RECEIVED), 0);
    assert_route(reader, "2001:db8:ffff::1/128", "fe80::1");
}

static bool takes_part(const struct host *host, enum levels level)
{
    const struct lsdb *db = router_lsdb(host->router, level);
    struct reader algorithms;
    if (!node_find_capability(&db->nodes.at[lsdb_find_node(db, node_of(host->system, 0))],
                              CAPABILITY_ALGORITHMS, &algorithms))
        return false;
    assert_octets(algorithms, "00 80");
    return true;
}

/* RFC 9350 5.3. The definition comes late, and in fragment 1. */
static void participation_follows_the_winning_definition(void **state)
{
    static const struct {
        const char *tlvs;
        bool takes_part;
    } steps[] = {
        {"f2 0b 0a000065 00  1a 04 80 00 00 64", true},
        {"f2 0b 0a000065 00  1a 04 80 63 00 64", false}, /* an unknown metric type */
        {"f2 05 0a000065 00  f2 0b 0a000065 00  1a 04 80 02 00 64", true},
        {"", false},
    };
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        network_reset(state);
        struct host *host = host_add("");
        host_set(host, "level = \"%u\"; flex-algo = { lab-participation = [128]; };", level);
        struct peer peer = peer_add(host, false, "");
        peer.level = level;
        peer_meet(&peer);
        peer_lsp(&peer, LSP(101, 0, 0), 1, 1200, PEER_OF_1);
        network_run(60 * SECOND);
        assert_false(takes_part(host, level));
        for (uint32_t i = 0; i < COUNT_OF(steps); i++) {
            peer_lsp(&peer, LSP(101, 0, 1), i + 1, 1200, steps[i].tlvs);
            network_run(SECOND);
            assert_int_equal(takes_part(host, level), steps[i].takes_part);
        }
    }
}

static void a_definition_of_ours_arrives_whole(void **state)
{
    (void)state;
    char srlgs[1024] = "";
    for (size_t i = 0, used = 0; i < 150; i++)
        used += (size_t)snprintf(srlgs + used, sizeof srlgs - used, "%zu,", i);
    prepare("", "flex-algo = { lab-participation = [128, 129]; };");
    host_set(sender,
             "flex-algo = { definitions = ({ algorithm = 128; priority = 9; metric = \"min-delay\";"
             "exclude-any = [1023]; include-all = [1000]; include-any-reverse = [5]; max-delay = 7;"
             "min-bandwidth = 8000; exclude-srlgs = [%s]; }); };",
             srlgs);
    network_converge();
    assert_true(takes_part(reader, LEVEL_2));
    assert_false(takes_part(sender, LEVEL_2));
    const struct lsdb *db = router_lsdb(reader->router, LEVEL_2);
    struct flex_definition read;
    assert_true(flex_definition_read(&db->nodes.at[lsdb_find_node(db, node_of(1, 0))], 128, &read));
    assert_true(read.priority == 9 && read.metric == METRIC_MIN_DELAY);
    assert_true(admin_groups_has(&read.constraints.forward.exclude_any, 1023));
    assert_true(admin_groups_has(&read.constraints.forward.include_all, 1000));
    assert_true(admin_groups_has(&read.constraints.reverse.include_any, 5));
    assert_true(read.constraints.max_delay == 7 && read.constraints.min_bandwidth == 8000);
    assert_int_equal(read.constraints.exclude_srlgs.count, 150);
    flex_definition_free(&read);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        NETWORK_TEST(the_order_of_settings_and_events_leaves_no_trace),
        NETWORK_TEST(links_without_a_subnet_stay_apart),
        NETWORK_TEST(an_asla_is_read_by_the_mask_lengths_it_gives),
        NETWORK_TEST(the_smallest_lsp_size_carries_every_attribute),
        NETWORK_TEST(definitions_by_the_metrics_of_rfc_9843_arrive_whole),
        NETWORK_TEST(many_members_arrive_and_go_with_their_adjacency),
        NETWORK_TEST(an_inter_as_link_of_an_ipv6_router_names_it_by_sub_tlv_45),
        NETWORK_TEST(links_of_every_length_arrive_whole),
        NETWORK_TEST(parts_raise_an_alarm_where_they_are_off),
        NETWORK_TEST(each_sender_of_parts_is_logged),
        NETWORK_TEST(a_link_that_outgrows_its_tlv_is_kept_and_raises_an_alarm),
        NETWORK_TEST(participation_follows_the_winning_definition),
        NETWORK_TEST(a_definition_of_ours_arrives_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
