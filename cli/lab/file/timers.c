#include "cli/lab/file/timers.h"

#include "common/config/tree.h"

static bool add_time(config_setting_t *group, const char *key, size_t milliseconds)
{
    char text[32];
    snprintf(text, sizeof text, "%zums", milliseconds);
    return member(group, key) || tree_add_string(group, key, text, NULL);
}

static bool add_backoff(config_setting_t *root, size_t steps)
{
    config_setting_t *group = tree_add(root, "spf-delay", CONFIG_TYPE_GROUP, NULL);
    return add_time(group, "short", steps * 1000) && add_time(group, "long", steps * 2000) &&
           add_time(group, "holddown", steps * 2000);
}

bool fill_in_router_timers(config_setting_t *root, const struct plan *plan)
{
    size_t steps = plan_slowness(plan);
    if (steps == 1)
        return true;
    return add_time(root, "lsp-generation-interval", steps * 500) &&
           (member(root, "spf-delay") || add_backoff(root, steps)) &&
           (member(root, "flooding") ||
            add_time(tree_add(root, "flooding", CONFIG_TYPE_GROUP, NULL), "retransmit-interval",
                     steps * 10000));
}

/* Many missed hellos leave room for a machine that is busy starting the lab. */
bool fill_in_link_timers(config_setting_t *interface, const struct plan *plan, bool is_lan)
{
    size_t steps = plan_slowness(plan);
    return add_time(interface, "hello-interval", steps * 1000) &&
           tree_add_string(interface, "hello-multiplier", steps == 1 ? "10" : "20", NULL) &&
           (steps == 1 || is_lan || add_time(interface, "csnp-interval", steps * 15000));
}
