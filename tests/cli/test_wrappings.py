"""IS-IS inside other protocols. tshark judges that the frames are what their names say."""

import shutil
import struct
import subprocess

import pytest

import containers as c
import wire as w
from ctl import Capture

needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")

LSP = w.lsp(1, w.hostname("one"))
LLC = w.OSI_LLC + LSP
FRAME = w.ethernet(LSP)
LABEL = w.number(100 << 12 | 0x140, 4)
PPP = b"\xff\x03\x00\x23" + LSP
HDLC = b"\x8f\0\xfe\xfe\0" + LSP
RELAY = b"\x18\x41\x03" + LSP
PACKET = c.ipv4(47, c.gre(0xFE, LSP))
TAGGED = b"\x88\x70" + LLC
ERSPAN_3 = b"\x20\0\0\1" + bytes(6)

ON_ETHERNET = {
    "erspan 1": c.over_ip(47, c.gre(0x88BE, FRAME)),
    "erspan 2": c.over_ip(47, c.erspan(FRAME)),
    "erspan 3": c.over_ip(47, c.gre(0x22EB, ERSPAN_3 + b"\0\0" + FRAME, sequence=True)),
    "erspan 3, platform": c.over_ip(47, c.gre(0x22EB, ERSPAN_3 + b"\0\1\x0c" + bytes(7) + FRAME)),
    "erspan in ipv6": c.ether(0x86DD, c.ipv6(47, c.erspan(w.ethernet(LSP, [0x8100])))),
    "erspan of vxlan": c.over_ip(47, c.erspan(c.over_udp(4789, c.vxlan(FRAME)))),
    "vxlan": c.over_udp(4789, c.vxlan(FRAME)),
    "vxlan-gpe": c.over_udp(4790, b"\x0c\0\0\3\0\0\7\0" + FRAME),
    "geneve": c.over_udp(6081, b"\x02\0\x65\x58\0\0\7\0\xff\xff\1\1abcd" + FRAME),
    "gre in udp": c.over_udp(4754, c.gre(0xFE, LSP)),
    "nvgre": c.over_ip(47, b"\x20\0\x65\x58\0\0\7\0" + FRAME),
    "pptp": c.over_ip(47, b"\x30\x81\x88\x0b" + w.number(len(PPP), 2) + bytes(10) + PPP),
    "mpls in udp": c.over_udp(6635, LABEL + bytes(4) + FRAME),
    "mpls in ip": c.over_ip(137, LABEL + bytes(4) + FRAME),
    "pseudowire": c.ether(0x8847, b"\0\x10\0\x40" + LABEL + bytes(4) + FRAME),
    "ip in mpls": c.ether(0x8847, LABEL + PACKET),
    "ip in ip": c.over_ip(4, PACKET),
    "ipv6 in ip": c.over_ip(41, c.ipv6(47, c.gre(0xFE, LSP))),
    "authentication header": c.over_ip(51, b"\x2f\4" + bytes(22) + c.gre(0xFE, LSP)),
    "etherip": c.over_ip(97, b"\x30\0" + FRAME),
    "srv6": c.ether(0x86DD, c.ipv6(43, b"\x8f\2\4" + bytes(21) + FRAME)),
    "iso in ip": c.over_ip(80, LSP),
    "l2tp": c.over_udp(1701, b"\0\2\0\1\0\1" + PPP),
    "tzsp": c.over_udp(37008, b"\1\0\0\1\0\x0a\1x\1" + FRAME),
    "pppoe": c.ether(0x8864, b"\x11\0\0\1" + w.number(len(LSP) + 2, 2) + PPP[2:]),
    "backbone": c.ether(0x88E7, b"\0\0\0\7" + w.MACS + TAGGED),
    "vn-tag": c.ether(0x8926, bytes(4) + TAGGED),
    "e-tag": c.ether(0x893F, bytes(6) + TAGGED),
    "security group": c.ether(0x8909, b"\1\1\0\1\0\7" + TAGGED),
    "trill": c.ether(0x22F3, b"\0\5\0\1\0\2" + FRAME),
    "layer 2": c.ether(0x22F4, LSP),
    "nsh": c.ether(0x894F, b"\0\2\2\3\0\0\1\xff" + FRAME),
    "snap": c.ether(len(PACKET) + 8, b"\xaa\xaa\3\0\0\0\x08\0" + PACKET),
    "quoted by icmp": c.over_ip(1, b"\3\2" + bytes(6) + c.ipv4(47, c.erspan(FRAME))),
}
JUDGED = {name: (1, frame) for name, frame in ON_ETHERNET.items()} | {
    "ppp": (9, PPP),
    "ppp, compressed": (9, b"\x23" + LSP),
    "ppp serial": (50, PPP),
    "hdlc as ppp serial": (50, HDLC),
    "ppp with direction": (204, b"\1" + PPP),
    "frame relay": (107, RELAY),
    "atm": (100, LLC),
    "fddi": (10, b"\x50" + w.MACS + LLC),
    "token ring": (6, b"\x10\x40" + w.MACS + LLC),
    "loopback": (0, b"\2\0\0\0" + PACKET),
    "loopback, osi": (108, b"\0\0\0\7" + LSP),
    "cooked ethernet": (113, bytes.fromhex("0000 0001 0006") + bytes(8) + b"\0\3" + FRAME),
    "juniper ppp": (179, b"MGC\1" + PPP),
    "juniper frame relay": (180, b"MGC\1" + RELAY),
    "juniper hdlc": (181, b"MGC\1" + HDLC),
    "ppi": (192, struct.pack("<HHI", 0, 8, 1) + FRAME),
    "nflog": (239, b"\2\0\0\0" + struct.pack("<HH4xHH", 5, 10, 4 + len(PACKET), 9) + PACKET),
    "exported": (252, b"\0\x0c\0\4isis\0\0\0\0" + LSP),
}
# tshark needs to be told of these, or does not know them.
UNJUDGED = {
    "vxlan on linux": (1, c.over_udp(8472, c.vxlan(FRAME))),
    "pseudowire without a control word": (1, c.ether(0x8847, LABEL + FRAME)),
    "l2tpv3": (1, c.over_ip(115, b"\0\0\0\1" + b"cookie.." + FRAME)),
    "l2tpv3 in udp": (1, c.over_udp(1701, b"\0\3\0\0\0\0\0\1" + FRAME)),
    "macsec in the clear": (1, c.ether(0x88E5, b"\x20" + bytes(13) + TAGGED + bytes(16))),
    "arista time stamp": (1, c.ether(0xD28B, b"\0\1\0\x10" + bytes(8) + TAGGED)),
    "isl": (1, b"\1\0\x0c" + bytes(23) + FRAME),
    "cisco frame relay": (107, b"\x18\x41\xfe\xfe\0" + LSP),
    "clip": (106, LLC),
    "erf": (197, bytes(8) + b"\2" + bytes(9) + FRAME),
}
WRAPPED = JUDGED | UNJUDGED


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
