/* What can be wrong between settings that are each in their range. */
#include "lib/base/text.h"
#include "lib/isis/settings.h"
#include "lib/te/send.h"
#include "lib/wire/codes.h"
#include "lib/wire/pdu.h"

#include <stdarg.h>
#include <stdio.h>

struct audit {
    const struct settings *settings;
    settings_problem_fn *report;
    void *context;
    int interface;
    int member;
    int override;
    bool passed;
};

enum severity {
    WARNING,
    ERROR,
};

PRINTF_LIKE(4, 5)
static void complain(struct audit *audit, enum severity severity, const char *key,
                     const char *format, ...)
{
    struct settings_problem problem = {severity == ERROR, audit->interface, audit->override,
                                       audit->member, .key = key};
    size_t used = 0;
    if (audit->interface >= 0)
        used = (size_t)snprintf(problem.message, sizeof problem.message, "interface %s: ",
                                audit->settings->interfaces.at[audit->interface].name);
    if (audit->member >= 0)
        used += (size_t)snprintf(
            problem.message + used, sizeof problem.message - used, "member %u: ",
            audit->settings->interfaces.at[audit->interface].members.at[audit->member].id);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem.message + used, sizeof problem.message - used, format, arguments);
    va_end(arguments);
    audit->passed &= severity != ERROR;
    audit->report(audit->context, &problem);
}

/* The keys that a profile gives: a bit for each attribute, and bit ATTR_COUNT for SRLGs. */
static unsigned keys_given(const struct te_profile *profile)
{
    return profile->given | (unsigned)profile->srlgs_given << ATTR_COUNT;
}

static const char *key_name(unsigned key)
{
    return key == ATTR_COUNT ? "srlgs" : attribute_table[key].name;
}

static void check_override(struct audit *audit, const struct link_te *te)
{
    const struct te_profile *override = &te->overrides.at[audit->override];
    if (override->given >> ATTR_MAX_BANDWIDTH & 1)
        complain(audit, ERROR, key_name(ATTR_MAX_BANDWIDTH),
                 "max-bandwidth is the link's, not an application's (RFC 9479 4.2.1); set it in "
                 "te, outside overrides");
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (attribute_table[attribute].rsvp_only && (override->given >> attribute & 1) &&
            !app_set_has(override->applications, APP_RSVP_TE))
            complain(audit, ERROR, key_name(attribute),
                     "%s is for rsvp-te alone (RFC 9479 4.2.2); remove it from this override",
                     key_name(attribute));
    for (const struct te_profile *earlier = te->overrides.at; earlier < override; earlier++) {
        struct app_set shared = app_set_common(override->applications, earlier->applications);
        unsigned twice = keys_given(override) & keys_given(earlier);
        if (app_set_empty(shared) || !twice)
            continue;
        const char *key = key_name((unsigned)__builtin_ctz(twice));
        complain(audit, ERROR, key, "two overrides give %s for %s; keep one of them", key,
                 app_name(app_set_first(shared)).text);
    }
}

static bool legacy_values_agree(const struct link_plan *plan, enum app a, enum app b, unsigned key)
{
    if (key == ATTR_COUNT)
        return u32_sets_equal(plan_srlgs(plan, a), plan_srlgs(plan, b));
    return attribute_table[key].rsvp_only || key == ATTR_MAX_BANDWIDTH ||
           plan_values_agree(plan, a, b, key, true);
}

static int override_giving(const struct link_te *te, enum app app, unsigned key)
{
    for (size_t i = 0; app != APP_ANY && i < te->overrides.count; i++)
        if (app_set_has(te->overrides.at[i].applications, app) &&
            (keys_given(&te->overrides.at[i]) >> key & 1))
            return (int)i;
    return -1;
}

/* RFC 9479 6.3.2: there is one set of legacy values for a link. */
static void check_legacy_agreement(struct audit *audit, const struct link_plan *plan, unsigned key)
{
    enum app first = plan_legacy_sender(plan);
    for (enum app app = 0; first != APP_ANY && app <= APP_ANY; app++) {
        bool sends_legacy =
            app == APP_ANY ? plan->any_sends_flag : app_set_has(plan->sends_legacy, app);
        if (!sends_legacy || legacy_values_agree(plan, first, app, key))
            continue;
        enum app odd = override_giving(plan->te, app, key) >= 0 ? app : first;
        audit->override = override_giving(plan->te, odd, key);
        complain(audit, ERROR, key_name(key),
                 "%s and %s both send legacy values, but differ in %s; make them equal, or set "
                 "migration.%s = \"asla-only\"",
                 app_name(first).text, app == APP_ANY ? "any" : app_name(app).text, key_name(key),
                 app_name(odd).text);
        audit->override = -1;
        return;
    }
}

