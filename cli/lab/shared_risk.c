#include "cli/lab/shared_risk.h"

#include "cli/lab/running/network.h"
#include "cli/lab/running/router.h"

#include <string.h>

static bool has_srlg(const struct link_te *te, uint32_t srlg)
{
    VEC_EACH (const struct te_profile, override, &te->overrides)
        if (u32_set_has(&override->srlgs, srlg))
            return true;
    return u32_set_has(&te->base.srlgs, srlg);
}

/* Marks in `found` which of the groups the end has. */
static bool is_at_risk(const struct config *config, const struct plan_end *end,
                       const u32_vec *srlgs, bool *found)
{
    bool at_risk = false;
    VEC_EACH (const struct interface_settings, interface, &config->router.interfaces)
        for (size_t i = 0; i < srlgs->count && strcmp(interface->name, end->interface) == 0; i++)
            if (has_srlg(&interface->te, srlgs->at[i]))
                at_risk = found[i] = true;
    return at_risk;
}

struct port {
    size_t link;
    size_t end;
};

typedef VEC(struct port) port_list;

static bool find_ports(const struct lab *lab, size_t router, const u32_vec *srlgs, bool *found,
                       port_list *ports)
{
    bool file_is_bad;
    struct config *config = router_working_config(lab, router, &file_is_bad);
    if (!config)
        return false;
    for (size_t link = 0; link < lab->plan.links.count; link++) {
        const struct plan_link *at = &lab->plan.links.at[link];
        for (size_t end = 0; end < at->ends.count; end++)
            if (at->ends.at[end].router == router &&
                is_at_risk(config, &at->ends.at[end], srlgs, found))
                need_memory(VEC_ADD(ports, (struct port){link, end}));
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
static bool set_ports(const struct lab *lab, const port_list *ports, bool up)
{
    const char *state = up ? "up" : "down";
    VEC_EACH (const struct port, port, ports) {
        const struct plan_link *link = &lab->plan.links.at[port->link];
        bool whole = plan_link_is_pair(link);
        if (whole && port > ports->at && port[-1].link == port->link)
            continue;
        if (!network_set_end(lab, port->link, port->end, up) ||
            (whole && !network_set_end(lab, port->link, 1 - port->end, up)))
            return false;
        fprintf(stderr, "link %s is %s%s%s\n", link->name, state, whole ? "" : " at ",
                whole ? "" : lab->plan.routers.at[link->ends.at[port->end].router].name);
    }
    return true;
}

bool shared_risk_set(const struct lab *lab, const u32_vec *srlgs, bool up)
{
    bool *found = calloc(srlgs->count, sizeof *found);
    need_memory(found != NULL);
    port_list ports = {0};
    bool done = true;
    for (size_t router = 0; done && router < lab->plan.routers.count; router++)
        done = find_ports(lab, router, srlgs, found, &ports);
    for (size_t i = 0; done && i < srlgs->count; i++)
        done = found[i] || lab_error("no link of lab %s has SRLG %u; nothing was changed",
                                     lab->name, srlgs->at[i]);
    VEC_SORT(&ports, compare_ports);
    done = done && set_ports(lab, &ports, up);
    VEC_FREE(&ports);
    free(found);
    return done;
}
