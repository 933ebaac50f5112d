#include "lib/te/send.h"

#include "lib/base/hash.h"
#include "lib/te/grouping.h"
#include "lib/te/send_frame.h"
#include "lib/wire/codes.h"

enum {
    ALL_ATTRIBUTES = (1 << ATTR_COUNT) - 1,
    /* A choice of what to send has a bit for each attribute in legacy form, then each in ASLAs. */
    EVERYTHING = (1 << 2 * ATTR_COUNT) - 1,
    SENT = 0, /* overwrites the type of a sub-TLV that has its place */
};

/* Turns a plan into sub-TLVs. */
struct composer {
    const struct link_plan *plan;
    unsigned choice;
    size_t room; /* in one entry, beside the identifiers */
    VEC(struct encoded_attribute) values;
    demand_vec demands; /* by value */
    placement_vec placements;
    u8_vec sub_tlvs;
    bool failed;
};

/* An ASLA being written. It may always repeat, so it does when it is full. */
struct asla {
    struct app_set apps;
    bool legacy_flag;
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer out;
    size_t mark;
};

/* The values that go out for one application, in one form. */
struct value_walk {
    enum app app;
    bool legacy_form;
    enum attribute attribute;
    size_t index;
    struct encoded_attribute value;
};

static bool is_chosen(const struct composer *composer, enum attribute attribute, bool legacy_form)
{
    return composer->choice >> (attribute + (legacy_form ? 0 : ATTR_COUNT)) & 1;
}

static bool next_value(const struct composer *composer, struct value_walk *walk)
{
    for (; walk->attribute < ATTR_COUNT; walk->attribute++, walk->index = 0) {
        if (!is_chosen(composer, walk->attribute, walk->legacy_form))
            continue;
        walk->value = plan_attribute(composer->plan, walk->app, walk->attribute, walk->index++,
                                     walk->legacy_form);
        if (walk->value.length)
            return true;
    }
    return false;
}

static void asla_begin(const struct composer *composer, struct asla *asla)
{
    asla->out = writer_of(asla->octets, composer->room);
    asla->mark = write_tlv_begin(&asla->out, SUB_ASLA);
    app_mask_write(&asla->out, asla->apps, asla->legacy_flag);
}

static void asla_end(struct composer *composer, struct asla *asla)
{
    write_length_end(&asla->out, asla->mark);
    composer->failed |=
        asla->out.failed || !u8_vec_append(&composer->sub_tlvs, asla->octets, asla->out.used);
}

static void asla_add(struct composer *composer, struct asla *asla,
                     const struct encoded_attribute *value)
{
    if (value->length > writer_room(&asla->out)) {
        asla_end(composer, asla);
        asla_begin(composer, asla);
    }
    write_octets(&asla->out, value->octets, value->length);
}

static void compose_legacy(struct composer *composer)
{
    struct value_walk walk = {plan_legacy_sender(composer->plan), .legacy_form = true};
    while (next_value(composer, &walk))
        composer->failed |=
            !u8_vec_append(&composer->sub_tlvs, walk.value.octets, walk.value.length);
}

static void compose_zero_length(struct composer *composer)
{
    struct asla asla = {.legacy_flag = composer->plan->any_sends_flag};
    asla_begin(composer, &asla);
    for (struct value_walk walk = {.app = APP_ANY};
         !asla.legacy_flag && next_value(composer, &walk);)
        asla_add(composer, &asla, &walk.value);
    asla_end(composer, &asla);
}

/* Those listed by name keep their bit beside "any", since for RSVP-TE that says "enabled". */
static struct app_set listed_by_name(const struct link_te *te)
{
    struct app_set apps = te->base.applications;
    VEC_EACH (const struct te_profile, override, &te->overrides)
        if (app_set_has(override->applications, APP_RSVP_TE))
            app_set_add(&apps, APP_RSVP_TE);
    return apps;
}

static void compose_flagged(struct composer *composer)
{
    const struct link_plan *plan = composer->plan;
    struct asla asla = {.apps = plan->sends_flag, .legacy_flag = true};
    if (plan->any_sends_flag)
        asla.apps = app_set_common(asla.apps, listed_by_name(plan->te));
    if (app_set_empty(asla.apps))
        return;
    asla_begin(composer, &asla);
    asla_end(composer, &asla);
}

static bool zero_length_suffices(const struct composer *composer, enum app app)
{
    if (!composer->plan->any_sends_asla || app_set_has(listed_by_name(composer->plan->te), app))
        return false;
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (is_chosen(composer, attribute, false) &&
            !plan_values_agree(composer->plan, app, APP_ANY, attribute, false))
            return false;
    return true;
}

static void demand(struct composer *composer, enum app app, const struct encoded_attribute *value)
{
    for (size_t i = 0; i < composer->demands.count; i++) {
        if (encoded_attributes_equal(&composer->values.at[i], value)) {
            app_set_add(&composer->demands.at[i].apps, app);
            return;
        }
    }
    if (composer->failed || !VEC_ADD(&composer->values, *value) ||
        !VEC_ADD(&composer->demands, (struct demand){app_set_of(app), value->length}))
        composer->failed = true;
}

/* Without values it still needs an ASLA to enable RSVP, or so as not to read another's values. */
static void demand_for(struct composer *composer, enum app app, bool others_have_values)
{
    bool has_values = false;
    for (struct value_walk walk = {.app = app}; next_value(composer, &walk); has_values = true)
        demand(composer, app, &walk.value);
    if (!has_values && (app == APP_RSVP_TE || others_have_values))
        demand(composer, app, &(struct encoded_attribute){0});
}

