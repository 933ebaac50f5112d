"""How long a new route of ours takes to reach the kernel, on an idle host and on a busy one."""

import itertools
import select
import socket
import statistics
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Iterator

import workload
from neighbor import UP, Neighbor, pause, serve
from speakers import Aslad, ip, make_link
from workload import wire

FOREIGN_ROUTES = 500_000
CHANGES_A_SECOND = 100
SAMPLES = 11
QUIET = 1.2  # so that SPF does not back off
TARGET = 3
RTM_NEWROUTE, RTM_DELROUTE, REQUEST, CREATE = 24, 25, 0x1, 0x400
RTA_DST, RTA_PRIORITY, MAIN, BGP, BLACKHOLE = 1, 6, 254, 186, 6
OUR_PRIORITY = 115


def foreign_route(family: int, number: int, kind: int) -> bytes:
    """A request about a /24 from 20.0.0.0 on, or a /48 from 2a00:: on, at aslad's priority."""
    if family == 4:
        domain, length, prefix = socket.AF_INET, 24, wire.number((20 << 24) + (number << 8), 4)
    else:
        domain, length, prefix = socket.AF_INET6, 48, b"\x2a\0" + wire.number(number, 4) + bytes(10)
    body = (struct.pack("8BI", domain, length, 0, 0, MAIN, BGP, 0, BLACKHOLE, 0)
            + struct.pack("HH", 4 + len(prefix), RTA_DST) + prefix
            + struct.pack("HHI", 8, RTA_PRIORITY, OUR_PRIORITY))
    flags = REQUEST | (CREATE if kind == RTM_NEWROUTE else 0)
    return struct.pack("IHHII", 16 + len(body), kind, flags, 0, 0) + body


class OtherProtocol:
    """Fills the speaker's table, and keeps changing it during the `with` block."""

    def __init__(self, speaker: Aslad, family: int, neighbor: Neighbor) -> None:
        self.family = family
        self.socket = speaker.route_monitor()
        self.socket.bind((self.socket.getsockname()[0], 0))  # it need not hear any news
        self.done = threading.Event()
        self.thread = threading.Thread(target=self.churn)
        for first in range(0, FOREIGN_ROUTES, 1000):
            self.socket.send(b"".join(foreign_route(family, number, RTM_NEWROUTE)
                                      for number in range(first, first + 1000)))
            neighbor.act()
        self.check()

    def check(self) -> None:
        if select.select([self.socket], [], [], 0)[0]:
            raise RuntimeError(f"the kernel refused a route: {self.socket.recv(999).hex()}")

    def churn(self) -> None:
        for turn in itertools.count():
            if self.done.wait(1 / CHANGES_A_SECOND):
                return
            self.socket.send(foreign_route(self.family, turn // 2 * 7919 % FOREIGN_ROUTES,
                                           RTM_NEWROUTE if turn % 2 else RTM_DELROUTE))

    def __enter__(self) -> None:
        self.thread.start()

    def __exit__(self, *_: object) -> None:
        self.done.set()
        self.thread.join()
        self.check()
        self.socket.close()


def lsp_with(prefix: str, sequence: int) -> bytes:
    return wire.lsp(workload.FIRST, wire.area(), wire.tlv(129, b"\xcc"),
                    wire.neighbor(workload.SPEAKER, 10), wire.prefix(f"{prefix}/32", 10),
                    sequence=sequence)


def time_new_routes(speaker: Aslad, neighbor: Neighbor, numbers: Iterator[int]) -> list[float]:
    """Milliseconds. Before each, an address is added and promiscuous mode switched."""
    port, times = neighbor.socket.getsockname()[0], []
    for number in itertools.islice(numbers, SAMPLES):
        prefix = f"172.16.0.{number}"
        ip("-n", speaker.name, "address", "add", f"198.18.0.{number}/32", "dev", port)
        pause([neighbor], QUIET)
        ip("-n", speaker.name, "link", "set", port, "promisc", "on" if number % 2 else "off")
        pause([neighbor], 0.1)
        lsp = lsp_with(prefix, number)
        with speaker.route_monitor() as monitor:
            start = time.monotonic()
            neighbor.send_lsp(lsp)
            monitor.settimeout(20)
            while struct.pack("HH", 8, RTA_DST) + wire.address(prefix) not in monitor.recv(65536):
                continue
            times.append(1000 * (time.monotonic() - start))
        pause([neighbor], QUIET)
    return times


def measure(family: int) -> tuple[list[float], list[float]]:
    print(f"aslad, beside {FOREIGN_ROUTES} IPv{family} routes...", file=sys.stderr)
    speaker = Aslad(workload.SPEAKER)
    make_link("busy", 1, None, speaker.name)
    neighbor = Neighbor("busy", workload.FIRST, "192.168.1.1")
    speaker.start(["busy"])
    serve([neighbor], lambda: neighbor.state == UP)
    pause([neighbor], 3)
    numbers = itertools.count(1)
    idle = time_new_routes(speaker, neighbor, numbers)
    with OtherProtocol(speaker, family, neighbor):
        pause([neighbor], 6)
        busy = time_new_routes(speaker, neighbor, numbers)
    subprocess.run(["ip", "link", "delete", "busy"], check=True)
    neighbor.socket.close()
    speaker.stop()
    return idle, busy


def compare() -> bool:
    results = {family: measure(family) for family in (4, 6)}
    print(f"\n{'a new route, LSP to kernel (ms)':42}{'idle':>9}{'busy':>9}{'ratio':>8}{'target':>8}"
          f"{'slowest':>9}")
    met = True
    for family, (idle, busy) in results.items():
        ratio = statistics.median(busy) / statistics.median(idle)
        met &= ratio <= TARGET
        print(f"{f'beside {FOREIGN_ROUTES:,} IPv{family} routes':42}{statistics.median(idle):9.2f}"
              f"{statistics.median(busy):9.2f}{ratio:8.1f}{TARGET:8}{max(busy):9.2f}"
              f"{'' if ratio <= TARGET else '  MISSED'}")
    return met
