"""An LSP in each wrapping, as (link type, frame) by name. Those that bundle have a second."""

import binascii
import struct

import containers as c
import wire as w

LSP = w.lsp(1, w.hostname("one"))
SECOND = w.lsp(2, w.hostname("two"))
LLC = w.OSI_LLC + LSP
FRAME = w.ethernet(LSP)
LABEL = w.number(100 << 12 | 0x140, 4)
PPP = b"\xff\x03\x00\x23" + LSP
HDLC = b"\x8f\0\xfe\xfe\0" + LSP
RELAY = b"\x18\x41\x03" + LSP
PACKET = c.ipv4(47, c.gre(0xFE, LSP))
TAGGED = b"\x88\x70" + LLC
ERSPAN_3 = b"\x20\0\0\1" + bytes(6)
PACKET_6 = c.ipv6(47, c.gre(0xFE, LSP))
SNAP = b"\xaa\xaa\3\0\0\0"
WIRELESS = c.wireless(LLC)
QOS = c.wireless(LLC, kind=0x88, more=bytes(2))
AVS = w.words([0x80211001, 64]) + bytes(56) + WIRELESS
PRISM = struct.pack("<II", 0x44, 144) + bytes(136) + WIRELESS
NO_LAYER_2 = b"MGC\3\x0a\0\0\0" + LSP


def cooked(protocol, payload, hardware=1):
    return struct.pack(">3H8xH", 2, hardware, 6, protocol) + payload


def cooked2(protocol, payload):
    return w.number(protocol, 2) + bytes.fromhex("0000 00000002 0001 02 06") + bytes(8) + payload


def with_checksum(frame):
    return frame + struct.pack("<I", binascii.crc32(frame))


def erf(kind, payload, before=b""):
    length = 16 + len(before) + len(payload)
    return 197, struct.pack(">8xBBHHH", kind, 4, length, 0, len(payload)) + before + payload


def gfp(kind, payload):
    fields = w.number(len(payload) + 4, 2), w.number(kind, 2)
    return b"".join(f + w.number(binascii.crc_hqx(f, 0), 2) for f in fields) + payload


def docsis(payload, extended=b""):
    header = struct.pack(">BBH", bool(extended), len(extended), len(extended + payload))
    mirrored = bytes(int(f"{octet:08b}"[::-1], 2) for octet in header + extended)
    check = int(f"{binascii.crc_hqx(mirrored, 0xFFFF):016b}"[::-1], 2) ^ 0xFFFF  # as in X.25
    return 143, header + extended + struct.pack("<H", check) + payload


def exported(name, payload):
    name += bytes(-len(name) % 4)
    return 252, struct.pack(">HH", 12, len(name)) + name + bytes(4) + payload


def tzsp(medium, payload):
    return b"\1\0" + w.number(medium, 2) + b"\0\x0a\1x\1" + payload


def lwapp(payload):
    return b"\0\0" + w.number(len(payload), 2) + b"\0\0" + payload


