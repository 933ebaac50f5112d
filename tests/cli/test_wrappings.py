"""IS-IS inside other protocols. tshark judges that the frames are what their names say."""

import shutil
import subprocess

import pytest

import containers as c
import wire as w
from ctl import Capture
from wrappings import (FRAME, JUDGED_APART, LLC, LSP, ON_ETHERNET, SECOND, TSHARK_HINTS, UNJUDGED,
                       WIRELESS, WRAPPED, docsis, with_checksum)

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


def read(octets):
    answer = Capture(octets).run("show database --json")
    return [lsp["hostname"] for lsp in answer.json["lsps"]], answer.errors


def by_tshark(octets, field, *options):
    """A line for each frame."""
    command = ["tshark", "-n", "-r", "-", "-Tfields", f"-eisis.lsp.{field}", *options]
    done = subprocess.run(command, input=octets, capture_output=True, check=True)
    return done.stdout.decode().splitlines()


@pytest.mark.parametrize("kind", WRAPPED)
def test_wrapping(kind):
    link_type, frame = WRAPPED[kind]
    assert read(w.pcap([frame], link_type)) == (["one", "two"][:1 + (SECOND in frame)], "")


def mixed(kinds):
    """One pcapng file. The LSPs of frame n are those of router n, fragments 0 and 1."""
    file = c.Pcapng()
    blocks = [file.section()]
    for n, kind in enumerate(kinds, 1):
        link_type, frame = WRAPPED[kind]
        own = w.lsp(n, w.hostname("one"))
        frame = frame.replace(with_checksum(FRAME), with_checksum(w.ethernet(own)))
        frame = frame.replace(LSP, own)
        frame = frame.replace(SECOND, w.lsp(n, w.hostname("two"), fragment=1))
        blocks += [file.interface(link_type), file.packet(frame, n - 1)]
    return b"".join(blocks)


def ids_by_kind(kinds):
    answer = Capture(mixed(kinds)).run("show database --json")
    assert answer.errors == ""
    ids = [lsp["id"] for lsp in answer.json["lsps"]]
    return {kind: ",".join(i for i in ids if i.startswith(w.system_text(n)))
            for n, kind in enumerate(kinds, 1)}


def test_all_in_one_file():
    assert all(ids_by_kind(WRAPPED).values())


@needs_tshark
@pytest.mark.parametrize("kinds, hints", [
    ([kind for kind in WRAPPED if kind not in UNJUDGED | JUDGED_APART], TSHARK_HINTS),
    (list(JUDGED_APART), JUDGED_APART.values()),
], ids=["together", "apart"])
def test_tshark_finds_the_same_lsps(kinds, hints):
    ours = ids_by_kind(kinds)
    assert ours == dict(zip(kinds, by_tshark(mixed(kinds), "lsp_id", *hints)))
    assert all(ours.values())


def test_a_frame_that_is_cut_anywhere_is_counted():
    file = c.Pcapng()
    blocks = [file.section(), file.interface(), file.packet(OTHER)]
    cuts = 0
    for number, (kind, (link_type, frame)) in enumerate(WRAPPED.items(), 1):
        blocks.append(file.interface(link_type))
        end = frame.index(SECOND if SECOND in frame else LSP) + len(LSP)
        for kept in range(0 if "quoted" not in kind else end, end):
            blocks.append(file.packet(frame, number, kept=kept))
            cuts += 1
    assert Capture(b"".join(blocks)).json("show database")["unread"] == cuts


OTHER = w.ethernet(SECOND)
PSNP = bytes.fromhex("8311 0100 1b01 0000 0023") + bytes(7) + w.tlv(9, LSP[10:26])
BIG = w.ethernet(w.lsp(1, w.hostname("one"), w.tlv(250, bytes(range(255))) * 5))


@pytest.mark.parametrize("version", [4, 6])
@pytest.mark.parametrize("order", ["012", "210", "1002122", "012012"])
def test_fragments_are_joined(order, version):
    pieces = c.fragments(47, c.erspan(BIG), 672, version=version)
    assert len(pieces) == 3
    assert read(w.pcap(pieces[int(i)] for i in order)) == (["one"], "")


