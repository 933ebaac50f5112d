/*
 * A twin's stages and TE values. The settings chosen for a link are tried out: what aslad would
 * send is read as each application reads it, before and after its migration, beside the original.
 */
#include "cli/export/twin/model.h"
#include "cli/export/twin/te_settings.h"
#include "common/config/branch.h"
#include "common/config/sections.h"
#include "lib/te/advert.h"
#include "lib/te/preview.h"
#include "lib/te/send.h"
#include "lib/wire/codes.h"

struct te_port {
    struct twin *twin;
    struct twin_router *router;
    struct twin_end *end;
    const struct te_choice *choice;
    struct link_ids ids; /* that it will have in the lab */
    struct link_values values[2];
};

enum way {
    WITH_ANY,
    BY_NAME,
    NOTHING,
};

/* Settings for one link or member, and what aslad sends by them. */
struct candidate {
    struct interface_settings interface;
    struct preview sent;
    bool needs_multi_part;
    size_t differences; /* SIZE_MAX if aslad refuses the settings */
};

static struct original_link original_at(const struct twin *twin, const struct twin_end *end,
                                        size_t slot)
{
    return (struct original_link){&twin->routers.at[end->router].views[slot_level(slot) - 1],
                                  end->adverts[slot]};
}

static size_t count_adverts(const struct link *link)
{
    size_t count = 0;
    for (struct advert_walk walk = link_adverts(link); advert_next(&walk);)
        count++;
    return count;
}

/* Routers often send their values at one level, or in one topology, only. */
static struct original_link richest_original(const struct twin *twin, const struct twin_end *end)
{
    size_t best = SLOT_COUNT;
    for (size_t slot = 0; slot < SLOT_COUNT; slot++)
        if (end->adverts[slot] && (best == SLOT_COUNT || count_adverts(end->adverts[slot]) >
                                                             count_adverts(end->adverts[best])))
            best = slot;
    return original_at(twin, end, best);
}

/* The stage with the most votes; STAGE_UNSET if there are none. */
static enum stage elect(const size_t votes[STAGE_COUNT])
{
    enum stage best = STAGE_UNSET;
    for (enum stage stage = STAGE_LEGACY; stage < STAGE_COUNT; stage++)
        if (votes[stage] > (best ? votes[best] : 0))
            best = stage;
    return best;
}

/* Sets a stage by name for each application, as most of the router's links have it. */
static void find_stages(const struct twin *twin, struct twin_router *router, struct app_set apps)
{
    size_t votes[APP_COUNT][STAGE_COUNT] = {0};
    VEC_EACH (const struct port, port, &router->ports) {
        struct migration stages =
            original_stages(richest_original(twin, twin_end_at(twin, port)), apps);
        for (enum app app = 0; app_set_seek(apps, &app); app++)
            votes[app][stages.app[app]]++;
    }
    for (enum app app = 0; app_set_seek(apps, &app); app++)
        router->config.router.migration.app[app] = (uint8_t)elect(votes[app]);
}

/* Where a whole router has stopped sending the legacy form, the others must be reading ASLA. */
static enum stage stage_for_both_forms(const struct twin *twin)
{
    VEC_EACH (const struct twin_router, router, &twin->routers) {
        bool sends_asla = false, sends_legacy = false;
        for (enum app app = 0; app_predates_asla(app); app++) {
            sends_asla |= stage_table[router->config.router.migration.app[app]].sends_asla;
            sends_legacy |= stage_table[router->config.router.migration.app[app]].sends_legacy;
        }
        if (sends_asla && !sends_legacy)
            return STAGE_USE_ASLA;
    }
    return STAGE_ADVERTISE_BOTH;
}

static void count_stages(const struct migration *migration, size_t votes[STAGE_COUNT])
{
    for (enum app app = 0; app_predates_asla(app); app++)
        votes[migration->app[app]]++;
}

