#include "cli/core/router_settings.h"

#include "cli/base/complain.h"
#include "cli/base/json.h"
#include "common/config/print.h"

#include <glob.h>

/* Only what decides how links are advertised, and so no key file. */
static json_t *link_settings(json_t *settings)
{
    static const char *const keys[] = {"net",        "level",     "ipv6",      "admin-group-names",
                                       "multi-part", "migration", "interfaces"};
    json_t *kept = json_object();
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        json_object_set(kept, keys[i], json_object_get(settings, keys[i]));
    json_t *interfaces = json_object_get(kept, "interfaces");
    for (size_t i = 0; i < json_array_size(interfaces); i++)
        json_object_del(json_array_get(interfaces, i), "authentication");
    return kept;
}

static void ask(known_router_vec *known, const char *socket)
{
    struct control_client client;
    json_t *status = control_ask(&client, socket, "status");
    json_t *settings = status ? control_ask(&client, socket, "config") : NULL;
    json_t *kept = settings ? link_settings(settings) : NULL;
    struct config *config = kept ? config_from_json(kept) : NULL;
    if (config)
        need_memory(VEC_ADD(known, (struct known_router){node_of(config->router.system, 0), config,
                                                         json_incref(status)}));
    json_decref(kept);
    json_decref(settings);
    json_decref(status);
}

void known_routers_fetch(known_router_vec *known, const struct data_source *source)
{
    glob_t sockets = {0};
    *known = (known_router_vec){0};
    if (source->lab_sockets && glob(source->lab_sockets, GLOB_NOSORT, NULL, &sockets) == 0)
        for (size_t i = 0; i < sockets.gl_pathc; i++)
            ask(known, sockets.gl_pathv[i]);
    else if (source->status)
        ask(known, source->socket);
    globfree(&sockets);
    VEC_SORT(known, compare_u64);
}

void known_routers_free(known_router_vec *known)
{
    VEC_EACH (struct known_router, router, known) {
        config_free(router->config);
        json_decref(router->status);
    }
    VEC_FREE(known);
}

const struct known_router *known_router_find(const known_router_vec *known, node_id node)
{
    return VEC_FIND(known, &node, compare_u64);
}

/* An address can be borrowed, and the link then has a number, which is the interface's index. */
static bool has_identifier(json_t *interface, const struct link_ids *ids)
{
    if (link_ids_has(ids, LINK_ID_NUMBERS)) {
        struct reader numbers = link_ids_get(ids, LINK_ID_NUMBERS);
        return read_number(&numbers, 4) == (uint64_t)number_at(interface, "index");
    }
    struct prefix local = link_ids_address(
        ids, link_ids_has(ids, LINK_ID_LOCAL_IPV4) ? LINK_ID_LOCAL_IPV4 : LINK_ID_LOCAL_IPV6);
    struct id_text wanted = address_text(&local);
    size_t length = strlen(wanted.text);
    json_t *addresses = json_object_get(interface, "addresses");
    for (size_t i = 0; i < json_array_size(addresses); i++) {
        const char *text = json_string_value(json_array_get(addresses, i));
        if (text && strncmp(text, wanted.text, length) == 0 && text[length] == '/')
            return true;
    }
    return false;
}

static const struct interface_settings *find_interface(const struct known_router *router,
                                                       const struct link *link)
{
    json_t *rows = json_object_get(router->status, "interfaces");
    const char *name = NULL;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        json_t *row = json_array_get(rows, i);
        bool may_have_link = link->kind == LINK_INTER_AS || number_at(row, "neighbors") > 0;
        if (!may_have_link || !has_identifier(row, &link->ids))
            continue;
        if (name)
            return NULL;
        name = text_at(row, text_at(row, "pattern")[0] ? "pattern" : "name");
    }
    VEC_EACH (const struct interface_settings, interface, &router->config->router.interfaces)
        if (name && strcmp(interface->name, name) == 0)
            return interface;
    return NULL;
}

bool origin_of_link(const struct known_router *router, const struct link *link,
                    struct link_origin *origin)
{
    const struct interface_settings *interface = find_interface(router, link);
    if (!interface)
        return false;
    const struct settings *settings = &router->config->router;
    *origin = (struct link_origin){link->kind == LINK_BUNDLE_MEMBER ? NULL : &interface->te,
                                   &settings->migration, &interface->migration,
                                   &interface->inter_as, settings->multi_part};
    VEC_EACH (const struct bundle_member, member, &interface->members)
        if (!origin->te && member->id == link->member)
            origin->te = &member->te;
    return origin->te != NULL;
}