def in_capwap_fragments(frame):
    return [c.capwap(frame[:800], flags=0x80) + b"FCS!", c.capwap(frame[800:], 0xC0, place=800)]


SPLIT = {
    "ipv4": c.fragments(17, c.udp(4789, c.vxlan(BIG)), 1000),
    "ipv6": c.fragments(47, c.erspan(BIG), 1000, version=6),
    "capwap": in_capwap_fragments(BIG),
    "sflow": c.fragments(17, c.sflow(c.sample(BIG))[34:], 1000, identifier=2),
    "twice": [piece for n, inner in enumerate(c.fragments(47, c.erspan(BIG), 1000, identifier=3))
              for piece in c.fragments(17, c.udp(4789, c.vxlan(inner)), 600, identifier=4 + n)],
}


@pytest.mark.parametrize("kind", SPLIT)
def test_a_split_lsp_needs_every_piece(kind):
    pieces = SPLIT[kind]
    assert read(w.pcap(pieces)) == read(w.pcap(pieces[::-1])) == (["one"], "")
    for lost in range(len(pieces)):
        names, errors = read(w.pcap([OTHER, *pieces[:lost], *pieces[lost + 1:]]))
        assert names == ["two"] and "fragments of a packet" in errors


@needs_tshark
def test_tshark_joins_them_too():
    assert by_tshark(w.pcap(sum(SPLIT.values(), [])), "hostname") == [
        name for pieces in SPLIT.values() for name in [""] * (len(pieces) - 1) + ["one"]]


