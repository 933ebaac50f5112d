/* The findings that no node shows alone: where routers differ in what they can read. */
#include "lib/base/hash.h"
#include "lib/db/node.h"
#include "lib/te/check.h"
#include "lib/te/compare.h"
#include "lib/te/masks.h"
#include "lib/wire/codes.h"

#include <stdio.h>

struct parts_check {
    const struct lsdb *db;
    const struct finding_sink *sink;
    u64_vec unable; /* the routers that lack capability 30, in order */
    size_t told;    /* how many of them the next object is reported for */
    struct node_view joined;
    struct node_view kept[2]; /* the first parts, and the last */
    struct link_values whole;
    struct link_values part;
};

/* What a router misses of one link. */
struct loss {
    struct app_set apps[KEY_COUNT];
    struct phrase values[KEY_COUNT]; /* empty where the applications' values differ */
};

static bool is_router(const struct node *node)
{
    return node_is_alive(node) && !node_pseudonode(node->id);
}

/* In order of ID, so that no finding depends on the order in which LSPs came. */
static bool list_nodes(const struct lsdb *db, bool (*test)(const struct node *), u64_vec *ids)
{
    VEC_EACH (const struct node, node, &db->nodes)
        if (test(node) && !VEC_ADD(ids, node->id))
            return false;
    VEC_SORT(ids, compare_u64);
    return true;
}

static bool find_loss(struct parts_check *check, const struct link *link,
                      const struct node_view *kept, const struct link *part, struct loss *loss)
{
    const struct node_view *joined = &check->joined;
    if (!view_find_srlgs(joined, link, false, &check->whole.found))
        return false;
    struct link_masks masks = link_masks(joined, link, &check->whole.found, RULES_RFC9479);
    for (enum app app = 0; app < APP_COUNT; app++) {
        struct viewpoint viewpoint = {app, STAGE_USE_ASLA, RULES_RFC9479};
        if (!app_set_has(masks_readers(&masks), app))
            continue;
        if (!link_read(joined, link, viewpoint, &check->whole, NULL) ||
            !link_read(kept, part, viewpoint, &check->part, NULL))
            return false;
        unsigned keys = readings_differ(&check->whole, &check->part) & keys_of_use_to(app);
        for (unsigned key = 0; key < KEY_COUNT; key++) {
            if (!(keys >> key & 1) || !reading_has(&check->whole, key))
                continue;
            struct phrase value = describe_key(&check->whole, key);
            if (!app_set_empty(loss->apps[key]) && strcmp(value.text, loss->values[key].text) != 0)
                value.text[0] = '\0';
            loss->values[key] = value;
            app_set_add(&loss->apps[key], app);
        }
    }
    return true;
}

/* As "te-metric 5, delay 1 ms for lfa; loss for user-1, user-2". */
static struct sentence describe_loss(struct loss *loss)
{
    struct sentence text = {{0}};
    for (unsigned first = 0; first < KEY_COUNT; first++) {
        struct app_set apps = loss->apps[first];
        if (app_set_empty(apps))
            continue;
        const char *separator = text.text[0] ? "; " : "";
        for (unsigned key = first; key < KEY_COUNT; key++) {
            const char *value = loss->values[key].text;
            if (!app_set_equal(loss->apps[key], apps))
                continue;
            sentence_add(&text, "%s%s%s%s", separator, reading_key_name(key), value[0] ? " " : "",
                         value);
            loss->apps[key] = (struct app_set){0};
            separator = ", ";
        }
        sentence_add(&text, " for %s", describe_apps(apps).text);
    }
    return text.text[0] ? text : (struct sentence){"no link attribute"};
}

/* Each router hears of the first object, and the lowest of the rest, which it would miss alike. */
static void report_parts(struct parts_check *check, const struct link *link, const char *object,
                         const char *loss)
{
    struct finding_place place = {check->sink, check->db->level, .link = link,
                                  .sender = check->joined.id};
    for (size_t i = 0; i < check->told; i++) {
        place.node = check->unable.at[i];
        finding_report(&place, "multi-part-unsupported", "RFC 9885 7",
                       "it lacks capability 30, while %s sends %s. %s",
                       finding_node_name(check->db, place.sender).text, object, loss);
    }
    check->told = 1;
}

