#include "lib/te/plan.h"

static struct app_set applications_on(const struct link_te *te, const struct migration *router,
                                      const struct migration *link)
{
    struct app_set apps = te->base.applications;
    VEC_EACH (const struct te_profile, override, &te->overrides)
        apps = app_set_union(apps, override->applications);
    /* Under "any", those with a stage of their own may need more than the zero-length masks. */
    for (enum app app = 0; te->any_application && app < APP_COUNT; app++)
        if (app_predates_asla(app) || router->app[app] || link->app[app] ||
            app_set_has(te->max_bandwidth_except, app))
            app_set_add(&apps, app);
    return apps;
}

/* The default stage; or if that sends no ASLA, the first stage of an older application that does.
 */
static enum stage stage_of_any(const struct migration *router, const struct migration *link)
{
    enum stage stage = migration_default(router, link);
    for (enum app app = 0; stage == STAGE_LEGACY && app_predates_asla(app); app++)
        stage = migration_stage(router, link, app);
    return stage;
}

struct link_plan plan_link(const struct link_te *te, const struct migration *router,
                           const struct migration *link)
{
    struct link_plan plan = {.te = te};
    if (!te->enabled)
        return plan;
    for (struct app_set rest = applications_on(te, router, link); !app_set_empty(rest);) {
        enum app app = app_set_first(rest);
        const struct stage_info *stage = &stage_table[migration_stage(router, link, app)];
        if (stage->sends_legacy)
            app_set_add(&plan.sends_legacy, app);
        if (stage->sends_asla)
            app_set_add(&plan.sends_asla, app);
        if (stage->sends_flag)
            app_set_add(&plan.sends_flag, app);
        rest = app_set_minus(rest, app_set_of(app));
    }
    if (te->any_application) {
        plan.any_sends_asla = stage_table[stage_of_any(router, link)].sends_asla;
        plan.any_sends_flag = stage_table[stage_of_any(router, link)].sends_flag;
    }
    return plan;
}

enum app plan_legacy_sender(const struct link_plan *plan)
{
    return app_set_empty(plan->sends_legacy) ? APP_ANY : app_set_first(plan->sends_legacy);
}

static bool is_for(const struct te_profile *override, enum app app)
{
    return app != APP_ANY && app_set_has(override->applications, app);
}

/* RFC 9479 4.2.2. The legacy form is for all alike. */
static bool is_kept_from(const struct link_te *te, enum app app, enum attribute attribute)
{
    if (attribute == ATTR_MAX_BANDWIDTH)
        return app != APP_ANY && app_set_has(te->max_bandwidth_except, app);
    return attribute_table[attribute].rsvp_only && app != APP_RSVP_TE;
}

/* The first word suffices alone. Older routers know no other, so the legacy form repeats it. */
static void write_groups(struct writer *out, const struct admin_groups *groups, bool legacy_form)
{
    size_t words = admin_groups_words(groups);
    if (words <= 1 || (legacy_form && groups->word[0]))
        admin_groups_write(out, attribute_table[ATTR_ADMIN_GROUP].code, groups, 1);
    if (words > 1)
        admin_groups_write(out, attribute_table[ATTR_EXTENDED_ADMIN_GROUP].code, groups, words);
}

static void write_generic_metric(struct writer *out, uint32_t type_and_value)
{
    size_t mark = write_tlv_begin(out, attribute_table[ATTR_GENERIC_METRIC].code);
    write_number(out, type_and_value, 4);
    write_length_end(out, mark);
}

struct encoded_attribute plan_attribute(const struct link_plan *plan, enum app app,
                                        enum attribute attribute, size_t index, bool legacy_form)
{
    const struct te_profile *profile = &plan->te->base;
    VEC_EACH (const struct te_profile, override, &plan->te->overrides)
        if (is_for(override, app) && (override->given >> attribute & 1))
            profile = override;
    struct encoded_attribute encoded = {0};
    struct writer out = writer_of(encoded.octets, sizeof encoded.octets);
    bool is_barred = !legacy_form && is_kept_from(plan->te, app, attribute);
    size_t count = attribute == ATTR_GENERIC_METRIC ? profile->generic_metrics.count
                                                    : attribute != ATTR_EXTENDED_ADMIN_GROUP;
    if (!(profile->given >> attribute & 1) || is_barred || index >= count)
        return encoded;
    if (attribute == ATTR_ADMIN_GROUP)
        write_groups(&out, &profile->groups, legacy_form);
    else if (attribute == ATTR_GENERIC_METRIC)
        write_generic_metric(&out, profile->generic_metrics.at[index]);
    else
        attribute_write(&out, attribute, profile->numbers[attribute],
                        profile->anomalous >> attribute & 1);
    encoded.length = out.failed ? 0 : (uint8_t)out.used;
    return encoded;
}

bool encoded_attributes_equal(const struct encoded_attribute *a, const struct encoded_attribute *b)
{
    return a->length == b->length && memcmp(a->octets, b->octets, a->length) == 0;
}

bool plan_values_agree(const struct link_plan *plan, enum app a, enum app b,
                       enum attribute attribute, bool legacy_form)
{
    for (size_t index = 0;; index++) {
        struct encoded_attribute ours = plan_attribute(plan, a, attribute, index, legacy_form);
        struct encoded_attribute theirs = plan_attribute(plan, b, attribute, index, legacy_form);
        if (!encoded_attributes_equal(&ours, &theirs))
            return false;
        if (ours.length == 0)
            return true;
    }
}

const u32_vec *plan_srlgs(const struct link_plan *plan, enum app app)
{
    VEC_EACH (const struct te_profile, override, &plan->te->overrides)
        if (is_for(override, app) && override->srlgs_given)
            return &override->srlgs;
    return &plan->te->base.srlgs;
}
