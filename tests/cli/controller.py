"""A BGP-LS controller for tests, built from the RFCs and independent of cli/bgp_ls.

    with Controller() as controller, speaker(controller, "--file", path) as running:
        session = controller.establish()
        session.read_to_end_of_rib()
        assert session.ted("lfa") == ...
"""

import contextlib
import ipaddress
import select
import signal
import socket
import struct
import subprocess
import tempfile
import time

from ctl import ASLACTL
from wire import counted, number, tlv

OPEN, UPDATE, NOTIFICATION, KEEPALIVE, ROUTE_REFRESH = range(1, 6)
NODE, LINK, IPV4_PREFIX, IPV6_PREFIX, SRV6_SID = 1, 2, 3, 4, 6
FAMILY = number(16388, 2) + b"\x47"
LINK_STATE = tlv(1, number(16388, 2), b"\0\x47")
EXTENDED_MESSAGES = tlv(6)
PATIENCE = 60
TCP_MD5SIG = 14
STANDARD_APPS = ["rsvp-te", "sr-policy", "lfa", "flex-algo"]
LINK_WIDE = {1089: "max-bandwidth", 1090: "max-reservable-bandwidth", 1091: "unreserved-bandwidth"}


def message(kind, *parts):
    body = b"".join(parts)
    return b"\xff" * 16 + number(19 + len(body), 2) + bytes([kind]) + body


def open_message(system=64500, hold=90, identifier=b"\xc0\0\2\xfe", capabilities=LINK_STATE,
                 four_octets=True, version=4):
    capabilities += tlv(65, number(system, 4)) * four_octets
    return message(OPEN, bytes([version]), number(system if system < 65536 else 23456, 2),
                   number(hold, 2), identifier, counted(tlv(2, capabilities)))


def integer(octets):
    return int.from_bytes(octets, "big")


def tlvs(octets):
    """RFC 9552 5.1, as (type, value) in order."""
    found = []
    while octets:
        kind, length = struct.unpack_from(">HH", octets)
        assert 4 + length <= len(octets)
        found.append((kind, octets[4:4 + length]))
        octets = octets[4 + length:]
    return found


def ordered_tlvs(octets):
    found = tlvs(octets)
    assert [kind for kind, _ in found] == sorted(kind for kind, _ in found)
    return found


def path_attributes(update):
    """RFC 4271 4.3, as {type: (flags, value)}."""
    assert update[:2] == b"\0\0" and integer(update[2:4]) == len(update) - 4
    found, rest = {}, update[4:]
    while rest:
        start = 4 if rest[0] & 0x10 else 3
        end = start + integer(rest[2:start])
        assert end <= len(rest) and rest[1] not in found
        found[rest[1]], rest = (rest[0] & 0xE0, rest[start:end]), rest[end:]
    return found


def words(octets):
    return [integer(octets[at:at + 4]) for at in range(0, len(octets), 4)]


def node_of(descriptors):
    return dict(ordered_tlvs(descriptors))[515].ljust(7, b"\0").hex(".", -2)


def describe(kind, nlri):
    """The keys that `show ted` would give it."""
    parts = dict(ordered_tlvs(nlri[9:]))
    row = {"level": nlri[0], "topology": integer(parts.get(263, b"")), "from": node_of(parts[256])}
    if kind == LINK and len((remote := dict(ordered_tlvs(parts[257])))[515]) == 4:
        row |= {"kind": "inter-as", "remote-as": integer(remote[512]),
                "remote-asbr": str(ipaddress.ip_address(remote[515]))}
    elif kind == LINK:
        row["to"] = node_of(parts[257])
    for code, key in enumerate(["local-ipv4", "remote-ipv4", "local-ipv6", "remote-ipv6"], 259):
        if code in parts:
            row[key] = str(ipaddress.ip_address(parts[code]))
    if 258 in parts:
        row["local-id"], row["remote-id"] = words(parts[258])
    if 265 in parts:
        octets = parts[265][1:].ljust(4 if kind == IPV4_PREFIX else 16, b"\0")
        row["prefix"] = f"{ipaddress.ip_address(octets)}/{parts[265][0]}"
    if 518 in parts:
        row["sid"] = str(ipaddress.ip_address(parts[518]))
    return row


