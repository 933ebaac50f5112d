"""LSPs, frames and capture files, built from the RFCs' figures and independent of lib/wire.

A node is a number n, for system ID 0000.0000.000n, or (n, pseudonode). Builders return bytes, so
they nest as TLVs do:

    pcap([ethernet(lsp(1, hostname("a"), neighbor(2, 10, asla("S", te_metric(5)))))])
"""

import ipaddress
import struct
from collections.abc import Iterable, Sequence

Node = int | tuple[int, int]

OSI_LLC = b"\xfe\xfe\x03"
MACS = bytes.fromhex("0180c2000015 020000000001")
EPOCH = 1_700_000_000


def number(value: int, length: int) -> bytes:
    return value.to_bytes(length, "big")


def counted(*parts: bytes) -> bytes:
    body = b"".join(parts)
    return bytes([len(body)]) + body


def tlv(code: int, *parts: bytes) -> bytes:
    return bytes([code]) + counted(*parts)


def address(text: str) -> bytes:
    return ipaddress.ip_address(text).packed


def node_id(node: Node) -> bytes:
    system, pseudonode = (node, 0) if isinstance(node, int) else node
    return number(system, 6) + bytes([pseudonode])


def node_text(node: Node) -> str:
    """As JSON has it: 0000.0000.0001.00."""
    return node_id(node).hex(".", -2)


def system_text(system: int) -> str:
    return node_text(system)[:-3]


def fletcher(body: bytes, offset: int) -> bytes:
    """The two check octets for `offset`, where `body` has zeros (ISO 8473 annex C)."""
    c0 = sum(body) % 255
    c1 = sum((len(body) - i) * octet for i, octet in enumerate(body)) % 255
    x = ((len(body) - offset - 1) * c0 - c1) % 255
    y = (c1 - (len(body) - offset) * c0) % 255
    return bytes([x or 255, y or 255])


def lsp(node: Node, *tlvs: bytes, level: int = 2, fragment: int = 0, sequence: int = 1,
        lifetime: int = 1200, flags: int = 0x03) -> bytes:
    """ISO 10589 9.8 and 9.9. In `flags`, 0x04 is overload and 0x08 is attached."""
    head = node_id(node) + bytes([fragment]) + number(sequence, 4)
    tail = bytes([flags]) + b"".join(tlvs)
    body = head + fletcher(head + b"\0\0" + tail, len(head)) + tail
    common = bytes([0x83, 27, 1, 0, 18 if level == 1 else 20, 1, 0, 0])
    return common + number(12 + len(body), 2) + number(lifetime, 2) + body


def hello(system: int) -> bytes:
    """A point-to-point hello with no TLVs (ISO 10589 9.7)."""
    common = bytes([0x83, 20, 1, 0, 17, 1, 0, 0])
    return common + b"\x02" + number(system, 6) + number(30, 2) + number(20, 2) + b"\x01"


def hostname(name: str | bytes) -> bytes:
    return tlv(137, name.encode() if isinstance(name, str) else name)


def area(text: str = "49.0001") -> bytes:
    return tlv(1, counted(bytes.fromhex(text.replace(".", ""))))


