/*
 * The incremental SPF against the whole one, after every change of a random database that no sane
 * network would hold. `test_repair COUNT` runs more seeds.
 */
#include "lib/wire/codes.h"
#include "lib/wire/neighbor.h"
#include "tests/sim/model.h"
#include "tests/support/route_tables.h"

enum {
    MOST_ROUTERS = 150,
    LANS = 6,
    MOST_NODES = MOST_ROUTERS + LANS,
    PREFIXES = 12,
    ROOT = 1,
    CHANGES = 60,
};

/* What a node says at one level. A metric of -1 means that nothing is listed. */
struct claims {
    bool is_alive;
    uint8_t flags;
    uint8_t area;
    uint16_t ipv6_role;
    int32_t metrics[PLANE_COUNT][MOST_NODES];
    int64_t prefixes[PREFIXES];
    uint32_t down; /* by prefix */
};

static struct claims claims[LEVEL_COUNT][MOST_NODES];
static unsigned routers;
static struct database database;
static struct topology topology;
static struct route_table table;
static bool table_is_valid;
static unsigned seed_count;
static size_t repairs;
static size_t whole_runs;

static bool one_in(unsigned count)
{
    return random_below(count) == 0;
}

static unsigned random_node(void)
{
    return one_in(5) ? routers + random_below(LANS) : random_below(routers);
}

static node_id id_of(unsigned node)
{
    return node < routers ? node_of(node + 1, 0) : node_of(node - routers + 1, 1);
}

static void write_links(struct writer *out, const struct claims *said)
{
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++) {
        for (unsigned to = 0; to < routers + LANS; to++) {
            if (said->metrics[plane][to] < 0)
                continue;
            size_t mark = write_tlv_begin(out, plane ? TLV_MT_NEIGHBORS : TLV_NEIGHBORS);
            write_number(out, TOPOLOGY_IPV6, plane ? 2 : 0);
            neighbor_write(out, id_of(to), (uint32_t)said->metrics[plane][to], reader_of(NULL, 0));
            write_length_end(out, mark);
        }
    }
}

/* Prefix 0 is the node's alone, prefixes 1 and 2 are the default routes, and odd ones are IPv6. */
static void write_prefixes(struct writer *out, const struct claims *said, unsigned node)
{
    for (unsigned i = 0; i < PREFIXES; i++) {
        struct reach_entry entry = {
            {(uint8_t)(i % 2), i == 1 || i == 2 ? 0 : 32, {32, (uint8_t)i, i ? 0 : (uint8_t)node}},
            .metric = (uint32_t)said->prefixes[i],
            .down = said->down >> i & 1};
        if (said->prefixes[i] < 0)
            continue;
        size_t mark = write_tlv_begin(out, i % 2 ? TLV_MT_IPV6_PREFIXES : TLV_IPV4_PREFIXES);
        write_number(out, TOPOLOGY_IPV6, i % 2 ? 2 : 0);
        reach_write(out, &entry);
        write_length_end(out, mark);
    }
}

static void publish(enum levels level, unsigned node)
{
    const struct claims *said = &claims[level - 1][node];
    struct lsdb *db = &database.levels[level - 1];
    struct lsp_summary summary = {.id = lsp_id_of(id_of(node), 0), .sequence = 1, .lifetime = 1200};
    struct lsp *held = lsdb_find(db, summary.id);
    uint8_t octets[8192];
    struct writer out = writer_of(octets, sizeof octets);
    struct pdu pdu;
    pdu_begin(&out, PDU_LSP, level);
    write_number(&out, 0, 2);
    lsp_summary_write(&out, &summary);
    write_number(&out, said->flags | LSP_TYPE_LEVEL_2, 1);
    write_number_tlv(&out, TLV_AREAS, 0x024900U | said->area, 3);
    write_number_tlv(&out, TLV_PROTOCOLS, NLPID_IPV4 << 8 | NLPID_IPV6, 2);
    write_number_tlv(&out, TLV_TOPOLOGIES, said->ipv6_role | TOPOLOGY_IPV6, 4);
    write_links(&out, said);
    write_prefixes(&out, said, node);
    pdu_set_length(&out, PDU_LSP);
    lsp_set_checksum(&out);
    assert_int_equal(pdu_parse(writer_contents(&out), &pdu), DROP_NONE);
    if (said->is_alive)
        assert_true(lsdb_store(db, lsp_new(&pdu, 0)));
    else if (held)
        lsdb_remove(db, held);
}

/* Few values, so that equal costs abound; and nought, so that there are cycles without cost. */
static int32_t random_metric(unsigned from)
{
    if (one_in(30))
        return MAX_LINK_METRIC;
    return from >= routers && !one_in(4) ? 0 : (int32_t)random_below(4);
}

static void set_link(enum levels level, unsigned from, unsigned to, bool present)
{
    for (enum plane plane = 0; plane < PLANE_COUNT; plane++)
        if (!one_in(10))
            claims[level - 1][from].metrics[plane][to] = present ? random_metric(from) : -1;
    publish(level, from);
}

