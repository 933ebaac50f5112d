"""The control socket, with clients other than aslactl."""

import contextlib
import json
import os
import resource
import socket
import stat

import pytest

import probe
from lab import BUILD, PATIENCE, wait_for

CLIENT_LIMIT = 64
STATUS = b'{"version": 1, "request": "status"}\n'
WATCH = b'{"version": 1, "request": "watch"}\n'
# As a process inside the lab sees them.
CONFIG, SOCKET = "/run/aslad/aslad.conf", "/run/aslad/aslad.sock"


@pytest.fixture
def net(lab):
    return lab(probe.PAIR)


def connect(path, request=b""):
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(PATIENCE)
    client.connect(path)
    with contextlib.suppress(BrokenPipeError):
        client.send(request)
    return client


def first_record(client):
    with client.makefile("rb") as stream:
        header = stream.read(5)
        assert header[:1] == b"J"
        return json.loads(stream.read(int.from_bytes(header[1:], "big")))


def test_it_is_for_user_and_group_and_goes_with_the_daemon(net):
    path = net.router("a")["socket"]
    assert stat.S_IMODE(os.stat(path).st_mode) == 0o660
    net.lab("stop", "a")
    assert not os.path.exists(path)


def test_a_stale_socket_is_replaced(net):
    path = net.router("a")["socket"]
    net.lab("stop", "a", "--kill", "--no-wait")
    assert os.path.exists(path)
    refused = net.aslactl("--socket", path, "show", "neighbors", check=False)
    assert refused.returncode == 2 and "is aslad running?" in refused.stderr
    net.lab("start", "a")
    assert len(probe.neighbors(net, "a")) == 1


@pytest.mark.parametrize("path, cause", [(SOCKET, "another daemon is listening there"),
                                         (CONFIG, "it exists and is not a socket")])
def test_a_second_daemon_is_refused_and_touches_nothing(net, path, cause):
    second = net.exec("a", BUILD / "aslad", "--config", CONFIG, "--socket", path, check=False)
    assert second.returncode == 2 and cause in second.stderr and "Sanitizer" not in second.stderr
    assert net.ctl("a", "reload")["reloaded"]
    assert probe.counters(net, "b")["adjacency-changes"] == 1
    assert list(net.routes("a")) == ["10.0.0.2"]


def test_bad_requests_get_a_reason(net):
    path = net.router("a")["socket"]
    requests = {b"\n": "cannot be read", b"\xff\x00\x1b[2J\n": "cannot be read",
                b"[" * 1000 + b"\n": "cannot be read", b'{"request": 7}\n': "cannot be read",
                b'{"version": 2, "request": "status"}\n': "different versions",
                b'{"version": 1, "request": "frob"}\n': "does not know",
                b"x" * 5000: "longer than 1024"}
    for request, reason in requests.items():
        with connect(path, request) as client:
            assert reason in first_record(client)["error"]
    for request in (b"", STATUS[:9], STATUS, WATCH):
        connect(path, request).close()
    assert probe.counters(net, "a")["clients-refused"] == len(requests)


def test_silent_clients_are_dropped_and_delay_nobody(net):
    path = net.router("a")["socket"]
    with connect(path) as silent, connect(path, STATUS[:9]) as halting:
        assert len(probe.neighbors(net, "a")) == 1
        assert silent.recv(1) == halting.recv(1) == b""
    events = probe.counters(net, "a")
    assert (events["clients-dropped"], events["adjacency-changes"]) == (2, 1)


def test_running_out_of_descriptors_turns_clients_away(net):
    router = net.router("a")
    resource.prlimit(router["pid"], resource.RLIMIT_NOFILE, (32, 32))
    with contextlib.ExitStack() as stack:
        clients = [stack.enter_context(connect(router["socket"], WATCH)) for _ in range(32)]
        with contextlib.suppress(ConnectionResetError):
            assert clients[-1].recv(1) == b""
    assert wait_for(lambda: probe.counters(net, "a"))["adjacency-changes"] == 1


def test_the_client_limit(net):
    path = net.router("a")["socket"]
    with contextlib.ExitStack() as clients:
        for _ in range(CLIENT_LIMIT):
            assert first_record(clients.enter_context(connect(path, WATCH)))["hostname"] == "a"
        refused = net.aslactl("--socket", path, "show", "neighbors", check=False)
        assert refused.returncode == 2 and "too many clients; the limit is 64" in refused.stderr
    assert wait_for(lambda: probe.counters(net, "a"))["clients-refused"] >= 1