/* Leaves by name only the stages that the default does not give. */
static void settle_stages(struct twin_router *router, enum stage usual, enum stage both_forms)
{
    struct migration *migration = &router->config.router.migration;
    size_t votes[STAGE_COUNT] = {0};
    count_stages(migration, votes);
    enum stage stage = elect(votes) ? elect(votes) : usual;
    migration->stage = (uint8_t)(stage == STAGE_ADVERTISE_BOTH ? both_forms : stage);
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (migration->app[app] == (app_predates_asla(app) ? stage : STAGE_ASLA_ONLY))
            migration->app[app] = STAGE_UNSET;
        if (migration->app[app] == STAGE_ADVERTISE_BOTH)
            migration->app[app] = both_forms;
    }
    add_migration((struct branch){&(struct printer){0}, router->settings}, migration, STAGE_UNSET);
}

/* As lib/isis/addresses.c chooses them. The numbers of an unnumbered link are not known yet. */
static struct link_ids ids_in_lab(const struct te_port *port, const struct twin_link *link)
{
    const struct twin_end *far =
        twin_link_is_lan(link) ? NULL : &link->ends.at[port->end == link->ends.at];
    struct link_ids ids = {0};
    for (enum family family = 0; family < FAMILY_COUNT; family++) {
        const struct prefix *own = first_address_of(&port->end->addresses, family);
        const struct prefix *other = own && far ? first_address_of(&far->addresses, family) : NULL;
        if (own)
            link_ids_set(&ids, family == FAMILY_IPV4 ? LINK_ID_LOCAL_IPV4 : LINK_ID_LOCAL_IPV6,
                         own->octets);
        if (other)
            link_ids_set(&ids, family == FAMILY_IPV4 ? LINK_ID_REMOTE_IPV4 : LINK_ID_REMOTE_IPV6,
                         other->octets);
    }
    if (!link_ids_has(&ids, LINK_ID_LOCAL_IPV4) &&
        (!ids.present || (far && twin_end_has_family(port->twin, port->end, FAMILY_IPV4))))
        link_ids_set_numbers(&ids, UINT32_MAX, UINT32_MAX);
    return ids;
}

/* A bit for each key in which an application reads the two differently. */
static unsigned differing_keys(struct te_port *port, struct original_link original,
                               const struct preview *sent, enum app app, enum stage stage)
{
    original_read(original, app, stage, &port->values[0]);
    original_read((struct original_link){&sent->view, sent->view.links.at}, app, stage,
                  &port->values[1]);
    unsigned keys = readings_differ(&port->values[0], &port->values[1]) & ~(1U << KEY_FORM);
    return keys == 1U << KEY_RSVP ? keys : keys & ~(1U << KEY_RSVP);
}

static size_t note_keys(struct twin *twin, const char *place, unsigned keys, const char *who,
                        const char *when)
{
    for (unsigned key = 0; place && key < KEY_COUNT; key++)
        if (keys >> key & 1)
            twin_note(twin, place, "%s%s differs in %s", who, when,
                      key == KEY_RSVP ? "whether RSVP is enabled" : reading_key_name(key));
    return (size_t)__builtin_popcount(keys);
}

/* Only such a reading changes at asla-only. */
static bool reads_legacy(const struct link_values *values)
{
    return values->source == SOURCE_LEGACY || values->srlg_source == SOURCE_LEGACY;
}

/* Counts the differences, and notes them if there is a place. */
static size_t compare_readings(struct te_port *port, struct original_link original,
                               const struct preview *sent, const char *place)
{
    const struct te_choice *choice = port->choice;
    unsigned legacy = differing_keys(port, original, sent, APP_RSVP_TE, STAGE_LEGACY);
    size_t count = note_keys(port->twin, place, legacy, "the legacy form", "");
    for (enum app app = 0;
         app_set_seek(app_set_union(choice->apps, app_set_of(choice->unnamed)), &app); app++) {
        struct app_name name = app_name(app);
        unsigned now = differing_keys(port, original, sent, app, STAGE_USE_ASLA);
        unsigned later = reads_legacy(&port->values[0]) || reads_legacy(&port->values[1])
                             ? differing_keys(port, original, sent, app, STAGE_ASLA_ONLY)
                             : 0;
        count +=
            note_keys(port->twin, place, now,
                      app == choice->unnamed ? "an application that no ASLA names" : name.text, "");
        count += note_keys(port->twin, place, later & ~now, name.text, " at asla-only");
    }
    return count;
}

static void ignore_problem(void *context, const struct settings_problem *problem)
{
    (void)context, (void)problem;
}

