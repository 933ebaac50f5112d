#include "cli/lab/converge/expect.h"

#include "cli/lab/running/network.h"
#include "cli/lab/running/router.h"

#include <stdarg.h>
#include <string.h>

struct member {
    struct config *config;
    bool running;
    bool has_twin; /* another router has its system ID */
};

/* One end of a link, with all that decides its adjacencies. */
struct side {
    const char *name;
    const struct member *member;
    const struct settings *router;
    const struct interface_settings *interface;
    const struct plan_end *end;
    struct port_state port;
    unsigned levels; /* none if it sends no hellos */
};

PRINTF_LIKE(2, 3) static void note(struct expectations *expected, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    need_memory(vasprintf(&text, format, arguments) >= 0 && VEC_ADD(&expected->notes, text));
    va_end(arguments);
}

static bool accepts(const keychain *receiver, const keychain *sender)
{
    const struct auth_key *used = sender->count ? sender->at : NULL;
    VEC_EACH (const struct auth_key, key, receiver)
        if (used && key->algorithm == used->algorithm && key->id == used->id &&
            key->length == used->length && memcmp(key->secret, used->secret, key->length) == 0)
            return true;
    return receiver->count == 0;
}

static bool keys_agree(const keychain *a, const keychain *b)
{
    return accepts(a, b) && accepts(b, a);
}

static bool share_area(const struct settings *a, const struct settings *b)
{
    for (size_t i = 0; i < a->area_count; i++)
        for (size_t j = 0; j < b->area_count; j++)
            if (area_equal(&a->areas[i], &b->areas[j]))
                return true;
    return false;
}

static bool runs(const struct side *side, enum family family)
{
    return side->end->families[family] &&
           (family == FAMILY_IPV4 ? side->interface->ipv4
                                  : side->interface->ipv6 && side->router->ipv6);
}

static bool lsps_fit(const struct side *side)
{
    enum {
        LLC_LENGTH = 3
    };
    return side->port.mtu >= side->router->lsp_size + LLC_LENGTH;
}

/* RFC 3787 10: on a LAN, a router with a subnet wants its neighbours in one. */
static bool accepts_subnet(const struct side *own, const struct side *other)
{
    if (!first_address_of(&own->end->addresses, FAMILY_IPV4) || !runs(own, FAMILY_IPV4) ||
        !runs(other, FAMILY_IPV4))
        return true;
    VEC_EACH (const struct prefix, subnet, &own->end->addresses) {
        VEC_EACH (const struct prefix, address, &other->end->addresses) {
            struct prefix host = address_of(address->family, address->octets);
            if (host.family == FAMILY_IPV4 && prefix_contains(subnet, &host))
                return true;
        }
    }
    return false;
}

/* What keeps two live ends apart for certain, or NULL. `levels` are those that they can share. */
static const char *barrier(const struct side *a, const struct side *b, unsigned levels)
{
    if (!(a->levels & b->levels))
        return "they share no level";
    if (!levels)
        return "level 1 needs a common area";
    if (!keys_agree(&a->interface->hello_keys, &b->interface->hello_keys))
        return "their hello keys differ";
    return a->interface->network != b->interface->network ? "their network types differ" : NULL;
}

/* What keeps them apart or not, by the make of router and by what came before; or NULL. */
static const char *mismatch(const struct side *a, const struct side *b)
{
    if (a->router->system == b->router->system)
        return "they have the same system ID";
    if (a->port.mtu != b->port.mtu && (a->interface->hello_padding || b->interface->hello_padding))
        return "their MTUs differ";
    if (a->interface->network == NETWORK_BROADCAST &&
        !(accepts_subnet(a, b) && accepts_subnet(b, a)))
        return "they share no subnet";
    if (!lsps_fit(a) || !lsps_fit(b))
        return "the MTU is too small for lsp-size";
    if (!(runs(a, FAMILY_IPV4) && runs(b, FAMILY_IPV4)) &&
        !(runs(a, FAMILY_IPV6) && runs(b, FAMILY_IPV6)))
        return "they share no address family";
    if (!(runs(a, FAMILY_IPV4) && runs(b, FAMILY_IPV4)) &&
        a->router->multi_topology != b->router->multi_topology)
        return "they share no topology";
    return NULL;
}

