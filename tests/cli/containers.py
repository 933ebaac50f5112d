"""Tunnels, and the blocks and records of capture files, built from their specifications."""

import struct

import wire as w


def ip_checksum(header):
    total = sum(struct.unpack(f">{len(header) // 2}H", header))
    return w.number(-total % 0xFFFF, 2)


def ipv4(protocol, payload, identifier=0, place=0):
    start = struct.pack(">BBHHHBB", 0x45, 0, 20 + len(payload), identifier, place, 64, protocol)
    ends = w.address("192.0.2.1") + w.address("192.0.2.2")
    return start + ip_checksum(start + ends) + ends + payload


def ipv6(protocol, payload):
    return (struct.pack(">IHBB", 6 << 28, len(payload), protocol, 64) + w.address("2001:db8::1") +
            w.address("2001:db8::2") + payload)


def ether(ethertype, payload):
    return bytes.fromhex("020000000002 020000000001") + w.number(ethertype, 2) + payload


def over_ip(protocol, payload, **options):
    return ether(0x0800, ipv4(protocol, payload, **options))


def udp(port, payload):
    return struct.pack(">4H", 50000, port, 8 + len(payload), 0) + payload


def over_udp(port, payload):
    return over_ip(17, udp(port, payload))


def gre(protocol, payload, sequence=False):
    return struct.pack(">HH", sequence << 12, protocol) + bytes(4 * sequence) + payload


def erspan(frame):
    return gre(0x88BE, b"\x10\0\0\1" + bytes(4) + frame, sequence=True)


def vxlan(frame):
    return b"\x08\0\0\0\0\0\x07\0" + frame


def wireless(payload, kind=0x08, flags=0x02, more=b""):
    """IEEE 802.11 9.3.2.1; `more` follows the sequence number."""
    return bytes([kind, flags, 0, 0]) + w.MACS + w.MACS[6:] + bytes(2) + more + payload


def aggregate(*payloads):
    """An A-MSDU."""
    body = b""
    for payload in payloads:
        body += bytes(-len(body) % 4) + w.MACS + w.number(len(payload), 2) + payload
    return wireless(body, kind=0x88, more=b"\x80\0")


def capwap(payload, flags=0, place=0):
    """RFC 5415 4.3."""
    return over_udp(5247, struct.pack(">IHH", 2 << 19 | 1 << 9 | flags, 7, place) + payload)


def gtp(payload, flags=0x30):
    return over_udp(2152, struct.pack(">BBHI", flags, 0xFF, len(payload), 7) + payload)


def opaque(kind, body):
    return w.words([kind, len(body)]) + body


def sample(frame, protocol=1, kept=None, kind=1):
    """sFlow's flow sample, with a record of VLANs and then the frame's start."""
    start = frame[:kept]
    record = w.words([protocol, len(frame) + 4, 4, len(start)]) + start + bytes(-len(start) % 4)
    return opaque(kind, bytes(40 if kind == 3 else 28) + w.number(2, 4) +
                  opaque(1001, bytes(16)) + opaque(1, record))


def sflow(*samples, agent="192.0.2.1"):
    return over_udp(6343, w.words([5, 1 + (":" in agent)]) + w.address(agent) +
                    w.words([0, 1, 1, len(samples)]) + b"".join(samples))


def fragments(protocol, payload, size, identifier=1, version=4):
    """As Ethernet frames, in order."""
    frames = []
    for at in range(0, len(payload), size):
        piece, more = payload[at:at + size], at + size < len(payload)
        if version == 4:
            frame = over_ip(protocol, piece, identifier=identifier, place=more << 13 | at // 8)
        else:
            header = struct.pack(">BBHI", protocol, 0, at | more, identifier)
            frame = ether(0x86DD, ipv6(44, header + piece))
        frames.append(frame.ljust(60, b"\xee"))
    return frames


class Pcapng:
    """Blocks in one byte order."""

    def __init__(self, order="<"):
        self.order = order

    def pack(self, layout, *values):
        return struct.pack(self.order + layout, *values)

    def block(self, kind, body):
        body += bytes(-len(body) % 4)
        length = self.pack("I", len(body) + 12)
        return self.pack("I", kind) + length + body + length

    def option(self, code, value):
        return self.pack("HH", code, len(value)) + value + bytes(-len(value) % 4)

    def section(self, version=1):
        return self.block(0x0A0D0D0A, self.pack("IHHq", 0x1A2B3C4D, version, 0, -1))

    def interface(self, link_type=1, snap=0, options=b""):
        return self.block(1, self.pack("HHI", link_type, 0, snap) + options)

    def packet(self, frame, interface=0, ticks=0, kept=None):
        return self.block(6, self.pack("5I", interface, *divmod(ticks, 1 << 32), len(frame[:kept]),
                                       len(frame)) + frame[:kept])

    def simple_packet(self, frame, snap=None):
        return self.block(3, self.pack("I", len(frame)) + frame[:snap])

    def obsolete_packet(self, frame, interface=0):
        return self.block(2, self.pack("HH4I", interface, 7, 0, 0, len(frame), len(frame)) + frame)


def mrt(message, kind=32, time=w.EPOCH):
    """RFC 6396 2."""
    return struct.pack(">IHHI", time, kind, 0, len(message)) + message