def aslas(attribute):
    """RFC 9294 2, as (applications, {type: value})."""
    def bits(mask):
        return [bit for bit in range(8 * len(mask)) if mask[bit // 8] << bit % 8 & 0x80]

    found = []
    for value in (value for kind, value in attribute if kind == 1122):
        assert {value[0], value[1]} <= {0, 4, 8} and value[2:4] == b"\0\0"
        middle, end = 4 + value[0], 4 + value[0] + value[1]
        apps = {STANDARD_APPS[bit] for bit in bits(value[4:middle])}
        apps |= {f"user-{bit}" for bit in bits(value[middle:end])}
        found.append((apps, dict(ordered_tlvs(value[end:]))))
        assert not found[-1][1].keys() & LINK_WIDE.keys()
    return found


def rates(octets):
    return [float(f"{8 * rate:.6g}") for rate, in struct.iter_unpack(">f", octets)]


def decode_values(values):
    """As the `attributes` of `show ted`."""
    shown = {}
    if 1088 in values or 1173 in values:
        groups = words(values.get(1088, b"") + values.get(1173, b"")[4 * (1088 in values):])
        shown["admin-groups"] = [32 * i + bit for i, word in enumerate(groups)
                                 for bit in range(32) if word >> bit & 1]
    for code, key in {1092: "te-metric", 1114: "delay", 1116: "delay-variation"}.items():
        if code in values:
            assert len(values[code]) == 4
            shown[key] = integer(values[code][1:])
    if 1115 in values:
        shown["min-max-delay"] = [word & 0xFFFFFF for word in words(values[1115])]
    if 1117 in values:
        shown["loss"] = integer(values[1117][1:]) * 3 / 1e6
    for code, name in enumerate(["residual", "available", "utilized"], 1118):
        if code in values:
            [shown[f"{name}-bandwidth"]] = rates(values[code])
    for code, key in LINK_WIDE.items():
        if code in values:
            shown[key] = rates(values[code]) if code == 1091 else rates(values[code])[0]
    return shown


def values_for(app, attribute):
    """Attributes and SRLGs each come from an ASLA that names the application, else from one that
    names none, else from the top level, which newer applications do not read (RFC 9479 6.1)."""
    top = dict(attribute)
    offers = [values for apps, values in aslas(attribute) if app in apps]
    offers += [values for apps, values in aslas(attribute) if not apps]
    chosen = [values for values in offers if values.keys() != {1096}]
    if app in STANDARD_APPS[:3]:
        offers, chosen = offers + [top], chosen + [top]
    link_wide = {code: top[code] for code in LINK_WIDE if code in top}
    return {"attributes": decode_values({**next(iter(chosen), {}), **link_wide}),
            "srlgs": words(next((values[1096] for values in offers if 1096 in values), b""))}


def comparable(links):
    """Links of `show ted` or of a mirror, without what BGP-LS does not say per application."""
    unsaid = {"source", "srlg-source", "rsvp", "anomalous", "parallel"}
    rows = [{key: value for key, value in link.items() if key not in unsaid} for link in links]
    for row in rows:
        row["attributes"] = {key: value for key, value in row["attributes"].items()
                             if key not in LINK_WIDE.values()}
    return sorted(rows,
                  key=lambda row: [str(row[key]) for key in sorted(row) if key != "attributes"])


class Session:
    """One connection, and the mirror of what it has been told."""

    def __init__(self, connection):
        connection.settimeout(PATIENCE)
        self.socket = connection
        self.messages = []
        self.rib = {}  # (NLRI type, NLRI): [(type, value)]
        self.changes = []  # ("announced" or "withdrawn", description)
        self.path = {}
        self.ends_of_rib = 0

    def send(self, *messages):
        self.socket.sendall(b"".join(messages))

    def receive(self, length):
        octets = b""
        while len(octets) < length and (more := self.socket.recv(length - len(octets))):
            octets += more
        return octets

    def is_quiet(self):
        return not select.select([self.socket], [], [], 0)[0]

    def read(self):
        """The next message, as (type, body); (None, b"") once the connection has ended."""
        with contextlib.suppress(ConnectionResetError):
            header = self.receive(19)
            if len(header) == 19:
                assert header[:16] == b"\xff" * 16
                body = self.receive(integer(header[16:18]) - 19)
                self.messages.append(header + body)
                if header[18] == UPDATE:
                    self.take_update(path_attributes(body))
                return header[18], body
        return None, b""

    def take_update(self, attributes):
        if 15 in attributes:
            assert attributes.keys() == {15} and attributes[15][1][:3] == FAMILY
            self.ends_of_rib += len(attributes[15][1]) == 3
            for key in tlvs(attributes[15][1][3:]):
                del self.rib[key]
                self.changes.append(("withdrawn", describe(*key)))
            return
        reach, self.path = attributes[14][1], attributes
        assert reach[:3] == FAMILY and attributes[14][0] == attributes[29][0] == 0x80
        for key in tlvs(reach[5 + reach[3]:]):
            self.rib[key] = ordered_tlvs(attributes[29][1])
            self.changes.append(("announced", describe(*key)))

    def read_until(self, condition):
        while not condition():
            kind, body = self.read()
            assert kind in (UPDATE, KEEPALIVE), body
            if kind == KEEPALIVE:
                self.send(message(KEEPALIVE))
        return self

    def read_to_end_of_rib(self):
        return self.read_until(lambda: self.ends_of_rib)

    def read_to_notification(self):
        """Its body; the connection must then end."""
        while (found := self.read())[0] != NOTIFICATION:
            assert found[0]
        assert self.read()[0] is None
        return found[1]

    def objects(self, *kinds):
        """As (description, attribute)."""
        return [(describe(*key), value) for key, value in self.rib.items() if key[0] in kinds]

    def ted(self, app):
        links = []
        for row, attribute in self.objects(LINK):
            top = dict(attribute)
            if 258 in top:
                row["local-id"], row["remote-id"] = words(top[258])
            links.append({**row, "metric": integer(top[1095]), **values_for(app, attribute)})
        return links


class Controller(contextlib.ExitStack):
    """It listens on a port of the loopback."""

    def __init__(self, address="127.0.0.1"):
        super().__init__()
        self.address = address
        self.listener = self.enter_context(
            socket.socket(socket.AF_INET6 if ":" in address else socket.AF_INET))
        self.listener.settimeout(PATIENCE)
        self.listener.bind((address, 0))
        self.listener.listen()
        self.port = self.listener.getsockname()[1]

    def require_key(self, key):
        """Linux's struct tcp_md5sig, for a client at our own IPv4 address."""
        self.listener.setsockopt(socket.IPPROTO_TCP, TCP_MD5SIG, struct.pack(
            "=H2x4s122xH4x80s", socket.AF_INET, socket.inet_aton(self.address), len(key), key))

    def accept(self):
        """A connection whose OPEN has been read."""
        session = Session(self.enter_context(self.listener.accept()[0]))
        assert session.read()[0] == OPEN
        return session

    def establish(self, **options):
        session = self.accept()
        session.send(open_message(**options), message(KEEPALIVE))
        assert session.read()[0] == KEEPALIVE
        return session


class Speaker:
    def __init__(self, process, log):
        self.process = process
        self.log_file = log

    @property
    def log(self):
        with open(self.log_file.name, encoding="utf-8") as log:
            return log.read()

    def wait_for_log(self, words, count=1):
        deadline = time.monotonic() + PATIENCE
        while self.log.count(words) < count:
            assert time.monotonic() < deadline and self.process.poll() is None, self.log
            time.sleep(0.02)


@contextlib.contextmanager
def speaker(controller, *arguments, system=64500, prefix=(), **options):
    """aslactl bgp-ls, which must last to the end of the block and then stop cleanly."""
    command = [*prefix, ASLACTL, "bgp-ls", "--peer", controller.address, "--port", controller.port,
               "--as", system, *arguments]
    with tempfile.NamedTemporaryFile() as log, \
            subprocess.Popen(list(map(str, command)), stderr=log, **options) as process:
        running = Speaker(process, log)
        try:
            yield running
        finally:
            process.send_signal(signal.SIGTERM)
            status = process.wait(PATIENCE)
            print(running.log[-4000:])
        assert status == 0
