"""A link-state database around one root, random or made by hand, for aslad and for FRR."""

import ipaddress
import random
from dataclasses import dataclass, field

from scripted import wire

MAX_LINK = 0xFFFFFF
MAX_PATH = 0xFE000000
ROOT = 0  # stands for whichever router is being judged
LEFT, RIGHT, DIS, MEMBER = NEIGHBORS = range(11, 15)
ROUTERS = range(11, 25)
OUR_LAN = (DIS, 1)
LANS = [OUR_LAN, (16, 1), (19, 1), (22, 2)]
PREFIXES = [f"198.18.{n}.0/24" for n in range(12)] + [f"2001:db8:{n}::/48" for n in range(1, 9)]
LEAKED = "198.18.100.0/24"  # it is only ever offered with the up/down bit
CONTESTED = "198.18.101.0/24"  # a neighbour offers it without


@dataclass
class Link:
    to: object
    metric: int
    topology: int = 0
    form: str = "bare"  # or "identified", or "narrow"


@dataclass
class Prefix:
    text: str
    metric: int
    down: bool = False
    form: str = "bare"  # or "tagged", or "narrow"


@dataclass
class Node:
    links: list = field(default_factory=list)
    prefixes: list = field(default_factory=list)
    overloaded: set = field(default_factory=set)  # topologies
    attached: bool = False


def link_tlv(link, root):
    to = root if link.to == ROOT else link.to
    if link.form == "narrow":
        return wire.tlv(2, bytes([0, link.metric, 0x80, 0x80, 0x80]), wire.node_id(to))
    identifiers = [wire.addresses("192.0.2.1", "192.0.2.2")] if link.form == "identified" else []
    return wire.neighbor(to, link.metric, *identifiers, topology=link.topology)


def prefix_tlv(prefix, multi_topology):
    net = ipaddress.ip_network(prefix.text)
    down = prefix.down << 7
    if prefix.form == "narrow":
        return wire.tlv(128, bytes([down | prefix.metric, 0x80, 0x80, 0x80]),
                        net.network_address.packed, net.netmask.packed)
    tagged = prefix.form == "tagged"
    head = ([down | tagged << 6 | net.prefixlen] if net.version == 4
            else [down | tagged << 5, net.prefixlen])
    entry = (wire.number(prefix.metric, 4) + bytes(head)
             + net.network_address.packed[:(net.prefixlen + 7) // 8]
             + (wire.counted(wire.tlv(1, wire.number(7, 4))) if tagged else b""))
    if net.version == 6 and multi_topology:
        return wire.tlv(237, wire.number(2, 2), entry)
    return wire.tlv(135 if net.version == 4 else 236, entry)


class Database:
    """With no seed, it has only the links between the root and its neighbours."""

    def __init__(self, levels, multi_topology, seed=None):
        self.topologies = [0, 2] if multi_topology else [0]
        self.levels = {level: {node: Node() for node in [*ROUTERS, *LANS]} for level in levels}
        self.narrow = [] if multi_topology else ["narrow"]  # FRR cannot have both
        self.chance = random.Random(seed)
        for nodes in self.levels.values():
            for neighbor, to in (LEFT, ROOT), (RIGHT, ROOT), (DIS, OUR_LAN), (MEMBER, OUR_LAN):
                nodes[neighbor].links += [Link(to, 10, topology) for topology in self.topologies]
            nodes[OUR_LAN].links += [Link(to, 0) for to in (ROOT, DIS, MEMBER)]
        for level, nodes in self.levels.items() if seed is not None else ():
            self.add_links(nodes)
            self.add_routers(nodes, level)

    def one_in(self, odds):
        return self.chance.randrange(odds) == 0

    def list_link(self, nodes, near, far):
        """Not at all, once, or several times and in any form."""
        if self.one_in(15):
            return
        least = 0 if near in ROUTERS and far in ROUTERS else 1
        for topology in self.topologies if near in ROUTERS else [0]:
            for _ in range(self.chance.choice([least] + [1] * 9 + [2, 2, 3])):
                form = self.chance.choice(["bare", "identified"] * 3 + self.narrow)
                metric = self.chance.choice([1, 2, 3, 5, 10] + [0] * (0 if near in ROUTERS else 8))
                if form != "narrow" and self.one_in(15):
                    metric = MAX_LINK
                nodes[near].links.append(Link(far, metric, topology, form))

    def add_links(self, nodes):
        pairs = [self.chance.sample(ROUTERS, 2) for _ in range(self.chance.randint(10, 24))]
        for lan in LANS[1:]:
            pairs += [(lan, member) for member in {lan[0], *self.chance.sample(ROUTERS, 3)}]
        for a, b in pairs:
            self.list_link(nodes, a, b)
            self.list_link(nodes, b, a)

    def add_routers(self, nodes, level):
        for number in ROUTERS:
            node = nodes[number]
            node.overloaded = {topology for topology in self.topologies if self.one_in(8)}
            node.attached = list(self.levels) == [1] and self.one_in(5)
            if node.attached and node.overloaded:  # one bit cannot tell FRR of two topologies
                node.overloaded = set(self.topologies)
            node.prefixes = [Prefix(f"198.19.{level}.{number}/32", 1),
                             Prefix(f"2001:db8:f{level}::{number}/128", 1)]
            for text in self.chance.choices(PREFIXES, k=3):
                node.prefixes += [self.random_prefix(text)
                                  for _ in range(self.chance.choice([1, 1, 1, 2, 3]))]
            if level == 1 and self.one_in(3):
                node.prefixes += [Prefix(text, self.chance.randrange(9), down=True)
                                  for text in (LEAKED, CONTESTED)]
        if level == max(self.levels):
            nodes[RIGHT].prefixes.append(Prefix(CONTESTED, 5000))

    def random_prefix(self, text):
        form = self.chance.choice(["bare", "tagged"] * 3 + self.narrow * (":" not in text))
        metrics = [0, 1, 2, 10, 63] * 4
        if form != "narrow":
            metrics += [MAX_PATH - 100_000, MAX_PATH + 1, 0xFFFFFFFF]
        return Prefix(text, self.chance.choice(metrics), form=form)

    def lsps(self, root, sequence):
        """Every node has two fragments, and each entry is in either."""
        chance = random.Random(sequence)
        for level, nodes in self.levels.items():
            for name, node in nodes.items():
                fragments = [self.identity(node) if name in ROUTERS else [], []]
                entries = [link_tlv(link, root) for link in node.links]
                entries += [prefix_tlv(each, 2 in self.topologies) for each in node.prefixes]
                for entry in entries:
                    chance.choice(fragments).append(entry)
                flags = 3 | (0 in node.overloaded) << 2 | node.attached << 3
                for number, tlvs in enumerate(fragments):
                    yield wire.lsp(name, *tlvs, level=level, fragment=number, sequence=sequence,
                                   flags=3 if number else flags)

    def identity(self, node):
        tlvs = [wire.area(), wire.tlv(129, b"\xcc\x8e")]
        if 2 in self.topologies:
            tlvs.append(wire.tlv(229, bytes(2), wire.number((2 in node.overloaded) << 15 | 2, 2)))
        return tlvs
