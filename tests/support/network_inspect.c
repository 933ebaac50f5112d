#include "tests/support/network_inspect.h"

#include "lib/wire/codes.h"

/* cmocka's failures do not return, but its header does not tell the compiler. */
#define GIVE_UP(...)                                                                               \
    do {                                                                                           \
        fail_msg(__VA_ARGS__);                                                                     \
        abort();                                                                                   \
    } while (0)

struct circuit *circuit_of(const struct port *port)
{
    size_t index = 0;
    for (const struct port *other = port->host->ports; other < port; other++)
        index += !other->unlisted;
    return &port->host->router->circuits.at[index];
}

size_t neighbors_up(const struct port *port, enum levels level)
{
    return circuit_of(port)->level[level - 1].neighbors_up;
}

const struct lsp *lsp_at(const struct host *host, enum levels level, lsp_id id)
{
    return lsdb_find(router_lsdb(host->router, level), id);
}

const struct lsp *live_lsp_at(const struct host *host, enum levels level, lsp_id id)
{
    const struct lsp *lsp = lsp_at(host, level, id);
    return lsp && !lsp->purged ? lsp : NULL;
}

const struct lsp *need_lsp(const struct host *host, enum levels level, lsp_id id)
{
    const struct lsp *lsp = lsp_at(host, level, id);
    if (!lsp)
        GIVE_UP("r%u lacks %s at level %u", host->number, lsp_id_text(id).text, level);
    return lsp;
}

struct reader need_tlv(struct reader tlvs, uint8_t type)
{
    struct reader value;
    if (!find_tlv(tlvs, type, &value))
        GIVE_UP("there is no TLV %u", type);
    return value;
}

uint64_t events(const struct host *host, enum event event)
{
    return host->router->report.events[event];
}

uint64_t drops(const struct host *host, enum drop drop)
{
    return host->router->report.dropped[drop];
}

uint64_t alarms(const struct host *host, enum alarm alarm)
{
    return host->router->report.alarms[alarm].count;
}

size_t times_logged(const struct host *host, const char *text)
{
    size_t count = 0;
    for (size_t at = 0; at + strlen(text) <= host->log.count; at++)
        count += memcmp(host->log.at + at, text, strlen(text)) == 0;
    return count;
}

const struct route_change *fib_find(const struct host *host, const struct prefix *prefix)
{
    VEC_EACH (const struct route_change, route, &host->fib)
        if (prefix_compare(&route->prefix, prefix) == 0)
            return route;
    return NULL;
}

static int compare_hops(const void *a, const void *b)
{
    return prefix_compare(&((const struct next_hop *)a)->gateway,
                          &((const struct next_hop *)b)->gateway);
}

const char *route_to(const struct host *host, const char *prefix)
{
    static char text[MAX_NEXT_HOPS * 64];
    struct prefix wanted;
    assert_true(prefix_parse(prefix, &wanted));
    const struct route_change *found = fib_find(host, &wanted);
    if (!found)
        return "";
    if (route_is_unreachable(found))
        return "unreachable";
    struct route_change route = *found;
    qsort(route.hops, route.hop_count, sizeof *route.hops, compare_hops);
    for (size_t i = 0, used = 0; i < route.hop_count; i++)
        used += (size_t)snprintf(text + used, sizeof text - used, "%s%s%s", i ? " " : "",
                                 address_text(&route.hops[i].gateway).text,
                                 route.hops[i].onlink ? " onlink" : "");
    return text;
}

void assert_databases_equal(enum levels level)
{
    const struct lsdb *first = NULL;
    EACH_HOST (host) {
        if (!host->router)
            continue;
        const struct lsdb *db = router_lsdb(host->router, level);
        first = first ? first : db;
        assert_int_equal(db->live, first->live);
        assert_int_equal(db->digest, first->digest);
    }
}

void assert_problem(const struct port *port, const char *text)
{
    const char *problem = circuit_problem(circuit_of(port), network.now);
    if (*text ? !strstr(problem, text) : *problem != '\0')
        fail_msg("wanted the problem \"%s\", got \"%s\"", text, problem);
}

