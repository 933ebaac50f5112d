/* The NLRIs of prefixes (RFC 9552 5.2.3 and 5.3.3), locators and End SIDs (RFC 9514 5 to 7). */
#include "cli/base/complain.h"
#include "cli/bgp_ls/opaque.h"
#include "cli/bgp_ls/sids.h"
#include "lib/base/hash.h"

enum {
    IGP_FLAG_DOWN = 0x80
};

/* RFC 9085 2.3.2: for an IPv6 route, the X-flag is that of the entry itself. */
static void write_flags(struct writer *out, const struct prefix_advert *route, struct reader flags)
{
    bool is_external = route && route->entry.external;
    if (flags.left == 0 && !is_external)
        return;
    unsigned leading = read_u8(&flags);
    if (route && route->entry.prefix.family == FAMILY_IPV6)
        leading &= ~(unsigned)PREFIX_FLAG_EXTERNAL;
    size_t mark = ls_tlv_begin(out, LS_PREFIX_FLAGS);
    write_number(out, leading | (is_external ? PREFIX_FLAG_EXTERNAL : 0), 1);
    write_octets(out, flags.at, flags.left);
    ls_tlv_end(out, mark);
}

static void write_values(struct ls_encoder *encoder, const struct prefix_advert *route,
                         const struct prefix_advert *locator)
{
    struct writer *out = &encoder->attribute;
    const struct prefix_values *values = &encoder->values;
    need_memory(prefix_read(route && (route->has_sub_tlvs || !locator) ? route : locator,
                            &encoder->values));
    if (values->tags.count)
        ls_write_words(out, LS_TAGS, &values->tags);
    size_t mark = ls_tlv_begin(out, LS_LONG_TAGS);
    VEC_EACH (const uint64_t, tag, &values->long_tags)
        write_number(out, *tag, 8);
    ls_tlv_end_unless_empty(out, mark);
    write_flags(out, route, values->flags);
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        ls_write_address(out, LS_SOURCE_ROUTER_ID, &values->source[family]);
    VEC_EACH (const struct flex_metric, flex, &values->flex_metrics) /* RFC 9351 4 */
        ls_write_number(out, LS_FLEX_PREFIX_METRIC, (uint64_t)flex->algorithm << 56 | flex->metric,
                        8);
    VEC_EACH (const struct prefix_sid, sid, &values->sids)
        sids_write_prefix(out, sid);
    opaque_add_prefix(encoder);
}

static int compare_keys(const void *left, const void *right)
{
    const struct sid_binding *a = left, *b = right;
    return a->topology != b->topology ? ORDER_OF(a->topology, b->topology)
                                      : prefix_compare(&a->prefix, &b->prefix);
}

static uint64_t digest_of(const struct sid_binding *binding)
{
    return hash_octets((uint64_t)binding->range << 8 | binding->flags, binding->sub_tlvs.at,
                       binding->sub_tlvs.left);
}

static int compare_bindings(const void *a, const void *b)
{
    return compare_keys(a, b) ? compare_keys(a, b) : ORDER_OF(digest_of(a), digest_of(b));
}

static const struct prefix_advert *find_locator(const struct ls_encoder *encoder, uint16_t topology,
                                                const struct prefix *prefix)
{
    const struct prefix_advert *found = prefixes_find(&encoder->reading.locators, topology, prefix);
    return found && !found->is_void ? found : NULL;
}

/*
 * One NLRI may be a route, a locator and the start of a mapping server's range. Only a route has a
 * metric (RFC 9085 2.3.5, RFC 9514 5.1), and its attributes come first (RFC 9352 6).
 */
