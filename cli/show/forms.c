#include "cli/show/forms.h"

#include "cli/base/complain.h"

const char *sent_form_name(enum sent_form form)
{
    static const char *const names[] = {"none", "legacy", "asla", "both", "legacy-flag", "mixed"};
    return names[form];
}

static enum sent_form combine(enum sent_form a, enum sent_form b)
{
    if (a == SENT_NONE || b == SENT_NONE)
        return MAX_OF(a, b);
    return a == b ? a : SENT_MIXED;
}

static enum sent_form form_of_source(enum value_source source)
{
    if (source == SOURCE_ASLA || source == SOURCE_ANY_APPLICATION)
        return SENT_ASLA;
    return source == SOURCE_LEGACY_FLAG ? SENT_LEGACY_FLAG : SENT_NONE;
}

/* RFC 9479 4.2.2: RSVP-TE's own bandwidths are of no use to another application. */
static bool has_values_for(const struct link_values *values, enum app app)
{
    for (enum attribute attribute = 0; attribute < ATTR_COUNT; attribute++)
        if (link_values_has(values, attribute) &&
            (app == APP_RSVP_TE || !attribute_table[attribute].rsvp_only))
            return true;
    return values->srlgs.count > 0;
}

enum sent_form link_sent_form(const struct node_view *view, const struct link *link, enum app app,
                              enum rules rules, struct link_values *scratch)
{
    struct viewpoint viewpoint = {app, STAGE_ASLA_ONLY, rules};
    need_memory(link_read(view, link, viewpoint, scratch, NULL));
    enum sent_form form =
        combine(form_of_source(scratch->source), form_of_source(scratch->srlg_source));
    if (!app_predates_asla(app) || (form != SENT_NONE && form != SENT_ASLA))
        return form;
    viewpoint.stage = STAGE_LEGACY;
    need_memory(link_read(view, link, viewpoint, scratch, NULL));
    if (!has_values_for(scratch, app))
        return form;
    return form == SENT_ASLA ? SENT_BOTH : SENT_LEGACY;
}

enum sent_form node_sent_form(const struct node_view *view, enum app app, enum rules rules,
                              struct link_values *scratch)
{
    enum sent_form form = SENT_NONE;
    VEC_EACH (const struct link, link, &view->links)
        form = combine(form, link_sent_form(view, link, app, rules, scratch));
    return form;
}