def prefix(text: str, metric: int = 0) -> bytes:
    """TLV 135 (RFC 5305 4) or 236 (RFC 5308 2)."""
    net = ipaddress.ip_network(text)
    octets = bytes([net.prefixlen]) + net.network_address.packed[:(net.prefixlen + 7) // 8]
    if net.version == 4:
        return tlv(135, number(metric, 4), octets)
    return tlv(236, number(metric, 4), b"\0", octets)


def neighbor(node: Node, metric: int, *sub_tlvs: bytes, code: int = 22, topology: int = 0) -> bytes:
    """TLV 22 or 23; with a topology, 222 or 223."""
    entry = node_id(node) + number(metric, 3) + counted(*sub_tlvs)
    return tlv(code + 200, number(topology, 2), entry) if topology else tlv(code, entry)


def inter_as(remote_as: int, asbr: str, metric: int, *sub_tlvs: bytes) -> bytes:
    """RFC 9346 3.2."""
    remote = tlv(24, number(remote_as, 4)) + tlv(25, address(asbr))
    return tlv(141, address("192.0.2.1"), number(metric, 3), b"\0", counted(remote, *sub_tlvs))


def bundle(node: Node, members: Sequence[int], *sub_tlvs: bytes) -> bytes:
    """RFC 8668 3, with one descriptor."""
    return tlv(25, node_id(node), b"\0", counted(bytes([len(members)]), words(members), *sub_tlvs))


def addresses(local: str, remote: str) -> bytes:
    codes = (12, 13) if ":" in local else (6, 8)
    return tlv(codes[0], address(local)) + tlv(codes[1], address(remote))


def link_ids(local: int, remote: int = 0) -> bytes:
    return tlv(4, words([local, remote]))


def words(values: Iterable[int]) -> bytes:
    return b"".join(number(value, 4) for value in values)


def group_words(groups: Sequence[int]) -> bytes:
    """RFC 7308 2.1."""
    bits = sum(1 << group for group in set(groups))
    return words(bits >> shift & 0xFFFFFFFF for shift in range(0, max(groups, default=0) + 1, 32))


def rate(bits_per_second: float) -> bytes:
    return struct.pack(">f", bits_per_second / 8)


def admin_groups(*groups: int, extended: bool = False) -> bytes:
    octets = group_words(groups)
    return tlv(14 if extended or len(octets) > 4 else 3, octets)


def max_bandwidth(bits_per_second: float) -> bytes:
    return tlv(9, rate(bits_per_second))


def reservable(bits_per_second: float) -> bytes:
    return tlv(10, rate(bits_per_second))


def unreserved(*by_priority: float) -> bytes:
    return tlv(11, *map(rate, by_priority))


def te_metric(metric: int) -> bytes:
    return tlv(18, number(metric, 3))


def delay(microseconds: int, anomalous: bool = False) -> bytes:
    return tlv(33, number(anomalous << 31 | microseconds, 4))


def min_max_delay(least: int, most: int) -> bytes:
    return tlv(34, words([least, most]))


def mask(apps: str, user: Sequence[int] = (), flag: bool = False) -> bytes:
    """RFC 9479 4.1. `apps` has letters of "RSFX"; with no bits at all, both masks are empty."""
    def octets(bits: Sequence[int]) -> bytes:
        length = max(bits, default=-1) // 8 + 1
        return number(sum(1 << (8 * length - 1 - bit) for bit in bits), length)

    standard, defined = octets(["RSFX".index(app) for app in apps]), octets(user)
    return bytes([flag << 7 | len(standard), len(defined)]) + standard + defined


def asla(apps: str, *values: bytes, user: Sequence[int] = (), flag: bool = False) -> bytes:
    return tlv(16, mask(apps, user, flag), *values)


def legacy_srlgs(node: Node, local: str, remote: str, *srlgs: int) -> bytes:
    """TLV 138, for a numbered link (RFC 5307 1.4)."""
    return tlv(138, node_id(node), b"\x01", address(local), address(remote), words(srlgs))


def app_srlgs(node: Node, apps: str, identifiers: bytes, *srlgs: int, flag: bool = False) -> bytes:
    """TLV 238 (RFC 9479 4.3)."""
    return tlv(238, node_id(node), mask(apps, flag=flag), counted(identifiers), words(srlgs))


def capability(*sub_tlvs: bytes) -> bytes:
    return tlv(242, address("192.0.2.1"), b"\0", *sub_tlvs)


def flex_definition(algorithm: int, *rules: bytes, metric: int = 0, priority: int = 128) -> bytes:
    """RFC 9350 5.1."""
    return tlv(26, bytes([algorithm, metric, 0, priority]), *rules)


def ethernet(pdu: bytes, vlans: Sequence[int] = ()) -> bytes:
    """802.3 with LLC, or jumbo LLC. `vlans` lists the ethertypes of tags."""
    length = len(pdu) + 3
    tags = b"".join(number(tag, 2) + number(100, 2) for tag in vlans)
    return MACS + tags + number(length if length <= 1500 else 0x8870, 2) + OSI_LLC + pdu


def pcap(frames: Iterable[bytes], link_type: int = 1, snap: int = 65535, step: int = 0) -> bytes:
    """`step` is the number of seconds between frames."""
    records = [struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, snap, link_type)]
    for i, frame in enumerate(frames):
        kept = frame[:snap]
        records.append(struct.pack("<IIII", EPOCH + i * step, 0, len(kept), len(frame)) + kept)
    return b"".join(records)


def pcapng(frames: Iterable[bytes], link_type: int = 1) -> bytes:
    def block(kind: int, body: bytes) -> bytes:
        body += bytes(-len(body) % 4)
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)

    blocks = [block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1)),
              block(1, struct.pack("<HHI", link_type, 0, 0))]
    blocks += [block(6, struct.pack("<5I", 0, 0, 0, len(f), len(f)) + f) for f in frames]
    return b"".join(blocks)


def capture(*lsps: bytes) -> bytes:
    return pcap(map(ethernet, lsps))
