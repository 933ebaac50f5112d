"""Loading, changing and joining a large network: against FRR, and at ten times the size."""

import functools
import pathlib
import select
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import astuple, dataclass

import workload
from neighbor import UP, Neighbor, pause, serve
from speakers import BUILD, Aslad, Frr, Speaker, make_link
from workload import Workload

RATE = 10_000
CHANGES = 11
QUIET = 2.0


@dataclass
class Figures:
    idle_megabytes: float = 0
    loaded_megabytes: float = 0
    load_seconds: float = 0
    change_milliseconds: float = 0
    join_seconds: float = 0


MEASURES = (("private memory, idle (MB)", 8), ("private memory, loaded (MB)", 7),
            ("processor time to load (s)", 15), ("one changed link (ms)", 250),
            ("second router, start to every route (s)", 10))


def connect(speaker: Speaker, subnet: int, system: int) -> Neighbor:
    name = f"{speaker.name}-{subnet}"
    make_link(name, subnet, None, speaker.name)
    return Neighbor(name, system, f"192.168.{subnet}.1")


def load(speaker: Speaker, neighbors: list[Neighbor], work: Workload, figures: Figures) -> None:
    serve(neighbors, lambda: all(neighbor.state == UP for neighbor in neighbors))
    pause(neighbors, 3)
    figures.idle_megabytes = speaker.megabytes()
    wanted = speaker.kernel_prefixes() + len(work.routers)
    before = speaker.processor_seconds()
    neighbors[0].is_backed_up = speaker.is_backed_up
    neighbors[0].flood(work.lsps, RATE)
    serve(neighbors, lambda: speaker.kernel_prefixes() >= wanted)
    figures.load_seconds = speaker.processor_seconds() - before
    serve(neighbors, neighbors[0].is_idle)
    pause(neighbors, QUIET)
    figures.loaded_megabytes = speaker.megabytes()


def change_links(speaker: Speaker, neighbor: Neighbor, work: Workload) -> float:
    """The median time from sending an LSP to the kernel's notice of the route that it changes."""
    leaf = workload.wire.address(workload.loopback(workload.LEAF))
    times = []
    for turn in range(CHANGES):
        lsp = work.leaf_link(present=turn % 2 == 0)
        with speaker.route_monitor() as monitor:
            start = time.monotonic()
            neighbor.send_lsp(lsp)
            while select.select([monitor], [], [], 20)[0] and leaf not in monitor.recv(65536):
                continue
            times.append(time.monotonic() - start)
        pause([neighbor], QUIET)
    return 1000 * statistics.median(times)


def join(first: Speaker, second: Speaker, neighbor: Neighbor) -> float:
    start = time.monotonic()
    second.start(["join"])
    wanted = first.kernel_prefixes() - 2  # the first has two more local addresses
    serve([neighbor], lambda: second.kernel_prefixes() >= wanted)
    return time.monotonic() - start


def measure_once(make: type[Speaker], size: int) -> Figures:
    print(f"{make.make}, {size} routers...", file=sys.stderr)
    work, figures = Workload(size), Figures()
    first, second = make(workload.SPEAKER), make(workload.SECOND_SPEAKER)
    neighbor = connect(first, 1, workload.FIRST)
    make_link("join", 2, first.name, second.name)
    first.start([f"{first.name}-1", "join"])
    load(first, [neighbor], work, figures)
    figures.change_milliseconds = change_links(first, neighbor, work)
    figures.join_seconds = join(first, second, neighbor)
    remove(neighbor)
    first.stop()
    second.stop()
    return figures


@functools.cache
def measure(make: type[Speaker], size: int) -> Figures:
    """A load that takes a fraction of a second varies much, so it is repeated."""
    runs = [measure_once(make, size) for _ in range(3 if make is Aslad and size <= 10_000 else 1)]
    return Figures(*map(statistics.median, zip(*map(astuple, runs))))


def remove(neighbor: Neighbor) -> None:
    subprocess.run(["ip", "link", "delete", neighbor.socket.getsockname()[0]], check=True)
    neighbor.socket.close()


def compare() -> bool:
    ours, theirs = measure(Aslad, 10_000), measure(Frr, 10_000)
    print(f"\n{'10,000 routers':42}{'FRR':>9}{'aslad':>9}{'ratio':>8}{'target':>8}")
    met = True
    for (name, target), frr, aslad in zip(MEASURES, astuple(theirs), astuple(ours)):
        met &= frr / aslad >= target
        print(f"{name:42}{frr:9.2f}{aslad:9.2f}{frr / aslad:8.1f}{target:8}"
              f"{'' if frr / aslad >= target else '  MISSED'}")
    return met


