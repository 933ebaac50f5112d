#include "lib/isis/redistribution.h"

#include "lib/isis/router.h"

const struct redistribution_settings *redistribution_rule(const struct settings *settings,
                                                          const struct foreign_route *route)
{
    VEC_EACH (const struct redistribution_settings, rule, &settings->redistribute) {
        if (rule->protocol != route->protocol || !prefix_is_routable(&route->prefix))
            continue;
        if (!rule->within.count && route->prefix.length)
            return rule;
        VEC_EACH (const struct prefix, range, &rule->within)
            if (prefix_contains(range, &route->prefix))
                return rule;
    }
    return NULL;
}

static int compare_prefixes(const void *a, const void *b)
{
    return prefix_compare(a, b);
}

static int compare_routes(const void *left, const void *right)
{
    const struct foreign_route *a = left;
    const struct foreign_route *b = right;
    int order = prefix_compare(&a->prefix, &b->prefix);
    return order ? order : ORDER_OF(a->protocol, b->protocol);
}

bool redistribution_has(const struct router *router, const struct prefix *prefix)
{
    return VEC_FIND(&router->decision.redistribution.routes, prefix, compare_prefixes);
}

/* Those that are advertised keep their places, so that a flood of new routes moves no traffic. */
bool redistribution_see(struct router *router, struct foreign_route route)
{
    struct redistribution *kept = &router->decision.redistribution;
    uint32_t limit = router->settings->limits.redistributed;
    if (!redistribution_rule(router->settings, &route))
        return true;
    size_t at = VEC_SEEK(&kept->routes, &route, compare_routes);
    route.is_seen = true;
    if (at == kept->routes.count || compare_routes(&kept->routes.at[at], &route) != 0) {
        if (kept->routes.count >= limit) {
            if (!kept->is_over_limit)
                report_alarm(router, ALARM_REDISTRIBUTION_LIMIT,
                             "more than %u routes are to be redistributed, so %s and any others "
                             "are not; narrow within, or raise limits.redistributed",
                             limit, prefix_text(&route.prefix).text);
            kept->is_over_limit = true;
            return true;
        }
        if (!VEC_ADD(&kept->routes, route))
            return false;
        memmove(kept->routes.at + at + 1, kept->routes.at + at,
                (kept->routes.count - 1 - at) * sizeof route);
        own_schedule(router);
    }
    kept->routes.at[at] = route;
    return true;
}

void redistribution_doubt(struct router *router)
{
    router->decision.redistribution.is_over_limit = false;
    VEC_EACH (struct foreign_route, route, &router->decision.redistribution.routes)
        route->is_seen = false;
}

bool redistribution_sweep(struct router *router)
{
    struct redistribution *kept = &router->decision.redistribution;
    size_t before = kept->routes.count;
    size_t count = 0;
    VEC_EACH (const struct foreign_route, route, &kept->routes)
        if (route->is_seen && count < router->settings->limits.redistributed)
            kept->routes.at[count++] = *route;
    kept->routes.count = count;
    if (count < before)
        own_schedule(router);
    return count < before;
}
