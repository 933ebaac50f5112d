"""The BGP session of bgp-ls, against the test controller."""

import pathlib
import socket
import time

import pytest

import wire as w
from controller import (KEEPALIVE, LINK_STATE, NOTIFICATION, OPEN, ROUTE_REFRESH, UPDATE,
                        Controller, message, open_message, speaker)
from ctl import aslactl, network
from lab import wait_for

GREETING = open_message() + message(KEEPALIVE)


@pytest.fixture
def source(tmp_path):
    (tmp_path / "pair.pcap").write_bytes(network([(1, 2, 10)]).octets)
    return "--file", tmp_path / "pair.pcap"


@pytest.fixture
def controller():
    with Controller() as listening:
        yield listening


def test_the_open_offers_bgp_ls_and_a_stop_is_announced(controller, source):
    with speaker(controller, *source, "--router-id", "192.0.2.7", system="64086.59904"):
        session = controller.establish(system=4_200_000_000).read_to_end_of_rib()
    assert session.messages[0] == open_message(
        4_200_000_000, identifier=w.address("192.0.2.7"),
        capabilities=LINK_STATE + w.tlv(2) + w.tlv(6))
    assert len(session.rib) == 6
    assert session.read_to_notification() == b"\6\2" + w.counted(b"aslactl was stopped")


@pytest.mark.parametrize("ours, theirs, four_octets, wanted", [
    (64500, 64500, True, {2: (0x40, ""), 5: (0x40, "00000064")}),
    (70000, 80000, True, {2: (0x40, "020100011170")}),
    (64500, 64501, False, {2: (0x40, "0201fbf4")}),
    (70000, 64501, False, {2: (0x40, "02015ba0"), 17: (0xC0, "020100011170")}),
])
def test_the_path_suits_the_kind_of_peer(controller, source, ours, theirs, four_octets, wanted):
    with speaker(controller, *source, "--peer-as", theirs, "--local-address", "127.0.0.9",
                 system=ours):
        session = controller.establish(system=theirs, four_octets=four_octets).read_to_end_of_rib()
    assert {kind: (flags, value.hex()) for kind, (flags, value) in session.path.items()
            if kind not in (14, 29)} == {1: (0x40, "00"), **wanted}
    assert session.path[14][1][3:9] == b"\4" + w.address("127.0.0.9") + b"\0"


def test_an_ipv6_peer_needs_no_router_id(source):
    with Controller("::1") as controller, speaker(controller, *source):
        session = controller.establish().read_to_end_of_rib()
    assert session.path[14][1][3:20] == b"\x10" + w.address("::1")
    assert session.messages[0][24] == 10


def is_being_called(controller):
    """Whether a connection to it is in the state SYN-SENT."""
    sockets = pathlib.Path("/proc/net/tcp").read_text()
    return f":{controller.port:04X} 02 " in sockets


def test_a_key_signs_the_connection(controller, source, tmp_path):
    try:
        controller.require_key(b"s3 cret")
    except OSError:
        pytest.skip("this kernel has no TCP MD5")
    (tmp_path / "key").write_bytes(b"s3 cret\r\n")
    with speaker(controller, *source, "--key-file", tmp_path / "key") as running:
        assert len(controller.establish().read_to_end_of_rib().rib) == 6
        assert "s3 cret" not in running.log
    controller.listener.settimeout(0.5)
    with speaker(controller, *source):
        wait_for(lambda: is_being_called(controller), "a SYN without the key")
        with pytest.raises(TimeoutError):
            controller.accept()


def test_an_extended_message_is_taken_from_a_peer_that_does_not_offer_them(controller, source):
    """RFC 8654 4: we did."""
    with speaker(controller, *source):
        session = controller.establish().read_to_end_of_rib()
        session.send(message(UPDATE, bytes(5000)), message(UPDATE, bytes(65535 - 19)),
                     message(ROUTE_REFRESH, LINK_STATE[2:]))
        session.read_until(lambda: len(session.changes) == 12)


def test_a_route_refresh_repeats_everything_and_updates_are_ignored(controller, source):
    long_parameters = b"\xff\xff\0\x09\2\0\6" + LINK_STATE  # RFC 9072
    greeting = message(OPEN, open_message(hold=0)[19:28], long_parameters) + message(KEEPALIVE)
    with speaker(controller, *source):
        session = controller.accept()
        for octet in greeting:
            session.send(bytes([octet]))
        session.read_to_end_of_rib()
        session.send(message(UPDATE, bytes(4), b"\x08\x0a") * 5000,
                     message(ROUTE_REFRESH, LINK_STATE[2:]))
        session.read_until(lambda: len(session.changes) == 12)
    assert sorted(map(str, session.changes[:6])) == sorted(map(str, session.changes[6:]))


