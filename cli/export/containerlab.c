/*
 * Nothing is bound into the containers: a node's configuration is the argument of its command, and
 * its addresses are added by `exec`, once containerlab has made the links. A LAN is a node with a
 * bridge in it, since containerlab's own bridges must exist on the host beforehand.
 */
#include "cli/export/containerlab.h"

#include "cli/export/twin/twin.h"
#include "cli/lab/file/compose.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#define IMAGE "localhost/aslad:latest"

enum {
    LONGEST_ARGUMENT = 32 << 10 /* Linux takes 128 KiB */
};

struct node_label {
    char text[LINK_NAME_SIZE + 16];
};

bool containerlab_reads_lab_file(const struct options *options)
{
    const char *format = options->text[OPTION_FORMAT];
    return format && strcasecmp(format, "containerlab") == 0 && options->file_count == 1 &&
           labfile_is_one(options->files[0]);
}

/* A node's own name, but for one that containerlab has a use for, or that a router has taken. */
static struct node_label label_of(const struct plan *plan, const char *name, bool is_hub)
{
    static const char *const reserved[] = {"host", "macvlan", "mgmt-net"};
    struct node_label label;
    size_t unused;
    bool is_taken = is_hub && plan_find_router(plan, name, &unused);
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        is_taken |= strcmp(name, reserved[i]) == 0;
    snprintf(label.text, sizeof label.text, "%s", name);
    for (uint32_t n = 1; is_taken; n++) {
        snprintf(label.text, sizeof label.text, "%s.%s%u", name, is_hub ? "hub" : "node", n);
        is_taken = plan_find_router(plan, label.text, &unused);
    }
    return label;
}

/* A router's ends are eth1, eth2 and so on, in the order of its links. */
static void rename_interfaces(config_setting_t *root, const struct plan *plan, size_t router)
{
    VEC(config_setting_t *) entries = {0};
    VEC_EACH (const struct port, port, &plan->routers.at[router].ports)
        need_memory(
            VEC_ADD(&entries, compose_find_interface(root, plan_end_of(plan, *port)->interface)));
    for (size_t i = 0; i < entries.count; i++) {
        char name[32];
        snprintf(name, sizeof name, "eth%zu", i + 1);
        need_memory(
            config_setting_set_string(config_setting_get_member(entries.at[i], "name"), name));
    }
    VEC_FREE(&entries);
}

static bool has_key(const config_setting_t *setting, const char *key)
{
    VALUE_EACH (member, setting)
        if (has_key(member, key))
            return true;
    return config_setting_name(setting) && strcmp(config_setting_name(setting), key) == 0;
}

static void warn_of_limits(const struct plan_router *router, const config_setting_t *root)
{
    if (router->is_frr)
        complain("%s is an aslad at stage legacy in place of FRR", router->name);
    if (has_key(root, "key"))
        complain("the topology holds the authentication keys of %s", router->name);
    if (has_key(root, "key-file") || has_key(root, "spf-hook"))
        complain("%s names a key file or a hook: add binds for them", router->name);
}

static char *node_config(const struct labfile *lab, size_t router, bool *has_segments)
{
    const char *text = lab->files.at[router].aslad_conf;
    struct source *source = source_from_text("aslad.conf", text, strlen(text));
    config_t tree;
    config_setting_t *root = compose_copy(&tree, source);
    rename_interfaces(root, &lab->plan, router);
    *has_segments = config_lookup(&tree, "segment-routing") != NULL;
    if (lab->plan.routers.at[router].is_frr) {
        config_setting_remove(root, "migration");
        for (unsigned i = 0; i <= lab->plan.routers.at[router].ports.count; i++)
            config_setting_remove(config_setting_get_elem(config_lookup(&tree, "interfaces"), i),
                                  "migration");
    }
    warn_of_limits(&lab->plan.routers.at[router], root);
    char *renamed = compose_text(source, root);
    need_memory(renamed != NULL);
    config_destroy(&tree);
    source_free(source);
    return renamed;
}

/*
 * containerlab expands templates and variables in its file, and splits the command at quotes. What
 * would take part in any of that can only stand in a string, where aslad reads it back from \xNN.
 */
static void write_command(FILE *out, const char *config)
{
    bool in_string = false;
    const char *argument = config;
    fputs("      cmd: |-\n        aslad-node '\n        ", out);
    for (const char *at = config; *at; at++) {
        if (*at == '\n' && at - argument > LONGEST_ARGUMENT) {
            argument = at;
            fputs("' '", out);
        }
        if (*at == '\n')
            fputs("\n        ", out);
        else if (in_string && strchr("'${}", *at))
            fprintf(out, "\\x%02X", *at);
        else
            fputc(*at, out);
        in_string ^= *at == '"';
        if (*at == '\\')
            fputc(*++at, out);
    }
    fputs("'\n", out);
}

/* The management network's default route would beat one from IS-IS, and it has 253 addresses. */
static void begin_node(FILE *out, const char *name)
{
    fprintf(out,
            "    \"%s\":\n      kind: linux\n      image: " IMAGE "\n      network-mode: none\n",
            name);
}

static void write_addresses(FILE *out, const address_list *addresses, const char *interface)
{
    VEC_EACH (const struct prefix, address, addresses)
        fprintf(out, "        - ip address add %s dev %s\n", prefix_text(address).text, interface);
}

static void write_link_up(FILE *out, const char *interface, uint32_t mtu)
{
    if (mtu)
        fprintf(out, "        - ip link set %s mtu %u up\n", interface, mtu);
    else
        fprintf(out, "        - ip link set %s up\n", interface);
}