ON_ETHERNET = {
    "ethernet": FRAME,
    "padded": FRAME + bytes(30),
    "vlan": w.ethernet(LSP, [0x8100]),
    "three vlans": w.ethernet(LSP, [0x88A8, 0x9100, 0x8100]),
    "vlan 0x9200": w.ethernet(LSP, [0x9200]),
    "jumbo": w.MACS + TAGGED,
    "another sap": c.ether(len(LLC), b"\x14\x14\3" + LSP),
    "ip by its sap": c.ether(len(PACKET) + 3, b"\6\6\3" + PACKET),
    "gre": c.ether(0x0800, PACKET),
    "gre options": c.over_ip(47, b"\xb0\0\0\xfe" + bytes(12) + LSP, place=0x4000),
    "gre, source route": c.over_ip(47, b"\x40\0\0\xfe\0\0\0\0\x08\0\0\4abcd\0\0\0\0" + LSP),
    "ip options": c.ether(0x0800, b"\x46\0" + w.number(len(PACKET) + 4, 2) + PACKET[4:20] +
                          bytes(4) + PACKET[20:]),
    "gre in ipv6": c.ether(0x86DD, c.ipv6(60, b"\x2f" + bytes(7) + c.gre(0xFE, LSP))),
    "frame relay in gre": c.over_ip(47, c.gre(0x6559, RELAY)),
    "eoip": c.over_ip(47, b"\x20\1\x64\0" + w.number(len(FRAME), 2) + b"\0\0" + FRAME),
    "wccp": c.over_ip(47, c.gre(0x883E, PACKET)),
    "wccp 2": c.over_ip(47, c.gre(0x883E, bytes(4) + PACKET)),
    "aruba": c.over_ip(47, c.gre(0x8210, WIRELESS)),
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
    "tzsp": c.over_udp(37008, tzsp(1, FRAME)),
    "tzsp, 802.11": c.over_udp(37008, tzsp(18, WIRELESS)),
    "tzsp, prism": c.over_udp(37008, tzsp(119, PRISM)),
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
    "quoted by icmpv6": c.ether(0x86DD, c.ipv6(58, b"\1\4" + bytes(6) + PACKET_6)),
    "vxlan on linux": c.over_udp(8472, c.vxlan(FRAME)),
    "pseudowire without a control word": c.ether(0x8847, w.number(101 << 12 | 0x140, 4) + FRAME),
    "multicast mpls": c.ether(0x8848, LABEL + PACKET),
    "l2tpv3": c.over_ip(115, b"\0\0\0\1" + b"cookie.." + FRAME),
    "l2tpv3 in udp": c.over_udp(1701, b"\0\3\0\0\0\0\0\1" + b"cookie.." + FRAME),
    "macsec in the clear": c.ether(0x88E5, b"\0" + bytes(5) + TAGGED + bytes(16)),
    "macsec with a channel": c.ether(0x88E5, b"\x20" + bytes(13) + TAGGED + bytes(16)),
    "arista time stamp": c.ether(0xD28B, b"\0\1\0\x10" + bytes(8) + TAGGED),
    "arista short time stamp": c.ether(0xD28B, b"\0\1\0\x20" + bytes(6) + TAGGED),
    "isl": b"\1\0\x0c" + bytes(9) + w.number(len(FRAME) + 16, 2) + b"\xaa\xaa\3" + bytes(9) +
    FRAME + bytes(4),
    "fabricpath": c.ether(0x8903, b"\0\x60" + FRAME + bytes(4)),
    "hsr": c.ether(0x892F, w.number(len(TAGGED) + 4, 2) + b"\0\1" + TAGGED),
    "r-tag": c.ether(0xF1C1, bytes(4) + TAGGED),
    "gigamon": c.ether(0x22E5, b"\5" + w.tlv(1, b"\0\x40") + TAGGED),
    "lab manager": c.ether(0x88DE, bytes(22) + TAGGED),
    "marvell": c.ether(0xDADA, bytes(6) + TAGGED),
    "batman, broadcast": c.ether(0x4305, b"\1\x0f" + bytes(12) + FRAME),
    "batman, unicast": c.ether(0x4305, b"\x40\x0f" + bytes(8) + FRAME),
    "centrino": c.ether(0x2452, WIRELESS),
    "lwapp": c.ether(0x88BB, lwapp(WIRELESS)),
    "lwapp in udp": c.over_udp(12222, lwapp(WIRELESS)),
    "capwap": c.capwap(FRAME),
    "capwap, 802.11": c.capwap(WIRELESS[1::-1] + WIRELESS[2:], flags=0x100),
    "peekremote": c.over_udp(5000, b"\0\xff\xab\xcd\2" + w.words([55, 6]) + bytes(42) + WIRELESS +
                             bytes(4)),
    "gtp": c.gtp(PACKET),
    "gtp, extensions": c.gtp(b"\0\0\0\x40\1\0\0\x85\1\0\1\0" + PACKET_6, flags=0x34),
    "gtp, sequence": c.gtp(b"\0\1\0\x85" + PACKET, flags=0x32),
    "gtp, ethernet": c.gtp(FRAME),
    "gtp, ppp": c.gtp(PPP),
    "lisp": c.over_udp(4341, bytes(8) + PACKET),
    "teredo": c.over_udp(3544, PACKET_6),
    "juniper mirror": c.over_udp(30030, bytes(8) + PACKET),
    "sflow": c.sflow(c.sample(FRAME), c.opaque(2, bytes(12)), c.sample(w.ethernet(SECOND))),
    "sflow, expanded": c.sflow(c.sample(FRAME, kind=3), agent="2001:db8::1"),
    "sflow, discarded": c.sflow(c.sample(FRAME, kind=5)),
    "sflow, ip": c.sflow(c.sample(PACKET, protocol=11)),
    "sflow, ppp": c.sflow(c.sample(PPP, protocol=7)),
    "sflow, 802.11": c.sflow(c.sample(WIRELESS, protocol=15)),
}
WRAPPED = {name: (1, frame) for name, frame in ON_ETHERNET.items()} | {
    "cooked": (113, cooked(4, LLC)),
    "cooked, outgoing": (113, cooked(len(LLC), LLC)),
    "cooked jumbo": (113, cooked(0x8870, LLC)),
    "cooked vlan": (113, cooked(0x8100, b"\0\x64" + w.number(len(LLC), 2) + LLC)),
    "cooked vlan, linux's type": (113, cooked(0x8100, b"\0\x64\0\4" + LLC)),
    "cooked tunnel": (113, cooked(0xFE, LSP, hardware=778)),
    "cooked ppp": (113, cooked(7, PPP)),
    "cooked frame relay": (113, cooked(0, RELAY, hardware=770)),
    "cooked v2": (276, cooked2(4, LLC)),
    "raw ip": (101, PACKET),
    "raw ip, bsd": (12, PACKET),
    "raw ip, openbsd": (14, PACKET),
    "ipv4": (228, PACKET),
    "ipv6": (229, PACKET_6),
    "hdlc": (104, HDLC),
    "hdlc, padded with 0x83": (104, b"\x8f\0\xfe\xfe\x83" + LSP),
    "hdlc without padding": (104, b"\x8f\0\xfe\xfe" + LSP),
    "hdlc, netbsd": (112, HDLC),
    "hdlc with direction": (205, b"\1" + HDLC),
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
    "exported": exported(b"isis", LSP),
    "exported ethernet": exported(b"eth_withoutfcs", FRAME),
    "exported ppp": exported(b"ppp", PPP[2:]),
    "multilink ppp": (9, b"\xff\3\0\x3d\xc0\0\0\1" + PPP[2:]),
    "bridged ppp": (9, b"\xff\3\0\x31\0\1" + FRAME),
    "llc in ppp": (9, b"\xff\3\0\x4b" + LLC),
    "pppd": (166, b"\1" + PPP[1:]),
    "pppoe alone": (51, b"\x11\0\0\1" + w.number(len(LSP) + 2, 2) + PPP[2:]),
    "cisco frame relay": (107, b"\x18\x41\xfe\xfe\0" + LSP),
    "bridged frame relay": (107, b"\x18\x41\3\0\x80\0\x80\xc2\0\7" + FRAME),
    "frame relay with direction": (206, b"\1" + RELAY),
    "bridged atm": (11, b"\xaa\xaa\3\0\x80\xc2\0\7\0\0" + FRAME),
    "sunatm": (123, b"\2\0\0\x20" + LLC),
    "clip": (106, PACKET),
    "clip with llc": (19, LLC),
    "clip, bsd": (16, PACKET),
    "token ring, routed": (6, b"\x10\x40" + w.MACS[:6] + b"\x82\0\0\0\0\1\2\x30" + LLC),
    "fibre channel": (122, bytes(16) + LLC),
    "firewire": (138, bytes(16) + TAGGED),
    "infiniband": (242, bytes(40) + b"\x08\0\0\0" + PACKET),
    "juniper": (178, b"MGC\1" + FRAME),
    "juniper extensions": (178, b"MGC\x81\0\3\3\1\1" + FRAME),
    "juniper without layer 2": (178, NO_LAYER_2),
    "juniper without its header": (178, FRAME),
    "juniper multilink ppp": (130, b"MGC\1" + PPP),
    "juniper multilink frame relay": (131, b"MGC\1" + LLC),
    "juniper atm 1": (137, b"MGC\1" + bytes(4) + LLC),
    "juniper atm 2": (135, b"MGC\1" + bytes(8) + LLC),
    "juniper pppoe": (167, b"MGC\1" + FRAME),
    "juniper ggsn": (133, NO_LAYER_2),
    "juniper services": (136, NO_LAYER_2),
    "juniper voice": (183, NO_LAYER_2),
    "redback": (32, struct.pack(">16x4H", len(FRAME), 2, 24, 41) + FRAME),
    "enc": (109, b"\2\0\0\0" + bytes(8) + PACKET),
    "pflog": (117, b"\x3d\2" + bytes(62) + PACKET),
    "ipnet": (226, b"\1\2\0\0" + w.number(len(PACKET), 4) + bytes(16) + PACKET),
    "pktap": (258, struct.pack("<3I", 108, 1, 1) + bytes(96) + FRAME),
    "mpls": (219, LABEL + PACKET),
    "tzsp alone": (128, tzsp(1, FRAME)),
    "erf": erf(2, FRAME, before=bytes(2)),
    "erf, extended": erf(0x82, FRAME, before=b"\4" + bytes(9)),
    "erf, sonet": erf(1, HDLC),
    "erf, channel": erf(5, HDLC, before=bytes(4)),
    "erf, atm": erf(4, bytes(4) + LLC + bytes(8)),
    "erf, ip": erf(22, PACKET),
    "netanalyzer": (240, b"\0\4\0\0" + FRAME + bytes(4)),
    "netanalyzer, transparent": (241, b"\0\6\0\0" + b"\x55" * 7 + b"\xd5" + FRAME + bytes(4)),
    "preamble": (274, b"\x55" * 7 + b"\xd5" + with_checksum(FRAME)),
    "short preamble": (274, b"\x55\x55\xd5" + with_checksum(FRAME)),
    "epon": (259, b"\x55\x55\xd5\x55\x55\0\1\0" + FRAME),
    "docsis": docsis(FRAME),
    "docsis, extended": docsis(FRAME, b"\x44\1\0\0\0"),
    "gfp": (171, gfp(1, FRAME + bytes(4))),
    "gfp, ppp": (170, gfp(2, PPP)),
    "broadcom": (281, w.MACS + bytes(4) + TAGGED),
    "broadcom, first": (282, bytes(4) + FRAME),
    "dsa": (284, w.MACS + bytes(4) + TAGGED),
    "edsa": (285, w.MACS + b"\xda\xda" + bytes(6) + TAGGED),
    "802.11": (105, WIRELESS),
    "802.11, snap": (105, c.wireless(SNAP + TAGGED)),
    "802.11, bridge tunnel": (105, c.wireless(SNAP[:5] + b"\xf8" + TAGGED)),
    "802.11, qos": (105, QOS),
    "802.11, four addresses and ht": (105, c.wireless(LLC, 0x88, 0x83, bytes(12))),
    "802.11, mesh": (105, c.wireless(b"\1\x1f" + bytes(10) + SNAP + TAGGED, 0x88, 2, b"\0\1")),
    "802.11, a-msdu": (105, c.aggregate(LLC, SNAP + b"\x08\6" + bytes(29), w.OSI_LLC + SECOND)),
    "radiotap": (127, struct.pack("<HHI", 0, 8, 0) + QOS),
    "radiotap, padding and checksum": (127, struct.pack("<HHII12xB", 0, 25, 0x80000003, 0, 0x30) +
                                       QOS[:26] + bytes(2) + LLC + bytes(4)),
    "prism": (119, PRISM),
    "avs": (163, AVS),
    "avs as prism": (119, AVS),
    "ppi, 802.11": (192, struct.pack("<HHI", 0, 8, 105) + WIRELESS),
    "ppi, radiotap": (192, struct.pack("<HHIHHI", 0, 8, 127, 0, 8, 0) + WIRELESS),
}

