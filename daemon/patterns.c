#include "daemon/patterns.h"

#include "daemon/kernel_link.h"

#include <linux/if.h>

struct match {
    size_t entry; /* of the written interfaces */
    char name[INTERFACE_NAME_SIZE];
};

struct search {
    const struct settings *written;
    VEC(struct match) matches;
    bool failed;
};

bool settings_have_patterns(const struct settings *settings)
{
    VEC_EACH (const struct interface_settings, interface, &settings->interfaces)
        if (name_is_pattern(interface->name))
            return true;
    return false;
}

static void take_link(void *context, struct nlmsghdr *message)
{
    struct search *search = context;
    struct match match = {SIZE_MAX, ""};
    search->failed |= netlink_error(message) != 0;
    const struct nlattr *name =
        message->nlmsg_type == RTM_NEWLINK
            ? nlmsg_find_attr(message, sizeof(struct ifinfomsg), IFLA_IFNAME)
            : NULL;
    if (!name)
        return;
    nla_strlcpy(match.name, name, sizeof match.name);
    for (size_t i = search->written->interfaces.count; i-- > 0;) {
        const char *written = search->written->interfaces.at[i].name;
        if (!kernel_link_is_named(message, written))
            continue;
        if (!name_is_pattern(written))
            return;
        match.entry = i;
    }
    search->failed |= match.entry != SIZE_MAX && !VEC_ADD(&search->matches, match);
}

static int compare_matches(const void *left, const void *right)
{
    const struct match *a = left;
    const struct match *b = right;
    return a->entry != b->entry ? ORDER_OF(a->entry, b->entry) : strverscmp(a->name, b->name);
}

static bool find_matches(struct nl_sock *socket, struct search *search)
{
    struct ifinfomsg header = {0};
    struct nl_msg *request = netlink_request(RTM_GETLINK, NLM_F_DUMP, &header, sizeof header);
    bool is_sent = request && nla_put_u32(request, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS) == 0 &&
                   netlink_send(socket, request);
    enum netlink_progress progress = is_sent ? NETLINK_MORE : NETLINK_FAILED;
    nlmsg_free(request);
    while (progress == NETLINK_MORE)
        progress = netlink_read(socket, take_link, search);
    VEC_SORT(&search->matches, compare_matches);
    return progress == NETLINK_FINISHED && !search->failed;
}

static bool takes_pseudonode(const struct interface_settings *interface)
{
    return !interface->passive && interface->network == NETWORK_BROADCAST;
}

/* Exact names keep their room. */
static void fill(struct settings *expansion, const struct search *search, size_t *left_out)
{
    size_t room = MAX_INTERFACES;
    size_t lan_room = MAX_BROADCAST_INTERFACES;
    const struct interface_settings *first = search->written->interfaces.at;
    VEC_EACH (const struct interface_settings, entry, &search->written->interfaces) {
        room -= !name_is_pattern(entry->name);
        lan_room -= !name_is_pattern(entry->name) && takes_pseudonode(entry);
    }
    size_t next = 0;
    VEC_EACH (const struct interface_settings, entry, &search->written->interfaces) {
        if (!name_is_pattern(entry->name))
            expansion->interfaces.at[expansion->interfaces.count++] = *entry;
        for (; next < search->matches.count && first + search->matches.at[next].entry == entry;
             next++) {
            if (room == 0 || (takes_pseudonode(entry) && lan_room == 0)) {
                (*left_out)++;
                continue;
            }
            struct interface_settings *made =
                &expansion->interfaces.at[expansion->interfaces.count++];
            *made = *entry;
            made->pattern = entry->name;
            memcpy(made->name, search->matches.at[next].name, INTERFACE_NAME_SIZE);
            room--;
            lan_room -= takes_pseudonode(entry);
        }
    }
}

struct settings *patterns_expand(struct nl_sock *socket, const struct settings *written,
                                 size_t *left_out)
{
    struct search search = {.written = written};
    struct settings *expansion = find_matches(socket, &search) ? malloc(sizeof *expansion) : NULL;
    *left_out = 0;
    if (expansion) {
        *expansion = *written;
        memset(&expansion->interfaces, 0, sizeof expansion->interfaces);
    }
    if (expansion &&
        VEC_RESERVE(&expansion->interfaces, MIN_OF(written->interfaces.count + search.matches.count,
                                                   (size_t)MAX_INTERFACES))) {
        fill(expansion, &search, left_out);
    } else {
        free(expansion);
        expansion = NULL;
    }
    VEC_FREE(&search.matches);
    return expansion;
}

void expansion_free(struct settings *expansion)
{
    if (expansion)
        VEC_FREE(&expansion->interfaces);
    free(expansion);
}
