"""Runs the built aslactl, from the folder that ASLAD_BUILD names."""

import json
import os
import pathlib
import subprocess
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


def aslactl(*arguments: object, status: int = 0, **options: Any) -> Answer:
    """Fails unless it exits with `status`."""
    done = subprocess.run([ASLACTL, *map(str, arguments)], capture_output=True, timeout=120,
                          **options)
    assert done.returncode == status, done.stderr.decode() + done.stdout.decode(errors="replace")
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
