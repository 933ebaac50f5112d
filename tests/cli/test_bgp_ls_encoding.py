"""What bgp-ls sends for a database, as tshark and the test controller read it."""

import json
import subprocess

import pytest

import wire as w
from controller import (EXTENDED_MESSAGES, IPV4_PREFIX, IPV6_PREFIX, LINK, LINK_STATE, NODE,
                        Controller, aslas, speaker, tlvs, words)

IDS = w.addresses("10.0.0.1", "10.0.0.2")


def u32(*values):
    return w.words(values)


def as_capture(messages):
    """One TCP segment to port 179 for each message."""
    frames, sequence = [], 1
    for octets in messages:
        tcp = w.number(40000, 2) + w.number(179, 2) + u32(sequence, 1, 0x5018FFFF, 0) + octets
        frames.append(u32(0x45000014 + len(tcp), 0, 0x40060000, 0x7F000001, 0x7F000001) + tcp)
        sequence += len(octets)
    return w.pcap(frames, link_type=101, snap=1 << 17)


def tshark(session, *arguments):
    return subprocess.run(["tshark", "-n", "-r", "-", *arguments], capture_output=True, check=True,
                          input=as_capture(session.messages), timeout=120).stdout.decode()


@pytest.fixture
def export(tmp_path):
    """The session after End-of-RIB, with the speaker's `log`."""
    def run(*lsps, options=(), **opening):
        (tmp_path / "lsps.pcap").write_bytes(w.capture(*lsps))
        with Controller() as controller, \
                speaker(controller, "--file", tmp_path / "lsps.pcap", *options) as running:
            session = controller.establish(**opening).read_to_end_of_rib()
            session.log = running.log
            return session
    return run


def srlgs(apps, *values, flag=False):
    return w.app_srlgs(2, apps, IDS, *values, flag=flag)


def legacy_srlgs(*values):
    return w.legacy_srlgs(2, "10.0.0.1", "10.0.0.2", *values)


# Each case is the link's sub-TLVs and SRLG TLVs; then the top level and the ASLA TLVs that RFC 9294
# asks for. A mask is in the letters of RFC 9479, and values are by BGP-LS type.
METRIC, SRLG, DELAY, MAXIMUM, RESERVABLE, UNRESERVED = 1092, 1096, 1114, 1089, 1090, 1091
GIGABIT = w.rate(1e9)
RULES = {
    "the example of 4.1": (
        [w.asla("SFX", w.te_metric(7))], [srlgs("", 1, 2), srlgs("X", 3)], {},
        [("SF", {METRIC: [7], SRLG: [1, 2]}), ("X", {METRIC: [7]}), ("", {SRLG: [1, 2]}),
         ("X", {SRLG: [3]})]),
    "legacy alone": ([w.te_metric(5)], [legacy_srlgs(4)], {METRIC: [5], SRLG: [4]}, []),
    "1: never mixed with legacy": (
        [w.te_metric(5), w.delay(6), w.asla("S", w.te_metric(7))], [],
        {METRIC: [5], DELAY: [6]}, [("S", {METRIC: [7]})]),
    "A": ([w.te_metric(5), w.asla("RSX", flag=True)], [legacy_srlgs(4), srlgs("RF", flag=True)],
          {METRIC: [5], SRLG: [4]}, [("SX", {METRIC: [5]}), ("F", {SRLG: [4]})]),
    "A, with zero-length masks": (
        [w.te_metric(5), w.asla("", flag=True)], [], {METRIC: [5]}, [("", {METRIC: [5]})]),
    "B": ([w.asla("RS", w.te_metric(7))], [srlgs("R", 3)], {METRIC: [7], SRLG: [3]},
          [("S", {METRIC: [7]})]),
    "B, over other legacy values": (
        [w.te_metric(5), w.asla("R", w.te_metric(7))], [], {METRIC: [7]}, [("SF", {METRIC: [5]})]),
    "C, attributes for any application": (
        [w.asla("", w.delay(6))], [srlgs("F", 3)], {},
        [("", {DELAY: [6]}), ("F", {SRLG: [3], DELAY: [6]})]),
    "D": ([w.asla("S", w.delay(6)), w.asla("F", w.delay(6)), w.asla("X", w.delay(8))], [], {},
          [("SF", {DELAY: [6]}), ("X", {DELAY: [8]})]),
    "E": ([w.asla("", w.delay(6)), w.asla("S", w.delay(8))], [srlgs("", 1), srlgs("S", 2)], {},
          [("", {SRLG: [1], DELAY: [6]}), ("S", {DELAY: [8]}), ("S", {SRLG: [2]})]),
    "F": ([w.asla("S", w.max_bandwidth(1e9), w.delay(6))], [], {MAXIMUM: words(GIGABIT)},
          [("S", {DELAY: [6]})]),
    "F, where the ASLAs differ": (
        [w.asla("S", w.max_bandwidth(1e9)), w.asla("F", w.max_bandwidth(2e9))], [], {},
        [("SF", {})]),
    "G": ([w.asla("R", w.reservable(1e9), w.unreserved(*[1e9] * 8))], [],
          {RESERVABLE: words(GIGABIT), UNRESERVED: words(GIGABIT * 8)}, []),
    "G, not for another application": (
        [w.asla("X", w.reservable(1e9), w.delay(6))], [], {}, [("X", {DELAY: [6]})]),
}


def lsps_of_rules():
    return [w.lsp(10 + i, w.neighbor(2, 10, IDS, *sub_tlvs), *more)
            for i, (sub_tlvs, more, _, _) in enumerate(RULES.values())]


def letters(apps):
    names = {"rsvp-te": "R", "sr-policy": "S", "lfa": "F", "flex-algo": "X"}
    return "".join(letter for name, letter in names.items() if name in apps)


def in_order(pairs):
    return sorted((mask, sorted(values.items())) for mask, values in pairs)


def test_each_rule_of_rfc_9294(export):
    links = export(*lsps_of_rules()).objects(LINK)
    assert len(links) == len(RULES)
    for (name, (_, _, top, wanted)), (_, attribute) in zip(RULES.items(), links):
        assert {kind: words(value) for kind, value in attribute
                if kind not in (1095, 1122)} == top, name
        assert in_order((letters(apps), {kind: words(value) for kind, value in values.items()})
                        for apps, values in aslas(attribute)) == in_order(wanted), name
