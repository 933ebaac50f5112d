"""Tun devices in a lab's routers, and a relay between two that can look at what passes."""

import os
import select
import socket
import sys
import threading

from probe import ip

HAND_OVER_DEVICE = """
import fcntl, os, socket, struct
device = os.open("/dev/net/tun", os.O_RDWR)
fcntl.ioctl(device, 0x400454CA, struct.pack("16sH22x", b"tun0", 1))  # TUNSETIFF, IFF_TUN
socket.send_fds(socket.socket(fileno=0), [b"."], [device])
"""
OSI = bytes.fromhex("000000fe")  # the device's own header: no flags, and the protocol


def make_device(net, router, address, mtu):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        net.exec(router, sys.executable, "-c", HAND_OVER_DEVICE, stdin=theirs)
        device = socket.recv_fds(ours, 1, 1)[1][0]
    ip(net, router, f"address add {address}/24 dev tun0", f"link set tun0 mtu {mtu} up")
    return device


class Tunnel:
    """Joins tun0 of a (10.9.0.1) to tun0 of b (10.9.0.2) during the `with` block."""

    def __init__(self, net, mtus):
        self.ends = [make_device(net, router, f"10.9.0.{number}", mtu)
                     for number, (router, mtu) in enumerate(zip("ab", mtus), 1)]
        self.pdus = []  # of both directions
        self.done = threading.Event()
        self.relay = threading.Thread(target=self.carry)

    def carry(self):
        while not self.done.is_set():
            for end in select.select(self.ends, [], [], 0.05)[0]:
                packet = os.read(end, 65536)
                if packet.startswith(OSI):
                    self.pdus.append(packet[len(OSI):])
                os.write(self.ends[end == self.ends[0]], packet)

    def __enter__(self):
        self.relay.start()
        return self

    def __exit__(self, *_):
        self.done.set()
        self.relay.join()
        for end in self.ends:
            os.close(end)
