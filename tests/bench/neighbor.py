"""A scripted point-to-point neighbour. It treats both speakers alike, and ignores RFC 9681."""

import select
import socket
import time
from collections import deque
from collections.abc import Callable, Iterator

from workload import wire

HELLO, LSP, CSNP, PSNP = 17, 20, 25, 27
UP, INITIALIZING, DOWN = range(3)
ALL_ROUTERS = bytes.fromhex("09002b000005")
ETH_P_802_2 = 4
SO_RCVBUFFORCE = 33
RETRANSMIT_AFTER = 5.0
LOOK_EVERY = 32


def tlvs(octets: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at + 2 <= len(octets):
        yield octets[at], octets[at + 2:at + 2 + octets[at + 1]]
        at += 2 + octets[at + 1]


def header(kind: int, length: int) -> bytes:
    return bytes([0x83, length, 1, 0, kind, 1, 0, 0])


class Neighbor:
    def __init__(self, interface: str, system: int, address: str) -> None:
        self.socket = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
        self.socket.setsockopt(socket.SOL_SOCKET, SO_RCVBUFFORCE, 64 << 20)
        self.socket.bind((interface, ETH_P_802_2))
        self.mac = self.socket.getsockname()[4]
        self.system = wire.number(system, 6)
        self.address = wire.address(address)
        self.hold_time = 30
        self.state = DOWN
        self.peer = b""
        self.downs = 0  # of an adjacency that was up
        self.next_hello = 0.0
        self.last_heard = time.monotonic()
        self.longest_silence = 0.0
        self.lsps_heard: set[bytes] = set()
        self.link_local = 0
        self.acks: list[bytes] = []
        self.ack_delay = 0.0
        self.ack_at = 0.0
        self.queue: deque[bytes] = deque()
        self.rate = 10_000.0
        self.is_backed_up: Callable[[], bool] = lambda: False
        self.next_turn = 0.0
        self.unacknowledged: dict[bytes, tuple[float, bytes]] = {}
        self.next_retransmission = 0.0

    def fileno(self) -> int:
        return self.socket.fileno()

    def send(self, pdu: bytes) -> None:
        self.socket.send(
            ALL_ROUTERS + self.mac + wire.number(len(pdu) + 3, 2) + wire.OSI_LLC + pdu)

    def send_lsp(self, lsp: bytes) -> None:
        self.unacknowledged[lsp[12:20]] = (time.monotonic(), lsp)
        self.send(lsp)

    def flood(self, lsps: list[bytes], rate: float) -> None:
        self.queue.extend(lsps)
        self.rate = rate
        self.next_turn = time.monotonic()

    def is_idle(self) -> bool:
        return not self.queue and not self.unacknowledged

    def send_hello(self) -> None:
        body = (wire.area() + wire.tlv(129, b"\xcc") + wire.tlv(132, self.address)
                + wire.tlv(240, bytes([self.state]), wire.number(1, 4), self.peer))
        if self.link_local:
            body += wire.tlv(129, b"\x8e") + wire.tlv(232, wire.address(f"fe80::{self.link_local}"))
        self.send(header(HELLO, 20) + b"\x02" + self.system + wire.number(self.hold_time, 2)
                  + wire.number(20 + len(body), 2) + b"\x01" + body)
        self.next_hello = time.monotonic() + 1

    def change_link_local(self) -> None:
        """Another first hop costs a whole SPF, though no IPv4 route changes."""
        self.link_local += 1
        self.send_hello()

    def take_hello(self, pdu: bytes) -> None:
        now = time.monotonic()
        self.longest_silence = max(self.longest_silence, now - self.last_heard)
        self.last_heard = now
        handshake = dict(tlvs(pdu[20:]))[240]
        self.peer = pdu[9:15] + handshake[1:5]
        state = INITIALIZING if handshake[0] == DOWN else UP
        if state != self.state:
            self.downs += self.state == UP
            self.state = state
            self.send_hello()

    def take_entries(self, octets: bytes) -> None:
        for code, value in tlvs(octets):
            for at in range(0, len(value) if code == 9 else 0, 16):
                sent = self.unacknowledged.get(value[at + 2:at + 10])
                if sent and value[at + 10:at + 14] >= sent[1][20:24]:
                    del self.unacknowledged[sent[1][12:20]]

    def receive(self) -> None:
        for _ in range(200):
            try:
                pdu = self.socket.recv(2000, socket.MSG_DONTWAIT)[17:]
            except BlockingIOError:
                break
            if pdu[4] == HELLO:
                self.take_hello(pdu)
            elif pdu[4] == LSP:
                if not self.acks:
                    self.ack_at = time.monotonic() + self.ack_delay
                self.acks.append(pdu[10:26])
                self.lsps_heard.add(pdu[12:20])
            elif pdu[4] in (CSNP, PSNP):
                self.take_entries(pdu[pdu[1]:int.from_bytes(pdu[8:10], "big")])
        self.acknowledge()

    def acknowledge(self) -> None:
        while self.acks and time.monotonic() >= self.ack_at:
            body, self.acks = wire.tlv(9, *self.acks[:15]), self.acks[15:]
            source = self.system + b"\0"
            self.send(header(PSNP, 17) + wire.number(17 + len(body), 2) + source + body)

    def act(self) -> None:
        now = time.monotonic()
        self.acknowledge()
        if now >= self.next_hello:
            self.send_hello()
        if not self.queue and now >= self.next_retransmission:
            self.next_retransmission = now + 1
            late = [lsp for at, lsp in self.unacknowledged.values() if now > at + RETRANSMIT_AFTER]
            self.flood(late, self.rate)
        for _ in range(500):
            if not self.queue or self.next_turn > now:
                break
            if len(self.queue) % LOOK_EVERY == 0 and self.is_backed_up():
                self.next_turn = now + 0.001
                break
            self.send_lsp(self.queue.popleft())
            self.next_turn += 1 / self.rate


def serve(neighbors: list[Neighbor], until: Callable[[], bool], patience: float = 600) -> float:
    """Keeps the adjacencies going until the condition holds; returns how long that took."""
    start = time.monotonic()
    next_look = start
    while True:
        for neighbor in neighbors:
            neighbor.act()
        now = time.monotonic()
        turns = [neighbor.next_turn for neighbor in neighbors if neighbor.queue]
        for neighbor in select.select(neighbors, [], [], max(min([next_look, *turns]) - now, 0))[0]:
            neighbor.receive()
        if now >= next_look:
            if not turns and until():
                return now - start
            next_look = now + 0.02
        if now > start + patience:
            raise TimeoutError("the speaker did not get there")


def pause(neighbors: list[Neighbor], seconds: float) -> None:
    end = time.monotonic() + seconds
    serve(neighbors, lambda: time.monotonic() > end)
