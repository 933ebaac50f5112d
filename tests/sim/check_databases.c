/* Routers that can flood to each other agree, and each application sees what was configured. */
#include "lib/wire/codes.h"
#include "tests/sim/model.h"

static size_t count_neighbors(const struct port *port, enum levels level)
{
    size_t count = 0;
    VEC_EACH (struct port *, other, &port->segment->ports)
        count += ports_adjacent(port, *other, level);
    return count;
}

/* A bit for each host number. A listener passes nothing on. */
static unsigned reached_from(const struct host *host, enum levels level)
{
    unsigned reached = 1U << host->number;
    for (size_t round = 0; round < network.host_count; round++)
        for (size_t i = 0; i < network.segment_count; i++)
            VEC_EACH (struct port *, a, &network.segments[i].ports)
                VEC_EACH (struct port *, b, &network.segments[i].ports)
                    if ((reached >> (*a)->host->number & 1) && ports_adjacent(*a, *b, level) &&
                        ((*a)->host == host || !model_of((*a)->host)->listen_only))
                        reached |= 1U << (*b)->host->number;
    return reached;
}

bool listens_to_islands(const struct host *host, enum levels level)
{
    unsigned reached = model_of(host)->listen_only ? reached_from(host, level) : 0;
    EACH_HOST (other)
        if ((reached >> other->number & 1) && reached_from(other, level) != reached)
            return true;
    return false;
}

/* The table of stages, written out again. NULL: the application sees no value. */
static const struct te_model *expected_values(const struct port *port, enum stage reader,
                                              size_t app_index)
{
    const struct port_model *sent = port_model_of(port);
    enum stage sender = model_of(port->host)->stage;
    bool is_listed = sent->applications >> app_index & 1;
    if (app_index >= APP_FLEX_ALGO)
        return !is_listed ? NULL : app_index == APP_FLEX_ALGO ? &sent->flex_algo : &sent->base;
    bool through_asla = is_listed && sender != STAGE_LEGACY && reader != STAGE_LEGACY &&
                        reader != STAGE_ADVERTISE_BOTH;
    bool through_legacy =
        (sent->applications & 7) && sender != STAGE_ASLA_ONLY && reader != STAGE_ASLA_ONLY;
    return through_asla || through_legacy ? &sent->base : NULL;
}

static void check_values(const struct host *reader, const struct port *port,
                         const struct node_view *view, const struct link *link)
{
    const struct port_model *sent = port_model_of(port);
    assert_int_equal(link->metric, sent->metric);
    for (size_t i = 0; i < MODEL_APPS; i++) {
        const struct te_model *wanted = expected_values(port, model_of(reader)->stage, i);
        struct link_values values = values_at(reader, view, link, model_apps[i]);
        struct admin_groups groups;
        struct admin_groups wanted_groups = {0};
        if (wanted)
            admin_groups_add(&wanted_groups, sent->group);
        link_values_groups(&values, &groups);
        assert_true(memcmp(&groups, &wanted_groups, sizeof groups) == 0);
        assert_int_equal(number_in(&values, ATTR_TE_METRIC), wanted ? wanted->metric : -1);
        assert_int_equal(number_in(&values, ATTR_DELAY), wanted ? sent->delay : -1);
        assert_int_equal(values.srlgs.count, wanted ? wanted->srlg_count : 0);
        for (size_t srlg = 0; wanted && srlg < values.srlgs.count; srlg++)
            assert_int_equal(values.srlgs.at[srlg], wanted->first_srlg + srlg);
        link_values_free(&values);
    }
}

static bool describes(const struct link *link, const struct port *port)
{
    struct reader numbers = link_ids_get(&link->ids, LINK_ID_NUMBERS);
    if (link_ids_has(&link->ids, LINK_ID_NUMBERS))
        return read_u32(&numbers) == port->state.ifindex;
    struct prefix local = link_ids_address(&link->ids, link_ids_has(&link->ids, LINK_ID_LOCAL_IPV4)
                                                           ? LINK_ID_LOCAL_IPV4
                                                           : LINK_ID_LOCAL_IPV6);
    VEC_EACH (const struct interface_address, address, &port->state.addresses)
        if (memcmp(address->local.octets, local.octets, sizeof local.octets) == 0)
            return true;
    return false;
}

static void check_links(const struct host *reader, const struct host *origin, enum levels level)
{
    struct node_view view = view_at(reader, level, node_of(origin->system, 0));
    size_t total = 0;
    for (size_t i = 1; i < origin->port_count; i++) {
        const struct port *port = &origin->ports[i];
        size_t wanted = model.multi_topology ? (size_t)port_has_family(port, FAMILY_IPV4) +
                                                   port_has_family(port, FAMILY_IPV6)
                                             : 1;
        size_t found = 0;
        VEC_EACH (const struct link, link, &view.links) {
            if (describes(link, port)) {
                check_values(reader, port, &view, link);
                found++;
            }
        }
        assert_int_equal(found, count_neighbors(port, level) ? wanted : 0);
        total += found;
    }
    assert_int_equal(view.links.count, total);
    view_free(&view);
}

/* Not by digest, which is the code under test. */
static void check_contains(const struct host *host, const struct host *other, enum levels level)
{
    const struct lsdb *db = router_lsdb(other->router, level);
    /* A listener may hear parts of the network that do not hear each other. */
    bool share_all = !model_of(host)->listen_only && !model_of(other)->listen_only;
    for (size_t slot = 0; slot < db->slots.count; slot++) {
        const struct lsp *theirs = db->slots.at[slot];
        if (!theirs || theirs->purged ||
            (!share_all && lsp_id_node(theirs->id) != node_of(other->system, 0)))
            continue;
        const struct lsp *ours = live_lsp_at(host, level, theirs->id);
        if (!ours || ours->sequence != theirs->sequence ||
            !readers_equal(lsp_tlvs(ours), lsp_tlvs(theirs)))
            fail_msg("r%u lacks r%u's copy of %s at level %u", host->number, other->number,
                     lsp_id_text(theirs->id).text, level);
    }
    assert_true(!share_all || router_lsdb(host->router, level)->digest == db->digest);
}

static void check_level(const struct host *host, enum levels level)
{
    for (size_t i = 1; i < host->port_count; i++)
        if (!host->ports[i].unlisted)
            assert_int_equal(neighbors_up(&host->ports[i], level),
                             count_neighbors(&host->ports[i], level));
    if (!(model_of(host)->levels & level)) {
        assert_int_equal(lsdb_count(router_lsdb(host->router, level)), 0);
        return;
    }
    unsigned reached = reached_from(host, level);
    if (listens_to_islands(host, level))
        return;
    EACH_HOST (other) {
        if (reached >> other->number & 1) {
            check_contains(host, other, level);
            /* A listener leaves the fragments of its earlier life to expire. */
            if (!model_of(other)->has_quirks && !model_of(other)->listen_only)
                check_links(host, other, level);
        }
    }
}

void check_databases(void)
{
    EACH_HOST (host)
        for (enum levels level = LEVEL_1; host->router && level <= LEVEL_2; level++)
            check_level(host, level);
}
