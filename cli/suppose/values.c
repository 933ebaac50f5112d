#include "cli/suppose/values.h"

#include "lib/te/masks.h"
#include "lib/wire/codes.h"

/* The link as the settings so far have left it. Once an attribute is set, it has one part. */
struct draft {
    struct link link;
    struct link_part part;
    u8_vec sub_tlvs;
    struct node_view view; /* with nothing but its SRLG TLVs */
    struct link_values values;
};

static void append_tlv(u8_vec *out, uint8_t type, struct reader value)
{
    const uint8_t header[] = {type, (uint8_t)value.left};
    need_memory(u8_vec_append(out, header, sizeof header) &&
                u8_vec_append(out, value.at, value.left));
}

static bool is_replaced(const struct link_setting *setting, struct tlv sub)
{
    enum attribute attribute;
    if (!attribute_from_code(sub.type, &attribute))
        return false;
    if (attribute == ATTR_GENERIC_METRIC && setting->key == attribute && setting->octets.count)
        return read_u8(&sub.value) == setting->octets.at[TLV_HEADER_LENGTH];
    return setting->key == (attribute == ATTR_EXTENDED_ADMIN_GROUP ? ATTR_ADMIN_GROUP : attribute);
}

/* An ASLA with the values of `in`, but for any that `setting` replaces. */
static void append_asla(u8_vec *out, struct app_set apps, bool flag, struct reader in,
                        const struct link_setting *setting)
{
    uint8_t octets[TLV_MAX_LENGTH];
    struct writer value = writer_of(octets, sizeof octets);
    app_mask_write(&value, apps, flag);
    for (struct tlv sub; read_tlv(&in, &sub);)
        if (!setting || !is_replaced(setting, sub))
            write_tlv(&value, sub.type, sub.value.at, sub.value.left);
    append_tlv(out, SUB_ASLA, writer_contents(&value));
}

/* The legacy form keeps its value if it is only another application that changes. */
static void copy_rest(u8_vec *out, struct reader in, const struct link_setting *setting)
{
    bool is_for_all = setting->app == APP_COUNT;
    for (struct tlv sub; read_tlv(&in, &sub);) {
        struct app_mask mask;
        struct reader values = sub.value;
        if (sub.type != SUB_ASLA || !app_mask_read(&values, &mask) ||
            !(is_for_all || app_set_has(mask.apps, setting->app))) {
            if (!(is_for_all || setting->is_legacy) || !is_replaced(setting, sub))
                append_tlv(out, sub.type, sub.value);
            continue;
        }
        mask.apps = is_for_all ? mask.apps : app_set_minus(mask.apps, app_set_of(setting->app));
        if (!app_set_empty(mask.apps) || app_mask_is_zero_length(&mask))
            append_asla(out, mask.apps, mask.legacy_flag, values, is_for_all ? setting : NULL);
    }
}

static void read_as(struct draft *draft, enum app app, enum stage stage)
{
    need_memory(link_read(&draft->view, &draft->link, (struct viewpoint){app, stage, RULES_RFC9479},
                          &draft->values, NULL));
}

/* The application gets an ASLA of its own, with all that it has read so far. */
static void append_own_values(u8_vec *out, struct draft *draft, const struct link_setting *setting)
{
    u8_vec own = {0};
    read_as(draft, setting->app, STAGE_USE_ASLA);
    for (enum attribute each = 0; each < ATTR_COUNT; each++)
        if (draft->values.value[each].left && each != ATTR_GENERIC_METRIC)
            append_tlv(&own, attribute_table[each].code, draft->values.value[each]);
    VEC_EACH (const struct reader, metric, &draft->values.generic_metrics)
        append_tlv(&own, attribute_table[ATTR_GENERIC_METRIC].code, *metric);
    append_asla(out, app_set_of(setting->app), false, reader_of(own.at, own.count), setting);
    VEC_FREE(&own);
}

/* Who must be told in ASLA: those that read one, and those that would read nothing. */
struct audience {
    bool legacy;
    bool zero_length;
    struct app_set named;
};

/* No form is begun for RSVP-TE's sake, as that would enable RSVP on the link (RFC 9479 5). */
static struct audience audience_of(const struct link_setting *setting,
                                   const struct mask_tally *masks, bool has_legacy)
{
    if (setting->app != APP_COUNT)
        return (struct audience){setting->is_legacy, .named = app_set_of(setting->app)};
    struct audience audience = {setting->is_legacy || has_legacy || masks->zero_length[true] ||
                                    !app_set_empty(masks->named[true]),
                                masks->zero_length[false], masks->named[false]};
    for (enum app app = APP_SR_POLICY; app < APP_USER_0; app++)
        if (!masks->zero_length[false] && !masks->zero_length[true] &&
            !app_set_has(masks->named[true], app) && !(audience.legacy && app_predates_asla(app)))
            app_set_add(&audience.named, app);
    return audience;
}

