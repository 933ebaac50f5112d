/*
 * link_read has already settled conflicts, the L-flag (rule A) and what is void, so this sends what
 * each application reads. Attributes and SRLGs are chosen apart (RFC 9479 4.3): the two "halves".
 */
#include "cli/bgp_ls/asla.h"

#include "cli/base/complain.h"
#include "cli/bgp_ls/tlv.h"
#include "lib/te/advert.h"

enum half {
    HALF_ATTRIBUTES = 1,
    HALF_SRLGS = 2,
    BOTH_HALVES = 3,
};

static const struct {
    enum ls_type type; /* 0 where BGP-LS has none */
    bool is_top_only;  /* rules F and G */
} codes[ATTR_COUNT] = {
    [ATTR_ADMIN_GROUP] = {LS_ADMIN_GROUP},
    [ATTR_EXTENDED_ADMIN_GROUP] = {LS_EXTENDED_ADMIN_GROUP},
    [ATTR_MAX_BANDWIDTH] = {LS_MAX_BANDWIDTH, true},
    [ATTR_MAX_RESERVABLE_BANDWIDTH] = {LS_MAX_RESERVABLE_BANDWIDTH, true},
    [ATTR_UNRESERVED_BANDWIDTH] = {LS_UNRESERVED_BANDWIDTH, true},
    [ATTR_TE_METRIC] = {LS_TE_METRIC},
    [ATTR_DELAY] = {LS_DELAY},
    [ATTR_MIN_MAX_DELAY] = {LS_MIN_MAX_DELAY},
    [ATTR_DELAY_VARIATION] = {LS_DELAY_VARIATION},
    [ATTR_LOSS] = {LS_LOSS},
    [ATTR_RESIDUAL_BANDWIDTH] = {LS_RESIDUAL_BANDWIDTH},
    [ATTR_AVAILABLE_BANDWIDTH] = {LS_AVAILABLE_BANDWIDTH},
    [ATTR_UTILIZED_BANDWIDTH] = {LS_UTILIZED_BANDWIDTH},
};

struct translation {
    struct writer *out;
    struct asla_workspace *workspace;
    const struct node_view *view;
    const struct link *link;
    enum rules rules;

    struct app_set named_by_aslas;
    struct app_set named_by_srlgs;
    unsigned zero_length;        /* the halves that have such an advertisement */
    struct reader max_bandwidth; /* the first that any application reads */
    struct asla_losses losses;

    struct reader top[ATTR_COUNT];
    unsigned displaced; /* the halves in which the top level is no longer the legacy values */
    bool has_srlgs_to_hide;
};

bool asla_translates(enum attribute attribute)
{
    return codes[attribute].type != 0;
}

static void note_mask(struct translation *translation, const struct app_mask *mask, enum half half)
{
    struct app_set *named =
        half == HALF_SRLGS ? &translation->named_by_srlgs : &translation->named_by_aslas;
    *named = app_set_union(*named, mask->apps);
    translation->zero_length |= app_mask_is_zero_length(mask) ? half : 0;
    translation->losses.unknown_applications |= mask->has_unknown_bits;
}

/* At the legacy stage, these two verdicts fall to every TLV 238 that is in order. */
static void note_srlg_mask(void *translation, const struct note *note)
{
    if (note->is_srlg && note->mask &&
        (note->verdict == VERDICT_OTHER_APPLICATION || note->verdict == VERDICT_STAGE_READS_LEGACY))
        note_mask(translation, note->mask, HALF_SRLGS);
}

static void note_max_bandwidth(struct translation *translation, const struct link_values *values)
{
    struct reader value = values->value[ATTR_MAX_BANDWIDTH];
    if (translation->max_bandwidth.left == 0)
        translation->max_bandwidth = value;
    else if (value.left && !values_equal(ATTR_MAX_BANDWIDTH, translation->max_bandwidth, value,
                                         values->rates_are_rounded))
        translation->losses.other_max_bandwidth = true;
}

static void survey(struct translation *translation)
{
    struct viewpoint legacy = {APP_RSVP_TE, STAGE_LEGACY, translation->rules};
    need_memory(link_read(translation->view, translation->link, legacy,
                          &translation->workspace->legacy,
                          &(struct tracer){note_srlg_mask, translation}));
    note_max_bandwidth(translation, &translation->workspace->legacy);
    for (struct advert_walk walk = link_adverts(translation->link); advert_next(&walk);)
        if (walk.kind == ADVERT_ASLA && !mask_is_too_long(&walk.mask, translation->rules))
            note_mask(translation, &walk.mask, HALF_ATTRIBUTES);
}

static unsigned halves_naming(const struct translation *translation, enum app app)
{
    return (app_set_has(translation->named_by_aslas, app) ? HALF_ATTRIBUTES : 0) |
           (app_set_has(translation->named_by_srlgs, app) ? HALF_SRLGS : 0);
}

