"""Networks that are large in one respect each. All have r1 and r2, linked, and flex-algo 128."""

import ipaddress
import random
from collections import defaultdict
from collections.abc import Callable, Sequence

from workload import wire

LSP_ROOM = 1465
SRLGS_IN_A_TLV = 59


def numbered(start: str, offset: int) -> str:
    return str(ipaddress.ip_address(start) + offset)


class Network:
    def __init__(self) -> None:
        self.tlvs: defaultdict[wire.Node, list[bytes]] = defaultdict(list)
        self.links = 0
        self.chance = random.Random(1)

    def addresses(self) -> tuple[str, str]:
        self.links += 1
        return numbered("10.0.0.0", 2 * self.links), numbered("10.0.0.1", 2 * self.links)

    def join(self, a: int, b: int, metric: int = 10, srlgs: Sequence[int] = ()) -> None:
        values = wire.te_metric(metric), wire.admin_groups(self.links % 8)
        ends = self.addresses()
        for near, far, ids in ((a, b, ends), (b, a, ends[::-1])):
            self.tlvs[near].append(wire.neighbor(far, metric, wire.addresses(*ids), *values,
                                                 wire.asla("SFX", *values)))
            for at in range(0, len(srlgs), SRLGS_IN_A_TLV):
                self.tlvs[near].append(wire.legacy_srlgs(far, *ids, *srlgs[at:at + SRLGS_IN_A_TLV]))

    def ring(self, routers: Sequence[int], most_metric: int = 1) -> None:
        for a, b in zip(routers, [*routers[1:], routers[0]]):
            self.join(a, b, 10 * self.chance.randint(1, most_metric))

    def node_lsps(self, node: wire.Node, *more: bytes, sequence: int = 1) -> list[bytes]:
        own: list[bytes] = []
        if isinstance(node, int):
            definition = wire.flex_definition(128, metric=2) if node == 1 else b""
            own = [wire.area(), wire.hostname(f"r{node}"),
                   wire.capability(wire.tlv(19, b"\0\x80"), definition),
                   wire.prefix(numbered("172.16.0.0", node) + "/32")]
        fragments = [b""]
        for tlv in [*own, *self.tlvs[node], *more]:
            if len(fragments[-1]) + len(tlv) > LSP_ROOM:
                fragments.append(b"")
            fragments[-1] += tlv
        return [wire.lsp(node, body, fragment=number, sequence=sequence)
                for number, body in enumerate(fragments)]

    def lsps(self) -> list[bytes]:
        return [lsp for node in self.tlvs for lsp in self.node_lsps(node)]


def routers(size: int) -> Network:
    network = Network()
    network.ring(range(1, size + 1), 100)
    network.ring(network.chance.sample(range(1, size + 1), size), 100)
    return network


def neighbors(size: int) -> Network:
    network = Network()
    for spoke in range(2, size + 2):
        network.join(1, spoke)
    network.ring(range(2, size + 2))
    return network


def parallel_links(size: int) -> Network:
    network = Network()
    for link in range(size):
        network.join(1, 2, srlgs=[link + 1])
    return network


def lan_members(size: int) -> Network:
    network = Network()
    for member in range(1, size + 1):
        address = wire.tlv(6, wire.address(numbered("10.0.0.0", member)))
        network.tlvs[member].append(wire.neighbor((1, 1), 10, address, wire.te_metric(5)))
        network.tlvs[1, 1].append(wire.neighbor(member, 0))
    return network


def prefixes(size: int) -> Network:
    network = Network()
    network.ring(range(1, 5))
    for n in range(size):
        network.tlvs[1 + n % 4].append(wire.prefix(numbered("100.64.0.0", n) + "/32"))
    return network


def parts(size: int) -> Network:
    network = Network()
    network.ring(range(1, 5))
    ids = wire.addresses(*network.addresses())
    for n in range(size):
        network.tlvs[1].append(
            wire.neighbor(2, 10, ids, wire.asla("", wire.te_metric(n % 64), user=[n % 64])))
    return network


def srlgs(size: int) -> Network:
    network = Network()
    for a in range(1, 5):
        network.join(a, a % 4 + 1, srlgs=range(a, size + 1, 4))
    return network


# Each with its smaller size.
SHAPES: dict[str, tuple[Callable[[int], Network], int]] = {
    "routers": (routers, 1000), "neighbours": (neighbors, 300),
    "parallel links": (parallel_links, 300), "LAN members": (lan_members, 300),
    "prefixes": (prefixes, 5000), "parts": (parts, 400), "SRLGs": (srlgs, 5000),
}
