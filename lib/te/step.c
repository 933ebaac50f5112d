#include "lib/te/step.h"

#include "lib/te/compare.h"
#include "lib/wire/codes.h"

/* What a step does to a link's attributes, or to its SRLGs. Zeroed, it does nothing. */
struct edit {
    struct app_set leaves[2]; /* by L-flag: who is no longer named */
    bool drops_zero_length[2];
    bool drops_legacy;
    bool adds_legacy; /* with the application's values */
    bool shares_rsvp; /* and RSVP-TE's bandwidths */
    bool adds_named[2];
    bool adds_zero_length[2]; /* by L-flag; without it, with the legacy values */
};

bool step_begin(struct stepped_link *stepped, const struct migration_step *step,
                const struct node_view *view, const struct link *link)
{
    stepped->old_view = view;
    stepped->old_link = link;
    if (!view_find_srlgs(view, link, false, &stepped->old_srlgs))
        return false;
    stepped->masks = link_masks(view, link, &stepped->old_srlgs, step->rules);
    /* What a router has is what it sends, however its readers take that. */
    struct viewpoint own = {step->app, STAGE_USE_ASLA, RULES_RFC9479};
    struct viewpoint rsvp = {APP_RSVP_TE, STAGE_USE_ASLA, RULES_RFC9479};
    struct viewpoint legacy = {APP_RSVP_TE, STAGE_LEGACY, RULES_RFC9479};
    return link_read(view, link, own, &stepped->own, NULL) &&
           link_read(view, link, rsvp, &stepped->rsvp, NULL) &&
           link_read(view, link, legacy, &stepped->legacy, NULL);
}

void stepped_link_free(struct stepped_link *stepped)
{
    link_values_free(&stepped->own);
    link_values_free(&stepped->rsvp);
    link_values_free(&stepped->legacy);
    VEC_FREE(&stepped->old_srlgs);
    view_free(&stepped->view);
    VEC_FREE(&stepped->sub_tlvs);
    VEC_FREE(&stepped->srlg_values);
}

bool step_has_legacy_for(const struct stepped_link *stepped, enum app app)
{
    for (unsigned key = 0; key < KEY_COUNT; key++)
        if ((keys_of_use_to(app) >> key & 1) && (key != KEY_RSVP || app == APP_RSVP_TE) &&
            reading_has(&stepped->legacy, key))
            return true;
    return false;
}

static bool has_legacy(const struct stepped_link *stepped)
{
    return stepped->legacy.source || stepped->legacy.srlg_source;
}

/* RFC 9479 6.3.2: legacy values that contradict an application's own are sent for another. */
static bool legacy_contradicts_own(const struct stepped_link *stepped)
{
    unsigned keys = readings_differ(&stepped->own, &stepped->legacy);
    for (unsigned key = 0; key < ATTR_COUNT; key++)
        if ((keys >> key & 1) && key != ATTR_GENERIC_METRIC && reading_has(&stepped->own, key) &&
            reading_has(&stepped->legacy, key))
            return true;
    return false;
}

static bool may_send_legacy(const struct stepped_link *stepped, enum app app)
{
    if (app_set_has(stepped->masks.aslas.named[true], app) ||
        app_set_has(stepped->masks.srlgs.named[true], app))
        return true;
    /* Even an empty admin group keeps the form alive, and with it RSVP (RFC 9479 5). */
    return app_predates_asla(app) && (step_has_legacy_for(stepped, app) ||
                                      link_values_has(&stepped->legacy, ATTR_ADMIN_GROUP));
}

static void edit_legacy(struct edit *edit, const struct stepped_link *stepped,
                        const struct migration_step *step, const struct mask_tally *masks,
                        bool follows)
{
    const struct stage_info *from = &stage_table[step->stages[step->app]];
    const struct stage_info *to = &stage_table[step->to];
    edit->shares_rsvp = follows;
    if (!to->sends_legacy) {
        /* Only another's L-flag, or values, prove that the form will stay. */
        bool is_kept = (stepped->own.source == SOURCE_ASLA && legacy_contradicts_own(stepped)) ||
                       !app_set_within(masks->named[true], app_set_of(step->app)) ||
                       (masks->zero_length[true] && !edit->drops_zero_length[true]);
        edit->drops_legacy = follows && !is_kept && may_send_legacy(stepped, step->app);
    } else if (!from->sends_legacy) {
        /* The form has room for one set of values: those there, or the application's. */
        edit->adds_legacy = edit->drops_legacy = follows || !has_legacy(stepped);
    } else if (!from->sends_asla || !to->sends_asla || from == to) {
        /* A router that is not at the stage before makes up for it. */
        edit->adds_legacy = follows && !has_legacy(stepped);
    }
}

