"""`clear` and `debug`, from the command line to the wire and the log."""

import re

import pytest

import probe
import scripted
from lab import wait_for
from probe import PAIR, wait_for_log, wait_for_route
from scripted import wire


def changes(net, router):
    return probe.counters(net, router)["adjacency-changes"]


@pytest.mark.parametrize("network", ["point-to-point", "broadcast"])
def test_a_cleared_adjacency_forms_anew_at_both_ends(lab, network):
    net = lab(f'link-defaults = {{ network = "{network}"; hello-multiplier = 100; }};'
              'routers = ("a", "b", "c"); links = (["a", "b"], ["a", "c"]);')
    assert net.text("a", "clear", "adjacency", "eth1") == "Cleared 1 adjacency.\n"
    wait_for(lambda: changes(net, "c") == 3, "c to lose and regain it")
    assert "eth1: level 2 adjacency with 0000.0000.0003 is down: it was cleared" in net.log("a")
    assert changes(net, "b") == 1
    net.wait()
    assert net.ctl("a", "clear", "isis", "neighbors") == {"cleared": 2}
    wait_for(lambda: (changes(net, "b"), changes(net, "c")) == (3, 5), "both to form anew")
    wait_for_route(net, "b", "10.0.0.3", "10.1.1.1")


def test_an_adjacency_is_cleared_by_its_neighbours_name(lab):
    net = lab('routers = ("a", "b", "c"); links = (["a", "b"], ["a", "b"], ["a", "c"]);')
    for name in ("b", "B", "0000.0000.0002", "10.0.0.2", "49.0001.0000.0000.0002.00"):
        assert net.ctl("a", "clear", "adjacency", name)["cleared"] == 2
        wait_for(lambda: len(probe.neighbors(net, "a")) == 3)
        net.wait()
    assert changes(net, "c") == 1


def test_all_is_every_adjacency(lab):
    assert lab(PAIR).ctl("a", "clear", "isis", "adjacency", "all") == {"cleared": 1}


def test_a_wrong_name_clears_nothing(lab):
    net = lab(PAIR)
    for name in ("eth9", "", '"', "x" * 2000, "\x1b[2J"):
        refused = net.aslactl("--router", "a", "clear", "adjacency", name, check=False)
        assert refused.returncode == 2 and "interface" in refused.stderr, name
        assert "\x1b" not in refused.stderr
    assert net.ctl("a", "clear", "adjacency", "LO") == {"cleared": 0}
    assert changes(net, "a") == 1


def test_every_counter_is_cleared(lab):
    net = lab("link-defaults = { hello-multiplier = 100; };" + PAIR)
    net.ctl("a", "reload")
    net.lab("link", "down", "a-b")
    assert probe.counters(net, "a")["reloads"] == 1
    assert net.ctl("a", "clear", "counters") == {"cleared": True}
    shown = net.ctl("a", "show", "counters")["counters"]
    assert [name for group in shown.values() for name, count in group.items() if count] == []
    net.lab("link", "up", "a-b")
    assert changes(net, "a") == 1


def test_debug_logs_each_pdu_and_each_drop_at_a_limited_rate(lab):
    net = lab(PAIR)
    neighbor = scripted.Neighbor(net)
    try:
        neighbor.greet()
        assert "debug:" not in net.log("a")
        assert net.ctl("a", "debug", "on") == {"debug": True}
        assert net.ctl("a", "show", "status")["debug"]
        good = wire.lsp(9, wire.hostname("\x1b[2J"), sequence=5)
        bad = good[:-1] + b"x"
        neighbor.send(good, bad, good[:20])
        lsp = f"level 2 lsp 0000.0000.0009.00-00, sequence 5, lifetime 1200 s, {len(good)} octets"
        for line in (f"debug: eth0: received {lsp}, from 02:00:00:00:01:02\n",
                     f"debug: eth0: dropped {lsp}, from 02:00:00:00:01:02: bad-checksum\n",
                     "dropped a frame of 20 octets, from 02:00:00:00:01:02: truncated\n",
                     "eth0: received p2p-hello of 0000.0000.0002, hold time",
                     "eth0: sent level 2 psnp of 0000.0000.0001, "):
            wait_for_log(net, "a", line)

        def is_limited():
            neighbor.send(*[bad] * 200)
            return re.search(r"debug: .* \(\d+ earlier lines suppressed\)", net.log("a"))

        wait_for(is_limited, "the rate limit")
        net.ctl("a", "clear", "adjacency")
        wait_for_log(net, "a", "is down: it was cleared\n")  # it has a limit of its own
        assert net.text("a", "debug", "off") == "Debug is off.\n"
        heard = probe.counters(net, "a", "received")["p2p-hello"]
        wait_for(lambda: probe.counters(net, "a", "received")["p2p-hello"] > heard)
        assert "debug:" not in net.log("a").split("debug is off")[1]
        assert "\x1b" not in net.log("a")
    finally:
        neighbor.close()
