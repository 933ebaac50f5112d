#include "cli/lab/shared_risk.h"

#include "cli/lab/running/network.h"
#include "cli/lab/running/router.h"

static bool has_srlg(const struct link_te *te, uint32_t srlg)
{
    VEC_EACH (const struct te_profile, override, &te->overrides)
        if (u32_set_has(&override->srlgs, srlg))
            return true;
    return u32_set_has(&te->base.srlgs, srlg);
}

typedef VEC(struct port) port_list;

/* Marks in `found` which of the groups the router's ports have. */
static bool find_ports(const struct lab *lab, size_t router, const u32_vec *srlgs, bool *found,
                       port_list *ports)
{
    struct config *config = router_working_config(lab, router, &(bool){0});
    if (!config)
        return false;
    VEC_EACH (const struct port, port, &lab->plan.routers.at[router].ports) {
        const struct interface_settings *interface =
            interface_named(&config->router, plan_end_of(&lab->plan, *port)->interface);
        for (size_t i = 0; interface && i < srlgs->count; i++)
            if (has_srlg(&interface->te, srlgs->at[i]))
                need_memory((found[i] = VEC_ADD(ports, *port)));
    }
    config_free(config);
    return true;
}

static int compare_ports(const void *first, const void *second)
{
    const struct port *a = first, *b = second;
    return a->link != b->link ? ORDER_OF(a->link, b->link) : ORDER_OF(a->end, b->end);
}

/* On a LAN, a group is about one router's way to it. */
static bool set_ports(const struct lab *lab, const port_list *ports, enum end_change change)
{
    const char *state = change == END_UP ? "up" : change == END_DOWN ? "down" : "silent";
    VEC_EACH (const struct port, port, ports) {
        const struct plan_link *link = &lab->plan.links.at[port->link];
        bool whole = plan_link_is_pair(link);
        if (whole && port > ports->at && port[-1].link == port->link)
            continue;
        if (!network_set_end(lab, port->link, port->end, change) ||
            (whole && !network_set_end(lab, port->link, 1 - port->end, change)))
            return false;
        fprintf(stderr, "link %s is %s%s%s\n", link->name, state, whole ? "" : " at ",
                whole ? "" : lab->plan.routers.at[link->ends.at[port->end].router].name);
    }
    return true;
}

bool shared_risk_set(const struct lab *lab, const u32_vec *srlgs, enum end_change change)
{
    bool *found = calloc(srlgs->count, sizeof *found);
    need_memory(found != NULL);
    port_list ports = {0};
    bool done = true;
    for (size_t router = 0; done && router < lab->plan.routers.count; router++)
        done = find_ports(lab, router, srlgs, found, &ports);
    for (size_t i = 0; done && i < srlgs->count; i++)
        done = found[i] || REFUSE("no link of lab %s has SRLG %u; nothing was changed", lab->name,
                                  srlgs->at[i]);
    VEC_SORT_UNIQUE(&ports, compare_ports);
    done = done && set_ports(lab, &ports, change);
    VEC_FREE(&ports);
    free(found);
    return done;
}