/* The result lasts until the next call. The link has one bandwidth, whoever is told of it. */
static const struct link_values *read_as(struct translation *translation, enum app app)
{
    struct link_values *values = &translation->workspace->reading;
    struct viewpoint viewpoint = {app, STAGE_ASLA_ONLY, translation->rules};
    need_memory(link_read(translation->view, translation->link, viewpoint, values, NULL));
    note_max_bandwidth(translation, values);
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (codes[attribute].is_top_only && translation->top[attribute].left == 0)
            translation->top[attribute] = values->value[attribute];
    return values;
}

static void write_attributes(struct writer *out, const struct reader *values, bool is_top)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        struct reader value = values[attribute];
        if (value.left == 0 || (codes[attribute].is_top_only && !is_top))
            continue;
        if (attribute == ATTR_TE_METRIC) /* RFC 9552 5.3.2.3 */
            ls_write_number(out, LS_TE_METRIC, read_u24(&value), 4);
        else if (codes[attribute].type)
            ls_write_tlv(out, codes[attribute].type, value);
    }
}

/* Rule D: applications that have the same values share a TLV. */
static void join_group(struct asla_workspace *workspace, struct app_set apps, struct reader body)
{
    VEC_EACH (struct asla_group, group, &workspace->groups) {
        if (!app_set_empty(apps) && !app_set_empty(group->apps) &&
            readers_equal(body, reader_of(workspace->bodies.at + group->offset, group->length))) {
            group->apps = app_set_union(group->apps, apps);
            return;
        }
    }
    struct asla_group group = {apps, workspace->bodies.count, body.left};
    need_memory(VEC_ADD(&workspace->groups, group) &&
                VEC_RESERVE(&workspace->bodies, group.offset + body.left) &&
                u8_vec_append(&workspace->bodies, body.at, body.left));
}

static bool attributes_differ(const struct reader *a, const struct reader *b)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (codes[attribute].type && !codes[attribute].is_top_only &&
            !readers_equal(a[attribute], b[attribute]))
            return true;
    return false;
}

/* Whether it would take other attributes if no ASLA said that it has none. */
static bool has_attributes_to_hide(const struct translation *translation, struct app_set apps)
{
    static const struct reader none[ATTR_COUNT];
    bool is_any = app_set_empty(apps);
    return (!is_any && (translation->zero_length & HALF_ATTRIBUTES)) ||
           ((is_any || app_predates_asla(app_set_first(apps))) &&
            attributes_differ(translation->top, none));
}

/* Drafts the sub-TLVs at the end of the output, and moves them to their group. */
static void add_asla(struct translation *translation, struct app_set apps,
                     const struct reader *attributes, const u32_vec *srlgs)
{
    struct writer *out = translation->out;
    size_t start = out->used;
    if (attributes)
        write_attributes(out, attributes, false);
    if (srlgs && (srlgs->count || translation->has_srlgs_to_hide)) {
        /* An ASLA with nothing but SRLGs would not say that the application has no attributes. */
        if (attributes && out->used == start && has_attributes_to_hide(translation, apps))
            join_group(translation->workspace, apps, reader_of(NULL, 0));
        ls_write_words(out, LS_SRLGS, srlgs);
    }
    ls_sort_tlvs(out, start);
    if (attributes || out->used > start)
        join_group(translation->workspace, apps, reader_of(out->start + start, out->used - start));
    out->used = start;
}

/*
 * Rules 1 and C. All its values go in one TLV, since some controllers keep only one. An application
 * that still reads legacy values gets those here, where rule B has put others in their place.
 */
static void add_application(struct translation *translation, enum app app, bool needs_own)
{
    const struct link_values *legacy = &translation->workspace->legacy;
    unsigned in_asla = halves_naming(translation, app) | translation->zero_length;
    unsigned displaced = app_predates_asla(app) ? translation->displaced & ~in_asla : 0;
    unsigned halves = displaced | (needs_own ? in_asla : 0);
    const struct link_values *own = needs_own ? read_as(translation, app) : legacy;
    const struct reader *attributes = (displaced & HALF_ATTRIBUTES ? legacy : own)->value;
    const u32_vec *srlgs = &(displaced & HALF_SRLGS ? legacy : own)->srlgs;
    if (halves)
        add_asla(translation, app_set_of(app), halves & HALF_ATTRIBUTES ? attributes : NULL,
                 halves & HALF_SRLGS ? srlgs : NULL);
}

/* NULL if the half has no zero-length masks, or names every application that there is. */
static const struct link_values *read_zero_length(struct translation *translation, enum half half)
{
    for (enum app app = APP_COUNT; (translation->zero_length & half) && app-- > 0;)
        if (!(halves_naming(translation, app) & half))
            return read_as(translation, app);
    return NULL;
}