static bool check_link_parts(struct parts_check *check, size_t index)
{
    const struct link *link = &check->joined.links.at[index];
    struct sentence losses[2];
    for (size_t i = 0; i < COUNT_OF(losses); i++) {
        struct loss loss = {0};
        if (!find_loss(check, link, &check->kept[i], &check->kept[i].links.at[index], &loss))
            return false;
        losses[i] = describe_loss(&loss);
    }
    struct sentence object = {{0}};
    if (link->kind == LINK_BUNDLE_MEMBER)
        sentence_add(&object, "member %u of ", link->member);
    sentence_add(&object, "its link %s%s", link_ids_text(&link->ids).text,
                 link->ids.present ? " " : "");
    if (link->kind == LINK_INTER_AS)
        sentence_add(&object, "to AS %u", link->remote_as);
    else
        sentence_add(&object, "to %s", finding_node_name(check->db, link->to).text);
    sentence_add(&object, " in a multi-part TLV %u", link_multi_part_type(link));
    char loss[sizeof losses + 96];
    snprintf(loss, sizeof loss,
             "With the first part alone it misses %s. With the last it misses %s", losses[0].text,
             losses[1].text);
    report_parts(check, link, object.text, loss);
    return true;
}

static bool check_parts_of(struct parts_check *check, uint32_t node)
{
    const struct lsdb *db = check->db;
    bool has_kept = false;
    if (!view_build_parts(&check->joined, db, node, PARTS_JOINED) ||
        !view_add_prefixes(&check->joined, &db->nodes.at[node]))
        return false;
    for (size_t i = 0; i < check->joined.links.count; i++) {
        if (!link_is_multi_part(&check->joined.links.at[i]))
            continue;
        has_kept = has_kept || (view_build_parts(&check->kept[0], db, node, PARTS_FIRST) &&
                                view_build_parts(&check->kept[1], db, node, PARTS_LAST));
        if (!has_kept || !check_link_parts(check, i))
            return false;
    }
    VEC_EACH (const struct prefix_advert, advert, &check->joined.prefixes) {
        if (!prefix_is_multi_part(advert))
            continue;
        struct sentence object = {{0}};
        sentence_add(&object, "prefix %s in a multi-part TLV %u",
                     prefix_text(&advert->entry.prefix).text, advert->tlv_type);
        report_parts(check, NULL, object.text, "With one part it misses the others' sub-TLVs");
    }
    return true;
}

static bool check_parts(const struct lsdb *db, const struct finding_sink *sink)
{
    struct parts_check check = {db, .sink = sink};
    u64_vec senders = {0};
    bool done = list_nodes(db, node_lacks_multi_part, &check.unable) &&
                (check.unable.count == 0 || list_nodes(db, node_is_alive, &senders));
    check.told = check.unable.count;
    for (size_t i = 0; done && i < senders.count; i++)
        done = check_parts_of(&check, lsdb_find_node(db, senders.at[i]));
    VEC_FREE(&senders);
    VEC_FREE(&check.unable);
    view_free(&check.joined);
    view_free(&check.kept[0]);
    view_free(&check.kept[1]);
    link_values_free(&check.whole);
    link_values_free(&check.part);
    return done;
}

static bool has_tlv(const struct node *node, uint8_t type)
{
    struct reader value;
    return node_find_tlv(node, type, &value);
}

/* A router in transition has IPv6 in both topologies, and is neither of these. */
static bool has_ipv6_apart(const struct node *node)
{
    return is_router(node) && node_role(node, TOPOLOGY_IPV6).member &&
           !has_tlv(node, TLV_IPV6_PREFIXES);
}

/* Some routers list the NLPID of IPv6 whether or not they have any. */
static bool has_ipv6_in_standard(const struct node *node)
{
    return is_router(node) && !node_role(node, TOPOLOGY_IPV6).member &&
           !has_tlv(node, TLV_MT_IPV6_PREFIXES) &&
           (has_tlv(node, TLV_IPV6_PREFIXES) || has_tlv(node, TLV_IPV6_ADDRESSES));
}

static void check_ipv6_topology(const struct lsdb *db, const struct finding_sink *sink)
{
    const struct node *apart = NULL;
    VEC_EACH (const struct node, node, &db->nodes)
        if ((!apart || node->id < apart->id) && has_ipv6_apart(node))
            apart = node;
    VEC_EACH (const struct node, node, &db->nodes)
        if (apart && has_ipv6_in_standard(node))
            finding_report(&(struct finding_place){sink, db->level, node->id, .sender = apart->id},
                           "topology-mismatch", "RFC 5120 7.5",
                           "it has IPv6 in the standard topology, while %s has it in topology 2, "
                           "so neither has IPv6 routes to the other",
                           finding_node_name(db, apart->id).text);
}

/* RFC 5120 2.1: a link is advertised only in the topologies that both of its ends have. */
static void check_link_topologies(const struct lsdb *db, const struct node_view *view,
                                  const struct node *node, const struct finding_sink *sink)
{
    VEC_EACH (const struct link, link, &view->links) {
        uint32_t far = lsdb_find_live_node(db, link->to);
        if (link->kind == LINK_NEIGHBOR && far != NO_INDEX &&
            node_role(node, link->topology).member &&
            !node_role(&db->nodes.at[far], link->topology).member)
            finding_report(&(struct finding_place){sink, db->level, node->id, .link = link},
                           "topology-mismatch", "RFC 5120 2.1",
                           "the link is in topology %u, which %s does not list in TLV 229",
                           link->topology, finding_node_name(db, link->to).text);
    }
}

