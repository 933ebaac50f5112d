/* The prefixes that are the router's own: its interfaces', those in its settings, and other
 * protocols'. */
#include "lib/isis/addresses.h"
#include "lib/isis/prefix_writer.h"
#include "lib/isis/router.h"

/* It is small, since there may be tens of thousands to sort. */
struct own_prefix {
    struct prefix prefix;
    uint8_t algorithm;
    bool down : 1;
    bool is_redistributed : 1;
    bool external : 1;
    bool is_backbone_only : 1;
    uint32_t metric;
    const u32_vec *tags; /* or NULL */
};

struct collection {
    const struct router *router;
    enum levels level;
    VEC(struct own_prefix) own;
    prefix_vec reserved; /* locators, and prefixes with an algorithm */
};

/* A prefix of level 2 alone goes into level 1 only as a leak. */
static bool add_at(struct collection *found, enum levels levels, struct own_prefix own)
{
    const struct router *router = found->router;
    own.down = levels && !(levels & found->level);
    own.is_backbone_only = levels == LEVEL_2 && !own.is_redistributed;
    bool is_leaked = own.down && found->level == LEVEL_1 && !router->overloaded &&
                     ranges_contain(&router->settings->leak_to_level_1, &own.prefix);
    return (own.down && !is_leaked) ||
           (own.prefix.family == FAMILY_IPV6 && !router->settings->ipv6) ||
           VEC_ADD(&found->own, own);
}

/* RFC 1195 3.2: level 2 lists all that can be reached in the area. */
static bool add_subnet(struct collection *found, const struct circuit *circuit,
                       struct own_prefix own)
{
    if (ranges_contain(&found->reserved, &own.prefix) && !first_sid_of(found->router, &own.prefix))
        return true;
    if (!(circuit->levels & LEVEL_1))
        return add_at(found, LEVEL_2, own);
    return add_at(found,
                  found->level == LEVEL_2 &&
                          ranges_contain(&found->router->settings->keep_in_area, &own.prefix)
                      ? LEVEL_1
                      : LEVEL_1_2,
                  own);
}

static bool collect_subnets(struct collection *found)
{
    VEC_EACH (const struct circuit, circuit, &found->router->circuits) {
        VEC_EACH (const struct interface_address, address, &circuit->state.addresses) {
            struct own_prefix own = {interface_address_prefix(address),
                                     .metric = circuit->settings->metric};
            if (circuit->state.up && circuit->settings->advertise_prefixes &&
                circuit_has_family(found->router, circuit, address->local.family) &&
                !prefix_is_link_local(&address->local) && !add_subnet(found, circuit, own))
                return false;
        }
    }
    return true;
}

/* RFC 9352 5: a locator of algorithm 0 is a plain prefix too, for routers that have no SRv6. */
static bool collect_configured(struct collection *found)
{
    const struct router *router = found->router;
    const uint64_t *joined = router->decision.algorithms[found->level - 1].by_ip;
    VEC_EACH (const struct prefix_settings, wanted, &router->settings->prefixes) {
        struct own_prefix own = {wanted->prefix, wanted->algorithm, .metric = wanted->metric,
                                 .tags = &wanted->tags};
        if (wanted->is_summary)
            continue;
        if ((own.algorithm && !VEC_ADD(&found->reserved, own.prefix)) ||
            ((!own.algorithm || bit_is_set(joined, own.algorithm)) &&
             !add_at(found, wanted->levels, own)))
            return false;
    }
    VEC_EACH (const struct locator_settings, locator, &router->settings->segments.locators)
        if (!VEC_ADD(&found->reserved, locator->prefix) ||
            (!locator->algorithm &&
             !add_at(found, LEVEL_1_2,
                     (struct own_prefix){locator->prefix, .metric = locator->metric})))
            return false;
    return true;
}

static bool collect_redistributed(struct collection *found)
{
    const struct router *router = found->router;
    VEC_EACH (const struct foreign_route, route, &router->decision.redistribution.routes) {
        const struct redistribution_settings *rule = redistribution_rule(router->settings, route);
        if (rule && !ranges_contain(&found->reserved, &route->prefix) &&
            !add_at(found, rule->levels,
                    (struct own_prefix){route->prefix, .is_redistributed = true,
                                        .external = rule->external, .metric = rule->metric,
                                        .tags = &rule->tags}))
            return false;
    }
    return true;
}

static int compare_own(const void *left, const void *right)
{
    const struct own_prefix *a = left;
    const struct own_prefix *b = right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    if (order == 0)
        order = ORDER_OF(2 * a->down + a->is_redistributed, 2 * b->down + b->is_redistributed);
    return order ? order : ORDER_OF(a->metric, b->metric);
}

/* Of those that list one prefix, the first stands, with the first tags that any has. */
static void send_prefix(struct prefix_writer *writer, const struct own_prefix *own,
                        const struct own_prefix *end)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    struct reach_entry reach = {
        .prefix = own->prefix, .metric = own->metric, .down = own->down, .external = own->external};
    for (const struct own_prefix *each = own; each < end && !out.used; each++)
        write_tags(&out, each->tags);
    /* RFC 7794 2.1. Only these flags tell a redistributed SID from one that crossed a border. */
    bool is_flagged = own->external && own->prefix.family == FAMILY_IPV4;
    if (is_flagged || (own->is_redistributed && first_sid_of(writer->router, &own->prefix)))
        write_number_tlv(&out, PREFIX_ATTRIBUTE_FLAGS, is_flagged ? PREFIX_FLAG_EXTERNAL : 0, 1);
    if (!own->algorithm)
        write_prefix_sids(&out, writer->router, writer->level, &reach, own->is_redistributed);
    reach.sub_tlvs = writer_contents(&out);
    prefix_writer_add(writer,
                      &(struct sent_prefix){
                          reach, own->algorithm ? PREFIXES_OF_ALGORITHMS : PREFIXES_PLAIN,
                          .algorithm = own->algorithm, .is_backbone_only = own->is_backbone_only});
    writer->entries->failed |= !VEC_ADD(&writer->own, own->prefix);
}

static void send_locator(struct prefix_writer *writer, const struct locator_settings *locator)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    write_end_sids(&out, writer->router, locator);
    prefix_writer_add(writer, &(struct sent_prefix){{.prefix = locator->prefix,
                                                     .metric = locator->metric,
                                                     .sub_tlvs = writer_contents(&out)},
                                                    PREFIXES_LOCATORS,
                                                    .algorithm = locator->algorithm});
}

void originate_prefixes(struct prefix_writer *writer)
{
    const struct router *router = writer->router;
    struct collection found = {router, .level = writer->level};
    writer->entries->failed |=
        !collect_configured(&found) || !collect_subnets(&found) || !collect_redistributed(&found);
    VEC_SORT(&found.own, compare_own);
    for (size_t first = 0, end = 0; first < found.own.count; first = end) {
        while (end < found.own.count &&
               !prefix_compare(&found.own.at[end].prefix, &found.own.at[first].prefix))
            end++;
        send_prefix(writer, found.own.at + first, found.own.at + end);
    }
    VEC_EACH (const struct locator_settings, locator, &router->settings->segments.locators)
        if (takes_part_by_segments(router, writer->level, locator->algorithm))
            send_locator(writer, locator);
    VEC_FREE(&found.own);
    VEC_FREE(&found.reserved);
}
