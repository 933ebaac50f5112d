"""The benchmark's part bgp-ls: the first export of a whole network, and one link's change."""

import contextlib
import pathlib
import subprocess
import tempfile

from workload import FIRST, SPEAKER, Workload, router_lsp

import wire  # workload has put its folder on the path
from controller import Controller, Speaker, speaker
from test_bgp_ls_following import Daemon

SIZE = 10_000
TARGET_SECONDS = 3.0
CHANGES = 200
MOST_FOR_REACHABILITY = 5  # times the cost of a change without it


def processor_seconds(running: Speaker) -> float:
    return int(pathlib.Path(f"/proc/{running.process.pid}/schedstat").read_text().split()[0]) / 1e9


def first_export(path: pathlib.Path) -> tuple[int, float, float]:
    """Objects, processor seconds and peak megabytes, from the start to End-of-RIB."""
    with Controller() as controller, speaker(controller, "--file", path) as running:
        session = controller.establish(hold=0).read_to_end_of_rib()
        process = pathlib.Path(f"/proc/{running.process.pid}")
        seconds = processor_seconds(running)
        kibibytes = int((process / "status").read_text().split("VmHWM:")[1].split()[0])
    return len(session.rib), seconds, kibibytes * 1024 / 1e6


def one_change(network: Workload, path: pathlib.Path, *options: str) -> float:
    """Processor milliseconds for a router's loss of a link, or its return."""
    with Daemon(path) as daemon, Controller() as controller, \
            speaker(controller, "--socket", path, *options) as running:
        daemon.begin(*network.lsps, router_lsp(SPEAKER, [wire.neighbor(FIRST, 10)]))
        session = controller.establish(hold=0).read_to_end_of_rib()
        start = processor_seconds(running)
        for change in range(CHANGES):
            router = network.routers[1 + change // 2]
            session.changes.clear()
            daemon.send(router_lsp(router, network.entries[router][1 - change % 2:], 2 + change))
            session.read_until(lambda: session.changes)
        return (processor_seconds(running) - start) * 1000 / CHANGES


def measure() -> bool:
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(None):
        path = pathlib.Path(folder) / "network.pcap"
        network = Workload(SIZE)
        path.write_bytes(network.capture())
        plain = one_change(network, path.with_name("plain"))
        pruned = one_change(network, path.with_name("pruned"), "--reachable-only")
        objects, seconds, megabytes = first_export(path)
    met = seconds < TARGET_SECONDS and objects >= 6 * SIZE
    print(f"\nBGP-LS, first export of {SIZE:,} routers ({objects:,} NLRIs): {seconds:.2f} s of "
          f"processor time (target {TARGET_SECONDS:g}), {megabytes:.1f} MB at most"
          f"{'' if met else '  MISSED'}")
    is_local = pruned < MOST_FOR_REACHABILITY * plain
    print(f"BGP-LS, one link among them: {plain:.2f} ms, and {pruned:.2f} ms with --reachable-only"
          f"{'' if is_local else '  MISSED'}")
    return met and is_local