@pytest.mark.parametrize("sent, answer, words", [
    (b"SSH-2.0-OpenSSH_9.2p1\r\n", "0101", "no BGP message"),
    (message(9), "010309", "bad message type"),
    (message(KEEPALIVE, b"\0"), "01020014", "bad message length"),
    (message(OPEN, bytes(9)), "0102001c", "bad message length"),
    (message(OPEN, bytes(4078))[:19], "01021001", "bad message length"),
    (open_message(version=3), "02010004", "unsupported version"),
    (open_message(system=70000), "0202", "in AS 70000, not in 64500"),
    (open_message(identifier=bytes(4)), "0203", "bad BGP identifier"),
    (open_message(identifier=w.address("127.0.0.1")), "0203", "--router-id"),
    (message(OPEN, open_message()[19:28], w.counted(w.tlv(1))), "0204", "optional parameter"),
    (open_message(hold=2), "0206", "unacceptable hold time"),
    (open_message(capabilities=w.tlv(1, b"\0\1\0\1")), "0207" + LINK_STATE.hex(), "does not offer"),
    (open_message(capabilities=LINK_STATE + b"\x40\x09"), "0200", "OPEN is not acceptable"),
    (GREETING + message(UPDATE, b"\0\0\0\1"), "0301", "malformed UPDATE"),
    (message(KEEPALIVE), "0501", "out of turn"),
    (open_message() + message(UPDATE, bytes(4)), "0502", "out of turn"),
    (GREETING + open_message(), "0503", "out of turn"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_message_gets_its_notification(controller, source, sent, answer, words):
    with speaker(controller, *source) as running:
        session = controller.accept()
        session.send(sent)
        assert session.read_to_notification().hex() == answer
        running.wait_for_log(words)


@pytest.mark.parametrize("sent, words", [
    (message(NOTIFICATION, b"\2\2"), "refused the session: OPEN message error: bad peer AS (2/2)"),
    (GREETING + message(NOTIFICATION, b"\6\1"), "ended the session: cease: maximum number of"),
    (message(NOTIFICATION, b"\6\2\5bye\x1b\n"), r'shutdown (6/2), saying "bye\x1b\x0a"'),
    (message(NOTIFICATION, b"\6\2\xffbye"), "shutdown (6/2); trying"),
    (message(NOTIFICATION, b"\xff\xff"), "an unknown error (255/255)"),
    (b"", "closed the connection without an OPEN"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_refusal_is_logged_in_words(controller, source, sent, words):
    with speaker(controller, *source) as running:
        session = controller.accept()
        session.send(sent)
        session.socket.shutdown(socket.SHUT_WR)
        running.wait_for_log(words)


def test_it_tries_again_ever_more_slowly(controller, source):
    controller.listener.close()
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        controller.listener, controller.port = reserved, reserved.getsockname()[1]
        start = time.monotonic()
        with speaker(controller, *source) as running:
            running.wait_for_log("cannot connect: Connection refused; trying again in 2 s")
            reserved.listen()
            assert len(controller.establish().read_to_end_of_rib().rib) == 6
        assert time.monotonic() - start >= 3


@pytest.mark.parametrize("options, cause", [
    ("--as 1", "needs --peer"), ("--peer ::1", "needs --as"),
    ("--peer 127.1 --as 1", "IPv4 or IPv6 address"), ("--peer localhost --as 1", "IPv4 or IPv6"),
    *((f"--peer ::1 --as {number}", "AS number")
      for number in (0, 23456, 1 << 32, "1.65536", "1.", ".1", "1.2.3", "x")),
    *((f"--peer ::1 --as 1 --identifier={number}", "from 0 to 18446744073709551615")
      for number in (-1, 1 << 64, "0x", "7x")),
    ("--peer ::1 --as 1 --omit prefixes,", "any of default-routes,prefixes,srv6-sids"),
    ("--peer ::1 --as 1 --port 0", "from 1 to 65535"),
    ("--peer ::1 --as 1 --router-id 0.0.0.0", "other than 0.0.0.0"),
    ("--peer ::1 --as 1 --hold-time 2", "from 3 to 65535"),
    ("--peer ::1 --as 1 --local-address 127.0.0.1", "both IPv4 or both IPv6"),
    ("--peer ::1 --as 1 --key-file missing", "No such file"),
    ("--peer ::1 --as 1 --key-file empty", "is empty"),
    ("--peer ::1 --as 1 --key-file long", "too long"),
    ("--peer ::1 --as 1", "no daemon at"),
])
def test_bad_usage_is_refused_before_connecting(tmp_path, options, cause):
    (tmp_path / "empty").write_text("\n")
    (tmp_path / "long").write_text("k" * 81)
    refused = aslactl("--socket", "none", "bgp-ls", *options.split(), status=2, cwd=tmp_path)
    assert cause in refused.errors
