#include "lib/isis/originate_further_links.h"

#include "lib/base/hash.h"
#include "lib/isis/addresses.h"
#include "lib/isis/router.h"

void report_left_out(struct router *router, const char *what, const struct circuit *circuit,
                     unsigned left_out)
{
    if (left_out)
        report_alarm(router, ALARM_MULTI_PART_NEEDED,
                     "%s on %s needs a multi-part TLV, but multi-part is off; %s is left out%s",
                     what, circuit->settings->name, attribute_table[__builtin_ctz(left_out)].name,
                     left_out & (left_out - 1) ? ", and others too" : "");
}

static unsigned send_further_link(const struct router *router, const struct circuit *circuit,
                                  const struct link_te *te, const struct sent_link *link,
                                  struct entries *entries)
{
    const struct settings *settings = router->settings;
    struct link_plan plan = plan_link(te, &settings->migration, &circuit->settings->migration);
    return send_link(entries, &plan, link, 0,
                     settings->multi_part[neighbor_tlv_type(link->kind, 0)]);
}

void originate_members(struct router *router, const struct circuit *circuit,
                       const struct sent_link *parent, struct entries *entries)
{
    VEC_EACH (const struct bundle_member, member, &circuit->settings->members) {
        size_t place = (size_t)(member - circuit->settings->members.at);
        if (bit_is_set(circuit->state.failed_members, place)) /* RFC 8668 3 */
            continue;
        struct sent_link link = *parent;
        link.kind = LINK_BUNDLE_MEMBER;
        link.key = hash_number(hash_number(0, parent->key), member->id);
        link.member = member->id;
        report_left_out(router, "a bundle member", circuit,
                        send_further_link(router, circuit, &member->te, &link, entries));
    }
}

void originate_inter_as(struct router *router, const struct circuit *circuit, enum levels level,
                        struct entries *entries)
{
    const struct interface_settings *interface = circuit->settings;
    const struct inter_as *far = &interface->inter_as;
    if (!far->remote_as || !circuit->state.up || !(circuit->levels & level))
        return;
    struct sent_link link = {.key = hash_octets(0, interface->name, strlen(interface->name)),
                             .metric = interface->metric,
                             .ids = circuit_link_ids(router, circuit, NULL),
                             .kind = LINK_INTER_AS,
                             .inter_as = far,
                             .local_asbr = router_id(router, FAMILY_IPV4)};
    if (link.local_asbr.length == 0)
        link.local_asbr = router_id(router, FAMILY_IPV6);
    if (link.local_asbr.length == 0) /* RFC 9346 3.4.4: it would be ignored */
        return;
    if (far->remote_address[FAMILY_IPV4].length)
        link_ids_set(&link.ids, LINK_ID_REMOTE_IPV4, far->remote_address[FAMILY_IPV4].octets);
    if (far->remote_address[FAMILY_IPV6].length)
        link_ids_set(&link.ids, LINK_ID_REMOTE_IPV6, far->remote_address[FAMILY_IPV6].octets);
    struct link_te te = circuit_te(circuit);
    report_left_out(router, "the inter-AS link", circuit,
                    send_further_link(router, circuit, &te, &link, entries));
}