static void encode_prefix(struct ls_encoder *encoder, uint16_t topology,
                          const struct prefix *prefix)
{
    struct writer *out = &encoder->attribute;
    const struct node_reading *node = &encoder->reading;
    const struct prefix_advert *route = prefixes_find(&encoder->view.prefixes, topology, prefix);
    const struct prefix_advert *locator = find_locator(encoder, topology, prefix);
    struct ls_subject subject = {.prefix = *prefix, .is_prefix = true};
    if (encoder->unwanted & (OMIT_PREFIXES | (prefix->length ? 0 : OMIT_DEFAULT_ROUTES)))
        return;
    object_begin(encoder,
                 prefix->family == FAMILY_IPV4 ? LS_NLRI_IPV4_PREFIX : LS_NLRI_IPV6_PREFIX);
    object_describe_topology(encoder, topology);
    size_t mark = ls_tlv_begin(&encoder->nlri, LS_PREFIX);
    write_number(&encoder->nlri, prefix->length, 1);
    write_octets(&encoder->nlri, prefix->octets, (prefix->length + 7U) / 8);
    ls_tlv_end(&encoder->nlri, mark);
    if (route)
        ls_write_number(out, LS_PREFIX_METRIC, route->entry.metric, 4);
    if (route && route->entry.down)
        ls_write_number(out, LS_IGP_FLAGS, IGP_FLAG_DOWN, 1);
    if (route && route->other_metric != route->entry.metric)
        object_omit(encoder, subject, "is sent with one metric, though it is listed with several");
    if (route || locator)
        write_values(encoder, route, locator);
    if (locator)
        ls_write_number(out, LS_SRV6_LOCATOR,
                        (uint64_t)(locator->entry.down ? LOCATOR_DOWN : 0) << 56 |
                            (uint64_t)locator->algorithm << 48 | locator->entry.metric,
                        8);
    const struct sid_binding key = {topology, .prefix = *prefix};
    for (size_t i = VEC_SEEK(&node->bindings, &key, compare_keys);
         i < node->bindings.count && compare_keys(&node->bindings.at[i], &key) == 0; i++)
        sids_write_range(out, &node->bindings.at[i]);
    object_end(encoder, subject);
}

static void encode_end_sids(struct ls_encoder *encoder, const struct prefix_advert *locator)
{
    need_memory(prefix_read(locator, &encoder->values));
    VEC_EACH (const struct srv6_sid, sid, &encoder->values.end_sids) {
        object_begin(encoder, LS_NLRI_SRV6_SID);
        /* Even the standard one: it is optional, but GoBGP 3.36 crashes without it. */
        ls_write_number(&encoder->nlri, LS_TOPOLOGIES, locator->entry.topology, 2);
        ls_write_address(&encoder->nlri, LS_SRV6_SID, &sid->address);
        sids_write_end(&encoder->attribute, sid);
        object_end(encoder, (struct ls_subject){.prefix = sid->address, .is_prefix = true});
    }
}

void encode_prefixes(struct ls_encoder *encoder)
{
    struct node_reading *node = &encoder->reading;
    const struct prefix_list *routes = &encoder->view.prefixes;
    VEC_EACH (struct sid_binding, binding, &node->bindings)
        binding->prefix = prefix_masked(binding->prefix);
    VEC_SORT(&node->bindings, compare_bindings);
    VEC_EACH (const struct prefix_advert, route, routes)
        encode_prefix(encoder, route->entry.topology, &route->entry.prefix);
    VEC_EACH (const struct prefix_advert, locator, &node->locators) {
        const struct reach_entry *entry = &locator->entry;
        if (!locator->is_void && !prefixes_find(routes, entry->topology, &entry->prefix))
            encode_prefix(encoder, entry->topology, &entry->prefix);
        if (!(encoder->unwanted & OMIT_SRV6_SIDS))
            encode_end_sids(encoder, locator);
    }
    VEC_EACH (const struct sid_binding, binding, &node->bindings)
        if ((binding == node->bindings.at || compare_keys(binding - 1, binding) != 0) &&
            !prefixes_find(routes, binding->topology, &binding->prefix) &&
            !find_locator(encoder, binding->topology, &binding->prefix))
            encode_prefix(encoder, binding->topology, &binding->prefix);
}