bool check_level(const struct lsdb *db, const struct finding_sink *sink)
{
    struct node_view view = {0};
    bool done = db->mode.hides_multi_part_support || check_parts(db, sink);
    check_ipv6_topology(db, sink);
    for (uint32_t index = 0; done && index < db->nodes.count; index++) {
        const struct node *node = &db->nodes.at[index];
        if (!is_router(node) || !has_tlv(node, TLV_MT_NEIGHBORS))
            continue;
        done = view_build(&view, db, index);
        check_link_topologies(db, &view, node, sink);
    }
    view_free(&view);
    return done;
}

static uint64_t digest_tlvs(const struct node *node, uint64_t digest, uint8_t type)
{
    for (struct tlv_walk walk = node_tlvs(node); tlv_walk_next(&walk);)
        if (walk.tlv.type == type)
            digest = hash_octets(digest, walk.tlv.value.at, walk.tlv.value.left);
    return digest;
}

static uint64_t digest_link(uint64_t digest, const struct link *link)
{
    const uint64_t facts[] = {link->kind,     link->topology, link->to,
                              link->identity, link->metric,   link->part_count};
    digest = hash_octets(digest, facts, sizeof facts);
    for (size_t i = 0; i < link->part_count; i++)
        digest = hash_octets(digest, link->parts[i].sub_tlvs.at, link->parts[i].sub_tlvs.left);
    return digest;
}

/* 0 if it sends none. */
static uint64_t digest_parts(const struct node *node, const struct node_view *view)
{
    static const uint8_t srlg_types[] = {TLV_SRLG, TLV_IPV6_SRLG, TLV_APP_SRLG};
    uint64_t digest = 0;
    VEC_EACH (const struct link, link, &view->links)
        if (link_is_multi_part(link))
            digest = digest_link(digest, link);
    for (size_t i = 0; digest && i < COUNT_OF(srlg_types); i++)
        digest = digest_tlvs(node, digest, srlg_types[i]);
    VEC_EACH (const struct prefix_advert, advert, &view->prefixes)
        if (prefix_is_multi_part(advert))
            digest = hash_octets(digest + advert->tlv_type, &advert->entry.prefix,
                                 sizeof advert->entry.prefix);
    return digest;
}

static void digest_finding(void *context, const struct finding *finding)
{
    uint64_t *digest = context;
    *digest = digest_link(*digest, finding->link);
}

bool level_basis_find(const struct lsdb *db, uint32_t node, struct level_basis *basis)
{
    const struct node *found = &db->nodes.at[node];
    struct node_view view = {0};
    *basis = (struct level_basis){0};
    if (!node_is_alive(found))
        return true;
    bool done = view_build_parts(&view, db, node, PARTS_JOINED) && view_add_prefixes(&view, found);
    uint64_t parts = digest_parts(found, &view);
    uint64_t name = digest_tlvs(found, 1, TLV_HOSTNAME);
    const bool traits[TRAIT_COUNT] = {parts != 0, node_lacks_multi_part(found),
                                      has_ipv6_apart(found), has_ipv6_in_standard(found),
                                      has_tlv(found, TLV_MT_NEIGHBORS)};
    for (enum level_trait trait = 0; trait < TRAIT_COUNT; trait++)
        basis->traits |= (unsigned)traits[trait] << trait;
    basis->parts = hash_number(name + traits[TRAIT_LACKS_PARTS], parts);
    basis->topologies =
        digest_tlvs(found, name + (basis->traits >> TRAIT_IPV6_APART), TLV_TOPOLOGIES);
    check_link_topologies(db, &view, found,
                          &(struct finding_sink){digest_finding, &basis->topologies});
    view_free(&view);
    return done;
}

static bool may_have_changed(const struct level_census *census, struct level_basis old,
                             struct level_basis new)
{
    const size_t *nodes = census->nodes;
    return (old.parts != new.parts &&nodes[TRAIT_SENDS_PARTS] && nodes[TRAIT_LACKS_PARTS]) ||
           (old.topologies != new.topologies &&
            (nodes[TRAIT_LINKS_IN_TOPOLOGIES] ||
             (nodes[TRAIT_IPV6_APART] && nodes[TRAIT_IPV6_IN_STANDARD])));
}

bool level_census_change(struct level_census *census, struct level_basis old,
                         struct level_basis new)
{
    bool had_findings = may_have_changed(census, old, new);
    for (enum level_trait trait = 0; trait < TRAIT_COUNT; trait++)
        census->nodes[trait] =
            census->nodes[trait] + (new.traits >> trait & 1) - (old.traits >> trait & 1);
    return had_findings || may_have_changed(census, old, new);
}