static struct link_masks masks_of(struct draft *draft)
{
    read_as(draft, APP_RSVP_TE, STAGE_LEGACY);
    need_memory(view_find_srlgs(&draft->view, &draft->link, false, &draft->values.found));
    return link_masks(&draft->view, &draft->link, &draft->values.found, RULES_RFC9479);
}

static void set_attribute(struct draft *draft, const struct link_setting *setting)
{
    struct reader value = reader_of(setting->octets.at, setting->octets.count);
    struct link_masks masks = masks_of(draft);
    struct audience audience = audience_of(setting, &masks.aslas, draft->values.source);
    u8_vec out = {0};
    if (attribute_table[setting->key].rsvp_only)
        audience.named = app_set_common(audience.named, app_set_of(APP_RSVP_TE));
    for (uint32_t i = 0; i < draft->link.part_count; i++)
        copy_rest(&out, draft->link.parts[i].sub_tlvs, setting);
    if (setting->app != APP_COUNT)
        append_own_values(&out, draft, setting);
    need_memory(!audience.legacy || u8_vec_append(&out, value.at, value.left));
    if (value.left && audience.zero_length)
        append_asla(&out, (struct app_set){0}, false, value, NULL);
    if (value.left && !app_set_empty(audience.named))
        append_asla(&out, audience.named, false, value, NULL);
    draft->part = draft->link.parts[0];
    draft->part.sub_tlvs = reader_of(out.at, out.count);
    draft->link.parts = &draft->part;
    draft->link.part_count = 1;
    draft->link.attribute_parts = 0;
    VEC_FREE(&draft->sub_tlvs);
    draft->sub_tlvs = out;
}

static void add_srlgs(struct draft *draft, uint8_t type, struct app_set apps, struct reader values)
{
    struct srlg_tlv tlv = {type, .neighbor = draft->link.to, .ids = draft->link.ids,
                           .values = values,
                           .mask = {apps, .standard_length = !app_set_empty(apps)}};
    need_memory(VEC_ADD(&draft->view.srlgs, (struct srlg_advert){.tlv = tlv}));
}

static void set_srlgs(struct draft *draft, const struct link_setting *setting)
{
    struct reader values = reader_of(setting->octets.at, setting->octets.count);
    struct link_masks masks = masks_of(draft);
    struct audience audience = audience_of(setting, &masks.srlgs, draft->values.srlg_source);
    size_t kept = 0;
    VEC_EACH (struct srlg_advert, advert, &draft->view.srlgs) {
        struct app_mask *mask = &advert->tlv.mask;
        bool is_for_all = setting->app == APP_COUNT;
        if (!is_for_all)
            mask->apps = app_set_minus(mask->apps, app_set_of(setting->app));
        if (advert->tlv.type != TLV_APP_SRLG ? !audience.legacy
            : is_for_all                     ? mask->legacy_flag
                         : !app_set_empty(mask->apps) || app_mask_is_zero_length(mask))
            draft->view.srlgs.at[kept++] = *advert;
    }
    draft->view.srlgs.count = kept;
    if (audience.legacy)
        add_srlgs(draft, TLV_SRLG, (struct app_set){0}, values);
    if (audience.zero_length)
        add_srlgs(draft, TLV_APP_SRLG, (struct app_set){0}, values);
    if (!app_set_empty(audience.named))
        add_srlgs(draft, TLV_APP_SRLG, audience.named, values);
    need_memory(view_index(&draft->view));
}

uint32_t link_settings_apply(struct node_edit *edit, const struct node_view *view,
                             const struct link *link, const struct link_setting *const *settings,
                             size_t count)
{
    struct draft draft = {*link, .view.mode = view->mode};
    if (link_parallel_count(link) > 1)
        draft.link.part_count = 1;
    need_memory(view_find_srlgs(view, link, false, &draft.values.found));
    VEC_EACH (const uint32_t, index, &draft.values.found)
        need_memory(view->srlgs.at[*index].tlv.flaw ||
                    VEC_ADD(&draft.view.srlgs, view->srlgs.at[*index]));
    need_memory(view_index(&draft.view));
    for (size_t i = 0; i < count; i++) {
        if (settings[i]->key == KEY_IGP_METRIC)
            draft.link.metric = settings[i]->metric;
        else
            (settings[i]->key == KEY_SRLGS ? set_srlgs : set_attribute)(&draft, settings[i]);
    }
    node_edit_drop_srlgs(edit, view, link);
    node_edit_add_link(edit, &draft.link);
    VEC_EACH (const struct srlg_advert, advert, &draft.view.srlgs)
        node_edit_add_srlgs(edit, &advert->tlv);
    VEC_FREE(&draft.sub_tlvs);
    view_free(&draft.view);
    link_values_free(&draft.values);
    return draft.link.metric;
}
