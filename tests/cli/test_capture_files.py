"""What can be wrong with a file."""

import pytest

import containers as c
import wire as w
from ctl import Capture, aslactl, database

LSP = w.lsp(1, w.hostname("one"))
OTHER = w.lsp(2, w.hostname("two"))


def names(answer):
    return [lsp["hostname"] for lsp in answer.json["lsps"]]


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
    (w.pcap([w.ethernet(LSP), c.over_ip(47, c.gre(0xFE, LSP), place=0x2000)]), "IP fragments"),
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
    (w.pcap([w.ethernet(LSP)], link_type=187), "link type 187"),
    (w.pcap([w.ethernet(LSP)], snap=14), "snap length"),
    (w.capture(LSP[:-1] + b"x"), "checksum"),
    (w.capture(LSP)[:-1], "no LSPs could be read"),
], ids=range(10))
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
