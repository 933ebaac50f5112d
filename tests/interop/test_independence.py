"""Nothing that is slow or stopped holds up anything else."""

import contextlib
import json
import os
import signal
import socket
import subprocess

import pytest

import probe
import scripted
from lab import ASLACTL, BUILD, PATIENCE, run, wait_for
from probe import PAIR, ip, wait_for_route
from scripted import wire

FORK = 'routers = ("a", "b", "c"); links = (["a", "b"], { ends = ["a", "c"]; %s });'


def throttle(net, rate):
    net.exec("a", "tc", "qdisc", "add", "dev", "eth1", "root", "tbf", "rate", rate, "burst", "10k",
             "limit", "100m")


def backlog(net):
    return json.loads(net.exec("a", "tc", "-json", "-s", "qdisc", "show", "dev",
                               "eth1").stdout)[0]["backlog"]


def large_lsps(count):
    return [wire.lsp(1000 + n, *[wire.tlv(250, bytes(250))] * 5) for n in range(count)]


def test_a_stopped_queue_harms_only_its_own_port(lab):
    net = lab(FORK % "mtu = 9000; hello-interval = 0.05; hello-multiplier = 60;")
    throttle(net, "8bit")
    wait_for(lambda: "transmit queue has stopped" in probe.interface(net, "a", "eth1").get(
        "problem", "") and probe.counters(net, "a")["send-failures"] > 20, "the queue to fill")
    assert net.log("a").count("eth1: nothing can be sent: its transmit queue has stopped") == 1
    heard = probe.counters(net, "b", "received")["p2p-hello"]
    wait_for(lambda: probe.counters(net, "b", "received")["p2p-hello"] > heard + 1, "hellos")
    ip(net, "a", "address add 192.0.2.1/32 dev lo")
    wait_for_route(net, "b", "192.0.2.1", "10.1.1.1")
    assert probe.counters(net, "b")["adjacency-changes"] == 1
    net.exec("a", "tc", "qdisc", "del", "dev", "eth1", "root")
    wait_for_route(net, "c", "192.0.2.1", "10.1.2.1")
    wait_for(lambda: "problem" not in probe.interface(net, "a", "eth1"))


def test_a_slow_port_that_synchronises_delays_no_other(lab):
    """The slow port would need hours, so any wait for it is a time-out."""
    net = lab(FORK % "hello-multiplier = 100;")
    neighbor = scripted.Neighbor(net)
    try:
        neighbor.greet()
        throttle(net, "200bit")
        neighbor.flood(*large_lsps(300))
        wait_for(lambda: backlog(net) > 30_000, "the slow port to fill")
        ip(net, "a", "address add 192.0.2.77/32 dev lo")
        neighbor.port.settimeout(PATIENCE)
        wait_for(lambda: any(wire.address("192.0.2.77") in neighbor.port.recv(2000)
                             for _ in range(5)), "the change on the fast port")
        assert backlog(net) < 100_000
    finally:
        neighbor.close()


@pytest.mark.parametrize("abstract", [False, True], ids=["path", "abstract"])
def test_a_service_manager_that_does_not_read_holds_up_nothing(tmp_path, abstract):
    if run("unshare", "-rn", "true", check=False).returncode:
        pytest.skip("it needs user namespaces")
    (tmp_path / "conf").write_text('net = "49.0001.0000.0000.0001.00";'
                                   'interfaces = ({ name = "lo"; passive = true; });')
    name = "@manager" if abstract else str(tmp_path / "notify")
    # An abstract name belongs to a network namespace, so the manager's socket is made in it.
    script = f"""
import os, socket, sys
manager = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
manager.bind({name.replace("@", chr(0))!r})
socket.send_fds(socket.socket(fileno=0), [b"."], [manager.fileno()])
os.execv(sys.argv[1], sys.argv[1:])"""
    ours, theirs = socket.socketpair()
    with ours, theirs, subprocess.Popen(
            ["unshare", "-rn", "/usr/bin/python3", "-c", script, BUILD / "aslad", "--config",
             tmp_path / "conf", "--socket", tmp_path / "socket"], stdin=theirs,
            env={**os.environ, "NOTIFY_SOCKET": name, "WATCHDOG_USEC": "30000"}) as daemon:
        try:
            with socket.socket(fileno=socket.recv_fds(ours, 1, 1)[1][0]) as manager:
                manager.settimeout(PATIENCE)
                assert manager.recv(999) == b"READY=1\nSTATUS=neighbours: 0, LSPs: 0, routes: 0"
                for _ in range(20):
                    run(ASLACTL, "--socket", tmp_path / "socket", "reload")
                wait_for(lambda: manager.recv(999).startswith(b"READY=1\nWATCHDOG=1\nSTATUS="),
                         "the state that could not be told")
        finally:
            daemon.terminate()
    assert daemon.returncode == 0


def state_of(process):
    with open(f"/proc/{process.pid}/stat") as stat:
        return stat.read().rpartition(")")[2].split()[0]


def has_a_socket(process):
    with contextlib.suppress(FileNotFoundError):  # a starting process closes what it has loaded
        return any(os.readlink(entry).startswith("socket:") and int(entry.name) > 2
                   for entry in os.scandir(f"/proc/{process.pid}/fd"))


def test_a_query_survives_being_suspended(lab):
    """Long enough for the daemon to drop it, in the middle of a large answer."""
    net = lab(PAIR)
    neighbor = scripted.Neighbor(net)
    try:
        neighbor.greet().flood(*large_lsps(600))
        path = net.router("a")["socket"]
        with probe.Frozen(net, "a"):
            query = subprocess.Popen([ASLACTL, "--socket", path, "--json", "show", "database"],
                                     stdout=subprocess.PIPE)
            wait_for(lambda: has_a_socket(query) and state_of(query) == "S", "the query to wait")
            query.send_signal(signal.SIGSTOP)
            wait_for(lambda: state_of(query) == "T")
        try:
            wait_for(lambda: probe.counters(net, "a")["clients-dropped"], "the daemon to give up")
        finally:
            query.send_signal(signal.SIGCONT)
        assert len(json.loads(query.communicate()[0])["lsps"]) > 600 and query.returncode == 0
    finally:
        neighbor.close()
