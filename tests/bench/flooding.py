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
ACK_DELAYS = {"at once": 0.0, "after 0.2 s": 0.2, "after 2 s": 2.0}
FIXED_PACE = "flooding = { lsp-interval = 2; };"


def fan_out(speaker: Speaker, start: Callable[[list[str]], None],
            ack_delay: float) -> tuple[float, float]:
    """Seconds, and processor seconds, until every neighbour has the LSPs that one more sent."""
    print(f"{speaker.make}, {NEIGHBORS} neighbours...", file=sys.stderr)
    lsps = Workload(1000).lsps[:1000]
    wanted = {lsp[12:20] for lsp in lsps}
    source = connect(speaker, 1, workload.FIRST)
    sinks = [connect(speaker, 10 + n, 100 + n) for n in range(NEIGHBORS)]
    for sink in sinks:
        sink.ack_delay = ack_delay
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


def aslad_fans_out(settings: str, ack_delay: float) -> tuple[float, float]:
    speaker = Aslad(workload.SPEAKER)
    return fan_out(speaker, lambda interfaces: speaker.start(interfaces, top=settings), ack_delay)


def compare_fan_out(when: str) -> bool:
    """Only prompt acknowledgements let aslad leave its fixed pace, so only they have targets."""
    frr, delay = Frr(workload.SPEAKER), ACK_DELAYS[when]
    theirs = fan_out(frr, frr.start, delay)
    fixed, ours = aslad_fans_out(FIXED_PACE, delay), aslad_fans_out("", delay)
    print(f"\n{'acknowledged ' + when:42}{'FRR':>9}{'fixed':>9}{'aslad':>9}")
    for name, *row in zip(("1,000 LSPs to 32 neighbours (s)", "processor time (s)"),
                          theirs, fixed, ours):
        print(f"{name:42}" + "".join(f"{figure:9.3f}" for figure in row))
    return delay > 0 or all([verdict("time for 32 neighbours (s)", ours[0], 1.35 / 2),
                             verdict("processor time against FRR's", ours[1] / theirs[1], 1 / 3)])


def compare() -> bool:
    met = all([compare_fan_out(when) for when in ACK_DELAYS])
    joins_fixed, joins = frr_joins(FIXED_PACE), frr_joins("")
    print(f"{'FRR joins 10,000 routers (s)':51}{joins_fixed:9.1f}{joins:9.1f}")
    return verdict("FRR's joining against the fixed pace", joins / joins_fixed, 1.1) and met