/* The shortest identifiers that the link can turn out to have. */
static struct link_ids shortest_ids(const struct interface_settings *interface, enum link_kind kind)
{
    static const uint8_t address[4] = {0};
    struct link_ids ids = {0};
    const struct prefix *remote = interface->inter_as.remote_address;
    if (interface->network == NETWORK_BROADCAST || interface->passive || kind == LINK_BUNDLE_MEMBER)
        link_ids_set(&ids, LINK_ID_LOCAL_IPV4, address);
    else
        link_ids_set_numbers(&ids, 0, 0);
    if (remote[FAMILY_IPV4].length)
        link_ids_set(&ids, LINK_ID_REMOTE_IPV4, remote[FAMILY_IPV4].octets);
    if (remote[FAMILY_IPV6].length)
        link_ids_set(&ids, LINK_ID_REMOTE_IPV6, remote[FAMILY_IPV6].octets);
    return ids;
}

static void check_size(struct audit *audit, const struct interface_settings *interface,
                       const struct link_plan *plan, enum link_kind kind, uint16_t topology)
{
    uint8_t type = neighbor_tlv_type(kind, topology);
    struct sent_link link = {
        .ids = shortest_ids(interface, kind), .kind = kind, .inter_as = &interface->inter_as};
    struct entries entries = {0};
    unsigned left_out =
        send_link(&entries, plan, &link, topology, audit->settings->multi_part[type]);
    entries_free(&entries);
    if (left_out)
        complain(audit, ERROR, "te",
                 "its TE values outgrow one TLV %u (%s is the first that does not fit); set "
                 "multi-part = true once every router can join parts (RFC 9885), or send less",
                 type, key_name((unsigned)__builtin_ctz(left_out)));
}

/* TLVs 23, 138 and 238 each name a neighbour's link, and nothing else. */
static void check_needs_neighbor(struct audit *audit, const struct link_te *te, enum link_kind kind)
{
    const char *what = kind == LINK_INTER_AS ? "an inter-AS link" : "a bundle member";
    bool has_srlgs = te->base.srlgs.count > 0;
    VEC_EACH (const struct te_profile, override, &te->overrides)
        has_srlgs |= override->srlgs.count > 0;
    if (has_srlgs)
        complain(audit, WARNING, "srlgs",
                 "IS-IS has no TLV for the SRLGs of %s, so they are not sent", what);
    if (te->carrier != LINK_NEIGHBOR)
        complain(audit, WARNING, "carrier", "carrier has no effect: %s is sent in TLV %u", what,
                 neighbor_tlv_type(kind, TOPOLOGY_STANDARD));
}

/* What comes from the link itself takes room, and equals no override. */
static struct link_te with_own_values(struct link_te te)
{
    unsigned measured = te.measure.role == MEASURE_PROBE ? te.measure.attributes : 0;
    te.base.given |= measured | (unsigned)te.follows_speed << ATTR_MAX_BANDWIDTH;
    for (enum attribute each = 0; each < ATTR_COUNT; each++)
        if (measured >> each & 1)
            te.base.numbers[each][0] = attribute_maximum(each);
    return te;
}

static void check_te(struct audit *audit, const struct interface_settings *interface,
                     const struct link_te *written, enum link_kind kind)
{
    const struct settings *settings = audit->settings;
    const struct link_te whole = with_own_values(*written);
    const struct link_te *te = &whole;
    struct link_plan plan = plan_link(te, &settings->migration, &interface->migration);
    bool is_adjacency = kind <= LINK_NEIGHBOR_ATTRIBUTES;
    if (!is_adjacency)
        check_needs_neighbor(audit, te, kind);
    else if (interface->passive)
        complain(audit, WARNING, "te", "it is passive, so it has no link for te to describe");
    if (kind == LINK_BUNDLE_MEMBER && count_aslas(&plan) > 1)
        complain(audit, WARNING, "te",
                 "its applications differ in values or stage, so it has several sub-TLVs 16, and a "
                 "reader that follows RFC 8668 3.2 ignores them all; give them the same");
    if (te->any_application && !plan.any_sends_asla && !plan.any_sends_flag)
        complain(audit, WARNING, "te",
                 "at stage legacy no ASLA is sent for \"any\", so flex-algo and user-defined "
                 "applications get nothing; list them by name, or move to advertise-both");
    if (!app_set_empty(plan.sends_flag) &&
        !app_set_has(app_set_union(plan.sends_legacy, plan.sends_asla), APP_RSVP_TE))
        complain(audit, WARNING, "te",
                 "%s is at legacy-flag, but rsvp-te does not use this link, and the legacy values "
                 "will draw RSVP paths onto it (RFC 9479 6.3.2); list rsvp-te, or set "
                 "migration.%s = \"asla-only\"",
                 app_name(app_set_first(plan.sends_flag)).text,
                 app_name(app_set_first(plan.sends_flag)).text);
    for (audit->override = 0; audit->override < (int)te->overrides.count; audit->override++)
        check_override(audit, te);
    audit->override = -1;
    for (unsigned key = 0; key <= ATTR_COUNT; key++) {
        check_legacy_agreement(audit, &plan, key);
        if (key < ATTR_COUNT && attribute_table[key].rsvp_only && (te->base.given >> key & 1) &&
            !app_set_has(app_set_union(plan.sends_legacy, plan.sends_asla), APP_RSVP_TE))
            complain(audit, WARNING, key_name(key),
                     "%s is for rsvp-te, which does not use this link; no ASLA will carry it",
                     key_name(key));
    }
    check_size(audit, interface, &plan, kind, TOPOLOGY_STANDARD);
    if (is_adjacency && settings->multi_topology && interface->ipv6)
        check_size(audit, interface, &plan, kind, TOPOLOGY_IPV6);
}

