"""The benchmark's part whole: the answers for the whole network, in one view."""

import pathlib
import tempfile

import shapes
from sweep import cost_of
from workload import wire

VIEW = "--algorithm 128"
MOST_MEMORY_GROWTH = 15  # for ten times the routers, and so a hundred times the pairs


def capture(size: int) -> bytes:
    """One link in a hundred has its ASLA in a second part, so that audit must look for loops."""
    network = shapes.routers(size)
    for a in range(1, size // 2, 25):
        ends = network.addresses()
        for near, far, ids in ((a, a + size // 2, ends), (a + size // 2, a, ends[::-1])):
            network.tlvs[near] += [wire.neighbor(far, 10, wire.addresses(*ids), values) for values
                                   in (wire.te_metric(500), wire.asla("SFX", wire.te_metric(10)))]
    for router in range(1, size + 1):
        network.tlvs[router].append(
            wire.tlv(134, wire.address(shapes.numbered("172.16.0.0", router))))
    return wire.capture(*network.lsps())


def measure() -> bool:
    moves = f"moves {VIEW} --fail-node r2"
    rows = [(1_000, moves, 1), (1_000, f"impact --all {VIEW}", 20), (1_000, f"audit {VIEW}", 10),
            (1_000, "audit", 10), (1_000, "audit --reads r1:legacy --reads r26:first-part", 10),
            (1_000, f"export --format html {VIEW}", 10), (10_000, moves, 60),
            (10_000, "export --format prometheus", 5)]
    peaks: dict[tuple[int, str], float] = {}
    met = True
    print(f"\n{'routers':>7}  {'command':48}{'seconds':>8}{'target':>8}{'megabytes':>11}")
    with tempfile.TemporaryDirectory() as folder:
        for size, command, target in rows:
            path = pathlib.Path(folder, f"{size}.pcap")
            if not path.exists():
                path.write_bytes(capture(size))
            cost = cost_of(command, path)
            assert cost, f"{command} was refused"
            seconds, peaks[size, command] = cost.seconds, cost.megabytes
            is_met = seconds < target and \
                peaks[size, command] < MOST_MEMORY_GROWTH * peaks.get((1_000, command), 1e9)
            print(f"{size:7,}  {command:48}{seconds:8.2f}{target:8}{peaks[size, command]:11.0f}"
                  f"{'' if is_met else '  MISSED'}", flush=True)
            met &= is_met
    return met