/* Rule E. */
static void add_zero_length(struct translation *translation)
{
    struct reader attributes[ATTR_COUNT];
    const struct link_values *values = read_zero_length(translation, HALF_ATTRIBUTES);
    bool has_attributes = values != NULL;
    if (has_attributes)
        memcpy(attributes, values->value, sizeof attributes);
    values = read_zero_length(translation, HALF_SRLGS);
    if (has_attributes || values)
        add_asla(translation, (struct app_set){0}, has_attributes ? attributes : NULL,
                 values ? &values->srlgs : NULL);
    translation->has_srlgs_to_hide |= values && values->srlgs.count;
}

static void raise_attributes(struct translation *translation, const struct link_values *rsvp)
{
    struct reader *top = translation->top;
    struct reader legacy[ATTR_COUNT];
    memcpy(legacy, top, sizeof legacy);
    if (link_values_has(rsvp, ATTR_ADMIN_GROUP)) /* the two sub-TLVs are one value */
        top[ATTR_ADMIN_GROUP] = top[ATTR_EXTENDED_ADMIN_GROUP] = reader_of(NULL, 0);
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (rsvp->value[attribute].left)
            top[attribute] = rsvp->value[attribute];
    if (attributes_differ(top, legacy))
        translation->displaced |= HALF_ATTRIBUTES;
}

/*
 * The top level has the legacy values, and over them those that name RSVP-TE (rule B). Returns
 * whether that is all that RSVP-TE needs.
 */
static bool choose_top_level(struct translation *translation)
{
    struct asla_workspace *workspace = translation->workspace;
    const u32_vec *srlgs = &workspace->legacy.srlgs;
    unsigned named = halves_naming(translation, APP_RSVP_TE);
    bool suffices = !named || !translation->zero_length;
    memcpy(translation->top, workspace->legacy.value, sizeof translation->top);
    const struct link_values *rsvp = named ? read_as(translation, APP_RSVP_TE) : NULL;
    if (named & HALF_ATTRIBUTES) {
        raise_attributes(translation, rsvp);
        suffices &= !attributes_differ(translation->top, rsvp->value);
    }
    if ((named & HALF_SRLGS) && !u32_sets_equal(srlgs, &rsvp->srlgs)) {
        translation->displaced |= rsvp->srlgs.count ? HALF_SRLGS : 0;
        suffices &= rsvp->srlgs.count > 0;
        srlgs = rsvp->srlgs.count ? &rsvp->srlgs : srlgs;
    }
    translation->has_srlgs_to_hide = srlgs->count > 0;
    if (srlgs->count)
        ls_write_words(translation->out, LS_SRLGS, srlgs);
    return suffices;
}

static void write_mask(struct writer *out, uint64_t bits, size_t length)
{
    for (size_t octet = 0; octet < length; octet++, bits >>= 8) {
        unsigned reversed = 0;
        for (unsigned bit = 0; bit < 8; bit++)
            reversed = reversed << 1 | (bits >> bit & 1);
        write_number(out, reversed, 1);
    }
}

/* RFC 9294 2. */
static size_t mask_length(uint64_t bits)
{
    return bits > UINT32_MAX ? 8 : bits ? 4 : 0;
}

static void write_groups(struct writer *out, const struct asla_workspace *workspace)
{
    VEC_EACH (const struct asla_group, group, &workspace->groups) {
        size_t mark = ls_tlv_begin(out, LS_ASLA);
        write_number(out, mask_length(group->apps.standard), 1);
        write_number(out, mask_length(group->apps.user), 1);
        write_zeros(out, 2);
        write_mask(out, group->apps.standard, mask_length(group->apps.standard));
        write_mask(out, group->apps.user, mask_length(group->apps.user));
        write_octets(out, workspace->bodies.at + group->offset, group->length);
        ls_tlv_end(out, mark);
    }
}

struct asla_losses asla_write_link(struct writer *out, struct asla_workspace *workspace,
                                   const struct node_view *view, const struct link *link,
                                   enum rules rules)
{
    struct translation translation = {out, workspace, view, link, .rules = rules};
    workspace->groups.count = workspace->bodies.count = 0;
    survey(&translation);
    struct app_set named = app_set_union(translation.named_by_aslas, translation.named_by_srlgs);
    if (choose_top_level(&translation))
        named = app_set_minus(named, app_set_of(APP_RSVP_TE));
    add_zero_length(&translation);
    for (enum app app = 0; app < APP_COUNT; app++)
        add_application(&translation, app, app_set_has(named, app));
    write_attributes(out, translation.top, true);
    write_groups(out, workspace);
    return translation.losses;
}

void asla_workspace_free(struct asla_workspace *workspace)
{
    link_values_free(&workspace->legacy);
    link_values_free(&workspace->reading);
    VEC_FREE(&workspace->groups);
    VEC_FREE(&workspace->bodies);
}
