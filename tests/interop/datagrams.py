"""UDP sockets inside a lab, and captures of what crosses its links."""

import socket
import sys

from lab import PATIENCE, run

HAND_OVER_SOCKET = """
import socket, sys
port = socket.socket(socket.AF_INET6 if ":" in sys.argv[1] else socket.AF_INET, socket.SOCK_DGRAM)
port.bind(socket.getaddrinfo(sys.argv[1], sys.argv[2])[0][4])
socket.send_fds(socket.socket(fileno=0), [b"."], [port.fileno()])
"""


def open_udp(net, router, address, port=0, ttl=255):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        net.exec(router, sys.executable, "-c", HAND_OVER_SOCKET, address, port, stdin=theirs)
        opened = socket.socket(fileno=socket.recv_fds(ours, 1, 1)[1][0])
    opened.settimeout(PATIENCE)
    if ":" in address:
        opened.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_UNICAST_HOPS, ttl)
    else:
        opened.setsockopt(socket.IPPROTO_IP, socket.IP_TTL, ttl)
    return opened


def fields(path, which, *names):
    """One tuple for each packet that passes tshark's display filter."""
    shown = run("tshark", "-n", "-r", path, "-Y", which, "-T", "fields",
                *(word for name in names for word in ("-e", name))).stdout
    return [tuple(line.split("\t")) for line in shown.splitlines()]