void write_hex(struct writer *out, const char *hex)
{
    for (hex += strspn(hex, " "); *hex; hex += 2 + strspn(hex + 2, " ")) {
        assert_true(strspn(hex, "0123456789abcdef") >= 2);
        write_number(out, strtoul((char[]){hex[0], hex[1], 0}, NULL, 16), 1);
    }
}

void assert_octets(struct reader octets, const char *hex)
{
    uint8_t wanted[1500];
    struct writer out = writer_of(wanted, sizeof wanted);
    write_hex(&out, hex);
    assert_int_equal(octets.left, out.used);
    assert_memory_equal(octets.at, wanted, out.used);
}

struct node_view view_at(const struct host *host, enum levels level, node_id node)
{
    struct node_view view = {0};
    const struct lsdb *db = router_lsdb(host->router, level);
    uint32_t index = lsdb_find_live_node(db, node);
    if (index == NO_INDEX)
        GIVE_UP("r%u lacks %s at level %u", host->number, node_id_text(node).text, level);
    assert_true(view_build(&view, db, index) && view_add_prefixes(&view, &db->nodes.at[index]));
    return view;
}

struct link_values values_at(const struct host *host, const struct node_view *view,
                             const struct link *link, enum app app)
{
    const struct settings *settings = &host->config->router;
    struct viewpoint viewpoint = {app, migration_stage(&settings->migration, NULL, app),
                                  settings->rules};
    struct link_values values = {0};
    assert_true(link_read(view, link, viewpoint, &values, NULL));
    return values;
}

long number_in(const struct link_values *values, enum attribute attribute)
{
    double number;
    return link_values_number(values, attribute, 0, &number) ? (long)number : -1;
}

size_t count_sent(const struct segment *segment, enum pdu_kind kind)
{
    size_t count = 0;
    VEC_EACH (const struct captured, seen, &segment->capture)
        count += seen->pdu.kind == kind;
    return count;
}

static bool is_lsp(const struct captured *seen, lsp_id id)
{
    return seen->pdu.kind == PDU_LSP && lsp_summary_of_pdu(&seen->pdu).id == id;
}

size_t count_sent_lsp(const struct segment *segment, lsp_id id)
{
    size_t count = 0;
    VEC_EACH (const struct captured, seen, &segment->capture)
        count += is_lsp(seen, id);
    return count;
}

const struct captured *last_sent(const struct segment *segment, enum pdu_kind kind)
{
    for (size_t i = segment->capture.count; i-- > 0;)
        if (segment->capture.at[i].pdu.kind == kind)
            return &segment->capture.at[i];
    GIVE_UP("no %s was sent", pdu_kind_name(kind));
}

const struct captured *last_sent_lsp(const struct segment *segment, lsp_id id)
{
    for (size_t i = segment->capture.count; i-- > 0;)
        if (is_lsp(&segment->capture.at[i], id))
            return &segment->capture.at[i];
    GIVE_UP("%s was not sent", lsp_id_text(id).text);
}

void snp_entries(const struct pdu *snp, summary_vec *entries)
{
    struct reader tlvs = snp->tlvs;
    for (struct tlv tlv; read_tlv(&tlvs, &tlv);) {
        while (tlv.type == TLV_LSP_ENTRIES && tlv.value.left) {
            assert_true(VEC_ADD(entries, lsp_summary_read(&tlv.value)));
            assert_false(tlv.value.failed);
        }
    }
    assert_false(tlvs.failed);
}

size_t count_listed(const struct segment *segment, enum pdu_kind kind, lsp_id id,
                    struct lsp_summary *last)
{
    summary_vec entries = {0};
    size_t count = 0;
    VEC_EACH (const struct captured, seen, &segment->capture)
        if (seen->pdu.kind == kind)
            snp_entries(&seen->pdu, &entries);
    VEC_EACH (const struct lsp_summary, entry, &entries) {
        count += entry->id == id;
        if (entry->id == id && last)
            *last = *entry;
    }
    VEC_FREE(&entries);
    return count;
}
