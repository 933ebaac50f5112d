"""Interface names that are patterns."""

import probe
from lab import wait_for

NETWORK = """defaults = { interfaces = (
                 { name = "swp*"; network = "point-to-point"; metric = 7; hello-interval = 1; },
                 { name = "sw?[0-9]"; metric = 8; passive = true; },
                 { name = "uplink"; network = "point-to-point"; metric = 9; hello-interval = 1; });
             };
             routers = ("a", "b");"""


def metrics(net):
    return {row["name"]: row["metric"] for row in net.ctl("a", "show", "interfaces")["interfaces"]
            if row["index"] and row["name"] != "lo"}


def add_link(net, name):
    probe.ip(net, "a", f"link add {name} type veth peer name {name} netns b", f"link set {name} up")
    probe.ip(net, "b", f"link set {name} up")


def test_ports_are_matched_as_they_come_and_go_and_an_exact_name_wins(lab):
    net = lab(NETWORK)
    assert "swp*: no interface matches it" in net.log("a") and metrics(net) == {}
    add_link(net, "swp1")
    probe.wait_for_pings(net, "a", "10.0.0.2")
    for name in "swp2", "swq1", "other":
        add_link(net, name)
    wait_for(lambda: metrics(net) == {"swp1": 7, "swp2": 7, "swq1": 8}, "the ports")
    assert probe.interface(net, "a", "swp2")["pattern"] == "swp*"
    probe.ip(net, "a", "link property add dev swp2 altname uplink", "link del swq1",
             "link set other down", "link set other name swp10")
    wait_for(lambda: metrics(net) == {"swp1": 7, "swp10": 7, "uplink": 9}, "the changes")
    assert net.ctl("a", "reload")["reloaded"]
    assert "swp1: level 2 adjacency with 0000.0000.0002 is down" not in net.log("a")
    assert "swp*" in [row["name"] for row in net.ctl("a", "show", "config")["interfaces"]]
