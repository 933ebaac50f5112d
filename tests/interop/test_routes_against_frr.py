"""FRR as the judge of routes: the same database goes into aslad and into FRR.

ASLAD_FRR_SEEDS is the number of random databases for each kind of root; the default is 3.
DEPARTURES names each case in which FRR, 8.4 and 10 alike, is wrong by an RFC.
"""

import contextlib
import copy
import json
import os
import threading

import pytest

from lab import wait_for
from random_database import (CONTESTED, DIS, LEFT, MAX_LINK, MAX_PATH, MEMBER, OUR_LAN, PREFIXES,
                             RIGHT, ROUTERS, Database, Link, Prefix)
from scripted import ALL_ROUTERS, open_port, wire

pytestmark = pytest.mark.usefixtures("each_frr")

SEEDS = range(1, int(os.environ.get("ASLAD_FRR_SEEDS", 3)) + 1)
ROOTS = {"a": 1, "f": 2}
MARKER = "203.0.113.0/24"
JUDGED = ("198.1", "2001:db8:f1:", "2001:db8:f2:", "0.0.0.0/0", "::/0", *PREFIXES)
NETWORK = """
defaults = {{ level = "{level}"; multi-topology = {multi_topology}; }};
routers = ("a", {{ name = "f"; kind = "frr"; frr = ["router isis lab", "metric-style {style}"]; }},
           "s");
links = (["a", "s"], ["a", "s"], {{ ends = ["a", "s"]; network = "broadcast"; }},
         ["f", "s"], ["f", "s"], {{ ends = ["f", "s"]; network = "broadcast"; }});
"""


class Surroundings:
    """Plays the neighbours of both roots: two on links of their own, and two on a LAN."""

    def __init__(self, net, levels, multi_topology):
        self.net, self.levels, self.multi_topology = net, levels, multi_topology
        net.lab("stop", "s", "--no-wait")
        self.ports = {root: [open_port(net, "s", f"eth{3 * i + n}") for n in range(3)]
                      for i, root in enumerate(ROOTS)}
        self.hellos = [each for root in ROOTS for each in self.greetings(root)]
        self.sequence, self.batches = 0, {}
        self.done = threading.Event()
        self.greeter = threading.Thread(target=self.keep_greeting)
        self.greeter.start()

    def greetings(self, root):
        shown = json.loads(self.net.exec(root, "ip", "-json", "address").stdout)
        ends = {row["ifname"]: row for row in shown}
        for number, port in (LEFT, 0), (RIGHT, 1), (DIS, 2), (MEMBER, 2):
            end = ends[f"eth{port}"]
            subnet = next(a["local"] for a in end["addr_info"] if a["family"] == "inet")
            body = (wire.area() + wire.tlv(129, b"\xcc\x8e")
                    + wire.tlv(132, wire.address(subnet)[:3], bytes([number]))
                    + wire.tlv(232, wire.address(f"fe80::{number}"))
                    + (wire.tlv(229, wire.number(2, 4)) if self.multi_topology else b""))
            head = bytes([sum(self.levels)]) + wire.number(number, 6) + wire.number(600, 2)
            if port < 2:
                pdus = [(17, head + wire.number(20 + len(body), 2) + b"\x01", body)]
            else:
                body += wire.tlv(6, bytes.fromhex(end["address"].replace(":", "")))
                head += wire.number(27 + len(body), 2) + bytes([127 if number == DIS else 1])
                pdus = [(14 + level, head + wire.node_id(OUR_LAN), body) for level in self.levels]
            for kind, fixed, tlvs in pdus:
                pdu = bytes([0x83, 8 + len(fixed), 1, 0, kind, 1, 0, 0]) + fixed + tlvs
                yield self.ports[root][port], number, pdu

    @staticmethod
    def send(port, number, pdu):
        group = {15: "0180c2000014", 16: "0180c2000015"}.get(pdu[4], ALL_ROUTERS.hex())
        port.send(bytes.fromhex(f"{group} 0200000099{number:02x}") + wire.number(len(pdu) + 3, 2)
                  + wire.OSI_LLC + pdu)

    def keep_greeting(self):
        while not self.done.wait(0.5):
            for hello in self.hellos:
                self.send(*hello)

    def close(self):
        self.done.set()
        self.greeter.join()
        for port in sum(self.ports.values(), []):
            port.close()

    def flood(self, databases):
        """Each root's database gets a marker, whose metric shows that all of it has arrived."""
        self.sequence += 1
        for root, database in databases.items():
            marker = wire.lsp(LEFT, wire.prefix(MARKER, self.sequence), level=self.levels[0],
                              fragment=2, sequence=self.sequence)
            self.batches[root] = [*database.lsps(ROOTS[root], self.sequence), marker]

    def routes(self, root):
        """By prefix: the metric, and the last part of each next hop's address."""
        for lsp in self.batches[root]:
            self.send(self.ports[root][0], LEFT, lsp)
        routes = aslad_routes(self.net) if root == "a" else frr_routes(self.net)
        assert routes.get(MARKER, [0])[0] == 10 + self.sequence, f"{root} is not up to date"
        return {prefix: route for prefix, route in routes.items() if prefix.startswith(JUDGED)}


