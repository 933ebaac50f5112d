"""What a restart costs a stream of packets, and whether BFD lasts through a large load."""

import json
import re
import signal
import subprocess
import sys
from collections.abc import Callable
from typing import Any

import workload
from neighbor import Neighbor, pause, serve
from networks import Figures, connect, load, remove, verdict
from speakers import BUILD, Aslad, ip, make_link
from workload import Workload

FAST_BFD = 'bfd = { interval = "20ms"; multiplier = 3; };'


def ask(speaker: Aslad, *words: str) -> dict:
    return json.loads(subprocess.run([BUILD / "aslactl", "--socket", speaker.socket, "--json",
                                      *words], check=True, capture_output=True).stdout)


def router(system: int, make: Callable[[int], Any] = Aslad) -> Any:
    speaker = make(system)
    subprocess.run(["ip", "netns", "exec", speaker.name, "sysctl", "-qw", "net.ipv4.ip_forward=1",
                    "net.ipv4.conf.all.rp_filter=0", "net.ipv4.conf.default.rp_filter=0"],
                   check=True)
    return speaker


def end(speaker: Aslad, how: signal.Signals, neighbor: Neighbor) -> None:
    process = speaker.processes.pop()
    process.send_signal(how)
    serve([neighbor], lambda: process.poll() is not None)


def milliseconds_lost(source: Aslad, target: str, neighbor: Neighbor,
                      event: Callable[[], object]) -> int:
    """Of a thousand echoes a second. ping slows down while unanswered, so only 0 is exact."""
    with open(source.folder / "ping", "w+") as shown:
        ping = subprocess.Popen(["ip", "netns", "exec", source.name, "ping", "-n", "-i", "0.001",
                                 "-I", "192.168.2.1", target], stdout=shown,
                                stderr=subprocess.DEVNULL)
        pause([neighbor], 0.5)
        event()
        pause([neighbor], 4)
        ping.send_signal(signal.SIGINT)
        ping.wait()
        shown.seek(0)
        text = shown.read()
    sent = int(re.findall(r"(\d+) packets transmitted", text)[0])
    answered = {int(number) for number in re.findall(r"icmp_seq=(\d+) ttl", text)}
    return len(set(range(1, sent)) - answered)  # the last may have been on its way


def restarts() -> bool:
    """a - b - c - 10,000 routers. Later a second, longer way joins a to c."""
    print("restarts, 10000 routers...", file=sys.stderr)
    a, b, c = router(11), router(12), router(workload.SPEAKER)
    work, neighbor = Workload(10_000), connect(c, 1, workload.FIRST)
    make_link("ab", 2, a.name, b.name)
    make_link("bc", 3, b.name, c.name)
    make_link("ac", 4, a.name, c.name)
    ip("-n", a.name, "link", "set", "ac", "down")
    target = workload.loopback(work.routers[-1])
    ip("link", "set", "lo", "up")
    ip("address", "add", target, "dev", "lo")
    ip("route", "add", "192.168.2.0/24", "via", "192.168.1.2")
    a.start(["ab"])
    c.start([f"{c.name}-1", "bc"])

    def start_b(top: str = "graceful-restart = true;") -> None:
        b.start(["ab", "bc"], top=top)

    def lost(event: Callable[[], object]) -> int:
        return milliseconds_lost(a, target, neighbor, event)

    start_b()
    load(c, [neighbor], work, Figures())
    rows = {"a crash, with graceful-restart": lost(lambda: (end(b, signal.SIGKILL, neighbor),
                                                            start_b())),
            "aslactl restart, with it": lost(lambda: ask(b, "restart"))}
    ip("-n", a.name, "link", "set", "ac", "up")
    for speaker in a, c:
        path = speaker.folder / "conf"
        path.write_text(path.read_text().replace(
            "interfaces = (", 'interfaces = ({ name = "ac"; network = "point-to-point"; '
            "metric = 50; }, "))
        ask(speaker, "reload")
    pause([neighbor], 4)
    rows["a transit router stops"] = lost(lambda: end(b, signal.SIGTERM, neighbor))
    rows["it returns"] = lost(lambda: start_b(""))
    ip("address", "del", target + "/32", "dev", "lo")
    remove(neighbor)
    for speaker in a, b, c:
        speaker.stop()
    return all([verdict(f"{name} (ms lost)", count, 0) for name, count in rows.items()])


def bfd_under_load(settings: str) -> bool:
    """Both ends of the session load the routers; one then has its links taken down in turn,
    so that the kernel removes every route and it must write them again."""
    print("BFD at 20 ms x 3, 100000 routers...", file=sys.stderr)
    work = Workload(100_000)
    first, second = Aslad(workload.SPEAKER), Aslad(workload.SECOND_SPEAKER)
    neighbors = [connect(first, 1, workload.FIRST), connect(first, 3, workload.FIRST)]
    make_link("join", 2, first.name, second.name)
    first.start([f"{first.name}-1", f"{first.name}-3", "join"], top=FAST_BFD + settings)
    second.start(["join"], top=FAST_BFD + settings)
    load(first, neighbors, work, Figures())
    serve(neighbors, lambda: second.kernel_prefixes() > 100_000)
    for leaving in neighbors:
        name = leaving.socket.getsockname()[0]
        staying = [neighbor for neighbor in neighbors if neighbor is not leaving]
        ip("-n", first.name, "link", "set", name, "down")
        pause(staying, 4)
        ip("-n", first.name, "link", "set", name, "up")
        pause(neighbors, 4)
    failures = sum(ask(speaker, "show", "counters")["counters"]["events"]["bfd-failures"]
                   for speaker in (first, second))
    is_up = any(row["state"] == "up" for row in ask(second, "show", "bfd")["sessions"])
    for neighbor in neighbors:
        remove(neighbor)
    first.stop()
    second.stop()
    return verdict(f"BFD sessions that failed meanwhile {settings}".strip(),
                   failures + (not is_up), 0)


def measure() -> bool:
    return all([restarts(), bfd_under_load(""), bfd_under_load('fast-reroute = "lfa";')])
