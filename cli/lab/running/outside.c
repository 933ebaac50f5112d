#include "cli/lab/running/outside.h"

#include "cli/lab/running/network.h"
#include "cli/lab/running/process.h"

#include <fcntl.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <netlink/route/addr.h>
#include <poll.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <unistd.h>

#define KEEPER_LOCK LAB_FOLDER "/keeper"

/* The socket keeps the router's namespace, so that the macvlan can be removed at a known time. */
struct macvlan {
    struct nl_sock *netlink;
    int index;
};

struct keeper {
    struct nl_sock *host;
    struct nl_cache *addresses; /* the host's, as they were */
    VEC(struct macvlan) macvlans;
    VEC(int) raised; /* the interfaces that were down */
};

static bool fit_link(struct plan_link *link, struct rtnl_link *lower)
{
    if (rtnl_link_get_arptype(lower) != ARPHRD_ETHER)
        return REFUSE("outside interface %s is not Ethernet", link->outside);
    if (rtnl_link_get_master(lower))
        return REFUSE(
            "outside interface %s is a port of a bridge, bond or VRF; name one that is not",
            link->outside);
    /* Another lab on the same wire numbers its links and ends as this one does. */
    uint16_t salt;
    if (getrandom(&salt, sizeof salt, 0) != sizeof salt)
        return REFUSE_ERRNO("cannot choose MAC addresses");
    uint32_t mtu = rtnl_link_get_mtu(lower);
    VEC_EACH (struct plan_end, end, &link->ends) {
        if (end->mtu > mtu)
            return REFUSE("link %s has mtu %u, but outside interface %s only %u", link->name,
                          end->mtu, link->outside, mtu);
        end->mtu = end->mtu ? end->mtu : mtu;
        end->mac |= (uint64_t)salt << 24;
    }
    return true;
}

bool outside_prepare(struct plan *plan, struct nl_sock *host)
{
    VEC_EACH (struct plan_link, link, &plan->links) {
        if (!link->outside[0])
            continue;
        if (geteuid() != 0)
            return REFUSE("link %s ends on the host's %s, which needs root", link->name,
                          link->outside);
        struct rtnl_link *lower = NULL;
        bool fits = rtnl_link_get_kernel(host, 0, link->outside, &lower) >= 0
                        ? fit_link(link, lower)
                        : REFUSE("link %s ends on %s, but the host has no such interface",
                                 link->name, link->outside);
        rtnl_link_put(lower);
        if (!fits)
            return false;
    }
    return true;
}

static bool take_link(struct keeper *keeper, const struct lab *lab, size_t link)
{
    const struct plan_link *at = &lab->plan.links.at[link];
    for (size_t end = 0; end < at->ends.count; end++) {
        struct macvlan macvlan = {netlink_open_router(lab, at->ends.at[end].router),
                                  network_end_index(link, end)};
        if (!macvlan.netlink)
            return false;
        need_memory(VEC_ADD(&keeper->macvlans, macvlan));
    }
    struct rtnl_link *lower = NULL;
    if (!netlink_succeeded(rtnl_link_get_kernel(keeper->host, 0, at->outside, &lower), "find",
                           at->outside))
        return false;
    int index = rtnl_link_get_ifindex(lower);
    bool is_up = rtnl_link_get_flags(lower) & IFF_UP;
    rtnl_link_put(lower);
    return is_up || (VEC_ADD(&keeper->raised, index) &&
                     netlink_set_up(keeper->host, index, at->outside, true));
}

/* Linux drops an interface's IPv6 addresses when it goes down. */
static void lower_again(const struct keeper *keeper, int index)
{
    netlink_set_up(keeper->host, index, "an outside interface", false);
    for (struct nl_object *at = nl_cache_get_first(keeper->addresses); at;
         at = nl_cache_get_next(at)) {
        struct rtnl_addr *address = (struct rtnl_addr *)at;
        if (rtnl_addr_get_ifindex(address) == index && rtnl_addr_get_family(address) == AF_INET6)
            rtnl_addr_add(keeper->host, address, 0);
    }
}

static void give_back(struct keeper *keeper)
{
    VEC_EACH (const struct macvlan, macvlan, &keeper->macvlans) {
        netlink_delete(macvlan->netlink, macvlan->index);
        nl_socket_free(macvlan->netlink);
    }
    VEC_EACH (const int, index, &keeper->raised)
        lower_again(keeper, *index);
    VEC_FREE(&keeper->macvlans);
    VEC_FREE(&keeper->raised);
}

/* Sends an octet through `ready` once the interfaces are up. */
static void keep(const struct lab *lab, struct nl_sock *host, int ready)
{
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    prctl(PR_SET_NAME, "aslactl-outside");
    setsid();
    struct keeper keeper = {.host = host};
    struct pollfd supervisor = {(int)syscall(SYS_pidfd_open, lab->supervisor, 0), POLLIN, 0};
    int lock = open(lab_path(lab, KEEPER_LOCK).text, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    bool taken = ((supervisor.fd >= 0 && lock >= 0 && flock(lock, LOCK_EX) == 0) ||
                  REFUSE_ERRNO("cannot watch lab %s", lab->name)) &&
                 netlink_succeeded(rtnl_addr_alloc_cache(host, &keeper.addresses), "read",
                                   "the host's addresses");
    for (size_t link = 0; taken && link < lab->plan.links.count; link++)
        taken = !lab->plan.links.at[link].outside[0] || take_link(&keeper, lab, link);
    VEC(int) kept = {0};
    taken = taken && VEC_ADD(&kept, supervisor.fd) && VEC_ADD(&kept, lock) &&
            VEC_ADD(&kept, nl_socket_get_fd(host));
    VEC_EACH (const struct macvlan, macvlan, &keeper.macvlans)
        taken = taken && VEC_ADD(&kept, nl_socket_get_fd(macvlan->netlink));
    if (taken && chdir("/") == 0 && write(ready, "", 1) == 1) {
        process_leave_caller(kept.at, kept.count);
        while (poll(&supervisor, 1, -1) < 0)
            continue;
    }
    VEC_FREE(&kept);
    give_back(&keeper);
}

bool outside_start_keeper(const struct lab *lab, struct nl_sock *host)
{
    int ready[2];
    if (pipe2(ready, O_CLOEXEC) != 0)
        return REFUSE_ERRNO("cannot take the outside interfaces");
    fflush(NULL);
    pid_t child = fork();
    if (child == 0) {
        keep(lab, host, ready[1]);
        _exit(OUTCOME_DONE);
    }
    if (child < 0)
        complain_of_errno("cannot take the outside interfaces");
    close(ready[1]);
    char octet;
    bool started = read(ready[0], &octet, 1) == 1;
    close(ready[0]);
    return started;
}

int outside_watch_keeper(const struct lab *lab)
{
    return open(lab_path(lab, KEEPER_LOCK).text, O_RDONLY | O_CLOEXEC);
}

void outside_await_keeper(int watch)
{
    if (watch < 0)
        return;
    flock(watch, LOCK_SH);
    close(watch);
}
