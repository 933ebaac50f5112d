"""What algorithms and redistribution cost, and what a failure costs a stream of packets."""

import itertools
import select
import socket
import statistics
import subprocess
import sys
import time
from collections.abc import Callable

import foreign_routes
import workload
from liveness import FAST_BFD, ask, router
from neighbor import SO_RCVBUFFORCE, UP, Neighbor, pause, serve
from networks import CHANGES, QUIET, Figures, connect, load, remove, verdict
from speakers import Aslad, Frr10, ip, make_link
from workload import Workload, wire

ALGORITHMS = (128, 129, 130, 131)
DEFINITIONS = ", ".join(f"{{ algorithm = {number}; exclude-any = [{number - 128}]; }}"
                        for number in ALGORITHMS)
FLEX_ALGO = (f"flex-algo = {{ ip-participation = {list(ALGORITHMS)}; "
             f"definitions = ({DEFINITIONS}); }};")
ROUTES_A_ROUTER = 25
DETECTION = 60  # milliseconds, with FAST_BFD
PROTECTION = {
    Aslad: {"top": FAST_BFD + 'fast-reroute = "lfa";'},
    Frr10: {"top": "bfd\n profile fast\n  transmit-interval 20\n  receive-interval 20",
            "extra": " isis bfd\n isis bfd profile fast\n isis fast-reroute lfa"}}
DATAGRAMS = 3000
SENDER = f"""
import socket, sys, time
out, start = socket.socket(type=socket.SOCK_DGRAM), time.monotonic()
for number in range({DATAGRAMS}):
    time.sleep(max(0, start + number / 1000 - time.monotonic()))
    out.sendto(b".", (sys.argv[1], int(sys.argv[2])))
"""


def further_address(system: int, number: int) -> bytes:
    return bytes([100 + number]) + wire.number(system, 3)


def add_to_each(work: Workload, tlvs_of: Callable[[int], list[bytes]]) -> None:
    for system in work.routers:
        work.entries[system] += tlvs_of(system)
    work.lsps = [workload.router_lsp(system, work.entries[system]) for system in work.routers]
    work.lsps.append(workload.router_lsp(
        workload.LEAF, [wire.neighbor(work.routers[-1], 10), *tlvs_of(workload.LEAF)]))


def algorithm_tlvs(system: int) -> list[bytes]:
    """By IP (RFC 9502), which every kernel can forward: a prefix in each algorithm."""
    prefixes = (wire.number(10, 4) + bytes([0, number, 32]) + further_address(system, number - 128)
                + b"\0" for number in ALGORITHMS)
    return [wire.tlv(242, wire.address(workload.loopback(system)), b"\0",
                     wire.tlv(29, bytes(ALGORITHMS))), wire.tlv(126, bytes(2), *prefixes)]


def cost_of_trees(has_algorithms: bool) -> tuple[float, float]:
    """Megabytes, and the milliseconds from an LSP to the last of the routes that it changes."""
    work, speaker = Workload(10_000), Aslad(workload.SPEAKER)
    leaves = [wire.address(workload.loopback(workload.LEAF))]
    if has_algorithms:
        add_to_each(work, algorithm_tlvs)
        leaves += [further_address(workload.LEAF, number - 128) for number in ALGORITHMS]
    neighbor = connect(speaker, 1, workload.FIRST)
    speaker.start([f"{speaker.name}-1"], top=FLEX_ALGO * has_algorithms)
    load(speaker, [neighbor], work, Figures())
    serve([neighbor], lambda: speaker.kernel_prefixes() > 0.99 * len(leaves) * len(work.routers))
    pause([neighbor], QUIET)
    times = []
    for turn in range(CHANGES):
        lsp, heard = work.leaf_link(present=turn % 2 == 0), b""
        with speaker.route_monitor() as monitor:
            monitor.settimeout(20)
            start = time.monotonic()
            neighbor.send_lsp(lsp)
            while not all(leaf in heard for leaf in leaves):
                heard += monitor.recv(65536)
            times.append(1000 * (time.monotonic() - start))
        pause([neighbor], QUIET)
    megabytes = speaker.megabytes()
    remove(neighbor)
    speaker.stop()
    return megabytes, statistics.median(times)


