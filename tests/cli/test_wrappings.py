"""IS-IS inside other protocols. tshark judges that the frames are what their names say."""

import shutil
import subprocess

import pytest

import containers as c
import wire as w
from ctl import Capture
from wrappings import FRAME, JUDGED, LSP, ON_ETHERNET, WRAPPED

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


def read(octets):
    answer = Capture(octets).run("show database --json")
    return [lsp["hostname"] for lsp in answer.json["lsps"]], answer.errors


def hostnames_by_tshark(octets):
    command = "tshark -n -r - -T fields -e isis.lsp.hostname".split()
    done = subprocess.run(command, input=octets, capture_output=True, check=True)
    return done.stdout.decode().splitlines()


@pytest.mark.parametrize("container", [w.pcap, w.pcapng])
@pytest.mark.parametrize("kind", WRAPPED)
def test_wrapping(kind, container):
    link_type, frame = WRAPPED[kind]
    assert read(container([frame], link_type)) == (["one"], "")


@needs_tshark
def test_tshark_finds_the_same():
    file = c.Pcapng()
    blocks = [file.interface(link_type) + file.packet(frame, number)
              for number, (link_type, frame) in enumerate(JUDGED.values())]
    found = hostnames_by_tshark(file.section() + b"".join(blocks))
    assert dict(zip(JUDGED, found)) == dict.fromkeys(JUDGED, "one")


OTHER = w.ethernet(w.lsp(2, w.hostname("two")))
BIG = w.ethernet(w.lsp(1, w.hostname("one"), w.tlv(250, bytes(range(255))) * 5))


@pytest.mark.parametrize("version", [4, 6])
@pytest.mark.parametrize("order", ["012", "210", "1002122", "012012"])
def test_fragments_are_joined(order, version):
    pieces = c.fragments(47, c.erspan(BIG), 672, version=version)
    assert len(pieces) == 3
    assert read(w.pcap(pieces[int(i)] for i in order)) == (["one"], "")


@needs_tshark
def test_tshark_joins_them_too():
    pieces = c.fragments(17, c.udp(4789, c.vxlan(BIG)), 1000)
    assert hostnames_by_tshark(w.pcap(pieces)) == ["", "one"] and read(w.pcap(pieces))[0] == ["one"]


def test_an_identifier_is_used_again():
    frames = c.fragments(47, c.erspan(BIG), 64) + c.fragments(47, c.erspan(OTHER), 64)
    assert read(w.pcap(frames)) == (["one", "two"], "")


def test_a_datagram_is_given_up_for_many_later_ones():
    first, last = c.fragments(47, c.erspan(BIG), 1000)
    dns = [c.fragments(17, c.udp(53, bytes(99)), 64, identifier=n)[0] for n in range(2, 258)]
    assert read(w.pcap([first, *dns[1:], last])) == (["one"], "")
    names, errors = read(w.pcap([first, *dns, last, OTHER]))
    assert names == ["two"] and "skipped 2 of 259 frames, first frame 1: IP fragments" in errors


@pytest.mark.parametrize("frame, cause", [
    (c.over_udp(9999, c.vxlan(FRAME)), "not unwrapped"),
    (c.over_ip(6, bytes(20) + LSP), "not unwrapped"),
    (c.ether(0x88E5, b"\x2c" + bytes(99)), "MACsec"),
    (c.fragments(47, c.erspan(BIG), 1000)[0], "IP fragments"),
    (c.fragments(47, c.erspan(BIG), 1000)[1], "IP fragments"),
    (c.over_ip(47, c.erspan(BIG[:200])), "longer than its frame"),
    (w.ethernet(LSP[:4] + b"\x0a" + LSP[5:]), "another IS-IS PDU"),
], ids=range(7))
def test_what_may_be_isis_is_counted(frame, cause):
    names, errors = read(w.pcap([OTHER, frame]))
    assert names == ["two"] and "skipped 1 of 2 frames, first frame 2" in errors and cause in errors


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
], ids=range(5))
def test_what_hides_no_lsp_is_passed_over(frame):
    assert read(w.pcap([OTHER, frame])) == (["two"], "")
