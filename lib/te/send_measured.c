#include "lib/te/send_measured.h"

#include "lib/te/read.h"

static struct app_set takers_of_base(const struct link_plan *plan, enum attribute attribute)
{
    struct app_set apps = app_set_union(plan->sends_legacy, plan->sends_asla);
    VEC_EACH (const struct te_profile, override, &plan->te->overrides)
        if (override->given >> attribute & 1)
            apps = app_set_minus(apps, override->applications);
    return apps;
}

bool te_recall_measured(struct link_te *te, const struct migration *router,
                        const struct migration *own, const struct node_view *view,
                        const struct link *link)
{
    struct link_plan plan = plan_link(te, router, own);
    struct link_values values = {0};
    unsigned wanted = (te->measure.role == MEASURE_PROBE ? te->measure.attributes : 0) |
                      (unsigned)te->follows_speed << ATTR_MAX_BANDWIDTH;
    bool done = true;
    for (enum app app = 0; wanted && done && app < APP_COUNT; app++) {
        struct viewpoint viewpoint = {app, migration_stage(router, own, app), RULES_RFC9479};
        done = link_read_attributes(view, link, viewpoint, &values, NULL);
        for (enum attribute each = 0; done && each < ATTR_COUNT; each++) {
            unsigned bit = 1U << each;
            if (!(wanted & bit) || !values.value[each].left ||
                !app_set_has(takers_of_base(&plan, each), app))
                continue;
            attribute_decode(each, values.value[each], te->base.numbers[each]);
            te->base.given |= bit;
            te->base.anomalous &= ~bit;
            te->base.anomalous |= attribute_is_anomalous(each, values.value[each]) ? bit : 0;
            wanted &= ~bit;
        }
    }
    link_values_free(&values);
    return done;
}
