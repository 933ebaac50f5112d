"""Where real packets go in a lab, as captures of all its links show it."""

import contextlib
import os
import pathlib
import shlex
import struct
import tempfile
from dataclasses import dataclass, field

MPLS = b"\x88\x47"
ECHO_REQUESTS = (8, 128)


@dataclass
class Journey:
    """Of one echo request."""

    answered: bool
    routers: list[str]
    labels: list[list[int]] = field(default_factory=list)  # on each link


def frames_of(path: pathlib.Path) -> list[tuple[tuple[int, int], bytes]]:
    octets, frames, at = path.read_bytes(), [], 24
    while at < len(octets):
        seconds, microseconds, length = struct.unpack_from("=III", octets, at)
        frames.append(((seconds, microseconds), octets[at + 16:at + 16 + length]))
        at += 16 + length
    return frames


def add_crossing(journey: Journey, frame: bytes, owners: dict[bytes, str]) -> None:
    labels, packet, more = [], frame[14:], frame[12:14] == MPLS
    while more:
        labels.append(int.from_bytes(packet[:3], "big") >> 4)
        packet, more = packet[4:], not packet[2] & 1
    protocol, payload = (packet[9], packet[20:]) if packet[0] < 0x60 else (packet[6], packet[40:])
    if protocol in (1, 58) and payload[0] not in ECHO_REQUESTS:
        return  # an error that quotes it
    journey.routers.append(owners[frame[:6]])
    journey.labels.append(labels)


def follow(net, *pings: tuple) -> list[Journey]:
    """Each ping is a router, an address and any options of ping. All leave together, once."""
    links = net.status()["links"]
    owners = {bytes.fromhex(end["mac"].replace(":", "")): end["router"]
              for link in links for end in link["ends"]}
    marks = [os.urandom(8) for _ in pings]
    with tempfile.TemporaryDirectory() as folder:
        files = [pathlib.Path(folder, link["name"]) for link in links]
        with contextlib.ExitStack() as captures:
            for link, file in zip(links, files):
                captures.enter_context(net.capture(link["name"], file))
            script = "".join(
                f"(ip netns exec {router} ping -nq -c1 -W2 -s8 -p {mark.hex()} "
                f"{shlex.join(map(str, words))} >/dev/null && echo {mark.hex()}) &\n"
                for (router, *words), mark in zip(pings, marks))
            answered = net.exec(pings[0][0], "sh", "-c", script + "wait").stdout
        frames = [frame for _, frame in sorted(sum(map(frames_of, files), []))]
    journeys = [Journey(mark.hex() in answered, [ping[0]]) for ping, mark in zip(pings, marks)]
    for journey, mark in zip(journeys, marks):
        for frame in frames:
            if mark in frame and frame[frame.index(mark) - 8] in ECHO_REQUESTS:
                add_crossing(journey, frame, owners)
    return journeys


def ways(net, *pings: tuple) -> list[str]:
    """The routers that each passes, as "a b d". Each must be answered."""
    journeys = follow(net, *pings)
    assert all(journey.answered for journey in journeys), journeys
    return [" ".join(journey.routers) for journey in journeys]
