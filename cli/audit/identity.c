/* Names, router IDs and addresses that two routers have. */
#include "cli/audit/survey.h"

/* Why an address is taken for a router's own: the strongest reason first. */
enum evidence {
    AS_ROUTER_ID,
    ON_LINK,
    AS_NODE_PREFIX,
    ON_INTERFACE,   /* which may be a loopback with an anycast address */
    AS_HOST_PREFIX, /* that no border router can have carried: in an area, or at no cost */
    AS_COSTED_PREFIX,
    AS_ANYCAST,
};

struct address_claim {
    struct prefix address;
    node_id node;
    enum evidence evidence;
    enum levels level;
    bool is_stale;
};

typedef VEC(struct address_claim) claim_vec;

#define STALE_NOTE "; no neighbour lists %s, so its LSP may be that of a router that was replaced"

static struct sentence stale_note(const struct survey *survey, node_id node, bool is_stale)
{
    struct sentence note = {{0}};
    if (is_stale)
        sentence_add(&note, STALE_NOTE, survey_name(survey, node).text);
    return note;
}

static void find_namesakes(struct survey *survey, const struct surveyed_level *level,
                           json_t *owners)
{
    VEC_EACH (const uint32_t, index, &level->routers) {
        const struct surveyed_node *node = &level->nodes.at[*index];
        const struct database *database = &survey->query->source->database;
        node_id id = node->view.id;
        struct node_name name = node_name(database, id);
        json_t *first = json_object_get(owners, name.text);
        node_id owner = (node_id)number_at(first, "system") << 8;
        if (!database_hostname(database, node_system(id)).left || (first && owner == id))
            continue;
        if (!first) {
            put(owners, name.text,
                json_pack("{sI sb}", "system", (json_int_t)node_system(id), "stale",
                          node_is_stale(node)));
            continue;
        }
        bool was_stale = json_is_true(json_object_get(first, "stale"));
        findings_add(
            &survey->findings,
            &(struct fault){"duplicate-hostname", level->db->level, owner, owner, .other = id},
            "%s and %s are both named %s%s", system_id_text(node_system(owner)).text,
            system_id_text(node_system(id)).text, name.text,
            stale_note(survey, was_stale ? owner : id, was_stale || node_is_stale(node)).text);
    }
}

static void claim(claim_vec *claims, const struct surveyed_node *node, struct prefix address,
                  enum evidence evidence)
{
    static const uint8_t zeros[sizeof address.octets];
    if (address.length && memcmp(address.octets, zeros, sizeof zeros) != 0 &&
        (evidence == AS_ROUTER_ID || prefix_is_routable(&address)))
        need_memory(VEC_ADD(claims, (struct address_claim){address, node->view.id, evidence,
                                                           node->view.level, node_is_stale(node)}));
}

static enum evidence evidence_of(const struct prefix_values *values, bool may_be_carried)
{
    bool is_node = prefix_has_flag(values, PREFIX_FLAG_NODE);
    VEC_EACH (const struct prefix_sid, sid, &values->sids)
        is_node |= !values->flags.left && (sid->flags & PREFIX_SID_NODE);
    return prefix_has_flag(values, PREFIX_FLAG_ANYCAST) ? AS_ANYCAST
           : is_node                                    ? AS_NODE_PREFIX
           : may_be_carried                             ? AS_COSTED_PREFIX
                                                        : AS_HOST_PREFIX;
}

static bool is_host(const struct prefix_advert *advert)
{
    return advert->entry.prefix.length == 8 * family_octets(advert->entry.prefix.family);
}

/* At level 2, an unflagged host prefix that costs more than the router's cheapest is its area's. */
static void collect_prefixes(claim_vec *claims, const struct surveyed_node *node,
                             struct prefix_values *values)
{
    uint32_t least = UINT32_MAX;
    VEC_EACH (const struct prefix_advert, advert, &node->view.prefixes)
        least = is_host(advert) ? MIN_OF(least, advert->entry.metric) : least;
    VEC_EACH (const struct prefix_advert, advert, &node->view.prefixes) {
        if (!is_host(advert))
            continue;
        need_memory(prefix_read(advert, values));
        enum evidence evidence =
            evidence_of(values, node->view.level == LEVEL_2 && advert->entry.metric > 0);
        if (!advert_is_carried(advert, values) &&
            (evidence != AS_COSTED_PREFIX || advert->entry.metric == least))
            claim(claims, node, advert->entry.prefix, evidence);
    }
}

static void collect_claims(claim_vec *claims, const struct surveyed_node *node,
                           struct prefix_values *values)
{
    static const enum link_id_type own_ends[] = {LINK_ID_LOCAL_IPV4, LINK_ID_LOCAL_IPV6};
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        claim(claims, node, node->reading.router_id[family], AS_ROUTER_ID);
        VEC_EACH (const struct link, link, &node->view.links)
            if (link->kind == LINK_NEIGHBOR && link_ids_has(&link->ids, own_ends[family]))
                claim(claims, node, link_ids_address(&link->ids, own_ends[family]), ON_LINK);
    }
    VEC_EACH (const struct prefix, address, &node->reading.addresses)
        claim(claims, node, *address, ON_INTERFACE);
    collect_prefixes(claims, node, values);
}