def algorithms() -> bool:
    print("aslad, 10000 routers, with and without four algorithms...", file=sys.stderr)
    one, five = cost_of_trees(False), cost_of_trees(True)
    print(f"\nOne tree: {one[0]:.1f} MB, {one[1]:.2f} ms. Five: {five[0]:.1f} MB, {five[1]:.2f} ms")
    return all([verdict("memory, five trees against one", five[0] / one[0], 2),
                verdict("a changed link, five trees against one", five[1] / one[1], 5)])


def with_routes(count: int) -> Workload:
    work = Workload(count // ROUTES_A_ROUTER)
    add_to_each(work, lambda system: [wire.tlv(135, *(
        wire.number(10, 4) + b"\x20" + further_address(system, number)
        for number in range(1, ROUTES_A_ROUTER)))])
    return work


def milliseconds_lost(source: Aslad, target: str, neighbor: Neighbor,
                      event: Callable[[], object]) -> int:
    """Not by ping, which slows down tenfold while it has no answer."""
    with socket.socket(type=socket.SOCK_DGRAM) as sink:
        sink.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 16 << 20)
        sink.bind((target, 0))
        sender = subprocess.Popen(["ip", "netns", "exec", source.name, sys.executable, "-c", SENDER,
                                   target, str(sink.getsockname()[1])])
        pause([neighbor], 1)
        event()
        serve([neighbor], lambda: sender.poll() is not None)
        received = 0
        while select.select([sink], [], [], 0.1)[0]:
            received += len(sink.recv(1))
    return DATAGRAMS - received


def milliseconds_of_failures(routes: int, make: type[Aslad] | type[Frr10]) -> tuple[int, int]:
    """With the carrier lost, and in silence. The stream goes by a, which is of that make, straight
    to c, which has the routes; b is the way round."""
    print(f"{make.make}, failures, {routes} routes...", file=sys.stderr)
    source, a, b, c = router(10), router(11, make), router(12), router(workload.SPEAKER)
    work, neighbor = with_routes(routes), connect(c, 1, workload.FIRST)
    make_link("entry", 2, source.name, a.name)
    ip("-n", source.name, "route", "add", "default", "via", "192.168.2.2")
    make_link("ab", 5, a.name, b.name)
    make_link("bc", 3, b.name, c.name)
    make_link("ac", 4, a.name, c.name)
    target = workload.loopback(work.routers[-1])
    ip("link", "set", "lo", "up")
    ip("address", "add", target, "dev", "lo")
    ip("route", "add", "192.168.2.0/24", "via", "192.168.1.2")
    a.start(["entry", "ab", "ac"], **PROTECTION[make])
    b.start(["ab", "bc"])
    c.start([f"{c.name}-1", "bc", "ac"], top=FAST_BFD)
    load(c, [neighbor], work, Figures())

    def lost(*commands: tuple[Aslad, str]) -> int:
        serve([neighbor], lambda: a.kernel_prefixes() > routes and any(
            row["state"] == "up" and row["interface"] == "ac"
            for row in ask(c, "show", "bfd")["sessions"]))
        pause([neighbor], 5)
        return milliseconds_lost(source, target, neighbor, lambda: [
            ip("netns", "exec", speaker.name, *words.split()) for speaker, words in commands])

    carrier = lost((c, "ip link set ac down"))
    ip("-n", c.name, "link", "set", "ac", "up")
    silence = lost(*((end, "tc qdisc add dev ac root pfifo limit 0") for end in (a, c)))
    ip("address", "del", target + "/32", "dev", "lo")
    remove(neighbor)
    for speaker in source, a, b, c:
        speaker.stop()
    return carrier, silence