def neighbor_of(address):
    return int(address.replace(":", ".").split(".")[-1])


def aslad_routes(net):
    """The metrics are those that aslactl computes; the next hops, those that aslad installed."""
    installed = {}
    for family, default in (4, "0.0.0.0/0"), (6, "::/0"):
        for name, route in net.routes("a", family).items():
            hops = sorted(neighbor_of(hop["gateway"]) for hop in route.get("nexthops", [route]))
            host = "" if "/" in name else "/32" if family == 4 else "/128"
            installed[default if name == "default" else name + host] = hops
    shown = net.ctl("a", "show", "routes", "--no-backups")["routes"]
    computed = {row["prefix"]: row for row in shown if row["next-hops"]}
    assert installed == {prefix: sorted(neighbor_of(hop["address"]) for hop in row["next-hops"])
                         for prefix, row in computed.items()}
    return {prefix: (row["metric"], installed[prefix]) for prefix, row in computed.items()}


def frr_routes(net):
    text = net.vtysh("f", "show ip route isis json", "show ipv6 route isis json")
    routes, decoder = {}, json.JSONDecoder()
    while text.strip():
        table, end = decoder.raw_decode(text.strip())
        text = text.strip()[end:]
        for prefix, (route, *_) in table.items():
            hops = {neighbor_of(hop["ip"]) for hop in route["nexthops"] if "ip" in hop}
            routes[prefix] = (route["metric"], sorted(hops))
    return routes


def is_two_way(nodes, near, link):
    return link.to not in nodes or any(
        back.to == near and (back.topology == link.topology or {near, link.to} - set(ROUTERS))
        for back in nodes[link.to].links)


def as_frr_needs_it(database):
    """The database from which FRR computes what the RFCs make of the one given."""
    mended = copy.deepcopy(database)
    for level, nodes in mended.levels.items():
        for name, node in nodes.items():
            node.links = [link for link in node.links if link.metric != MAX_LINK
                          and is_two_way(database.levels[level], name, link)]
            node.prefixes = [Prefix(each.text, each.metric, each.down) if each.form == "narrow"
                             else each for each in node.prefixes if each.metric <= MAX_PATH
                             and not (each.down and each.text == CONTESTED)]
            node.attached &= not node.overloaded
    return mended


def surround(lab, levels, multi_topology):
    text = NETWORK.format(level="-".join(map(str, levels)),
                          multi_topology=str(multi_topology).lower(),
                          style="wide" if multi_topology else "transition")
    return contextlib.closing(Surroundings(lab(text), levels, multi_topology))


def at_both_levels(database):
    offered = [{each.text for node in nodes.values() for each in node.prefixes}
               for nodes in database.levels.values()]
    return offered[0] & offered[1] if len(offered) == 2 else set()


