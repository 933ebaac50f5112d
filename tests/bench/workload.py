"""The network that the benchmark floods: a random graph of degree 4, with TE on every link."""

import ipaddress
import pathlib
import random
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "cli"))
import wire  # noqa: E402

SPEAKER = 1  # the router under test
SECOND_SPEAKER = 2
LEAF = 3  # hangs on the last router, by the link that the benchmark changes
STORMER = 4
FIRST = 1000  # the scripted neighbour, and the first router of the graph


def loopback(router: int) -> str:
    return str(ipaddress.ip_address("172.16.0.0") + router)


def router_lsp(router: int, neighbors: list[bytes], sequence: int = 1) -> bytes:
    address = wire.address(loopback(router))
    return wire.lsp(router, wire.area(), wire.tlv(129, b"\xcc"), wire.hostname(f"r{router}"),
                    wire.tlv(134, address), wire.tlv(242, address, b"\0"), *neighbors,
                    wire.prefix(loopback(router) + "/32", 10), sequence=sequence)


class Workload:
    """Two random rings through all routers: connected, and four links each."""

    def __init__(self, size: int) -> None:
        self.routers = list(range(FIRST, FIRST + size))
        self.entries: dict[int, list[bytes]] = {router: [] for router in self.routers}
        self.entries[FIRST].append(wire.neighbor(SPEAKER, 10))
        self.last_sequence = 1
        self.chance = random.Random(size)
        subnet = ipaddress.ip_address("10.0.0.0")
        for _ in range(2):
            ring = self.chance.sample(self.routers, size)
            for a, b in zip(ring, ring[1:] + ring[:1]):
                self.join(a, b, str(subnet), str(subnet + 1))
                subnet += 2
        self.lsps = [router_lsp(router, self.entries[router]) for router in self.routers]
        self.lsps.append(router_lsp(LEAF, [wire.neighbor(self.routers[-1], 10)]))

    def join(self, a: int, b: int, a_address: str, b_address: str) -> None:
        metric = self.chance.randint(1, 100)
        shared = (wire.admin_groups(self.chance.randrange(32)), wire.max_bandwidth(1e10),
                  wire.te_metric(self.chance.randint(1, 100)))
        delay = wire.delay(self.chance.randint(100, 20000))
        values = (*shared, wire.reservable(1e10), delay, wire.asla("SX", *shared, delay),
                  wire.asla("F", *shared[:1], delay))
        self.entries[a].append(
            wire.neighbor(b, metric, wire.addresses(a_address, b_address), *values))
        self.entries[b].append(
            wire.neighbor(a, metric, wire.addresses(b_address, a_address), *values))

    def leaf_link(self, present: bool) -> bytes:
        """The last router's next LSP, with or without its link to the leaf."""
        self.last_sequence += 1
        last = self.routers[-1]
        extra = [wire.neighbor(LEAF, 10)] if present else []
        return router_lsp(last, self.entries[last] + extra, self.last_sequence)

    def next_lsp(self, router: int) -> bytes:
        self.last_sequence += 1
        return router_lsp(router, self.entries[router], self.last_sequence)

    def random_metric(self) -> bytes:
        router = self.chance.choice(self.routers[1:])
        entries, link = self.entries[router], self.chance.randrange(4)
        metric = wire.number(self.chance.randint(1, 100), 3)
        entries[link] = entries[link][:9] + metric + entries[link][12:]
        return self.next_lsp(router)

    def random_prefix(self) -> bytes:
        router = self.chance.choice(self.routers)
        self.entries[router].append(wire.prefix(f"198.18.0.{self.last_sequence}/32"))
        return self.next_lsp(router)

    def storm(self, rounds: int, width: int) -> list[bytes]:
        """Ever newer copies of some routers' LSPs, each of which loses or regains a link."""
        return [router_lsp(router, self.entries[router][turn % 2:], sequence=2 + turn)
                for turn in range(1, rounds + 1) for router in self.routers[1:1 + width]]

    def capture(self) -> bytes:
        return wire.capture(*self.lsps)