/*
 * ASLAs with values are counted on only beside the legacy form. Where that goes, they must be on
 * the wire first.
 */
static void edit_masks(struct edit *edit, const struct stepped_link *stepped,
                       const struct migration_step *step, const struct mask_tally *masks,
                       unsigned guesses)
{
    bool follows = guesses & GUESS_ZERO_LENGTH_FOLLOWS;
    bool turns = (guesses & GUESS_ZERO_LENGTH_TURNS) && step->to == STAGE_LEGACY;
    const struct stage_info *to = &stage_table[step->to];
    const bool sends[2] = {to->sends_asla, to->sends_flag};
    const bool may_add[2] = {to->sends_asla && to->sends_legacy, to->sends_flag};
    for (size_t flag = 0; flag < 2; flag++) {
        edit->leaves[flag] = sends[flag] ? (struct app_set){0} : app_set_of(step->app);
        edit->drops_zero_length[flag] = turns || (follows && !sends[flag]);
        edit->adds_zero_length[flag] =
            (turns || (follows && may_add[flag])) && masks->zero_length[!flag];
    }
    /* Beside zero-length masks with values a router need name nobody, which RSVP-TE notices. */
    bool may_go_unnamed = (masks->zero_length[false] || edit->adds_zero_length[false]) &&
                          (step->app == APP_RSVP_TE || !app_set_has(masks->named[true], step->app));
    bool flag_covers_it = (masks->zero_length[true] || edit->adds_zero_length[true]) &&
                          (follows || !app_set_has(masks->named[false], step->app));
    edit->adds_named[true] = may_add[true] && !flag_covers_it;
    bool lacks_asla = !stage_table[step->stages[step->app]].sends_asla ||
                      app_set_has(masks->named[true], step->app);
    bool is_due = may_add[false] && lacks_asla && !may_go_unnamed;
    edit->adds_named[false] = (is_due || (to->sends_asla && (guesses & GUESS_IS_LISTED))) &&
                              (has_legacy(stepped) || masks->zero_length[true]) &&
                              !app_set_has(masks->named[false], step->app);
}

unsigned step_open_guesses(const struct stepped_link *stepped, const struct migration_step *step)
{
    unsigned guesses = GUESS_LEGACY_FOLLOWS;
    if (masks_have_zero_length(&stepped->masks))
        guesses |= GUESS_ZERO_LENGTH_FOLLOWS | GUESS_ZERO_LENGTH_TURNS;
    if (has_legacy(stepped) && !legacy_contradicts_own(stepped) &&
        !app_set_has(stepped->masks.aslas.named[false], step->app))
        guesses |= GUESS_IS_LISTED;
    return guesses;
}

static struct edit plan_edit(const struct stepped_link *stepped, const struct migration_step *step,
                             const struct mask_tally *masks, unsigned guesses)
{
    struct edit edit = {0};
    bool uses_link = app_set_has(masks_named(&stepped->masks), step->app) ||
                     masks_have_zero_length(&stepped->masks) ||
                     ((guesses & GUESS_LEGACY_FOLLOWS) && may_send_legacy(stepped, step->app));
    if (!uses_link)
        return edit;
    edit_masks(&edit, stepped, step, masks,
               app_predates_asla(step->app) ? guesses : guesses & GUESS_IS_LISTED);
    edit_legacy(&edit, stepped, step, masks, guesses & GUESS_LEGACY_FOLLOWS);
    return edit;
}

/* False if nothing is left of it. */
static bool edit_mask(const struct edit *edit, struct app_mask *mask, enum rules rules)
{
    if (mask_is_too_long(mask, rules))
        return false;
    if (app_mask_is_zero_length(mask))
        return !edit->drops_zero_length[mask->legacy_flag];
    mask->apps = app_set_minus(mask->apps, edit->leaves[mask->legacy_flag]);
    return true;
}

