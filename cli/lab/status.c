#include "cli/lab/status.h"

#include "cli/base/json.h"
#include "cli/lab/converge/converge.h"
#include "cli/lab/running/network.h"
#include "cli/lab/running/router.h"
#include "common/config/units.h"
#include "common/report/report.h"

static const struct table router_table = {
    .key = "routers",
    .columns = {{.title = "Router", .key = "name"},
                {.title = "Kind", .key = "kind"},
                {.title = "State", .key = "state"},
                {.title = "PID", .key = "pid", .right = true},
                {.title = "System ID", .key = "system-id"},
                {.title = "Stage", .key = "stage"},
                {.title = "IPv4", .key = "ipv4"},
                {.title = "IPv6", .key = "ipv6"}},
};

static const struct table end_table = {
    .key = "ends",
    .if_empty = "no links",
    .columns = {{.title = "Link", .key = "link"},
                {.title = "Router", .key = "router"},
                {.title = "Interface", .key = "interface"},
                {.title = "State", .key = "state"},
                {.title = "MTU", .key = "mtu", .right = true},
                {.title = "Latency", .key = "latency", .right = true},
                {.title = "IPv4", .key = "ipv4"},
                {.title = "IPv6", .key = "ipv6"}},
};

static const struct table lab_table = {
    .key = "labs",
    .if_empty = "no lab is running",
    .columns = {{.title = "Lab", .key = "name"},
                {.title = "PID", .key = "pid", .right = true},
                {.title = "Routers", .key = "routers", .right = true},
                {.title = "Links", .key = "links", .right = true}},
};

/* NULL where the first of each family, which are shown anyway, are all. */
static json_t *all_addresses_json(const address_list *addresses)
{
    size_t shown = 0;
    for (enum family family = 0; family < FAMILY_COUNT; family++)
        shown += first_address_of(addresses, family) != NULL;
    json_t *list = addresses->count > shown ? json_array() : NULL;
    for (size_t i = 0; list && i < addresses->count; i++)
        append_text(list, prefix_text(&addresses->at[i]).text);
    return list;
}

static json_t *router_json(const struct lab *lab, size_t router)
{
    static const char *const states[] = {
        [ROUTER_RUNNING] = "running", [ROUTER_STOPPED] = "stopped", [ROUTER_EXITED] = "exited"};
    const struct plan_router *at = &lab->plan.routers.at[router];
    bool file_is_bad;
    struct config *config = router_working_config(lab, router, &file_is_bad);
    if (!config)
        return NULL;
    const struct prefix *ipv4 = first_address_of(&at->loopback, FAMILY_IPV4);
    const struct prefix *ipv6 = first_address_of(&at->loopback, FAMILY_IPV6);
    pid_t pid = router_pid(lab, router);
    enum stage stage =
        at->is_frr ? STAGE_LEGACY : migration_default(&config->router.migration, NULL);
    json_t *json = json_pack(
        "{ss ss ss so* ss ss ss ss* ss* so* ss ss*}", "name", at->name, "kind",
        at->is_frr ? "frr" : "aslad", "state", states[router_state(lab, router)], "pid",
        pid ? json_integer(pid) : NULL, "system-id", system_id_text(config->router.system).text,
        "level", levels_text(config->router.levels), "stage", stage_table[stage].name, "ipv4",
        ipv4 ? address_text(ipv4).text : NULL, "ipv6", ipv6 ? address_text(ipv6).text : NULL,
        "loopback", all_addresses_json(&at->loopback), "config",
        lab_router_path(lab, router, at->is_frr ? "frr.conf" : "aslad.conf").text, "socket",
        at->is_frr ? NULL : lab_router_path(lab, router, "aslad.sock").text);
    config_free(config);
    return json;
}

static json_t *end_json(const struct plan *plan, const struct plan_end *end, struct port_state port)
{
    const struct prefix *ipv4 = first_address_of(&end->addresses, FAMILY_IPV4);
    const struct prefix *ipv6 = first_address_of(&end->addresses, FAMILY_IPV6);
    return json_pack("{ss ss ss si ss ss* ss* so*}", "router", plan->routers.at[end->router].name,
                     "interface", end->interface, "state",
                     !port.up      ? "down"
                     : port.silent ? "silent"
                                   : "up",
                     "mtu", (int)port.mtu, "mac", mac_text(end->mac).text, "ipv4",
                     ipv4 ? prefix_text(ipv4).text : NULL, "ipv6",
                     ipv6 ? prefix_text(ipv6).text : NULL, "addresses",
                     all_addresses_json(&end->addresses));
}

