"""Runs the built aslactl, from the folder that ASLAD_BUILD names."""

import json
import os
import pathlib
import pty
import subprocess
import termios
import tty
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import wire

SOURCE = pathlib.Path(__file__).resolve().parents[2]
ASLACTL = pathlib.Path(os.environ.get("ASLAD_BUILD", SOURCE / "build")).resolve() / "aslactl"


class Answer:
    def __init__(self, done: subprocess.CompletedProcess[bytes]) -> None:
        self.octets = done.stdout
        self.errors = done.stderr.decode()

    @property
    def text(self) -> str:
        return self.octets.decode()

    @property
    def prose(self) -> str:
        """The text with its alignment and wrapping undone."""
        return " ".join(self.text.split())

    @property
    def json(self) -> Any:
        return json.loads(self.text)


def read_to_the_end(terminal: int) -> bytes:
    pieces = []
    try:
        while piece := os.read(terminal, 65536):
            pieces.append(piece)
    except OSError:  # as a terminal ends
        pass
    return b"".join(pieces)


def on_terminal(command: list[Any], columns: int,
                **options: Any) -> subprocess.CompletedProcess[bytes]:
    screen, terminal = pty.openpty()
    tty.setraw(terminal)
    termios.tcsetwinsize(terminal, (24, columns))
    with ThreadPoolExecutor() as pool:
        shown = pool.submit(read_to_the_end, screen)
        try:
            done = subprocess.run(command, stdout=terminal, stderr=subprocess.PIPE, **options)
        finally:
            os.close(terminal)
        done.stdout = shown.result()
    os.close(screen)
    return done


def aslactl(*arguments: object, status: int | None = 0, columns: int = 0, **options: Any) -> Answer:
    """Fails unless it exits with `status`; None allows both yes and no.

    With `columns` it writes to a terminal that wide.
    """
    command = [ASLACTL, *map(str, arguments)]
    done = (on_terminal(command, columns, timeout=120, **options) if columns
            else subprocess.run(command, capture_output=True, timeout=120, **options))
    assert done.returncode in ((0, 1) if status is None else (status,)), \
        done.stderr.decode() + done.stdout.decode(errors="replace")
    assert b"Sanitizer" not in done.stderr and b"runtime error" not in done.stderr, done.stderr
    return Answer(done)


class Capture:
    """A capture file's octets, given to each command on standard input."""

    def __init__(self, octets: bytes) -> None:
        self.octets = octets

    def run(self, command: str, *more: object, **options: Any) -> Answer:
        return aslactl("--pcap", "-", *command.split(), *more, input=self.octets, **options)

    def json(self, command: str, *more: object, **options: Any) -> Any:
        return self.run(command, *more, "--json", **options).json


def database(*lsps: bytes) -> Capture:
    return Capture(wire.capture(*lsps))


def network(links: list[tuple], extra: dict[int, bytes] | None = None) -> Capture:
    """Routers r1, r2... with a /32 each, from links (a, b, metric, sub-TLVs...) in both directions.

    Link i is 10.0.i.0/24, and router n has host number n on it. `extra` adds TLVs to a router.
    """
    tlvs: dict[int, list[bytes]] = {}
    for i, (a, b, metric, *values) in enumerate(links):
        for near, far in ((a, b), (b, a)):
            ids = wire.addresses(f"10.0.{i}.{near}", f"10.0.{i}.{far}")
            tlvs.setdefault(near, []).append(wire.neighbor(far, metric, ids, *values))
    return database(*(wire.lsp(n, wire.area(), wire.hostname(f"r{n}"), *tlvs[n],
                               wire.prefix(f"192.0.2.{n}/32"), (extra or {}).get(n, b""))
                      for n in tlvs))
