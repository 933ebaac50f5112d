"""The pace towards neighbours that send no parameters of RFC 9681, adaptive and fixed."""

import sys
import time
from collections.abc import Callable

import workload
from neighbor import UP, pause, serve
from networks import RATE, Figures, connect, join, load, remove, verdict
from speakers import Aslad, Frr, Speaker, make_link
from workload import Workload

NEIGHBORS = 32
FIXED_PACE = "flooding = { lsp-interval = 2; };"


def fan_out(speaker: Speaker, start: Callable[[list[str]], None]) -> tuple[float, float]:
    """Seconds, and processor seconds, until every neighbour has the LSPs that one more sent."""
    print(f"{speaker.make}, {NEIGHBORS} neighbours...", file=sys.stderr)
    lsps = Workload(1000).lsps[:1000]
    wanted = {lsp[12:20] for lsp in lsps}
    source = connect(speaker, 1, workload.FIRST)
    sinks = [connect(speaker, 10 + n, 100 + n) for n in range(NEIGHBORS)]
    everyone = [source, *sinks]
    start([neighbor.socket.getsockname()[0] for neighbor in everyone])
    serve(everyone, lambda: all(neighbor.state == UP for neighbor in everyone))
    pause(everyone, 5)
    began, before = time.monotonic(), speaker.processor_seconds()
    source.is_backed_up = speaker.is_backed_up
    source.flood(lsps, RATE)
    serve(everyone, lambda: all(wanted <= sink.lsps_heard for sink in sinks))
    figures = time.monotonic() - began, speaker.processor_seconds() - before
    for neighbor in everyone:
        remove(neighbor)
    speaker.stop()
    return figures


def frr_joins(settings: str) -> float:
    print("FRR joins aslad, 10000 routers...", file=sys.stderr)
    first, second = Aslad(workload.SPEAKER), Frr(workload.SECOND_SPEAKER)
    neighbor = connect(first, 1, workload.FIRST)
    make_link("join", 2, first.name, second.name)
    first.start([f"{first.name}-1", "join"], top=settings)
    load(first, [neighbor], Workload(10_000), Figures())
    seconds = join(first, second, neighbor)
    remove(neighbor)
    first.stop()
    second.stop()
    return seconds


def aslad_fans_out(settings: str) -> tuple[float, float]:
    speaker = Aslad(workload.SPEAKER)
    return fan_out(speaker, lambda interfaces: speaker.start(interfaces, top=settings))


def compare() -> bool:
    frr = Frr(workload.SPEAKER)
    theirs, fixed, ours = fan_out(frr, frr.start), aslad_fans_out(FIXED_PACE), aslad_fans_out("")
    joins_fixed, joins = frr_joins(FIXED_PACE), frr_joins("")
    print(f"\n{'':42}{'FRR':>9}{'fixed':>9}{'aslad':>9}")
    for name, *row in zip(("1,000 LSPs to 32 neighbours (s)", "processor time (s)"),
                          theirs, fixed, ours):
        print(f"{name:42}" + "".join(f"{figure:9.3f}" for figure in row))
    print(f"{'FRR joins 10,000 routers (s)':51}{joins_fixed:9.1f}{joins:9.1f}")
    return all([verdict("time for 32 neighbours (s)", ours[0], 1.35 / 2),
                verdict("processor time against FRR's", ours[1] / theirs[1], 1 / 3),
                verdict("FRR's joining against the fixed pace", joins / joins_fixed, 1.1)])