static void add_sub_tlv(struct stepped_link *stepped, uint8_t type, struct reader head,
                        struct reader rest)
{
    const uint8_t header[] = {type, (uint8_t)(head.left + rest.left)};
    stepped->failed |= !u8_vec_append(&stepped->sub_tlvs, header, sizeof header) ||
                       !u8_vec_append(&stepped->sub_tlvs, head.at, head.left) ||
                       !u8_vec_append(&stepped->sub_tlvs, rest.at, rest.left);
}

static void add_asla(struct stepped_link *stepped, struct app_set apps, bool flag,
                     struct reader values)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer mask = writer_of(octets, sizeof octets);
    app_mask_write(&mask, apps, flag);
    if (mask.used + values.left <= TLV_MAX_LENGTH)
        add_sub_tlv(stepped, SUB_ASLA, writer_contents(&mask), values);
}

static void copy_sub_tlv(struct stepped_link *stepped, const struct edit *edit, struct tlv sub,
                         enum rules rules)
{
    enum attribute attribute;
    struct app_mask old;
    struct reader values = sub.value;
    if (edit->drops_legacy && attribute_from_code(sub.type, &attribute))
        return;
    if (sub.type == SUB_ASLA && app_mask_read(&values, &old)) {
        struct app_mask mask = old;
        if (!edit_mask(edit, &mask, rules))
            return;
        if (!app_set_equal(mask.apps, old.apps)) {
            if (!app_set_empty(mask.apps))
                add_asla(stepped, mask.apps, mask.legacy_flag, values);
            return;
        }
    }
    add_sub_tlv(stepped, sub.type, sub.value, (struct reader){0});
}

/* In legacy form if `apps` is NULL, and otherwise in an ASLA of its own. */
static void add_value(struct stepped_link *stepped, const struct app_set *apps,
                      enum attribute attribute, struct reader value)
{
    uint8_t octets[TLV_HEADER_LENGTH + TLV_MAX_LENGTH];
    struct writer out = writer_of(octets, sizeof octets);
    write_tlv(&out, attribute_table[attribute].code, value.at, value.left);
    if (apps)
        add_asla(stepped, *apps, false, writer_contents(&out));
    else
        add_sub_tlv(stepped, attribute_table[attribute].code, value, (struct reader){0});
}

/* RFC 9479 4.2.2: RSVP's bandwidths stand in legacy form, or under the R-bit. */
static void add_values(struct stepped_link *stepped, const struct app_set *apps,
                       const struct link_values *values, const struct link_values *rsvp)
{
    bool has_rsvp = !apps || app_set_has(*apps, APP_RSVP_TE);
    if (apps)
        add_asla(stepped, *apps, false, (struct reader){0});
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++) {
        bool rsvp_only = attribute_table[attribute].rsvp_only;
        struct reader value = (rsvp_only ? rsvp : values)->value[attribute];
        if (value.left && attribute != ATTR_GENERIC_METRIC && (has_rsvp || !rsvp_only))
            add_value(stepped, apps, attribute, value);
    }
    VEC_EACH (const struct reader, metric, &values->generic_metrics)
        add_value(stepped, apps, ATTR_GENERIC_METRIC, *metric);
}

static void add_attribute_forms(struct stepped_link *stepped, const struct edit *edit, enum app app)
{
    const struct app_set subjects[] = {app_set_of(app), {0}};
    const bool *adds[] = {edit->adds_named, edit->adds_zero_length};
    if (edit->adds_legacy)
        add_values(stepped, NULL, &stepped->own,
                   edit->shares_rsvp ? &stepped->rsvp : &stepped->own);
    for (size_t i = 0; i < COUNT_OF(subjects); i++) {
        if (adds[i][false])
            add_values(stepped, &subjects[i], &stepped->legacy, &stepped->legacy);
        if (adds[i][true])
            add_asla(stepped, subjects[i], true, (struct reader){0});
    }
}