# Nothing in these frames says what they hold, so tshark must be told.
TSHARK_HINTS = ["-dudp.port==8472,vxlan", "-dmpls.label==101,pwethnocw", "-dl2tp.pw_type==0,eth",
                "-ol2tp.cookie_size:8 Byte Cookie", "-ol2tp.l2_specific:None",
                "-oerf.aal5_type:LLC multiplexed"]
# These hints would spoil other frames.
JUDGED_APART = {"gtp, ethernet": "-ogtp.dissect_tpdu_as:ETHERNET",
                "vlan 0x9200": "-ovlan.qinq_ethertype:0x9200"}
UNJUDGED = {name: why for why, names in {
    "has no dissector for the link type": [
        "hdlc with direction", "frame relay with direction", "pppd", "mpls", "broadcom",
        "broadcom, first", "dsa", "edsa"],
    "has no dissector for the ethertype": ["marvell"],
    "does not know this kind of sample": ["sflow, discarded"],
    "does not guess at PPP in GTP": ["gtp, ppp"],
    "does not know what Linux puts in the protocol field": [
        "cooked, outgoing", "cooked vlan, linux's type", "cooked tunnel"],
    "takes the padding for the PDU's first octet": ["hdlc, padded with 0x83"],
    "expects bare IP, where tcpdump reads LLC too": ["clip with llc"],
    "shows the frames of transparent mode as data": ["netanalyzer, transparent"],
}.items() for name in names}