def query_capture(size: int) -> tuple[float, float]:
    """Processor seconds and peak megabytes of `show ted` on a capture of the whole network."""
    path = pathlib.Path("/run/bench.pcap")
    path.write_bytes(Workload(size).capture())
    timed = subprocess.run(
        ["/usr/bin/time", "-f", "%U %S %M", BUILD / "aslactl", "--pcap", path, "--json", "show",
         "ted", "--app", "sr-policy"],
        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    user, system, kibibytes = map(float, timed.stderr.splitlines()[-1].split())
    return user + system, kibibytes * 1024 / 1e6


def verdict(name: str, figure: float, most: float) -> bool:
    print(f"{name}: {figure:.3g} (target: at most {most:.3g}){'  MISSED' * (figure > most)}")
    return figure <= most


def median_cost(speaker: Speaker, neighbor: Neighbor, change: Callable[[], None]) -> float:
    """In milliseconds of processor time, from the change until the speaker is quiet again."""
    costs = []
    for _ in range(CHANGES):
        before = speaker.processor_seconds()
        change()
        pause([neighbor], 0.3)
        costs.append(1000 * (speaker.processor_seconds() - before))
        pause([neighbor], 1)
    return statistics.median(costs)


def cost_of_changes(size: int) -> bool:
    print(f"aslad, {size} routers, small changes...", file=sys.stderr)
    work, speaker = Workload(size), Aslad(workload.SPEAKER)
    neighbor = connect(speaker, 1, workload.FIRST)
    speaker.start([f"{speaker.name}-1"])
    load(speaker, [neighbor], work, Figures())
    whole = median_cost(speaker, neighbor, neighbor.change_link_local)
    metric = median_cost(speaker, neighbor, lambda: neighbor.send_lsp(work.random_metric()))
    prefix = median_cost(speaker, neighbor, lambda: neighbor.send_lsp(work.random_prefix()))
    remove(neighbor)
    speaker.stop()
    print(f"\nProcessor time: a whole SPF {whole:.2f} ms, a link's metric {metric:.2f} ms, "
          f"a prefix {prefix:.2f} ms")
    return verdict("the dearer change against a whole SPF", max(metric, prefix) / whole, 1 / 20)


def endure(size: int) -> bool:
    """A 3 s hold time, through the load, a full `show ted` and a storm on another interface."""
    print(f"aslad, {size} routers, under stress...", file=sys.stderr)
    work, speaker = Workload(size), Aslad(workload.SPEAKER)
    storm = work.storm(rounds=40, width=5000)
    calm, stormer = connect(speaker, 1, workload.FIRST), connect(speaker, 3, workload.STORMER)
    calm.hold_time = 3
    speaker.start([f"{speaker.name}-1", f"{speaker.name}-3"], "hello-interval = 1;")
    load(speaker, [calm, stormer], work, Figures())
    with subprocess.Popen([BUILD / "aslactl", "--socket", speaker.socket, "--json", "show", "ted",
                           "--app", "sr-policy"], stdout=subprocess.DEVNULL) as query:
        stormer.flood(storm, rate=1e6)
        serve([calm, stormer], lambda: query.poll() is not None)
    pause([calm, stormer], 4)
    print(f"\nWith a 3 s hold time, through the load, `show ted` and a storm:\n"
          f"adjacency lost {calm.downs} times; longest gap between hellos "
          f"{calm.longest_silence:.2f} s")
    remove(calm)
    remove(stormer)
    speaker.stop()
    return calm.downs == 0 and calm.longest_silence < 3 and query.returncode == 0


def scale() -> bool:
    small, large = measure(Aslad, 10_000), measure(Aslad, 100_000)
    names = [name for name, _ in MEASURES]
    names += ["`show ted` of a capture, processor (s)", "`show ted` of a capture, peak (MB)"]
    rows = zip(names, astuple(small) + query_capture(10_000),
               astuple(large) + query_capture(100_000))
    print(f"\n{'aslad':42}{'10,000':>9}{'100,000':>9}{'ratio':>8}")
    for name, few, many in rows:
        print(f"{name:42}{few:9.2f}{many:9.2f}{many / few:8.1f}")
    return all([verdict("one changed link, 100,000 against 10,000",
                        large.change_milliseconds / small.change_milliseconds, 2),
                cost_of_changes(100_000), endure(100_000)])


def load_alone(size: int) -> tuple[Figures, int]:
    """With the limits raised and a 3 s hold time. Also says how often the adjacency was lost."""
    print(f"aslad, {size} routers...", file=sys.stderr)
    work, figures, speaker = Workload(size), Figures(), Aslad(workload.SPEAKER)
    neighbor = connect(speaker, 1, workload.FIRST)
    neighbor.hold_time = 3
    speaker.start([f"{speaker.name}-1"], "hello-interval = 1;",
                  'limits = { lsps = 2000000; database-size = "4G"; };')
    load(speaker, [neighbor], work, figures)
    print(f"{size:9} routers: {figures.load_seconds:.2f} s, {figures.loaded_megabytes:.1f} MB; "
          f"longest gap between hellos {neighbor.longest_silence:.2f} s")
    remove(neighbor)
    speaker.stop()
    return figures, neighbor.downs + (neighbor.longest_silence >= 3)


def million() -> bool:
    (small, _), (large, losses) = load_alone(100_000), load_alone(1_000_000)
    return all([verdict("load time, ratio", large.load_seconds / small.load_seconds, 13),
                verdict("memory, ratio", large.loaded_megabytes / small.loaded_megabytes, 13),
                verdict("adjacencies lost", losses, 0)])
