"""Link types, and what can be wrong with a file."""

import pytest

import wire as w
from ctl import Capture, aslactl, database

LSP = w.lsp(1, w.hostname("one"))
OTHER = w.lsp(2, w.hostname("two"))


def ipv4(payload, fragment=0, options=b""):
    return (bytes([0x45 + len(options) // 4, 0]) + w.number(20 + len(options) + len(payload), 2) +
            b"\0\0" + w.number(fragment, 2) + b"\x40\x2f\0\0" + bytes(8) + options + payload)


def ipv6(payload, next_header=47):
    header = b"\x60\0\0\0" + w.number(len(payload), 2) + bytes([next_header, 64]) + bytes(32)
    return header + payload


def cooked(protocol, payload):
    return bytes.fromhex("0002 0001 0006") + bytes(8) + w.number(protocol, 2) + payload


def cooked2(protocol, payload):
    return w.number(protocol, 2) + bytes.fromhex("0000 00000002 0001 02 06") + bytes(8) + payload


GRE = b"\0\0\0\xfe" + LSP
FRAMES = {
    "ethernet": (1, w.ethernet(LSP)),
    "padded": (1, w.ethernet(LSP) + bytes(30)),
    "vlan": (1, w.ethernet(LSP, [0x8100])),
    "two vlans": (1, w.ethernet(LSP, [0x88A8, 0x8100])),
    "jumbo": (1, w.ethernet(w.lsp(1, w.hostname("one"), w.tlv(250, bytes(255)) * 20), [0x8100])),
    "length that equals GRE's type": (1, w.ethernet(w.lsp(1, w.hostname("one"),
                                                          w.tlv(250, bytes(217))))),
    "cooked": (113, cooked(4, w.OSI_LLC + LSP)),
    "cooked, outgoing": (113, cooked(len(LSP) + 3, w.OSI_LLC + LSP)),
    "cooked jumbo": (113, cooked(0x8870, w.OSI_LLC + LSP)),
    "cooked vlan": (113, cooked(0x8100, b"\0\x64\0\4" + w.OSI_LLC + LSP)),
    "cooked tunnel": (113, cooked(0xFE, LSP)),
    "cooked v2": (276, cooked2(4, w.OSI_LLC + LSP)),
    "hdlc": (104, b"\x8f\0\xfe\xfe" + LSP),
    "hdlc with padding": (104, b"\x8f\0\xfe\xfe\x83" + LSP),
    "juniper": (178, b"MGC\x01" + w.ethernet(LSP)),
    "juniper extensions": (178, b"MGC\x81\0\3abc" + w.ethernet(LSP)),
    "juniper without layer 2": (178, b"MGC\x03\x0a\0\0\0" + LSP),
    "gre": (1, w.MACS + b"\x08\0" + ipv4(GRE)),
    "gre options": (1, w.MACS + b"\x08\0" + ipv4(b"\xb0\0\0\xfe" + bytes(12) + LSP, 0x4000,
                                                 bytes(4))),
    "gre in ipv6": (1, w.MACS + b"\x86\xdd" + ipv6(b"\x2f" + bytes(7) + GRE, next_header=60)),
    "ethernet in gre": (276, cooked2(0x0800, ipv4(b"\0\0\x65\x58" + w.ethernet(LSP)))),
    "raw ip": (101, ipv4(GRE)),
}


def names(answer):
    return [lsp["hostname"] for lsp in answer.json["lsps"]]


@pytest.mark.parametrize("container", [w.pcap, w.pcapng])
@pytest.mark.parametrize("kind", FRAMES)
def test_link_type(kind, container):
    link_type, frame = FRAMES[kind]
    answer = Capture(container([frame], link_type)).run("show database --json")
    assert names(answer) == ["one"] and answer.errors == ""


def test_from_a_file(tmp_path):
    (tmp_path / "a.pcap").write_bytes(w.capture(LSP))
    assert names(aslactl("--pcap", tmp_path / "a.pcap", "--json", "show", "database")) == ["one"]
    for path, cause in ((tmp_path / "b", "No such file"), (tmp_path, "Is a directory")):
        assert f"{path}: {cause}" in aslactl("--pcap", path, "check", status=2).errors


LONG = w.lsp(2, w.tlv(250, bytes(200)))


@pytest.mark.parametrize("octets, cause", [
    (w.capture(LSP, OTHER)[:-5], "truncated"),
    (w.capture(LSP) + bytes(7), "truncated"),
    (w.pcapng(map(w.ethernet, [LSP, OTHER]))[:-9], "truncated"),
    (w.pcap(map(w.ethernet, [LSP, LONG]), snap=96), "snap length"),
    (w.capture(LSP, OTHER[:-1] + b"x"), "first frame 2: bad LSP checksum"),
    (w.capture(LSP, LONG[:100]), "longer than its frame"),
    (w.capture(LSP, OTHER[:3] + b"\x08" + OTHER[4:]), "malformed LSP header"),
    (w.pcap([w.ethernet(LSP), w.MACS + b"\x08\0" + ipv4(GRE, 0x2000)]), "IP fragments"),
], ids=range(8))
def test_partly_readable(octets, cause):
    answer = Capture(octets).run("show database --json")
    assert names(answer) == ["one"] and cause in answer.errors


@pytest.mark.parametrize("octets, cause", [
    (b"", "empty"),
    (b"this is not a capture at all", "not a readable pcap"),
    (w.capture()[:10], "truncated"),
    (w.capture(), "no frames"),
    (w.capture(w.hello(1)), "no LSPs"),
    (w.pcap([w.MACS + b"\x08\x06" + bytes(46)]), "none of its 1 frames is IS-IS"),
    (w.pcap([w.ethernet(LSP)], link_type=105), "link type 105"),
    (w.pcap([w.ethernet(LSP)], snap=14), "snap length"),
    (w.capture(LSP[:-1] + b"x"), "checksum"),
], ids=range(9))
def test_nothing_readable(octets, cause):
    answer = Capture(octets).run("check", status=2)
    assert cause in answer.errors and answer.text == ""


def test_newest_wins_and_purges_apply():
    def copy(sequence, **options):
        return w.lsp(1, w.neighbor(2, sequence), sequence=sequence, **options)

    links = database(copy(2), copy(7), copy(3)).json("show ted --app lfa")["links"]
    assert [link["metric"] for link in links] == [7]
    purged = database(copy(7), w.lsp(1, sequence=7, lifetime=0), copy(7))
    assert purged.json("show ted --app lfa")["links"] == []
    assert [lsp["lifetime"] for lsp in purged.json("show database")["lsps"]] == [0]


def test_lifetimes_follow_time_stamps_but_nothing_expires():
    lsps = [w.lsp(1, w.neighbor(2, 5), lifetime=100), OTHER, w.hello(1)]
    aged = Capture(w.pcap(map(w.ethernet, lsps), step=500))
    assert [lsp["lifetime"] for lsp in aged.json("show database")["lsps"]] == [1, 700]
    assert len(aged.json("show ted --app lfa")["links"]) == 1


def test_export_reads_back():
    original = database(OTHER, LSP, w.lsp(3, w.tlv(250, bytes(255)) * 20, level=1),
                        w.lsp(4, lifetime=0))
    exported = original.run("export --format pcap").octets
    assert w.ethernet(LSP) in exported
    assert w.ethernet(LSP) in original.run("export --format pcap --app lfa").octets
    assert Capture(exported).json("show database --detail") == \
        original.json("show database --detail")
    level_1 = Capture(original.run("export --format pcap --level 1").octets)
    assert [lsp["level"] for lsp in level_1.json("show database")["lsps"]] == [1]