static void expect_pair(struct expectations *expected, const struct plan *plan, size_t link,
                        const struct side *sides, size_t first, size_t second)
{
    const struct side *a = &sides[first], *b = &sides[second];
    bool live = a->levels && b->levels;
    unsigned levels = a->levels & b->levels;
    if (!share_area(a->router, b->router))
        levels &= LEVEL_2;
    const char *doubt = live ? barrier(a, b, levels) : NULL;
    if (doubt)
        levels = LEVEL_NONE;
    else if (live)
        doubt = mismatch(a, b);
    if (doubt)
        note(expected, "no adjacency is expected between %s and %s on %s: %s", a->name, b->name,
             plan->links.at[link].name, doubt);
    for (enum levels level = LEVEL_1; level <= LEVEL_2; level++) {
        bool same_keys = keys_agree(&a->router->keys[level - 1], &b->router->keys[level - 1]);
        struct expectation pair = {link,
                                   {first, second},
                                   level,
                                   EXPECT_DOWN,
                                   same_keys && !a->member->has_twin && !b->member->has_twin,
                                   live && a->interface->bfd.interval &&
                                       b->interface->bfd.interval};
        if (levels & level)
            pair.adjacency = doubt ? EXPECT_NOTHING : EXPECT_UP;
        if (pair.adjacency == EXPECT_UP && !same_keys)
            note(expected, "the level-%d databases of %s and %s cannot agree: their keys differ",
                 level, a->name, b->name);
        need_memory(VEC_ADD(&expected->pairs, pair));
    }
}

static bool describe_side(struct side *side, const struct lab *lab, const struct member *members,
                          size_t link, size_t end)
{
    const struct plan_end *at = &lab->plan.links.at[link].ends.at[end];
    const struct member *member = &members[at->router];
    *side = (struct side){.name = lab->plan.routers.at[at->router].name,
                          .member = member,
                          .router = &member->config->router,
                          .end = at};
    if (!network_read_end(lab, link, end, &side->port))
        return false;
    side->interface = interface_named(side->router, at->interface);
    bool connected = side->port.up && !side->port.silent &&
                     (side->port.carrier || !lab->plan.links.at[link].outside[0]);
    if (member->running && connected && side->interface && !side->interface->passive)
        side->levels =
            side->router->levels & (side->interface->levels ? side->interface->levels : LEVEL_1_2);
    return true;
}

static bool expect_link(struct expectations *expected, const struct lab *lab,
                        const struct member *members, size_t link)
{
    struct side sides[PLAN_MAX_ENDS];
    size_t count = lab->plan.links.at[link].ends.count;
    for (size_t end = 0; end < count; end++)
        if (!describe_side(&sides[end], lab, members, link, end))
            return false;
    if (lab->plan.links.at[link].outside[0])
        note(expected, "routers beyond %s are not waited for", lab->plan.links.at[link].outside);
    for (size_t first = 0; first < count; first++)
        for (size_t second = first + 1; second < count; second++)
            expect_pair(expected, &lab->plan, link, sides, first, second);
    return true;
}

static void find_twins(struct expectations *expected, const struct plan *plan,
                       struct member *members)
{
    for (size_t i = 0; i < plan->routers.count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (!members[i].running || !members[j].running ||
                members[i].config->router.system != members[j].config->router.system)
                continue;
            members[i].has_twin = members[j].has_twin = true;
            note(expected, "the databases cannot agree: %s and %s have the same system ID",
                 plan->routers.at[j].name, plan->routers.at[i].name);
            break;
        }
    }
}

bool expectations_work_out(struct expectations *expected, const struct lab *lab)
{
    *expected = (struct expectations){0};
    size_t count = lab->plan.routers.count;
    struct member *members = calloc(count, sizeof *members);
    need_memory(members != NULL);
    bool done = true;
    for (size_t router = 0; done && router < count; router++) {
        bool file_is_bad;
        members[router].config = router_working_config(lab, router, &file_is_bad);
        if (file_is_bad)
            note(expected,
                 "the aslad.conf of %s has errors; it is judged by the settings that the lab last "
                 "gave it",
                 lab->plan.routers.at[router].name);
        members[router].running = router_state(lab, router) == ROUTER_RUNNING;
        done = members[router].config && !lab_is_late(lab);
    }
    if (done)
        find_twins(expected, &lab->plan, members);
    for (size_t link = 0; done && link < lab->plan.links.count; link++)
        done = !lab_is_late(lab) && expect_link(expected, lab, members, link);
    for (size_t router = 0; router < count; router++)
        config_free(members[router].config);
    free(members);
    return done;
}

unsigned expectations_levels(const struct expectations *expected, size_t link, size_t end)
{
    unsigned levels = LEVEL_NONE;
    VEC_EACH (const struct expectation, pair, &expected->pairs)
        if (pair->link == link && (pair->ends[0] == end || pair->ends[1] == end) &&
            pair->adjacency != EXPECT_DOWN)
            levels |= pair->level;
    return levels;
}

void expectations_free(struct expectations *expected)
{
    VEC_EACH (char *, text, &expected->notes)
        free(*text);
    VEC_FREE(&expected->notes);
    VEC_FREE(&expected->pairs);
}
