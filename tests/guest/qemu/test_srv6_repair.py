"""Repairs by SRv6 SIDs in a real kernel, for IPv6 and for IPv4."""

from packets import follow
from probe import Frozen, counters, kernel_routes

# With the dear link c-d, no neighbour of a is an alternate for b.
RING = """
defaults = { data-planes = "srv6"; fast-reroute = "ti-lfa"; microloop-delay = "60s"; };
link-defaults = { hello-multiplier = 100; };
routers = ("a", "b", "c", "d");
links = (["a", "b"], ["b", "c"], { ends = ["c", "d"]; metric = 100; }, ["d", "a"]);
"""


def test_a_repair_ends_at_a_sid_that_takes_the_outer_header_off(lab):
    net = lab(RING)
    for router in "cd":  # End.X must reach a neighbour that has only a link-local address
        net.exec(router, *"ip -6 address flush dev eth1 scope global".split())
    net.wait()
    route, = net.ctl("a", "show", "routes", "fc00:0:2::1")["routes"]
    backup, = route["backups"]
    across = backup["segments"][0]
    assert across.startswith("fc00:0:4:e") and backup["segments"][1:] == ["fc00:0:3:2::"]
    assert kernel_routes(net, "d", across, family=6)[0]["encap"] == "seg6local"
    with Frozen(net, "a"), Frozen(net, "b"), Frozen(net, "c"), Frozen(net, "d"):
        net.lab("link", "down", "a-b", "--no-wait")
        six, four = follow(net, ("a", "fc00:0:2::1", "-I", "fc00:0:1::1"),
                           ("a", "10.0.0.2", "-I", "10.0.0.1"))
    assert [(each.answered, "".join(each.routers)) for each in (six, four)] == [(True, "adcb")] * 2
    assert [counters(net, router)["route-errors"] for router in "cd"] == [0, 0]
    net.lab("stop", "d", "--no-wait")
    assert not kernel_routes(net, "d", "proto", "isis", "table", "all", family=6)
