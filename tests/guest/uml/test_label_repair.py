"""The label table in a real kernel: repairs, audits, reloads, and what is lacking."""

import json

from lab import wait_for
from packets import follow
from probe import Frozen, alarms, counters, ip, kernel_routes, wait_for_log

# With the dear link c-d, no neighbour of a is an alternate for b.
RING = """
defaults = { data-planes = "mpls"; fast-reroute = "ti-lfa"; microloop-delay = "60s"; };
link-defaults = { hello-multiplier = 100; };
routers = ({ name = "a"; flex-algo = { definitions = ({ algorithm = 128; }); }; },
           "b", "c", "d", "e");
links = (["a", "b"], ["b", "c"], { ends = ["c", "d"]; metric = 100; }, ["d", "e"], ["e", "a"]);
"""


def kernel_labels(net, router):
    shown = json.loads(net.exec(router, "ip", "-json", "-M", "route").stdout or "[]")
    return {int(route["dst"]): route for route in shown}


def shown_labels(net, router):
    return {row["label"]: row for row in net.ctl(router, "show", "labels")["labels"]}


def test_labels_and_routes_turn_to_their_repair_lists(lab):
    net = lab(RING)
    across = next(row["label"] for row in net.ctl("d", "show", "sids", "d")["sids"]
                  if row.get("family") == "ipv4" and "0000.0000.0003" in row["neighbor"])
    backup, = shown_labels(net, "a")[17002]["backups"]
    assert (backup["labels"], backup["installed"]) == ([17004, across, 17002], True)
    plain = ("a", "10.0.0.2", "-I", "10.0.0.1")
    with Frozen(net, "a"):
        net.lab("link", "down", "a-b", "--no-wait")
        journey, = follow(net, plain)
    assert (journey.answered, "".join(journey.routers), journey.labels) == \
        (True, "aedcb", [[16004, across], [across], [], []])

    def is_repaired():
        label = kernel_labels(net, "a")[17002]
        assert label.get("to") == f"17004/{across}/17002", label
        return True

    wait_for(is_repaired)
    journey, = follow(net, (*plain, "-m", 128))
    assert (journey.answered, journey.labels[0]) == (True, [17004, across, 17002])


def test_labels_are_audited_reloaded_and_removed(lab):
    net = lab("""defaults = { data-planes = "mpls"; };
        routers = ({ name = "a"; flex-algo = { definitions = ({ algorithm = 128; }); }; }, "b",
                   { name = "c"; data-planes = []; segment-routing = { sids = (
                       { prefix = "10.0.0.3/32"; index = 3; last-hop = "explicit-null"; }); }; });
        links = (["a", "b"], ["a", "b"], ["b", "c"]);""")
    before = kernel_labels(net, "a")
    assert set(before) == set(shown_labels(net, "a")) > {16001, 16002, 16003, 17002}
    assert kernel_labels(net, "b")[16003]["to"] == "0"
    net.exec("a", *"ip -M route del 16002".split())
    net.exec("a", *"ip -M route add 999 dev lo proto isis".split())
    net.exec("a", *"ip -M route add 998 dev lo proto static".split())
    ip(net, "a", "route del 10.0.0.2 table 128")
    wait_for(lambda: kernel_routes(net, "a", "table", "128") and
             set(kernel_labels(net, "a")) == {998, *before})
    net.set("a", "flex-algo.tables=({ algorithm = 128; table = 77; })")
    assert kernel_routes(net, "a", "table", "77") and not kernel_routes(net, "a", "table", "128")
    assert counters(net, "a")["route-errors"] == 0

    net.exec("a", "sysctl", "net.mpls.conf.eth1.input=0")
    wait_for_log(net, "a", "eth1 drops labelled packets")
    wait_for(lambda: not net.ctl("b", "show", "sids", "a")["sids"])
    assert alarms(net, "a") == ["cannot-forward"]
    net.exec("a", "sysctl", "net.mpls.conf.eth1.input=1")
    wait_for(lambda: set(kernel_labels(net, "a")) == {998, *before})
    net.exec("c", "sysctl", "net.mpls.conf.lo.input=0")
    wait_for_log(net, "c", "lo drops labelled packets")
    net.lab("stop", "a")
    assert set(kernel_labels(net, "a")) == {998} and not kernel_routes(net, "a", "table", "77")


def test_a_graceful_restart_keeps_every_label(lab):
    net = lab(RING.replace("defaults = { data", "defaults = { graceful-restart = true; data"))
    labels, sids = kernel_labels(net, "a"), net.ctl("b", "show", "sids", "a")["sids"]
    net.lab("stop", "a", "--kill", "--no-wait")
    assert kernel_labels(net, "a") == labels
    net.lab("start", "a", "--no-wait")
    seen = []

    def is_complete():
        seen.append(kernel_labels(net, "a"))
        return "the restart is complete" in net.lab("log", "a").stdout

    wait_for(is_complete)
    assert all(each == labels for each in seen)
    net.wait()
    assert (kernel_labels(net, "a"), net.ctl("b", "show", "sids", "a")["sids"]) == (labels, sids)
    assert kernel_routes(net, "a", "table", "128") and not counters(net, "a")["route-errors"]