/* Each fails, and does no harm, on a kernel that lacks its kind of segment routing. */
static void write_sysctls(FILE *out, const char *interface)
{
    fprintf(out,
            "        - sh -c 'echo 1 >/proc/sys/net/mpls/conf/%s/input; echo 1 "
            ">/proc/sys/net/ipv6/conf/%s/seg6_enabled; true'\n",
            interface, interface);
}

static void write_router(FILE *out, const struct labfile *lab, size_t index)
{
    const struct plan_router *router = &lab->plan.routers.at[index];
    struct node_label label = label_of(&lab->plan, router->name, false);
    bool has_segments;
    char *config = node_config(lab, index, &has_segments);
    if (strcmp(label.text, router->name) != 0)
        complain("the node of %s is named %s: containerlab has a use for that name", router->name,
                 label.text);
    begin_node(out, label.text);
    write_command(out, config);
    fputs("      exec:\n", out);
    if (has_segments)
        fputs("        - sh -c 'echo 1048575 >/proc/sys/net/mpls/platform_labels; echo 1 "
              ">/proc/sys/net/ipv6/conf/all/seg6_enabled; true'\n",
              out);
    for (size_t i = 0; i <= router->ports.count; i++) {
        const struct plan_end *end = i ? plan_end_of(&lab->plan, router->ports.at[i - 1]) : NULL;
        char interface[32] = "lo";
        if (end)
            snprintf(interface, sizeof interface, "eth%zu", i);
        write_link_up(out, interface, end ? end->mtu : 0);
        write_addresses(out, end ? &end->addresses : &router->loopback, interface);
        if (has_segments)
            write_sysctls(out, interface);
    }
    free(config);
}

static bool needs_hub(const struct plan_link *link)
{
    return link->ends.count > 2 && !link->outside[0];
}

static void write_hub(FILE *out, const struct plan *plan, const struct plan_link *link)
{
    begin_node(out, label_of(plan, link->name, true).text);
    fputs("      cmd: sleep infinity\n      exec:\n        - ip link add hub type bridge\n", out);
    for (size_t i = 0; i < link->ends.count; i++)
        fprintf(out, "        - ip link set eth%zu master hub mtu %u up\n", i + 1,
                link->ends.at[i].mtu);
    write_link_up(out, "hub", 0);
}

/* `used` counts each router's interfaces so far. */
static void write_link(FILE *out, const struct plan *plan, const struct plan_link *link,
                       uint32_t *used)
{
    if (link->latency)
        complain("the latency of %s is left out: set it with containerlab tools netem", link->name);
    for (size_t i = 0; i < link->ends.count; i++) {
        size_t router = link->ends.at[i].router;
        struct node_label label = label_of(plan, plan->routers.at[router].name, false);
        const char *name = label.text;
        uint32_t number = ++used[router];
        if (link->outside[0])
            fprintf(out,
                    "    - type: macvlan\n      endpoint: { node: \"%s\", interface: eth%u }\n"
                    "      host-interface: \"%s\"\n      mode: bridge\n",
                    name, number, link->outside);
        else if (needs_hub(link))
            fprintf(out, "    - endpoints: [\"%s:eth%u\", \"%s:eth%zu\"]\n", name, number,
                    label_of(plan, link->name, true).text, i + 1);
        else
            fprintf(out, i == 0 ? "    - endpoints: [\"%s:eth%u\"," : " \"%s:eth%u\"]\n", name,
                    number);
    }
}

static void write_topology(FILE *out, const struct labfile *lab, const char *name)
{
    const struct plan *plan = &lab->plan;
    fprintf(out, "name: \"%s\"\ntopology:\n  nodes:\n", name);
    for (size_t router = 0; router < plan->routers.count; router++)
        write_router(out, lab, router);
    VEC_EACH (const struct plan_link, link, &plan->links)
        if (needs_hub(link))
            write_hub(out, plan, link);
    if (plan->links.count)
        fputs("  links:\n", out);
    uint32_t used[PLAN_MAX_ROUTERS] = {0};
    VEC_EACH (const struct plan_link, link, &plan->links)
        write_link(out, plan, link, used);
}

static bool read_lab(const struct query *query, struct labfile *lab, char *name)
{
    if (containerlab_reads_lab_file(query->options)) {
        lab_name_from_file(name, query->options->files[0]);
        return export_takes_whole_network(query) &&
               (!query_has(query, WITH(LEVEL)) ||
                REFUSE("--level narrows a database, not a lab file")) &&
               labfile_read(lab, query->options->files[0]);
    }
    char *text;
    bool read = twin_load(query, lab, &text);
    if (read) /* the heading, from its second line, lists the differences */
        fwrite(strchr(text, '\n') + 1, 1, (size_t)(strstr(text, "\n\n") - strchr(text, '\n')),
               query->report->out);
    free(text);
    return read;
}

enum outcome export_containerlab(const struct query *query)
{
    struct labfile lab = {0};
    char name[LAB_NAME_SIZE] = "twin";
    bool read = read_lab(query, &lab, name);
    if (read) {
        fputs("# Build the image with \"make image\" in aslad's build folder, and then run:\n"
              "#   docker load --input aslad-image.tar\n"
              "#   containerlab deploy --topo FILE\n",
              query->report->out);
        write_topology(query->report->out, &lab, name);
    }
    labfile_free(&lab);
    return read ? OUTCOME_DONE : OUTCOME_ERROR;
}