/* Each part is edited where it stands, and one more at the end has what is added. */
static void make_parts(struct stepped_link *stepped, const struct migration_step *step,
                       const struct edit *edit)
{
    const struct link *old = stepped->old_link;
    stepped->sub_tlvs.count = 0;
    if (!VEC_RESIZE(&stepped->view.parts, old->part_count + 1) ||
        !VEC_RESERVE(&stepped->sub_tlvs, 1)) {
        stepped->failed = true;
        return;
    }
    for (size_t i = 0; i <= old->part_count; i++) {
        struct link_part *part = &stepped->view.parts.at[i];
        size_t start = stepped->sub_tlvs.count;
        *part = old->parts[MIN_OF(i, old->part_count - 1)];
        if (i == old->part_count)
            add_attribute_forms(stepped, edit, step->app);
        for (struct tlv sub; i < old->part_count && read_tlv(&part->sub_tlvs, &sub);)
            copy_sub_tlv(stepped, edit, sub, step->rules);
        part->sub_tlvs = reader_of(NULL, stepped->sub_tlvs.count - start);
    }
    struct reader all = reader_of(stepped->sub_tlvs.at, stepped->sub_tlvs.count);
    VEC_EACH (struct link_part, part, &stepped->view.parts)
        part->sub_tlvs = read_block(&all, part->sub_tlvs.left);
    stepped->link = *old;
    stepped->link.parts = stepped->view.parts.at;
    stepped->link.part_count++;
    stepped->link.attribute_parts += old->attribute_parts > 0;
}

static void add_srlg_tlv(struct stepped_link *stepped, uint8_t type, struct app_set apps, bool flag,
                         struct reader values)
{
    struct srlg_tlv srlg = {type, .neighbor = stepped->link.to, .ids = stepped->link.ids,
                            .mask = {apps, flag, .standard_length = !app_set_empty(apps)},
                            .values = values};
    stepped->failed |= !VEC_ADD(&stepped->view.srlgs, (struct srlg_advert){.tlv = srlg});
}

static void add_srlg_forms(struct stepped_link *stepped, const struct edit *edit, enum app app)
{
    const struct app_set subjects[] = {app_set_of(app), {0}};
    const bool *adds[] = {edit->adds_named, edit->adds_zero_length};
    /* The legacy form is added only where nothing is copied from it. */
    const u32_vec *set = edit->adds_legacy ? &stepped->own.srlgs : &stepped->legacy.srlgs;
    if (!VEC_RESIZE(&stepped->srlg_values, set->count * sizeof *set->at)) {
        stepped->failed = true;
        return;
    }
    struct writer values = writer_of(stepped->srlg_values.at, stepped->srlg_values.count);
    VEC_EACH (const uint32_t, value, set)
        write_number(&values, *value, sizeof *value);
    if (edit->adds_legacy)
        add_srlg_tlv(stepped, TLV_SRLG, subjects[1], false, writer_contents(&values));
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        for (size_t flag = 0; flag < 2; flag++)
            if (adds[i][flag])
                add_srlg_tlv(stepped, TLV_APP_SRLG, subjects[i], flag, writer_contents(&values));
}

static void make_srlgs(struct stepped_link *stepped, const struct migration_step *step,
                       const struct edit *edit)
{
    stepped->view.srlgs.count = 0;
    VEC_EACH (const uint32_t, index, &stepped->old_srlgs) {
        struct srlg_advert advert = stepped->old_view->srlgs.at[*index];
        if (advert.tlv.type == TLV_APP_SRLG ? edit_mask(edit, &advert.tlv.mask, step->rules)
                                            : !edit->drops_legacy)
            stepped->failed |= !VEC_ADD(&stepped->view.srlgs, advert);
    }
    add_srlg_forms(stepped, edit, step->app);
}

bool step_make(struct stepped_link *stepped, const struct migration_step *step, unsigned guesses)
{
    struct edit attributes = plan_edit(stepped, step, &stepped->masks.aslas, guesses);
    struct edit srlgs = plan_edit(stepped, step, &stepped->masks.srlgs, guesses);
    stepped->view.mode = stepped->old_view->mode;
    stepped->failed = false;
    make_parts(stepped, step, &attributes);
    make_srlgs(stepped, step, &srlgs);
    return !stepped->failed && view_index(&stepped->view);
}
