"""What a lab's links do to frames: latency, and silent failure.

A guest kernel runs those on latency too, since it has netem and the build machine may not.
"""

import json
import re
import sys

import pytest

import probe
from lab import ASLACTL, run, wait_for

QUICK = 'link-defaults = { hello-interval = "200ms"; hello-multiplier = 10; };'
ECHO = """
import socket
peer, _ = socket.create_server(("", 7)).accept()
peer.sendall(peer.makefile("rb").read())
"""
SEND = """
import os, socket
sent, peer = os.urandom(300_000), socket.create_connection(("10.0.0.2", 7))
peer.sendall(sent)
peer.shutdown(socket.SHUT_WR)
assert peer.makefile("rb").read() == sent
"""


def assert_round_trip(net, router, address, least, most):
    """In ms. A busy machine only adds time, so the lower bound holds always, the upper once."""
    def is_quick():
        said = net.exec(router, "ping", "-nc", 3, "-i", 0.05, "-w", 5, address).stdout
        best = float(re.search(r"= ([\d.]+)/", said)[1])
        if best < least:
            pytest.fail(f"a round trip took only {best} ms")
        return best < most
    wait_for(is_quick, f"a round trip under {most} ms")


def flags(net, router):
    return json.loads(net.exec(router, "ip", "-json", "link", "show", "eth0").stdout)[0]["flags"]


def states(net):
    link = net.status()["links"][0]
    return [link["state"], *(end["state"] for end in link["ends"])]


def test_latency_delays_each_way_and_changes_without_a_break(lab):
    net = lab('routers = ("a", "b"); links = ({ ends = ["a", "b"]; latency = "5ms"; });')
    assert_round_trip(net, "a", "10.0.0.2", 10, 15)
    assert_round_trip(net, "b", "2001:db8::1", 10, 15)
    with net.spawn("b", sys.executable, "-c", ECHO):
        wait_for(lambda: net.exec("a", sys.executable, "-c", SEND), "TCP to carry all")
    log = net.log("a")
    assert net.set("--link", "a-b", "latency=20ms").stderr == ""
    assert_round_trip(net, "a", "10.0.0.2", 40, 50)
    assert net.status()["links"][0]["latency"] == 20000
    assert " 20ms " in net.lab("status").stdout.replace(" ms", "ms")
    net.set("--link", "a-b", "--unset", "latency")
    assert_round_trip(net, "a", "10.0.0.2", 0, 5)
    assert "down" not in net.log("a")[len(log):].lower()
    net.lab("link", "down", "a-b", "--end", "a")
    assert "NO-CARRIER" in flags(net, "b")
    net.lab("link", "up", "a-b")
    net.ping("a", "10.0.0.2")


def test_links_that_began_without_latency_get_one(lab, tmp_path):
    net = lab('routers = ("a", "b", "c", "d"); links = (["a", "b"], ["b", "c", "d"]);')
    assert "wired anew" in net.set("--link", "a-b", "latency=4ms", "metric=7").stderr
    assert net.set("--link", "lan1", "latency=8ms").stderr == ""
    assert_round_trip(net, "c", "10.0.0.4", 16, 23)
    assert_round_trip(net, "a", "10.0.0.3", 24, 31)
    assert probe.interface(net, "a")["metric"] == 7
    with net.capture("lan1", tmp_path / "lan.pcap") as path:
        net.set("d", "overload=true")
    seen = json.loads(run(ASLACTL, "--file", path, "--json", "show", "database").stdout)
    assert probe.node(4) + "-00" in [row["id"] for row in seen["lsps"]]


@pytest.mark.parametrize("words, message", [
    (["--all", "latency=5ms"], "latency belongs to a whole link"),
    (["--link", "a-b", "--end", "a", "latency=5ms"], "latency belongs to a whole link"),
    (["--link", "a-b", "latency=3s"], "latency must be"),
    (["--link", "a-b", "latency=5ms", "metric=0"], "nothing was changed"),
    (["--link", "a-b", "--unset", "latency"], "latency is not set")])
def test_a_bad_latency_changes_nothing(lab, words, message):
    net = lab(probe.PAIR, wait=False)
    refused = net.set(*words, check=False)
    assert refused.returncode == 2 and message in refused.stderr
    assert "latency" not in net.status()["links"][0]


@pytest.mark.parametrize("more", ["", 'latency = "1ms";', 'network = "broadcast";'])
def test_a_silent_link_keeps_its_carrier_and_passes_nothing(lab, more):
    net = lab(f'{QUICK} routers = ("a", "b"); links = ({{ ends = ["a", "b"]; {more} }});')
    net.lab("link", "down", "a-b", "--silent")
    assert states(net) == ["down", "silent", "silent"]
    assert all("LOWER_UP" in flags(net, router) for router in "ab")
    assert probe.neighbors(net, "a") == probe.neighbors(net, "b") == []
    assert net.exec("a", "ping", "-nc1", "-W0.2", "10.1.1.2", check=False).returncode == 1
    net.lab("link", "up", "a-b")
    assert states(net) == ["up"] * 3
    probe.wait_for_pings(net, "a", "10.0.0.2")


def test_one_silent_end_still_hears(lab):
    net = lab(QUICK + probe.PAIR)
    net.lab("link", "down", "a-b", "--silent", "--end", "a")
    assert states(net) == ["down", "silent", "up"]
    wait_for(lambda: [row["state"] for row in net.ctl("a", "show", "neighbors")["neighbors"]]
             == ["initializing"], "a to hear b")
    assert probe.neighbors(net, "b") == []
    refused = net.lab("link", "up", "a-b", "--silent", check=False)
    assert refused.returncode == 2 and "--silent goes with 'down'" in refused.stderr