/* Runs the daemon's own checks and sender. */
static void try_candidate(struct te_port *port, struct original_link original,
                          struct candidate *candidate)
{
    struct interface_settings *interface = &candidate->interface;
    struct settings router;
    settings_init(&router);
    router.migration = port->router->config.router.migration;
    router.multi_part[TLV_NEIGHBORS] = true;
    router.interfaces.at = interface;
    router.interfaces.count = 1;
    if (!settings_check(&router, ignore_problem, NULL))
        return;
    struct link_plan plan = plan_link(&interface->te, &router.migration, &interface->migration);
    struct sent_link link = {.neighbor = node_of(2, 0), .metric = DEFAULT_METRIC, .ids = port->ids};
    struct entries entries = {0};
    send_link(&entries, &plan, &link,
              twin_end_has_plane(port->end, PLANE_IPV6) ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD, true);
    candidate->needs_multi_part = entries.list.count > 1;
    send_srlgs(&entries, &plan, &link);
    need_memory(preview_build(&candidate->sent, &entries, (struct reading_mode){0}));
    entries_free(&entries);
    if (candidate->sent.view.links.count == 1)
        candidate->differences = compare_readings(port, original, &candidate->sent, NULL);
}

static void candidate_free(struct candidate *candidate)
{
    interface_settings_free(&candidate->interface);
    preview_free(&candidate->sent);
}

/*
 * Zero-length masks are kept where they can be, but one cannot take a value of theirs away; the
 * last resort is to send nothing. A member is sent at the `stages` of its bundle.
 */
static struct candidate choose_settings(struct te_port *port, struct original_link original,
                                        const struct migration *stages)
{
    struct candidate best = {.differences = SIZE_MAX};
    for (enum way way = WITH_ANY; way <= NOTHING && best.differences; way++) {
        struct candidate other = {.differences = SIZE_MAX};
        interface_settings_init(&other.interface);
        if (way == NOTHING
                ? best.differences != SIZE_MAX
                : !te_settings_for(&other.interface, original, port->choice, way == WITH_ANY))
            continue;
        other.interface.migration = stages ? *stages : other.interface.migration;
        try_candidate(port, original, &other);
        candidate_free(other.differences < best.differences ? &best : &other);
        best = other.differences < best.differences ? other : best;
    }
    if (best.needs_multi_part)
        put(port->router->settings, "multi-part", json_true());
    return best;
}

static void note_differences(struct te_port *port, struct original_link original,
                             const struct candidate *chosen, bool is_model)
{
    const struct link_ids *ours = &port->ids, *theirs = &original.link->ids;
    struct twin_place place = twin_link_place(port->twin, port->router, original.link);
    bool is_bare = !is_model && count_adverts(original.link) == 0;
    if ((chosen->differences || !is_model) &&
        compare_readings(port, original, &chosen->sent, is_bare ? NULL : place.text) && is_bare)
        twin_note(port->twin, place.text,
                  "a link has its TE values at each of its levels and in both topologies");
    if ((theirs->present & ~ours->present) || (theirs->present && !link_ids_match(theirs, ours)) ||
        original.link->has_further_addresses)
        twin_note(port->twin, place.text, "a link has other identifiers");
    else if (theirs->present != ours->present)
        twin_note(port->twin, place.text, "a link has further identifiers");
}

/* RFC 5311. */
static bool is_in_neighbor_attributes(const struct link *link)
{
    for (uint32_t i = 0; i < link->part_count; i++)
        if (link->parts[i].tlv_type == TLV_NEIGHBOR_ATTRIBUTES ||
            link->parts[i].tlv_type == TLV_MT_NEIGHBOR_ATTRIBUTES)
            return true;
    return false;
}

/* RFC 8668 3: a member names its bundle only where there are parallel ones. */
static bool is_member_of(const struct link *link, const struct link *bundle)
{
    return link->kind == LINK_BUNDLE_MEMBER && link->member && link->to == bundle->to &&
           (!link->ids.present || link_ids_match(&bundle->ids, &link->ids));
}