static void compose_specific(struct composer *composer, bool has_legacy_values)
{
    const struct link_plan *plan = composer->plan;
    for (enum app app = 0; app < APP_COUNT; app++)
        if (app_set_has(plan->sends_asla, app) && !zero_length_suffices(composer, app))
            demand_for(
                composer, app,
                (has_legacy_values && (app_predates_asla(app) || plan->any_sends_flag)) ||
                    (plan->any_sends_asla && app_set_has(plan->te->max_bandwidth_except, app)));
    /* FRR reads only the first ASLA that has the X-bit. */
    if (composer->failed ||
        !group_demands(&composer->demands, TLV_HEADER_LENGTH, app_set_of(APP_FLEX_ALGO), false,
                       &composer->placements)) {
        composer->failed = true;
        return;
    }
    const placement_vec *placements = &composer->placements;
    for (size_t i = 0; i < placements->count;) {
        struct asla asla = {.apps = placements->at[i].mask};
        asla_begin(composer, &asla);
        for (; i < placements->count && app_set_equal(placements->at[i].mask, asla.apps); i++)
            asla_add(composer, &asla, &composer->values.at[placements->at[i].demand]);
        asla_end(composer, &asla);
    }
}

/* Returns whether all of it fits one entry. */
static bool compose(struct composer *composer, unsigned choice)
{
    const struct link_plan *plan = composer->plan;
    composer->choice = choice;
    composer->sub_tlvs.count = composer->values.count = composer->demands.count = 0;
    if (plan_has_legacy(plan))
        compose_legacy(composer);
    compose_specific(composer, composer->sub_tlvs.count > 0);
    compose_flagged(composer);
    if (plan->any_sends_asla || plan->any_sends_flag)
        compose_zero_length(composer);
    return composer->sub_tlvs.count <= composer->room;
}

/*
 * Whole attributes go, for all applications alike. Legacy values are the last to go, so that
 * starting to advertise both forms takes nothing from those who still read the old one.
 */
static unsigned compose_what_fits(struct composer *composer)
{
    unsigned kept = 0;
    for (unsigned bit = 1; bit & EVERYTHING; bit <<= 1)
        if (compose(composer, kept | bit))
            kept |= bit;
    compose(composer, kept);
    return ALL_ATTRIBUTES & ~(kept & kept >> ATTR_COUNT);
}

/* Moves into `part` every sub-TLV that still fits. Returns whether any is left over. */
static bool fill_part(u8_vec *sub_tlvs, struct writer *part)
{
    bool has_more = false;
    for (size_t at = 0, size; at < sub_tlvs->count; at += size) {
        size = (size_t)TLV_HEADER_LENGTH + sub_tlvs->at[at + 1];
        if (sub_tlvs->at[at] == SENT)
            continue;
        has_more |= size > writer_room(part);
        if (size <= writer_room(part)) {
            write_octets(part, sub_tlvs->at + at, size);
            sub_tlvs->at[at] = SENT;
        }
    }
    return has_more;
}

static void composer_free(struct composer *composer)
{
    VEC_FREE(&composer->values);
    VEC_FREE(&composer->demands);
    VEC_FREE(&composer->placements);
    VEC_FREE(&composer->sub_tlvs);
}

size_t count_aslas(const struct link_plan *plan)
{
    struct composer composer = {.plan = plan, .room = TLV_MAX_LENGTH};
    compose(&composer, EVERYTHING);
    size_t count = 0;
    struct reader in = reader_of(composer.sub_tlvs.at, composer.sub_tlvs.count);
    for (struct tlv sub; read_tlv(&in, &sub);)
        count += sub.type == SUB_ASLA;
    composer_free(&composer);
    return count;
}

unsigned send_link(struct entries *entries, const struct link_plan *plan,
                   const struct sent_link *link, uint16_t topology, bool multi_part)
{
    uint8_t sub_tlvs[TLV_MAX_LENGTH];
    struct writer ids = frame_begin(sub_tlvs, link, topology);
    struct composer composer = {.plan = plan, .room = writer_room(&ids)};
    bool fits = compose(&composer, EVERYTHING);
    unsigned left_out = fits || multi_part ? 0 : compose_what_fits(&composer);

    /* RFC 5311 4.5: the attributes alone make no link. */
    if (link->kind == LINK_NEIGHBOR_ATTRIBUTES) {
        struct sent_link bare = *link;
        bare.kind = LINK_NEIGHBOR;
        frame_add(entries, &bare, topology, link->key, writer_contents(&ids));
    }
    uint64_t key = link->key;
    for (bool has_more = !composer.failed; has_more; key = hash_number(key, 1)) {
        struct writer part = ids;
        has_more = fill_part(&composer.sub_tlvs, &part);
        frame_add(entries, link, topology, key, writer_contents(&part));
    }
    entries->failed |= composer.failed;
    composer_free(&composer);
    return left_out;
}

bool give_up_ipv6_ids(struct link_ids *ids)
{
    unsigned ipv6 = 1U << LINK_ID_LOCAL_IPV6 | 1U << LINK_ID_REMOTE_IPV6;
    bool possible = (ids->present & ipv6) && (ids->present & ~ipv6);
    if (possible)
        ids->present &= (uint8_t)~ipv6;
    return possible;
}
