"""One LSP in each wrapping, as (link type, frame) by name."""

import struct

import containers as c
import wire as w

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