static void add_members(struct te_port *port, struct original_link bundle,
                        struct interface_settings *interface)
{
    VEC_EACH (const struct link, link, &bundle.view->links) {
        if (!is_member_of(link, bundle.link))
            continue;
        struct candidate chosen =
            choose_settings(port, (struct original_link){bundle.view, link}, &interface->migration);
        if (chosen.differences)
            twin_note(port->twin, twin_link_place(port->twin, port->router, link).text,
                      "bundle member %u has other values", link->member);
        need_memory(VEC_ADD(&interface->members,
                            (struct bundle_member){link->member, .te = chosen.interface.te}));
        preview_free(&chosen.sent);
    }
    for (size_t at = 0; interface->members.count && at < LEVEL_COUNT; at++)
        VEC_EACH (const struct link, link, &port->router->views[at].links)
            port->router->uses[at].at[link - port->router->views[at].links.at] +=
                is_member_of(link, bundle.link) ? link->part_count : 0;
}

/* Leaves out of the printed settings what goes without saying. */
static void shorten(json_t *group, const struct link_te *te)
{
    const char *key = attribute_table[ATTR_UNRESERVED_BANDWIDTH].name;
    json_t *rates = json_object_get(group, key);
    size_t same = 0;
    while (json_equal(json_array_get(rates, same), json_array_get(rates, 0)))
        same++;
    if (same == ATTRIBUTE_MAX_NUMBERS)
        json_object_set_nocheck(group, key, json_array_get(rates, 0));
    if (!te->any_application && app_set_equal(te->base.applications, default_applications()))
        json_object_del(group, "applications");
    if (te->carrier == LINK_NEIGHBOR)
        json_object_del(group, "carrier");
}

static void add_port(struct te_port *port)
{
    static const char *const keys[] = {"migration", "te", "members"};
    static const struct config no_group_names;
    struct original_link model = richest_original(port->twin, port->end);
    struct candidate chosen = choose_settings(port, model, NULL);
    for (size_t slot = 0; chosen.differences != SIZE_MAX && slot < SLOT_COUNT; slot++)
        if (port->end->adverts[slot])
            note_differences(port, original_at(port->twin, port->end, slot), &chosen,
                             port->end->adverts[slot] == model.link);
    if (is_in_neighbor_attributes(model.link))
        chosen.interface.te.carrier = LINK_NEIGHBOR_ATTRIBUTES;
    add_members(port, model, &chosen.interface);
    json_t *printed = json_object();
    add_interface((struct branch){&(struct printer){.config = &no_group_names}, printed},
                  &chosen.interface);
    shorten(json_object_get(printed, "te"), &chosen.interface.te);
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        json_object_set_nocheck(port->end->settings, keys[i], json_object_get(printed, keys[i]));
    json_decref(printed);
    candidate_free(&chosen);
}

static struct te_choice survey_applications(const struct twin *twin)
{
    struct te_choice choice = {.unnamed = APP_COUNT - 1};
    for (enum app app = 0; app < APP_USER_0; app++)
        app_set_add(&choice.apps, app);
    VEC_EACH (const struct twin_link, link, &twin->links)
        VEC_EACH (const struct twin_end, end, &link->ends)
            for (size_t slot = 0; slot < SLOT_COUNT; slot++)
                if (end->adverts[slot])
                    choice.apps = app_set_union(choice.apps,
                                                original_named_apps(original_at(twin, end, slot)));
    while (choice.unnamed > APP_USER_0 && app_set_has(choice.apps, choice.unnamed))
        choice.unnamed--;
    return choice;
}

void twin_add_te(struct twin *twin)
{
    struct te_choice choice = survey_applications(twin);
    size_t votes[STAGE_COUNT] = {0};
    VEC_EACH (struct twin_router, router, &twin->routers) {
        find_stages(twin, router, choice.apps);
        count_stages(&router->config.router.migration, votes);
    }
    choice.both_forms = stage_for_both_forms(twin);
    VEC_EACH (struct twin_router, router, &twin->routers) {
        settle_stages(router, elect(votes) ? elect(votes) : STAGE_LEGACY, choice.both_forms);
        choice.router = &router->config.router.migration;
        struct te_port port = {twin, router, .choice = &choice};
        VEC_EACH (const struct port, each, &router->ports) {
            port.end = twin_end_at(twin, each);
            port.ids = ids_in_lab(&port, &twin->links.at[each->link]);
            add_port(&port);
        }
        link_values_free(&port.values[0]);
        link_values_free(&port.values[1]);
    }
}
