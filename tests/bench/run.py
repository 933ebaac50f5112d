"""The benchmark. docs/performance.md gives the method.

run.py [compare] [scale] [labs] [bgp-ls] [foreign] [printouts] [queries]: any of the parts; all of
them by default. It needs root, and runs in namespaces of its own, which end with it.
"""

import os
import pathlib
import random
import select
import statistics
import subprocess
import sys
import time
from dataclasses import astuple, dataclass

import bgp_ls
import foreign_routes
import printouts
import sweep
import workload
from neighbor import UP, Neighbor, pause, serve
from speakers import BUILD, FRR, Aslad, Frr, Speaker, make_link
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


MEASURES = (("private memory, idle (MB)", 8), ("private memory, loaded (MB)", 4),
            ("processor time to load (s)", 15), ("one changed link (ms)", 25),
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


def measure(make: type[Speaker], size: int) -> Figures:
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


def remove(neighbor: Neighbor) -> None:
    subprocess.run(["ip", "link", "delete", neighbor.socket.getsockname()[0]], check=True)
    neighbor.socket.close()


def compare(ours: Figures) -> bool:
    theirs = measure(Frr, 10_000)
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
    user, system, kibibytes = map(float, timed.stderr.split())
    return user + system, kibibytes * 1024 / 1e6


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


def scale(small: Figures) -> bool:
    names = [name for name, _ in MEASURES]
    names += ["`show ted` of a capture, processor (s)", "`show ted` of a capture, peak (MB)"]
    rows = zip(names, astuple(small) + query_capture(10_000),
               astuple(measure(Aslad, 100_000)) + query_capture(100_000))
    print(f"\n{'aslad':42}{'10,000':>9}{'100,000':>9}{'ratio':>8}")
    for name, few, many in rows:
        print(f"{name:42}{few:9.2f}{many:9.2f}{many / few:8.1f}")
    return endure(100_000)


def run_lab(size: int, links: list[tuple[int, int]], defaults: str = "") -> float:
    """Seconds until it is up, converged and gone; infinite if it does not converge."""
    path = pathlib.Path("/run/bench.lab")
    routers = ", ".join(f'"r{n}"' for n in range(size))
    pairs = ", ".join(f'["r{a}", "r{b}"]' for a, b in links)
    path.write_text(f"defaults = {{ {defaults} }}; routers = ({routers}); links = ({pairs});\n")
    start = time.monotonic()
    done = subprocess.run([BUILD / "aslactl", "lab", "run", path, "--timeout", "5min", "--",
                           "true"])
    return time.monotonic() - start if done.returncode == 0 else float("inf")


def ring(size: int) -> list[tuple[int, int]]:
    return [(n, (n + 1) % size) for n in range(size)]


def labs() -> bool:
    print()
    rings = {size: run_lab(size, ring(size)) for size in (100, 250)}
    for size, seconds in rings.items():
        print(f"A ring of {size} routers, up, converged and gone: {seconds:.1f} s")
    order = random.Random(1).sample(range(1000), 1000)
    seconds = run_lab(1000, ring(1000) + list(zip(order[::2], order[1::2])),
                      'install-routes = "loopbacks";')
    print(f"1,000 routers of degree 3, with loopback routes: {seconds:.1f} s (target: 120 s)")
    return max(seconds, *rings.values()) <= 120


def enter_namespaces() -> None:
    if os.environ.get("ASLAD_BENCH_INSIDE"):
        for folder in ("/run", "/var/tmp"):
            subprocess.run(["mount", "-t", "tmpfs", "tmpfs", folder], check=True)
        return
    os.environ["ASLAD_BENCH_INSIDE"] = "1"
    os.execvp("unshare", ["unshare", "--net", "--mount", "--pid", "--mount-proc", "--kill-child",
                          sys.executable, *sys.argv])


def main() -> int:
    every = {"compare", "scale", "labs", "bgp-ls", "foreign", "printouts", "queries"}
    parts = set(sys.argv[1:]) or every
    if parts - every:
        sys.exit(__doc__)
    if os.geteuid() != 0 or ("compare" in parts and not (FRR / "isisd").exists()):
        sys.exit("The benchmark needs root, and FRR: run `sudo ./bootstrap bench`.")
    enter_namespaces()
    ours = measure(Aslad, 10_000) if parts & {"compare", "scale"} else Figures()
    results = [compare(ours) if "compare" in parts else True,
               scale(ours) if "scale" in parts else True,
               foreign_routes.compare() if "foreign" in parts else True,
               printouts.compare() if "printouts" in parts else True,
               sweep.sweep() if "queries" in parts else True,
               labs() if "labs" in parts else True,
               bgp_ls.measure() if "bgp-ls" in parts else True]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
