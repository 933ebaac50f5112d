"""The benchmark's part bgp-ls: the first export of a whole network."""

import contextlib
import pathlib
import subprocess
import tempfile

from workload import Workload

from controller import Controller, speaker  # workload has put its folder on the path

SIZE = 10_000
TARGET_SECONDS = 3.0


def first_export(path: pathlib.Path) -> tuple[int, float, float]:
    """Objects, processor seconds and peak megabytes, from the start to End-of-RIB."""
    with Controller() as controller, speaker(controller, "--file", path) as running:
        session = controller.establish(hold=0).read_to_end_of_rib()
        process = pathlib.Path(f"/proc/{running.process.pid}")
        nanoseconds = int((process / "schedstat").read_text().split()[0])
        kibibytes = int((process / "status").read_text().split("VmHWM:")[1].split()[0])
    return len(session.rib), nanoseconds / 1e9, kibibytes * 1024 / 1e6


def measure() -> bool:
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(None):
        path = pathlib.Path(folder) / "network.pcap"
        path.write_bytes(Workload(SIZE).capture())
        objects, seconds, megabytes = first_export(path)
    met = seconds < TARGET_SECONDS and objects >= 6 * SIZE
    print(f"\nBGP-LS, first export of {SIZE:,} routers ({objects:,} NLRIs): {seconds:.2f} s of "
          f"processor time (target {TARGET_SECONDS:g}), {megabytes:.1f} MB at most"
          f"{'' if met else '  MISSED'}")
    return met
