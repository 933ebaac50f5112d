/*
 * Nothing is bound into the containers: a node's configuration is the argument of its command, and
 * its addresses are added by `exec`, once containerlab has made the links. A LAN is a node with a
 * bridge in it, since containerlab's own bridges must exist on the host beforehand.
 */
#include "cli/export/containerlab.h"

#include "cli/export/twin/twin.h"
#include "cli/lab/file/compose.h"
#include "cli/lab/file/labfile.h"
#include "common/config/tree.h"
#include "common/config/value.h"

#define IMAGE "localhost/aslad:latest"

enum {
    LONGEST_ARGUMENT = 32 << 10 /* Linux takes 128 KiB */
};

struct hub_name {
    char text[LINK_NAME_SIZE + 16];
};

/* A router's ends in the order of its links: the first is eth1, as eth0 is for management. */
typedef VEC(const struct plan_end *) end_list;

bool containerlab_reads_lab_file(const struct options *options)
{
    const char *format = options->text[OPTION_FORMAT];
    return format && strcasecmp(format, "containerlab") == 0 && options->file_count == 1 &&
           labfile_is_one(options->files[0]);
}

static end_list ends_of(const struct plan *plan, size_t router)
{
    end_list ends = {0};
    VEC_EACH (const struct plan_link, link, &plan->links)
        VEC_EACH (const struct plan_end, end, &link->ends)
            need_memory(end->router != router || VEC_ADD(&ends, end));
    return ends;
}

static void rename_interfaces(config_setting_t *root, const end_list *ends)
{
    VEC(config_setting_t *) entries = {0};
    VEC_EACH (const struct plan_end *, end, ends)
        need_memory(VEC_ADD(&entries, compose_find_interface(root, (*end)->interface)));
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

static char *node_config(const struct labfile *lab, size_t router, const end_list *ends)
{
    const char *text = lab->files.at[router].aslad_conf;
    struct source *source = source_from_text("aslad.conf", text, strlen(text));
    need_memory(source != NULL);
    config_t tree;
    config_init(&tree);
    config_setting_t *root = config_root_setting(&tree);
    need_memory(tree_merge(root, source_root(source), NULL));
    rename_interfaces(root, ends);
    if (lab->plan.routers.at[router].is_frr) {
        config_setting_remove(root, "migration");
        for (unsigned i = 0; i <= ends->count; i++)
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

static void begin_node(FILE *out, const char *name)
{
    fprintf(out, "    \"%s\":\n      kind: linux\n      image: " IMAGE "\n", name);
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

static void write_router(FILE *out, const struct labfile *lab, size_t router)
{
    end_list ends = ends_of(&lab->plan, router);
    char *config = node_config(lab, router, &ends);
    begin_node(out, lab->plan.routers.at[router].name);
    write_command(out, config);
    fputs("      exec:\n", out);
    write_link_up(out, "lo", 0);
    write_addresses(out, &lab->plan.routers.at[router].loopback, "lo");
    for (size_t i = 0; i < ends.count; i++) {
        char interface[32];
        snprintf(interface, sizeof interface, "eth%zu", i + 1);
        write_link_up(out, interface, ends.at[i]->mtu);
        write_addresses(out, &ends.at[i]->addresses, interface);
    }
    free(config);
    VEC_FREE(&ends);
}

static struct hub_name hub_name(const struct plan *plan, const struct plan_link *link)
{
    struct hub_name name;
    size_t unused;
    snprintf(name.text, sizeof name.text, "%s", link->name);
    for (uint32_t n = 1; plan_find_router(plan, name.text, &unused); n++)
        snprintf(name.text, sizeof name.text, "%s.hub%u", link->name, n);
    return name;
}

static void write_hub(FILE *out, const struct plan *plan, const struct plan_link *link)
{
    begin_node(out, hub_name(plan, link).text);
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
    for (size_t i = 0; i < link->ends.count; i++) {
        size_t router = link->ends.at[i].router;
        const char *name = plan->routers.at[router].name;
        uint32_t number = ++used[router];
        if (link->outside[0])
            fprintf(out,
                    "    - type: macvlan\n      endpoint: { node: \"%s\", interface: eth%u }\n"
                    "      host-interface: \"%s\"\n      mode: bridge\n",
                    name, number, link->outside);
        else if (plan_link_is_bridged(link))
            fprintf(out, "    - endpoints: [\"%s:eth%u\", \"%s:eth%zu\"]\n", name, number,
                    hub_name(plan, link).text, i + 1);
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
        if (plan_link_is_bridged(link))
            write_hub(out, plan, link);
    if (plan->links.count)
        fputs("  links:\n", out);
    uint32_t used[PLAN_MAX_ROUTERS] = {0};
    VEC_EACH (const struct plan_link, link, &plan->links)
        write_link(out, plan, link, used);
}

static bool read_lab(const struct query *query, struct labfile *lab, char *name)
{
    if (!export_takes_whole_network(query))
        return false;
    if (containerlab_reads_lab_file(query->options)) {
        lab_name_from_file(name, query->options->files[0]);
        return (!query_has(query, WITH(LEVEL)) ||
                REFUSE("--level narrows a database, not a lab file")) &&
               labfile_read(lab, query->options->files[0]);
    }
    char *text = twin_text(query);
    bool read = text && labfile_read_text(lab, "twin", text);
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
              "#   containerlab deploy --topo FILE\n",
              query->report->out);
        write_topology(query->report->out, &lab, name);
    }
    labfile_free(&lab);
    return read ? OUTCOME_DONE : OUTCOME_ERROR;
}