static json_t *link_json(const struct lab *lab, size_t link)
{
    const struct plan *plan = &lab->plan;
    const struct plan_link *at = &plan->links.at[link];
    json_t *ends = json_array();
    size_t up = 0;
    for (size_t end = 0; end < at->ends.count; end++) {
        struct port_state port = {0};
        network_read_end(lab, link, end, &port);
        up += port.up && !port.silent && (!at->outside[0] || port.carrier);
        json_array_append_new(ends, end_json(plan, &at->ends.at[end], port));
    }
    const char *outside = at->outside[0] ? at->outside : NULL;
    return json_pack("{ss ss so ss* so*}", "name", at->name, "state",
                     up >= (outside ? 1U : 2U) ? "up" : "down", "ends", ends, "outside", outside,
                     "latency", at->delay ? json_integer((json_int_t)at->latency) : NULL);
}

static void print_links(struct report *report, const json_t *links)
{
    report_table(report, &end_table);
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        const json_t *ends = json_object_get(link, "ends");
        for (size_t end = 0; end < json_array_size(ends); end++) {
            json_t *row = json_copy(json_array_get(ends, end));
            json_object_set_new(row, "link", json_string(end ? "" : text_at(link, "name")));
            if (!end && json_object_get(link, "latency"))
                put(row, "latency",
                    json_string(
                        quantity_text(QUANTITY_MICROSECONDS, (double)number_at(link, "latency"))
                            .text));
            report_row(report, row);
        }
        if (json_object_get(link, "outside"))
            report_row(report,
                       json_pack("{ss ss ss ss}", "link", "", "router", "(outside)", "interface",
                                 text_at(link, "outside"), "state", text_at(link, "state")));
    }
    report_table_end(report);
}

static void print_text(struct report *report, const json_t *status)
{
    const json_t *lacks = json_object_get(status, "lacks");
    const json_t *notes = json_object_get(status, "notes");
    report_line(report, "lab %s: %s", text_at(status, "name"),
                json_is_true(json_object_get(status, "converged")) ? "converged" : "not converged");
    for (size_t i = 0; i < json_array_size(lacks); i++)
        report_line(report, "  %s %s", text_at(json_array_get(lacks, i), "router"),
                    text_at(json_array_get(lacks, i), "lack"));
    for (size_t i = 0; i < json_array_size(notes); i++)
        report_line(report, "  note: %s", json_string_value(json_array_get(notes, i)));
    report_line(report, "%s", "");
    report_rows(report, &router_table, json_object_get(status, "routers"));
    report_line(report, "%s", "");
    print_links(report, json_object_get(status, "links"));
}

static bool finish(struct report *report)
{
    return report_finish(report) || REFUSE_ERRNO("cannot write the answer");
}

bool status_print(const struct lab *lab, bool json)
{
    json_t *convergence = converge_report(lab);
    if (!convergence)
        return false;
    json_t *routers = json_array(), *links = json_array();
    for (size_t router = 0; router < lab->plan.routers.count; router++)
        json_array_append_new(routers, router_json(lab, router));
    for (size_t link = 0; link < lab->plan.links.count; link++)
        json_array_append_new(links, link_json(lab, link));
    json_t *status = json_pack("{ss si so so}", "name", lab->name, "pid", lab->supervisor,
                               "routers", routers, "links", links);
    json_object_update_new(status, convergence);
    struct report report = {.out = stdout, .json = json};
    if (!json)
        print_text(&report, status);
    report_fields(&report, status);
    return finish(&report);
}

bool status_print_labs(bool json)
{
    lab_list labs = {0};
    lab_find_all(&labs);
    struct report report = {.out = stdout, .json = json};
    report_table(&report, &lab_table);
    VEC_EACH (struct lab, lab, &labs) {
        plan_load(&lab->plan, lab_path(lab, LAB_FOLDER "/plan").text);
        report_row(&report,
                   json_pack("{ss si si si}", "name", lab->name, "pid", lab->supervisor, "routers",
                             (int)lab->plan.routers.count, "links", (int)lab->plan.links.count));
        lab_close(lab);
    }
    report_table_end(&report);
    VEC_FREE(&labs);
    return finish(&report);
}
