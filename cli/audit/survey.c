#include "cli/audit/survey.h"

#include "cli/core/topology.h"
#include "cli/show/link_row.h"
#include "lib/base/hash.h"
#include "lib/wire/codes.h"

enum {
    TOPOLOGY_BITS = 12,
    NODE_BITS = 26,
};

static uint64_t listing_of(uint32_t from, uint32_t to, uint16_t topology)
{
    return ((uint64_t)from << NODE_BITS | to) << TOPOLOGY_BITS | topology;
}

bool level_has_listing(const struct surveyed_level *level, uint32_t from, uint32_t to,
                       uint16_t topology)
{
    uint64_t least = listing_of(from, to, topology == ANY_TOPOLOGY ? 0 : topology);
    size_t at = VEC_SEEK(&level->listings, &least, compare_u64);
    return at < level->listings.count &&
           level->listings.at[at] <= listing_of(from, to, topology & TOPOLOGY_ID_MASK);
}

bool level_has_second_topology(const struct survey *survey, const struct surveyed_level *level)
{
    return level_has_topology(level->db, TOPOLOGY_IPV6) &&
           !query_has(survey->query, WITH(TOPOLOGY)) &&
           query_topology(survey->query, level->db) != TOPOLOGY_IPV6;
}

static void note_ipv6_algorithms(struct surveyed_level *level, const struct prefix_list *list)
{
    struct prefix_values values = {0};
    VEC_EACH (const struct prefix_advert, advert, list) {
        if (advert->entry.topology != TOPOLOGY_IPV6)
            continue;
        need_memory(prefix_read(advert, &values));
        set_bit(level->ipv6_algorithms, advert->algorithm);
        VEC_EACH (const struct prefix_sid, sid, &values.sids)
            set_bit(level->ipv6_algorithms, sid->algorithm);
    }
    prefix_values_free(&values);
}

static void read_node(void *context, const struct lsdb *db, uint32_t index)
{
    struct surveyed_level *level = context;
    struct surveyed_node *node = &level->nodes.at[index];
    if (!node_is_alive(&db->nodes.at[index]))
        return;
    need_memory(view_build(&node->view, db, index));
    VEC_EACH (const struct link, link, &node->view.links) {
        uint32_t to = link->kind == LINK_NEIGHBOR ? lsdb_find_live_node(db, link->to) : NO_INDEX;
        if (to == NO_INDEX || to == index)
            continue;
        need_memory(VEC_ADD(&level->listings, listing_of(index, to, link->topology)));
        node->lists_neighbor = true;
    }
    if (node_pseudonode(node->view.id))
        return;
    need_memory(view_add_prefixes(&node->view, &db->nodes.at[index]) &&
                node_read(&node->reading, db, index) && VEC_ADD(&level->routers, index));
    note_ipv6_algorithms(level, &node->view.prefixes);
    note_ipv6_algorithms(level, &node->reading.locators);
    note_ipv6_algorithms(level, &node->reading.algorithm_prefixes);
}

static void read_level(struct surveyed_level *level, const struct query *query)
{
    need_memory(VEC_RESIZE(&level->nodes, level->db->nodes.count));
    query_each_node(query, level->db, read_node, level);
    VEC_SORT_UNIQUE(&level->listings, compare_u64);
    VEC_EACH (const uint64_t, listing, &level->listings) {
        uint32_t from = (uint32_t)(*listing >> (NODE_BITS + TOPOLOGY_BITS));
        uint32_t to = (uint32_t)(*listing >> TOPOLOGY_BITS) & ((1U << NODE_BITS) - 1);
        level->nodes.at[from].has_neighbor |= level_has_listing(level, to, from, ANY_TOPOLOGY);
    }
}

void survey_begin(struct survey *survey, const struct query *query)
{
    *survey = (struct survey){query, {query, json_object()}, .algorithms = json_array()};
    for (const struct lsdb *db = NULL; (db = query_next_level(query, db));) {
        struct surveyed_level level = {.db = db};
        read_level(&level, query);
        need_memory(VEC_ADD(&survey->levels, level));
    }
}

json_t *survey_finish(struct survey *survey)
{
    VEC_EACH (struct surveyed_level, level, &survey->levels) {
        VEC_EACH (struct surveyed_node, node, &level->nodes) {
            view_free(&node->view);
            node_reading_free(&node->reading);
        }
        VEC_FREE(&level->nodes);
        VEC_FREE(&level->routers);
        VEC_FREE(&level->listings);
    }
    VEC_FREE(&survey->levels);
    json_decref(survey->algorithms);
    return findings_finish(&survey->findings);
}

struct sentence survey_link_name(const struct survey *survey, const struct node_view *view,
                                 const struct link *link)
{
    struct sentence name = {{0}};
    sentence_add(&name, "the link from %s to %s", survey_name(survey, view->id).text,
                 survey_name(survey, link->to).text);
    if (link->ids.present)
        sentence_add(&name, " (%s)", link_ids_text(&link->ids).text);
    if (link->topology)
        sentence_add(&name, " in topology %u", link->topology);
    return name;
}

json_t *link_keys(const struct node_view *view, const struct link *link)
{
    return json_pack("{so}", "link", link_json(view, link));
}

bool advert_is_carried(const struct prefix_advert *advert, const struct prefix_values *values)
{
    bool is_carried = advert->entry.down || advert->entry.external ||
                      prefix_has_flag(values, PREFIX_FLAG_READVERTISED | PREFIX_FLAG_EXTERNAL);
    VEC_EACH (const struct prefix_sid, sid, &values->sids)
        is_carried |= (sid->flags & PREFIX_SID_READVERTISED) != 0;
    return is_carried;
}

uint64_t cause_of_pair(node_id a, node_id b)
{
    const uint64_t pair[] = {MIN_OF(a, b), MAX_OF(a, b)};
    return hash_octets(0, pair, sizeof pair);
}