def losses(routes: int) -> bool:
    ours, theirs = (milliseconds_of_failures(routes, make) for make in (Aslad, Frr10))
    print(f"\n{routes} routes: FRR lost {theirs[0]} ms with the carrier, {theirs[1]} ms in silence")
    return all([verdict(f"{routes} routes, carrier lost (ms lost)", ours[0], 3),
                verdict(f"{routes} routes, a silent failure (ms lost)", ours[1], DETECTION + 5)])


def milliseconds_to_move(speaker: Aslad | Frr10, routes: int, top: str = "") -> float:
    """Two neighbours lead to all routes. One changes its metric, and a sample must follow."""
    print(f"{speaker.make}, moving {routes} routes...", file=sys.stderr)
    work, systems = with_routes(routes), (workload.STORMER, workload.SECOND_SPEAKER)
    neighbors = [connect(speaker, subnet, system) for subnet, system in enumerate(systems, 1)]

    def way(system: int, metric: int, sequence: int) -> bytes:
        return workload.router_lsp(system, [wire.neighbor(workload.SPEAKER, 10),
                                            wire.neighbor(workload.FIRST, metric)], sequence)

    def all_go_by(subnet: int) -> bool:
        asked = "".join(f"route get {workload.loopback(system)}\n" for system in sample)
        shown = subprocess.run(["ip", "-n", speaker.name, "-force", "-batch", "-"], input=asked,
                               capture_output=True, text=True).stdout
        return shown.count(f"via 192.168.{subnet}.1 ") == len(sample)

    sample = work.routers[::len(work.routers) // 50] + work.routers[-1:]
    work.entries[workload.FIRST] += [wire.neighbor(system, 10) for system in systems]
    work.lsps += [work.next_lsp(workload.FIRST), way(systems[0], 5, 1), way(systems[1], 20, 1)]
    speaker.start([f"{speaker.name}-1", f"{speaker.name}-2"], top=top)
    load(speaker, neighbors, work, Figures())
    serve(neighbors, lambda: speaker.kernel_prefixes() > routes and all_go_by(1))
    times = []
    for sequence, (metric, subnet) in enumerate(((50, 2), (5, 1), (50, 2)), 2):
        pause(neighbors, 2 * QUIET)
        neighbors[0].send_lsp(way(systems[0], metric, sequence))
        times.append(1000 * serve(neighbors, lambda: all_go_by(subnet)))
    for neighbor in neighbors:
        remove(neighbor)
    speaker.stop()
    return statistics.median(times)


def moves() -> bool:
    ours = milliseconds_to_move(Aslad(workload.SPEAKER), 100_000, 'fast-reroute = "lfa";')
    theirs = milliseconds_to_move(Frr10(workload.SPEAKER), 100_000)
    print(f"\nMoving 100,000 routes: aslad {ours:.0f} ms, FRR {theirs:.0f} ms")
    return verdict("our time against FRR's", ours / theirs, 1 / 30)


def failures() -> bool:
    return all([losses(30_000), losses(100_000), moves()])


def redistribution() -> bool:
    print("aslad, redistributing beside routes that do not match...", file=sys.stderr)
    speaker = Aslad(workload.SPEAKER)
    neighbor = connect(speaker, 1, workload.FIRST)
    speaker.start([f"{speaker.name}-1"],
                  top='redistribute = ({ protocol = "bgp"; within = ["198.51.100.0/24"]; });')
    serve([neighbor], lambda: neighbor.state == UP)
    pause([neighbor], 3)
    numbers = itertools.count(1)
    idle = statistics.median(foreign_routes.time_new_routes(speaker, neighbor, numbers))
    with foreign_routes.OtherProtocol(speaker, 4, neighbor):
        pause([neighbor], 6)
        busy = statistics.median(foreign_routes.time_new_routes(speaker, neighbor, numbers))
    remove(neighbor)
    speaker.stop()
    print(f"\nA new route, LSP to kernel: {idle:.2f} ms idle, {busy:.2f} ms busy")
    return verdict("busy against idle", busy / idle, foreign_routes.TARGET)
