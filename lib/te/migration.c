#include "lib/te/migration.h"

#include "lib/te/describe.h"

#define SECTION "RFC 9479 6.3.3"

struct step {
    struct finding_place place;
    struct viewpoint from;
    struct viewpoint to;
    struct link_values before;
    struct link_values after;
    bool sends_legacy;
    bool sends_asla;
};

enum stage migration_previous_stage(enum stage stage)
{
    if (stage == STAGE_LEGACY)
        return STAGE_USE_ASLA;
    return stage == STAGE_LEGACY_FLAG ? STAGE_LEGACY : stage - 1;
}

static void report_change(const struct step *step, const char *name, const char *before,
                          const char *after, bool vanishes)
{
    if (vanishes)
        finding_report(&step->place, "value-vanishes", SECTION, "%s %s would vanish", name, before);
    else
        finding_report(&step->place, "value-changes", SECTION, "%s would change from %s to %s",
                       name, before, after);
}

/* Where the application saw nothing before, what it comes to see is no change to anything. */
static void compare_readings(const struct step *step)
{
    const struct link_values *before = &step->before;
    const struct link_values *after = &step->after;
    for (enum attribute attribute = 0; before->source && attribute < ATTR_COUNT; attribute++) {
        bool matters = !attribute_table[attribute].rsvp_only || step->to.app == APP_RSVP_TE;
        if (matters && !link_values_agree(before, after, attribute))
            report_change(
                step, attribute_table[attribute].name, describe_attribute(before, attribute).text,
                describe_attribute(after, attribute).text, !link_values_has(after, attribute));
    }
    if ((before->source || before->srlg_source) && !u32_sets_equal(&before->srlgs, &after->srlgs))
        report_change(step, "srlgs", describe_numbers(&before->srlgs).text,
                      describe_numbers(&after->srlgs).text, after->srlgs.count == 0);
    if (before->rsvp == RSVP_ENABLED && after->rsvp == RSVP_AMBIGUOUS)
        report_change(step, "RSVP", "enabled", "ambiguous", false);
}

static bool take_link(struct step *step, const struct node_view *view, const struct link *link)
{
    struct viewpoint both_forms = {step->to.app, STAGE_USE_ASLA, step->to.rules};
    if (!link_read(view, link, both_forms, &step->after, NULL))
        return false;
    enum value_source source = MAX_OF(step->after.source, step->after.srlg_source);
    step->sends_legacy |= source == SOURCE_LEGACY;
    step->sends_asla |= source > SOURCE_LEGACY;
    if (!link_read(view, link, step->from, &step->before, NULL) ||
        !link_read(view, link, step->to, &step->after, NULL))
        return false;
    step->place.link = link;
    compare_readings(step);
    return true;
}

bool migration_check_node(const struct lsdb *db, uint32_t node, struct viewpoint from,
                          enum stage to, const struct finding_sink *sink)
{
    struct step step = {.place = {sink, db->level, db->nodes.at[node].id, NULL},
                        .from = from,
                        .to = {from.app, to, from.rules}};
    struct node_view view = {0};
    bool done = view_build(&view, db, node);
    for (size_t i = 0; done && i < view.links.count; i++)
        done = take_link(&step, &view, &view.links.at[i]);
    step.place.link = NULL;
    if (done && (to == STAGE_USE_ASLA || to == STAGE_ASLA_ONLY) && step.sends_legacy &&
        !step.sends_asla)
        finding_report(&step.place, "no-asla", SECTION, "it sends no ASLA for %s yet",
                       app_name(from.app).text);
    view_free(&view);
    link_values_free(&step.before);
    link_values_free(&step.after);
    return done;
}
