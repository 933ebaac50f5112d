"""Every query on each shape and on ten times it: none may grow faster than its input and output.

sweep.py [WORD...]: only the rows in whose shape or query each word stands. It needs no root.
"""

import json
import os
import pathlib
import socket
import subprocess
import sys
import tempfile
from dataclasses import dataclass

import shapes
from speakers import BUILD
from workload import wire

QUERIES = (
    "show database", "show database --detail", "show database r2", "show nodes", "show ted",
    "show ted r1 r2", "show spf --root r1", "show spf --root r2 --algorithm 128",
    "show routes --root r1", "show routes --root r2 --no-backups", "show flex-algo",
    "show routes --root r2 --fail-node r1", "show spf --root r1 --fail-link r1,r2", "path r1 r2",
    "path r2 r1 --app sr-policy --exclude-any 0,1,2,3,4,5,6,7 --exclude-srlg 1", "explain r1 r2",
    "check", "check --parts first", "migration --app sr-policy --to asla-only", "impact --root r1",
    "impact --root r2 --algorithm 128", "diff OLD", "export --format pcap", "export --format mrt",
    "export --format dot --app sr-policy", "export --format lab", "export --format containerlab",
    "export --format prometheus",
)
ALLOWANCE = 2.5  # for caches and for sorting, over the growth of input or output
LEAST_SECONDS = 0.01  # less than this is mostly the program's start
WATCHED_CHANGES = 300


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: int


def measure(arguments: list[str], scratch: pathlib.Path) -> Cost | None:
    """None if the query is refused. GNU time stands between, or the peak would be Python's."""
    with subprocess.Popen(["/usr/bin/time", "-q", "-f", "%M", "-o", scratch, BUILD / "aslactl",
                           *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as timed:
        assert timed.stdout
        output = 0
        while piece := timed.stdout.read(1 << 20):
            output += len(piece)
        _, status, usage = os.wait4(timed.pid, 0)
        timed.returncode = os.waitstatus_to_exitcode(status)
    # A twin that is too large for a lab is written all the same, with status 2.
    if timed.returncode not in (0, 1, 2) or not output:
        return None
    return Cost(usage.ru_utime + usage.ru_stime, int(scratch.read_text()) * 1024 / 1e6, output)


def write_captures(network: shapes.Network, path: pathlib.Path) -> pathlib.Path:
    """Beside it goes an older one for `diff`, in which every node lacks its last TLV."""
    path.write_bytes(wire.capture(*network.lsps()))
    for tlvs in network.tlvs.values():
        tlvs.pop()
    path.with_suffix(".old").write_bytes(wire.capture(*network.lsps()))
    return path


def cost_of(query: str, path: pathlib.Path) -> Cost | None:
    words = [str(path.with_suffix(".old")) if word == "OLD" else word for word in query.split()]
    return measure(["--file", str(path), *words], path.with_suffix(".peak"))


def sweep_shape(name: str, queries: list[str], folder: pathlib.Path) -> bool:
    make, size = shapes.SHAPES[name]
    paths = [write_captures(make(n), folder / f"{n}.pcap") for n in (size, 10 * size)]
    print(f"\n{f'{size} and {10 * size} {name}':46}{'seconds':>14}{'megabytes':>14}{'output':>8}")
    met = True
    for query in queries:
        small, large = (cost_of(query, path) for path in paths)
        if not small or not large:
            has_limits = query.endswith("containerlab")
            print(f"{query[:45]:46}{'too large for a lab' if has_limits else 'refused  MISSED'}")
            met &= has_limits
            continue
        output = large.output / max(small.output, 1)
        slower = large.seconds / max(small.seconds, LEAST_SECONDS)
        in_step = slower <= ALLOWANCE * max(10, output) and large.megabytes / small.megabytes <= 10
        note = "" if in_step else "  MISSED"
        met &= in_step
        print(f"{query[:45]:46}{small.seconds:7.2f}{large.seconds:7.2f}{small.megabytes:7.0f}"
              f"{large.megabytes:7.0f}{output:7.0f}x{note}", flush=True)
    return met


def time_impact(folder: pathlib.Path) -> bool:
    path = write_captures(shapes.routers(1000), folder / "impact.pcap")
    cost = cost_of("impact --root r1 --json", path)
    assert cost
    print(f"\nimpact, 1,000 routers: {cost.seconds:.2f} s; the target is 2 s")
    return cost.seconds < 2


def record(kind: bytes, body: bytes) -> bytes:
    return kind + wire.number(len(body), 4) + body


def time_watch(size: int, folder: pathlib.Path) -> float:
    """Processor milliseconds for one changed LSP, sent as a daemon would when all is quiet."""
    network = shapes.routers(size)
    path = folder / f"{size}.sock"
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(path))
        listener.listen()
        with subprocess.Popen([BUILD / "aslactl", "--socket", path, "watch", "--app", "lfa"],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as watch:
            assert watch.stdout
            clock = pathlib.Path(f"/proc/{watch.pid}/schedstat")
            times = []
            with listener.accept()[0] as client:
                client.sendall(record(b"J", b"{}")
                               + b"".join(record(b"L", lsp) for lsp in network.lsps())
                               + record(b"J", json.dumps({"event": "synchronised"}).encode()))
                watch.stdout.readline()
                for turn in range(WATCHED_CHANGES + 1):
                    times.append(clock.read_text().split()[0])
                    link = wire.neighbor(3, 1 + turn, wire.link_ids(1))
                    (lsp,) = network.node_lsps(2, link, sequence=2 + turn)
                    client.sendall(record(b"L", lsp))
                    while json.loads(watch.stdout.readline())["event"] != "link":
                        continue
    return (int(times[-1]) - int(times[1])) / 1e6 / (WATCHED_CHANGES - 1)


def compare_watches(folder: pathlib.Path) -> bool:
    few, many = time_watch(1000, folder), time_watch(10_000, folder)
    in_step = many <= ALLOWANCE * few
    print(f"\nwatch, one changed LSP among 1,000 and 10,000: {few:.2f} and {many:.2f} ms"
          f"{'' if in_step else '  MISSED'}")
    return in_step


def sweep(*words: str) -> bool:
    def is_wanted(row: str) -> bool:
        return all(word in row for word in words)

    met = True
    with tempfile.TemporaryDirectory() as name:
        folder = pathlib.Path(name)
        for shape in shapes.SHAPES:
            queries = [query for query in QUERIES if is_wanted(f"{shape} {query}")]
            met &= not queries or sweep_shape(shape, queries, folder)
        met &= not is_wanted("impact") or time_impact(folder)
        met &= not is_wanted("watch") or compare_watches(folder)
    return met


if __name__ == "__main__":
    sys.exit(0 if sweep(*sys.argv[1:]) else 1)
