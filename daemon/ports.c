#include "daemon/ports.h"

#include "daemon/log.h"
#include "lib/wire/frame.h"

#include <errno.h>
#include <linux/if_packet.h>
#include <sys/socket.h>

bool ports_open(struct ports *ports, int fd)
{
    *ports = (struct ports){.fd = fd};
    if (transmit_open(&ports->transmitter, fd))
        return true;
    log_line(LOG_LEVEL_ERROR, "out of memory");
    return false;
}

void ports_close(struct ports *ports)
{
    transmit_close(&ports->transmitter);
    VEC_FREE(&ports->ports);
}

static int compare_ports(const void *left, const void *right)
{
    const struct port *a = left;
    const struct port *b = right;
    return ORDER_OF(a->outlet.ifindex, b->outlet.ifindex);
}

static struct port *find_port(const struct ports *ports, uint32_t ifindex)
{
    struct port key;
    key.outlet.ifindex = ifindex;
    return VEC_FIND(&ports->ports, &key, compare_ports);
}

static void set_membership(const struct ports *ports, const struct outlet *outlet, int option)
{
    static const uint64_t groups[] = {MAC_ALL_ROUTERS, MAC_ALL_LEVEL_1, MAC_ALL_LEVEL_2};
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        struct packet_mreq request = {(int)outlet->ifindex, PACKET_MR_MULTICAST,
                                      .mr_alen = MAC_LENGTH};
        struct writer address = writer_of(request.mr_address, MAC_LENGTH);
        write_number(&address, groups[i], MAC_LENGTH);
        if (setsockopt(ports->fd, SOL_PACKET, option, &request, sizeof request) != 0 &&
            option == PACKET_ADD_MEMBERSHIP && errno != ENODEV)
            log_line(LOG_LEVEL_WARNING, "%s: cannot join %s: %s", outlet->name,
                     mac_text(groups[i]).text, strerror(errno));
    }
}

/* Joining twice does no harm, whereas leaving first would lose hellos. */
void ports_doubt(struct ports *ports, uint32_t ifindex)
{
    VEC_EACH (struct port, port, &ports->ports)
        if (ifindex == 0 || port->outlet.ifindex == ifindex)
            port->is_joined = false;
}

/* Takes over what is known of the interface from its earlier port. */
static struct port port_for(struct ports *ports, const struct circuit *circuit)
{
    struct port port = {.outlet.ifindex = circuit->state.ifindex};
    struct port *earlier = find_port(ports, circuit->state.ifindex);
    if (earlier) {
        port = *earlier;
        earlier->joins = 0;
    }
    port.outlet.tunnel = circuit->state.tunnel;
    memcpy(port.outlet.name, circuit->settings->name, sizeof port.outlet.name);
    if (!port.is_joined && circuit->state.ethernet) {
        set_membership(ports, &port.outlet, PACKET_ADD_MEMBERSHIP);
        port.joins++;
        port.is_joined = true;
    }
    return port;
}

/* A listener that has given way comes back with no news of its interfaces, so it keeps them. */
static bool needs_port(const struct router *router, const struct circuit *circuit)
{
    return circuit->active ||
           (router->retreat.has_left && circuit->state.up && !circuit->settings->passive);
}

bool ports_follow(struct ports *ports, const struct router *router)
{
    struct ports fresh = {ports->fd, .transmitter = ports->transmitter};
    if (!VEC_RESERVE(&fresh.ports, router->circuits.count))
        return false;
    VEC_EACH (const struct circuit, circuit, &router->circuits)
        if (needs_port(router, circuit))
            fresh.ports.at[fresh.ports.count++] = port_for(ports, circuit);
    VEC_SORT(&fresh.ports, compare_ports);
    VEC_EACH (struct port, port, &ports->ports)
        for (; port->joins; port->joins--)
            set_membership(ports, &port->outlet, PACKET_DROP_MEMBERSHIP);
    VEC_FREE(&ports->ports);
    *ports = fresh;
    return true;
}

bool ports_send(struct ports *ports, uint32_t ifindex, struct reader frame)
{
    struct port *port = find_port(ports, ifindex);
    return port && transmit(&ports->transmitter, &port->outlet, frame);
}

const char *ports_problem(const struct ports *ports, uint32_t ifindex)
{
    const struct port *port = find_port(ports, ifindex);
    return port && outlet_is_stopped(&port->outlet) ? port->outlet.obstacle : NULL;
}
