/*
 * A twin's stages and TE values. The settings chosen for a link are tried out: what aslad would
 * send is read as each application reads it, before and after its migration, beside the original.
 */
#include "cli/export/twin/differences.h"
#include "cli/export/twin/stages.h"
#include "lib/te/advert.h"
#include "lib/wire/codes.h"

struct port_reading {
    struct twin *twin;
    struct twin_router *router;
    const struct twin_link *link;
    struct twin_end *end;
    struct te_choice choice;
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
    for (enum app app = 0; app < APP_COUNT; app++) {
        size_t votes[STAGE_COUNT] = {0};
        for (size_t i = 0; app_set_has(apps, app) && i < router->ports.count; i++)
            votes[original_stage(richest_original(twin, twin_end_at(twin, &router->ports.at[i])),
                                 app)]++;
        router->migration.app[app] = elect(votes);
    }
}

/* Where a whole router has stopped sending the legacy form, the others must be reading ASLA. */
static enum stage stage_for_both_forms(const struct twin *twin)
{
    VEC_EACH (const struct twin_router, router, &twin->routers) {
        bool sends_asla = false, sends_legacy = false;
        for (enum app app = 0; app_predates_asla(app); app++) {
            sends_asla |= stage_table[router->migration.app[app]].sends_asla;
            sends_legacy |= stage_table[router->migration.app[app]].sends_legacy;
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
    struct migration *migration = &router->migration;
    size_t votes[STAGE_COUNT] = {0};
    count_stages(migration, votes);
    enum stage stage = elect(votes) ? elect(votes) : usual;
    migration->stage = (uint8_t)(stage == STAGE_ADVERTISE_BOTH ? both_forms : stage);
    json_t *settings = json_pack("{ss}", "stage", stage_table[migration->stage].name);
    for (enum app app = 0; app < APP_COUNT; app++) {
        if (migration->app[app] == (app_predates_asla(app) ? stage : STAGE_ASLA_ONLY))
            migration->app[app] = STAGE_UNSET;
        if (migration->app[app] == STAGE_ADVERTISE_BOTH)
            migration->app[app] = both_forms;
        if (migration->app[app])
            put_text(settings, app_name(app).text, stage_table[migration->app[app]].name);
    }
    put(router->settings, "migration", settings);
}

/* As lib/isis/addresses.c chooses them. The numbers of an unnumbered link are not known yet. */
static struct link_ids ids_in_lab(const struct port_reading *port)
{
    const struct twin_link *link = port->link;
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

static uint16_t widest_topology(const struct twin_end *end)
{
    return twin_end_has_plane(end, PLANE_IPV6) ? TOPOLOGY_IPV6 : TOPOLOGY_STANDARD;
}

/* Zero-length masks are kept where they can be, but one cannot take a value of theirs away. */
static json_t *choose_settings(struct port_reading *port, struct original_link original,
                               const struct link_ids *ids)
{
    bool has_any = original_stage(original, port->choice.unnamed) != STAGE_UNSET;
    json_t *best = json_object();
    size_t fewest = SIZE_MAX;
    for (int uses_any = has_any; uses_any >= 0 && fewest; uses_any--) {
        port->choice.uses_any = uses_any;
        json_t *settings = link_te_settings(original, &port->choice);
        struct trial trial;
        bool works =
            trial_run(&trial, &port->router->migration, settings, ids, widest_topology(port->end));
        json_t *differences = works ? trial_differences(original, &trial, &port->choice) : NULL;
        if (works && json_array_size(differences) < fewest) {
            fewest = json_array_size(differences);
            json_decref(best);
            best = json_incref(settings);
        }
        json_decref(differences);
        json_decref(settings);
        trial_free(&trial);
    }
    return best;
}

static void note_differences(struct port_reading *port, size_t slot, const struct trial *trial,
                             const struct link_ids *ids)
{
    struct original_link original = original_at(port->twin, port->end, slot);
    struct twin_place place = twin_link_place(port->twin, port->router, original.link);
    json_t *differences = trial_differences(original, trial, &port->choice);
    bool is_bare = count_adverts(original.link) == 0 &&
                   original.link != richest_original(port->twin, port->end).link;
    if (is_bare && json_array_size(differences))
        twin_note(port->twin, place.text,
                  "a link has its TE values at each of its levels and in both topologies");
    for (size_t i = 0; !is_bare && i < json_array_size(differences); i++)
        twin_note(port->twin, place.text, "%s", json_string_value(json_array_get(differences, i)));
    json_decref(differences);
    const struct link_ids *theirs = &original.link->ids;
    if ((theirs->present & ~ids->present) || (theirs->present && !link_ids_match(theirs, ids)) ||
        original.link->has_further_addresses)
        twin_note(port->twin, place.text, "a link has other identifiers");
    else if (theirs->present != ids->present)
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

/* A member has no stages of its own: it is sent at those of its bundle. */
static json_t *member_setting(struct port_reading *port, struct original_link member,
                              const struct link_ids *ids)
{
    json_t *settings = choose_settings(port, member, ids);
    json_object_del(settings, "migration");
    if (json_object_get(port->end->settings, "migration"))
        json_object_set(settings, "migration", json_object_get(port->end->settings, "migration"));
    struct trial trial;
    bool works = trial_run(&trial, &port->router->migration, settings, ids, TOPOLOGY_STANDARD);
    json_t *differences = works ? trial_differences(member, &trial, &port->choice) : NULL;
    if (!works || json_array_size(differences))
        twin_note(port->twin, twin_link_place(port->twin, port->router, member.link).text,
                  "bundle member %u has other values", member.link->member);
    json_t *setting = json_pack("{sI sO*}", "id", (json_int_t)member.link->member, "te",
                                works ? json_object_get(settings, "te") : NULL);
    if (trial.needs_multi_part)
        put(port->router->settings, "multi-part", json_true());
    trial_free(&trial);
    json_decref(differences);
    json_decref(settings);
    return setting;
}

static void add_members(struct port_reading *port, const struct node_view *view,
                        const struct link_ids *ids)
{
    json_t *members = json_array();
    VEC_EACH (const struct link, link, &view->links)
        if (twin_end_has_member(port->end, link))
            json_array_append_new(members,
                                  member_setting(port, (struct original_link){view, link}, ids));
    if (json_array_size(members))
        json_object_set(port->end->settings, "members", members);
    json_decref(members);
}

static void add_port(struct port_reading *port)
{
    struct link_ids ids = ids_in_lab(port);
    struct original_link original = richest_original(port->twin, port->end);
    json_t *settings = choose_settings(port, original, &ids);
    struct trial trial;
    bool works =
        trial_run(&trial, &port->router->migration, settings, &ids, widest_topology(port->end));
    if (trial.needs_multi_part)
        put(port->router->settings, "multi-part", json_true());
    for (size_t slot = 0; works && slot < SLOT_COUNT; slot++)
        if (port->end->adverts[slot])
            note_differences(port, slot, &trial, &ids);
    trial_free(&trial);
    if (json_object_get(settings, "te") && is_in_neighbor_attributes(original.link))
        put_text(json_object_get(settings, "te"), "carrier", "neighbor-attributes");
    json_object_update_new(port->end->settings, settings);
    add_members(port, original.view, &ids);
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
        count_stages(&router->migration, votes);
    }
    choice.both_forms = stage_for_both_forms(twin);
    VEC_EACH (struct twin_router, router, &twin->routers) {
        settle_stages(router, elect(votes) ? elect(votes) : STAGE_LEGACY, choice.both_forms);
        choice.router = &router->migration;
        VEC_EACH (const struct twin_port, port, &router->ports)
            add_port(&(struct port_reading){twin, router, &twin->links.at[port->link],
                                            twin_end_at(twin, port), choice});
    }
}