static unsigned some_neighbor(const struct claims *said)
{
    unsigned to = random_node();
    for (unsigned tries = 0; tries < MOST_NODES && said->metrics[0][to] < 0; tries++)
        to = (to + 1) % (routers + LANS);
    return to;
}

static void change_role(struct claims *said)
{
    said->flags = (uint8_t)((one_in(4) ? LSP_OVERLOAD : 0) | (one_in(3) ? LSP_ATTACHED : 0));
    said->ipv6_role =
        (uint16_t)((one_in(4) ? TOPOLOGY_OVERLOAD : 0) | (one_in(3) ? TOPOLOGY_ATTACHED : 0));
    said->area = (uint8_t)random_below(3);
}

static void change_something(void)
{
    enum levels level = LEVEL_1 + random_below(LEVEL_COUNT);
    unsigned node = random_node();
    struct claims *said = &claims[level - 1][node];
    unsigned choice = random_below(10);
    unsigned other = choice < 2 ? random_node() : some_neighbor(said);
    if (choice < 6) {
        set_link(level, node, other, choice < 4);
        if (choice < 2 || one_in(2))
            set_link(level, other, node, choice < 4);
    } else if (choice < 8) {
        said->prefixes[random_below(PREFIXES)] = one_in(3)   ? -1
                                                 : one_in(8) ? (int64_t)MAX_PATH_METRIC - 1
                                                             : (int64_t)random_below(3);
        said->down ^= (uint32_t)one_in(4) << random_below(PREFIXES);
    } else if (choice < 9) {
        change_role(said);
    } else {
        said->is_alive = !said->is_alive;
    }
    publish(level, node);
}

static void build(void)
{
    routers = LANS + random_below(one_in(4) ? MOST_ROUTERS - LANS : 12);
    memset(claims, 0xff, sizeof claims);
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        for (unsigned node = 0; node < routers + LANS; node++) {
            struct claims *said = &claims[level - 1][node];
            said->is_alive = true;
            said->flags = said->area = 0;
            said->ipv6_role = 0;
            said->down = 0;
            said->prefixes[0] = 1;
        }
        for (unsigned i = 0; i < 2 * routers; i++) {
            unsigned from = i % routers;
            unsigned to = random_node();
            set_link(level, from, to, true);
            set_link(level, to, from, true);
        }
    }
}

static bool hops_equal(const first_hop_vec *a, const first_hop_vec *b)
{
    bool equal = a->count == b->count;
    for (size_t i = 0; equal && i < a->count; i++)
        equal = a->at[i].neighbor == b->at[i].neighbor && a->at[i].lan == b->at[i].lan &&
                a->at[i].metric == b->at[i].metric && a->at[i].planes == b->at[i].planes &&
                a->at[i].level == b->at[i].level;
    return equal;
}

/* As the daemon does it. Adjacencies often lag behind the LSPs, so the hops need not follow. */
static bool follow(void)
{
    bool was_valid = table_is_valid;
    table_is_valid = false;
    if (!topology_update(&topology))
        return false;
    if (!was_valid || one_in(10)) {
        first_hop_vec before = table.hops;
        table.hops = (first_hop_vec){0};
        bool found = first_hops_from_lsps(&table.hops, &topology, ROOT);
        was_valid &= hops_equal(&before, &table.hops);
        VEC_FREE(&before);
        if (!found)
            return false;
    }
    bool repaired = was_valid && routes_update(&table, &topology, ROOT);
    table_is_valid = repaired || routes_compute(&table, &topology, ROOT);
    repairs += repaired;
    whole_runs += !repaired;
    topology_forget_changes(&topology);
    return table_is_valid;
}

static void run_seed(unsigned seed)
{
    network.random_state = seed;
    database_init(&database, seed);
    topology = (struct topology){.database = &database};
    table = (struct route_table){0};
    table_is_valid = false;
    build();
    for (unsigned round = 0; round < CHANGES; round++) {
        for (unsigned count = one_in(2) ? 1 : 1 + random_below(8); count > 0; count--)
            change_something();
        allocation_failure_rate = seed % 4 == 0 && one_in(3) ? 100 : 0;
        network.in_router = true;
        bool followed = follow();
        network.in_router = false;
        if (followed)
            assert_as_if_whole(&table, &topology, ROOT);
    }
    routes_free(&table);
    topology_free(&topology);
    assert_int_equal(pool_in_use(&database.levels[1].node_index.pool), database.levels[1].live);
    database_free(&database);
}

static void a_repaired_tree_equals_a_whole_one(void **state)
{
    (void)state;
    for (unsigned seed = 1; seed <= seed_count; seed++)
        run_seed(seed);
    assert_true(allocations_failed > 0 && whole_runs > seed_count && repairs > whole_runs);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_repaired_tree_equals_a_whole_one)};
    seed_count = argc > 1 ? (unsigned)strtoul(argv[1], NULL, 10) : 300;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
