"""The benchmark's part twin: export --format lab grows in step with its input."""

import ipaddress
import resource
import subprocess

from workload import Workload, loopback

import wire  # workload has put its folder on the path
from ctl import ASLACTL

TARGET_SECONDS = 5.0
MOST_GROWTH = 2.5  # of the time, beyond that of the size


def fragments(router: int, tlvs: list[bytes], level: int) -> list[bytes]:
    return [wire.lsp(router, *tlvs[at:at + 130], level=level, fragment=at // 130)
            for at in range(0, len(tlvs), 130)]


def leaked(count: int) -> bytes:
    hosts = [wire.prefix(f"{ipaddress.ip_address('10.0.0.0') + n}/32") for n in range(count)]
    down = [host[:5] + bytes([10, host[6] | 0x80]) + host[7:] for host in hosts]
    return wire.capture(*fragments(1, [wire.area(), *down], 1),
                        wire.lsp(1, wire.area(), wire.neighbor(2, 10)),
                        *fragments(2, [wire.area("49.0002"), wire.neighbor(1, 10), *hosts], 2))


def both_levels(count: int) -> bytes:
    network = Workload(count)
    return wire.capture(*(wire.lsp(n, wire.area(), *network.entries[n],
                                   wire.prefix(loopback(n) + "/32"), level=level)
                          for n in network.routers for level in (1, 2)))


def export_seconds(capture: bytes, *words: str) -> float:
    """Processor time. A twin of more routers than a lab can have is written, with status 2."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([ASLACTL, "--file", "-", "export", "--format", *words], input=capture,
                          capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.stdout and done.returncode in (0, 2), done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure() -> bool:
    seconds = export_seconds(Workload(10_000).capture(), "lab")
    met = seconds < TARGET_SECONDS
    print(f"\nA twin of 10,000 routers: {seconds:.2f} s of processor time "
          f"(target {TARGET_SECONDS:g}){'' if met else '  MISSED'}")
    for what, make, few, many in [("leaked prefixes", leaked, 3_000, 30_000),
                                  ("routers of both levels", both_levels, 250, 1_000)]:
        small, large = export_seconds(make(few), "lab"), export_seconds(make(many), "lab")
        is_linear = large < MOST_GROWTH * many / few * small
        print(f"A twin with {few:,} and {many:,} {what}: {small:.2f} and {large:.2f} s"
              f"{'' if is_linear else '  MISSED'}")
        met &= is_linear
    return met
