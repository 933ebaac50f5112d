"""A neighbour that the test itself plays, through a packet socket inside the lab."""

import re
import socket
import struct
import sys
import threading

import probe
from lab import SOURCE, wait_for

sys.path.insert(0, str(SOURCE / "tests" / "cli"))
import wire  # noqa: E402

ALL_ROUTERS = bytes.fromhex("09002b000005")
MAC = bytes.fromhex("020000000102")
HAND_OVER_SOCKET = """
import socket, sys
port = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
port.bind((sys.argv[1], 3))
socket.send_fds(socket.socket(fileno=0), [b"."], [port.fileno()])
"""


def hello(system=2, *tlvs):
    """Point-to-point, level 2. Without a three-way TLV it is an adjacency (RFC 5303 3.2)."""
    body = wire.area() + wire.tlv(129, b"\xcc") + wire.tlv(132, wire.address("10.1.1.2"))
    body += b"".join(tlvs)
    return wire.hello(system)[:-3] + wire.number(20 + len(body), 2) + b"\x01" + body


def csnp(rows):
    """Level 2, over the whole range (ISO 10589 9.11), from rows of `show database`."""
    entries = [wire.number(row["lifetime"], 2) + bytes.fromhex(re.sub("[.-]", "", row["id"]))
               + wire.number(row["sequence"], 4) + wire.number(row["checksum"], 2) for row in rows]
    body = wire.node_id(2) + bytes(8) + b"\xff" * 8 + wire.tlv(9, *entries)
    return bytes([0x83, 33, 1, 0, 25, 1, 0, 0]) + wire.number(10 + len(body), 2) + body


def frame(pdu, tag=b"", ethertype=None, to=ALL_ROUTERS):
    length = wire.number(ethertype or len(pdu) + 3, 2)
    return to + MAC + tag + length + wire.OSI_LLC + pdu


def own_lsp(*tlvs, **options):
    """Router 2's, with its link to router 1."""
    return wire.lsp(2, wire.area(), wire.tlv(129, b"\xcc"), wire.neighbor(1, 10), *tlvs, **options)


def open_port(net, router, interface):
    """A packet socket on an interface inside the lab."""
    ours, theirs = socket.socketpair()
    with ours, theirs:
        net.exec(router, sys.executable, "-c", HAND_OVER_SOCKET, interface, stdin=theirs)
        return socket.socket(fileno=socket.recv_fds(ours, 1, 1)[1][0])


class Neighbor:
    """Takes the place of router b on its link to router a."""

    def __init__(self, net):
        self.net = net
        net.lab("stop", "b")
        self.port = open_port(net, "b", "eth0")
        self.greeting = hello()
        self.done = threading.Event()
        self.greeter = threading.Thread(target=self.keep_greeting)

    def keep_greeting(self):
        while not self.done.wait(0.2):
            self.send(self.greeting)

    def greet(self):
        self.greeter.start()
        wait_for(lambda: probe.neighbors(self.net, "a"), "the adjacency")
        return self

    def send(self, *pdus, **framing):
        for pdu in pdus:
            self.port.send(frame(pdu, **framing))

    def flood(self, *lsps):
        """Sends LSPs until the router holds them all."""
        def held():
            sequences = {name: row["sequence"] for name, row in probe.lsps(self.net, "a").items()}
            missing = [lsp for lsp in lsps if sequences.get(lsp_name(lsp), 0) < sequence_of(lsp)]
            self.send(*missing)
            return not missing
        wait_for(held, "the LSPs to be stored")

    def close(self):
        self.done.set()
        if self.greeter.is_alive():
            self.greeter.join()
        self.port.close()


def lsp_name(lsp):
    return f"{lsp[12:19].hex('.', -2)}-{lsp[19]:02x}"


def sequence_of(lsp):
    return struct.unpack_from(">I", lsp, 20)[0]