static int compare_claims(const void *left, const void *right)
{
    const struct address_claim *a = left, *b = right;
    int order = prefix_compare(&a->address, &b->address);
    order = order ? order : ORDER_OF(a->evidence, b->evidence);
    order = order ? order : ORDER_OF(a->level, b->level);
    return order ? order : ORDER_OF(a->node, b->node);
}

/* A border router need not flag what it carries into level 2, and its area may be out of sight. */
static bool may_be_carried(const struct survey *survey, const struct address_claim *claim,
                           bool is_at_level_1)
{
    const struct lsdb *area = &survey->query->source->database.levels[LEVEL_1 - 1];
    return (claim->evidence == AS_COSTED_PREFIX || claim->evidence == AS_NODE_PREFIX) &&
           is_at_level_1 && claim->level == LEVEL_2 &&
           lsdb_find_live_node(area, claim->node) != NO_INDEX;
}

/* Where neither router says that the address is its own, it may well be anycast. */
static enum severity severity_of(const struct address_claim *owner,
                                 const struct address_claim *rival)
{
    if (rival->evidence == AS_COSTED_PREFIX ||
        (rival->evidence == AS_HOST_PREFIX && owner->evidence >= ON_INTERFACE))
        return SEVERITY_NOTE;
    return rival->evidence >= ON_INTERFACE || owner->is_stale || rival->is_stale ? SEVERITY_WARNING
                                                                                 : SEVERITY_ERROR;
}

static void report_shared(struct survey *survey, const struct address_claim *owner,
                          const struct address_claim *rival)
{
    static const char *const uses[] = {"as its router ID",       "on a link",
                                       "as a node's own prefix", "on an interface",
                                       "as a host prefix",       "as a host prefix"};
    bool is_id = rival->evidence == AS_ROUTER_ID;
    struct sentence stale = stale_note(survey, owner->is_stale ? owner->node : rival->node,
                                       owner->is_stale || rival->is_stale);
    struct id_text address = address_text(&owner->address);
    struct fault fault = {
        is_id ? "duplicate-router-id" : "duplicate-address",
        rival->level,
        owner->node,
        .cause = is_id || rival->evidence >= AS_HOST_PREFIX
                     ? owner->node
                     : cause_of_pair(owner->node, rival->node),
        .other = rival->node,
        .severity = severity_of(owner, rival),
        .keys = json_pack("{ss}", "address", address.text),
    };
    if (is_id)
        findings_add(&survey->findings, &fault, "%s and %s both have the router ID %s%s",
                     survey_name(survey, owner->node).text, survey_name(survey, rival->node).text,
                     address.text, stale.text);
    else
        findings_add(&survey->findings, &fault, "%s has %s %s, and %s has it %s%s",
                     survey_name(survey, owner->node).text, address.text, uses[owner->evidence],
                     survey_name(survey, rival->node).text,
                     owner->evidence == rival->evidence ? "too" : uses[rival->evidence],
                     stale.text);
}

/* The claims to one address. Each further router is judged by its strongest. */
static void judge_address(struct survey *survey, const struct address_claim *first,
                          const struct address_claim *end)
{
    bool is_anycast = end[-1].evidence == AS_ANYCAST;
    bool is_at_level_1 = false;
    json_t *judged = NULL;
    for (const struct address_claim *claim = first; claim < end; claim++)
        is_at_level_1 |= claim->level == LEVEL_1;
    for (const struct address_claim *claim = first + 1; claim < end; claim++) {
        if (claim->node == first->node || (is_anycast && claim->evidence > ON_LINK) ||
            may_be_carried(survey, claim, is_at_level_1) ||
            json_object_get(judged, node_id_text(claim->node).text))
            continue;
        judged = judged ? judged : json_object();
        put(judged, node_id_text(claim->node).text, json_true());
        report_shared(survey, first, claim);
    }
    json_decref(judged);
}

void audit_identity(struct survey *survey)
{
    claim_vec claims = {0};
    struct prefix_values values = {0};
    json_t *owners = json_object();
    VEC_EACH (const struct surveyed_level, level, &survey->levels) {
        find_namesakes(survey, level, owners);
        VEC_EACH (const uint32_t, index, &level->routers)
            collect_claims(&claims, &level->nodes.at[*index], &values);
    }
    VEC_SORT(&claims, compare_claims);
    for (size_t first = 0, end = 0; first < claims.count; first = end) {
        while (end < claims.count &&
               prefix_compare(&claims.at[first].address, &claims.at[end].address) == 0)
            end++;
        judge_address(survey, claims.at + first, claims.at + end);
    }
    json_decref(owners);
    prefix_values_free(&values);
    VEC_FREE(&claims);
}