static void check_interface(struct audit *audit, const struct interface_settings *interface)
{
    const struct settings *settings = audit->settings;
    if (interface->levels & ~settings->levels)
        complain(audit, ERROR, "level",
                 "its level is %s, but the router's is %s; set level = \"1-2\" at the top",
                 levels_text(interface->levels), levels_text(settings->levels));
    if (!interface->ipv4 && !(interface->ipv6 && settings->ipv6))
        complain(audit, ERROR, "ipv4", "both IPv4 and IPv6 are off; turn one on");
    bool is_inter_as = interface->inter_as.remote_as != 0;
    if (is_inter_as && !interface->passive)
        complain(audit, ERROR, "inter-as",
                 "no hello may cross a link to another AS (RFC 9346 4); set passive = true");
    if (interface->te.enabled)
        check_te(audit, interface, &interface->te,
                 is_inter_as ? LINK_INTER_AS : interface->te.carrier);
    if (interface->members.count && interface->passive)
        complain(audit, WARNING, "members",
                 "it is passive, so it has no neighbour, and its members are not sent");
    for (audit->member = 0; audit->member < (int)interface->members.count; audit->member++)
        check_te(audit, interface, &interface->members.at[audit->member].te, LINK_BUNDLE_MEMBER);
    audit->member = -1;
}

static void check_router(struct audit *audit)
{
    const struct settings *settings = audit->settings;
    size_t longest_key =
        MAX_OF(auth_tlv_size(&settings->keys[0]), auth_tlv_size(&settings->keys[1]));
    size_t least_size = LSP_HEADER_LENGTH + longest_key + TLV_HEADER_LENGTH + TLV_MAX_LENGTH;
    if (settings->lsp_size < least_size)
        complain(audit, ERROR, "lsp-size",
                 "lsp-size must be at least %zu, for the password and one full TLV", least_size);
    if (settings->lsp_refresh + 2 * SECOND > settings->lsp_lifetime)
        complain(audit, ERROR, "lsp-refresh",
                 "lsp-refresh must be at least 2 s shorter than lsp-lifetime");
    if (settings->backoff.holddown <= settings->backoff.time_to_learn)
        complain(audit, ERROR, "spf-delay",
                 "spf-delay.holddown must be longer than time-to-learn (RFC 8405 6)");
    if (settings->multi_topology && !settings->ipv6)
        complain(audit, ERROR, "multi-topology", "multi-topology is for IPv6, which is off");
    if (settings->leak_to_level_1.count && settings->levels != LEVEL_1_2)
        complain(audit, ERROR, "leak-to-level-1", "leak-to-level-1 needs level = \"1-2\"");
    if (settings->keep_in_area.count && settings->levels != LEVEL_1_2)
        complain(audit, ERROR, "keep-in-area", "keep-in-area needs level = \"1-2\"");
}

bool settings_check(const struct settings *settings, settings_problem_fn *report, void *context)
{
    struct audit audit = {settings, report, context, -1, -1, -1, true};
    check_router(&audit);
    size_t broadcast = 0;
    VEC_EACH (const struct interface_settings, interface, &settings->interfaces) {
        audit.interface++;
        check_interface(&audit, interface);
        if (!interface->passive && interface->network == NETWORK_BROADCAST &&
            ++broadcast == MAX_BROADCAST_INTERFACES + 1)
            complain(&audit, ERROR, "name",
                     "a router has at most %d broadcast interfaces; set network = "
                     "\"point-to-point\" where there are only two routers",
                     MAX_BROADCAST_INTERFACES);
    }
    return audit.passed;
}