def test_nesting_is_limited():
    frames = [FRAME]
    for depth in range(5):
        frames = [piece for n, frame in enumerate(frames) for piece in c.fragments(
            47, c.erspan(frame), len(frame) // 8 * 8, identifier=100 * depth + n)]
    deep = FRAME
    for _ in range(30):
        deep = c.sflow(c.sample(deep))
    for nested in (frames, [deep]):
        answer = Capture(w.pcap([OTHER, *nested])).json("show database")
        assert len(answer["lsps"]) == 1 and answer["unread"]


def test_an_identifier_is_used_again():
    frames = c.fragments(47, c.erspan(BIG), 64) + c.fragments(47, c.erspan(OTHER), 64)
    assert read(w.pcap(frames)) == (["one", "two"], "")


def test_a_datagram_is_given_up_for_many_later_ones():
    first, last = c.fragments(47, c.erspan(BIG), 1000)
    dns = [c.fragments(17, c.udp(53, bytes(99)), 64, identifier=n)[0] for n in range(2, 258)]
    assert read(w.pcap([first, *dns[1:], last])) == (["one"], "")
    names, errors = read(w.pcap([first, *dns, last, OTHER]))
    assert names == ["two"] and "2 of 259 frames, first frame 1: CAPWAP or IP" in errors


@pytest.mark.parametrize("frame, cause", [
    (c.over_udp(9999, c.vxlan(FRAME)), "not unwrapped"),
    (c.over_ip(6, bytes(20) + LSP), "not unwrapped"),
    (c.over_udp(4739, bytes(40) + w.ethernet(PSNP)), "not unwrapped"),
    (c.over_ip(50, bytes(8) + c.gre(0xFE, LSP)), "not unwrapped"),
    (c.sflow(c.opaque(99, FRAME)), "not unwrapped"),
    (c.sflow(c.sample(FRAME, protocol=99)), "not unwrapped"),
    (c.sflow(c.opaque(1, FRAME)), "not unwrapped"),
    (c.sflow(c.sample(BIG, kept=128), c.sample(BIG, kept=64)), "sFlow sample"),
    (c.sflow(c.sample(ON_ETHERNET["erspan of vxlan"], kept=64)), "sFlow sample"),
    (c.capwap(c.wireless(bytes(99), flags=0x42), flags=0x100), "802.11"),
    (c.ether(0x88E5, b"\x2c" + bytes(99)), "MACsec"),
    (c.fragments(47, c.erspan(BIG), 1000)[0], "IP fragments"),
    (c.fragments(47, c.erspan(BIG), 1000)[1], "IP fragments"),
    (c.over_ip(47, c.erspan(BIG[:200])), "longer than its frame"),
    (w.ethernet(LSP[:4] + b"\x0a" + LSP[5:]), "another IS-IS PDU"),
], ids=range(15))
def test_what_may_be_isis_is_counted(frame, cause):
    names, errors = read(w.pcap([OTHER, frame]))
    assert names == ["two"] and "skipped 1 of 2 frames, first frame 2" in errors and cause in errors


@pytest.mark.parametrize("link_type, frame, cause", [
    (192, b"\0\0\x08\0\xbb\0\0\0???", "link type 187"),
    (*docsis(bytes(99), b"\x44\1\x80\0\0"), "DOCSIS"),
    (105, c.wireless(bytes(99), flags=0x41), "802.11"),
    (105, c.wireless(LLC[:20], flags=0x05), "longer than its frame"),
    (9, b"\xff\3\0\x3d\x80\0\0\1\x23" + LSP[:20], "longer than its frame"),
], ids=range(5))
def test_so_it_is_on_other_links(link_type, frame, cause):
    file = c.Pcapng()
    answer = Capture(w.pcapng([OTHER]) + file.interface(link_type) + file.packet(frame, 1)).run(
        "show database --json")
    assert answer.json["unread"] == 1 and cause in answer.errors


def test_opaque_tunnels_are_unread_only_without_isis_in_the_clear(tmp_path):
    tunnels = [c.over_ip(50, b"\1" * 99), c.over_udp(4500, b"\1" * 99), c.over_ip(108, bytes(99)),
               c.over_udp(51820, b"\4" + bytes(99)), c.over_udp(5247, b"\1" + bytes(99)),
               c.ether(0x880B, b"\0\xfd" + bytes(99))]
    beside = Capture(w.pcap([OTHER, *tunnels])).run("show database --json")
    assert "6 of 7 frames, first frame 2: an encrypted" in beside.errors
    assert "unread" not in beside.json
    (tmp_path / "alone").write_bytes(w.pcap(tunnels))
    assert Capture(w.pcap([OTHER])).json("show database --file", tmp_path / "alone")["unread"] == 6


def test_a_tunnel_cut_by_the_snap_length_is_counted():
    frames = [OTHER, ON_ETHERNET["erspan of vxlan"], c.over_ip(6, bytes(500))]
    names, errors = read(w.pcap(frames, snap=96))
    assert names == ["two"] and "skipped 1 of 3 frames, first frame 2: cut short" in errors


@pytest.mark.parametrize("frame", [
    c.over_udp(4789, c.vxlan(c.over_ip(6, bytes(40)))),
    c.fragments(6, bytes(99), 64)[1],
    c.fragments(47, c.erspan(w.ethernet(w.hello(1) + bytes(999))), 512)[0],
    c.over_ip(1, b"\3\2" + bytes(6) + c.ipv4(47, c.erspan(BIG))[:548]),
    c.ether(0x8100, b"\0\1\x81\0" * 300),
    c.sflow(c.sample(c.over_ip(6, bytes(999)), kept=128),
            c.sample(w.ethernet(w.hello(1)), kept=30)),
    c.capwap(b"\x80\x08" + WIRELESS[2:24] + bytes(99), flags=0x100),
    c.capwap(c.wireless(b"", kind=0x48, flags=0x41), flags=0x100),
    c.over_udp(4500, bytes(99)),
    c.over_udp(2152, b"\x32\1\0\4" + bytes(8)),
], ids=range(10))
def test_what_hides_no_lsp_is_passed_over(frame):
    assert read(w.pcap([OTHER, frame])) == (["two"], "")