def agreed_routes(world, stale):
    """FRR 10 can keep its last route to a prefix that both levels withdraw at once."""
    ours = world.routes("a")
    theirs = {prefix: route for prefix, route in world.routes("f").items()
              if prefix in ours or stale.get(prefix) != route}
    differences = [f"{prefix}: aslad {ours.get(prefix)}, FRR {theirs.get(prefix)}"
                   for prefix in ours | theirs if ours.get(prefix) != theirs.get(prefix)]
    assert not differences, "\n".join(differences)
    return ours


@pytest.mark.parametrize("levels, multi_topology",
                         [([1, 2], False), ([1, 2], True), ([1], False), ([1], True)])
def test_random_databases_give_the_same_routes(lab, each_frr, levels, multi_topology):
    stale = {}
    with surround(lab, levels, multi_topology) as world:
        for seed in SEEDS:
            database = Database(levels, multi_topology, seed)
            world.flood({"a": database, "f": as_frr_needs_it(database)})
            routes = wait_for(lambda: agreed_routes(world, stale), f"agreement on seed {seed}")
            assert len(routes) >= 8
            if each_frr == "10":
                stale |= {each: routes[each] for each in at_both_levels(database) & set(routes)}


TARGET = PREFIXES[0]
OFFER = Prefix(TARGET, 1)
# The links and prefixes that nodes add; then aslad's route to TARGET, and FRR's.
DEPARTURES = {
    "a link that one end lists is used (ISO 10589 7.2.8.2)": (
        {LEFT: [Link(15, 1)], 15: [OFFER]}, None, (12, [LEFT])),
    "a link at the maximum metric is used (RFC 5305 3)": (
        {LEFT: [Link(15, MAX_LINK)], 15: [Link(LEFT, 1), OFFER]}, None, (MAX_LINK + 11, [LEFT])),
    "a prefix's metric wraps round (RFC 5305 4)": (
        {LEFT: [Prefix(TARGET, 0xFFFFFFFF)]}, None, (9, [LEFT])),
    "a path beyond the limit is dropped (RFC 5305 3)": (
        {LEFT: [Prefix(TARGET, MAX_PATH - 1)]}, (MAX_PATH, [LEFT]), None),
    "the up/down bit has no bearing on the choice (RFC 7775 3.3)": (
        {LEFT: [Prefix(TARGET, 1, down=True)], RIGHT: [Prefix(TARGET, 9)]},
        (19, [RIGHT]), (11, [LEFT])),
    "a wide prefix beats a cheaper narrow one (RFC 3787 5.2)": (
        {LEFT: [Prefix(TARGET, 9)], RIGHT: [Prefix(TARGET, 1, form="narrow")]},
        (11, [RIGHT]), (19, [LEFT])),
    "a LAN's stranger is not reached by the DIS (RFC 1195 C.1.4)": (
        {OUR_LAN: [Link(15, 0)], 15: [Link(OUR_LAN, 1), OFFER]}, (11, [DIS]), None),
}


def assert_routes(world, database, prefix, ours, theirs, case):
    world.flood({"a": database, "f": database})
    wait_for(lambda: [world.routes(root).get(prefix) for root in ROOTS] == [ours, theirs], case)


def test_frr_departs_from_the_rfcs_as_named(lab):
    with surround(lab, [1], False) as world:
        for case, (additions, ours, theirs) in DEPARTURES.items():
            database = Database([1], False)
            for name, entries in additions.items():
                node = database.levels[1][name]
                node.links += [each for each in entries if isinstance(each, Link)]
                node.prefixes += [each for each in entries if isinstance(each, Prefix)]
            assert_routes(world, database, TARGET, ours, theirs, case)

        database = Database([1], False)
        database.levels[1][OUR_LAN].links[-1].metric = 7
        database.levels[1][MEMBER].prefixes.append(OFFER)
        assert_routes(world, database, TARGET, (18, [MEMBER]), (11, [MEMBER]),
                      "the pseudonode's metrics do not count on its own LAN (RFC 8500 3.3)")

        database = Database([1], False)
        database.levels[1][LEFT].attached = True
        database.levels[1][LEFT].overloaded = {0}
        assert_routes(world, database, "0.0.0.0/0", None, (10, [LEFT]),
                      "an overloaded router gives a default route (ISO 10589 7.2.8.1)")
