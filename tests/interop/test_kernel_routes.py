"""The kernel's table is kept equal to the routes, and other protocols' routes are left alone."""

import subprocess

import pytest

import probe
from lab import wait_for
from probe import PAIR, gateways, ip, kernel_routes, wait_for_route

# The family, b's loopback, the gateway to it, and a gateway that another protocol might use.
FAMILIES = pytest.mark.parametrize("family, loopback, gateway, other", [
    (4, "10.0.0.2", "10.1.1.2", "10.1.1.9"),
    (6, "2001:db8::2", "fe80::ff:fe00:102", "fe80::9")], ids=["ipv4", "ipv6"])


def placement(net):
    """The table and priority of each of a's IS-IS routes."""
    return [(route.get("table", "main"), route["metric"]) for family in (4, 6)
            for route in kernel_routes(net, "a", "table", "all", "proto", "isis", family=family)]


def test_multipath_grows_and_shrinks(lab):
    net = lab('routers = ("a", "b"); links = (["a", "b"], ["a", "b"], '
              '{ ends = ["a", "b"]; unnumbered = true; });')

    def check(*ipv4):
        assert gateways(net, "a", "10.0.0.2") == sorted(ipv4)
        assert len(gateways(net, "a", "2001:db8::2")) == len(ipv4)
        net.ping("a", "10.0.0.2")
        net.ping("a", "2001:db8::2")

    check("10.1.1.2", "10.1.2.2", "10.0.0.2")
    net.set("--link", "a-b-3", "metric=11")
    check("10.1.1.2", "10.1.2.2")
    net.lab("link", "down", "a-b")
    check("10.1.2.2")
    net.lab("link", "up", "a-b")
    net.set("--link", "a-b-3", "metric=10")
    check("10.1.1.2", "10.1.2.2", "10.0.0.2")
    net.lab("stop", "a")
    assert placement(net) == []


def test_table_and_priority_follow_a_reload(lab):
    net = lab("defaults = { route-table = 1000; route-priority = 7; };" + PAIR)
    assert placement(net) == [("1000", 7)] * 2
    for setting, expected in (("route-priority=4294967295", [("1000", 4294967295)] * 2),
                              ("route-table=main", [("main", 4294967295)] * 2),
                              ("install-routes=false", []),
                              ("install-routes=true", [("main", 4294967295)] * 2),
                              ("listen-only=true", [])):
        net.set("a", setting)
        assert placement(net) == expected, setting
    events = probe.counters(net, "a")
    assert (events["adjacency-changes"], events["route-errors"]) == (1, 0)


@FAMILIES
def test_changes_from_outside_are_repaired(lab, family, loopback, gateway, other):
    net = lab(PAIR)
    stray = "192.0.2.0/24" if family == 4 else "2001:db8:f::/48"
    for change in (f"del {loopback}",
                   f"replace {loopback} via {other} dev eth0 proto isis metric 115",
                   f"replace blackhole {loopback} proto isis metric 115",
                   f"append {loopback} via {other} dev eth0 proto isis metric 115",
                   f"prepend {loopback} via {other} dev eth0 proto isis metric 115",
                   f"add {loopback} via {other} dev eth0 proto isis metric 20",
                   f"add {stray} via {other} dev eth0 proto isis metric 115"):
        net.exec("a", "ip", f"-{family}", "route", *change.split())
        wait_for(lambda: [(route["dst"], route.get("gateway"), route["metric"]) for route in
                          kernel_routes(net, "a", "proto", "isis", family=family)]
                 == [(loopback, gateway, 115)], f"the repair of '{change}'")
    net.wait()


@FAMILIES
def test_what_cannot_be_forwarded_does_not_follow_a_default_back(lab, family, loopback, gateway,
                                                                 other):
    net = lab('routers = ("a", "b", { name = "c"; prefixes = ["0.0.0.0/0", "::/0"]; });'
              'links = (["a", "b"], ["a", "c"]);')

    def wait_for_kind(kind):
        wait_for(lambda: [(route.get("type"), route.get("gateway")) for route in
                          kernel_routes(net, "a", loopback, family=family)] == [kind], str(kind))

    for _ in range(2):
        net.lab("set", "--link", "a-b", f"ipv{family}=false")
        wait_for_kind(("unreachable", None))
        net.exec("a", "ip", f"-{family}", "route", "del", loopback)
        wait_for_kind(("unreachable", None))
        net.wait()
        net.lab("set", "--link", "a-b", f"ipv{family}=true")
        wait_for_kind((None, gateway))
    net.lab("set", "--link", "a-b", f"ipv{family}=false")
    wait_for_kind(("unreachable", None))
    assert probe.counters(net, "a")["route-errors"] == 0
    net.lab("stop", "a")
    assert placement(net) == []


def test_routes_left_by_sigkill_are_swept(lab):
    net = lab(PAIR)
    ip(net, "b", "address add 192.0.2.1/32 dev lo", "address add 2001:db8:f::1/128 dev lo")
    wait_for(lambda: len(placement(net)) == 4)
    net.lab("stop", "a", "--kill", "--no-wait")
    ip(net, "b", "address del 192.0.2.1/32 dev lo", "address del 2001:db8:f::1/128 dev lo")
    assert len(placement(net)) == 4
    net.lab("start", "a")
    wait_for(lambda: [*net.routes("a"), *net.routes("a", 6)] == ["10.0.0.2", "2001:db8::2"])


@FAMILIES
@pytest.mark.parametrize("verb, priority", [("add", 20), ("replace", 115), ("append", 115),
                                            ("prepend", 115)])
def test_another_protocols_route_is_never_touched(lab, family, loopback, gateway, other, verb,
                                                  priority):
    net = lab(PAIR)
    theirs = f"{loopback} via {other} dev eth0 proto static metric {priority}"

    def is_there():
        return f"via {other} " in net.exec("a", "ip", f"-{family}", "route").stdout

    ip(net, "a", f"route {verb} {theirs}")
    net.wait()
    assert is_there()
    for step in (("stop", "b"), ("start", "b"), ("set", "a", "route-priority=116"),
                 ("set", "a", "route-priority=115"), ("stop", "a"), ("start", "a")):
        net.lab(*step)
        assert is_there(), step
    ip(net, "a", f"route del {theirs}")
    wait_for_route(net, "a", loopback, gateway)


def test_our_route_returns_when_a_rival_goes_with_its_interface(lab):
    net = lab(PAIR)
    ip(net, "a", "link add other type bridge", "link set other up",
       "route replace 10.0.0.2 dev other proto static metric 115")
    probe.wait_for_log(net, "a", "10.0.0.2/32 has another protocol's route")
    net.wait()
    ip(net, "a", "link del other")
    wait_for_route(net, "a", "10.0.0.2", "10.1.1.2")


def test_with_install_routes_off_another_speakers_routes_stay(lab):
    net = lab("defaults = { install-routes = false; };" + PAIR)
    ip(net, "a", "route add 192.0.2.0/24 via 10.1.1.2 proto isis metric 115")
    for step in ("stop", "start"):
        net.lab(step, "a")
        assert list(net.routes("a")) == ["192.0.2.0/24"]


@FAMILIES
def test_our_route_returns_when_a_rival_goes_with_its_nexthop_object(lab, family, loopback, gateway,
                                                                     other):
    net = lab(PAIR)
    ip(net, "a", f"nexthop add id 7 via {other} dev eth0",
       f"route replace {loopback} nhid 7 proto static metric 115")
    probe.wait_for_log(net, "a", "has another protocol's route")
    net.wait()
    net.exec("a", "sh", "-c", "echo 0 > /proc/sys/net/ipv4/nexthop_compat_mode")
    ip(net, "a", "nexthop del id 7")
    wait_for_route(net, "a", loopback, gateway)


def test_our_route_returns_when_a_rival_s_nexthop_loses_carrier(lab):
    net = lab("""routers = ("a", "b");
                 links = (["a", "b"], { ends = ["a", "b"]; passive = true; });""")
    ip(net, "a", "nexthop add id 7 via 10.1.2.2 dev eth1",
       "route replace 10.0.0.2 nhid 7 proto static metric 115")
    probe.wait_for_log(net, "a", "has another protocol's route")
    net.wait()
    ip(net, "b", "link set eth1 down")
    wait_for_route(net, "a", "10.0.0.2", "10.1.1.2")


@FAMILIES
def test_a_rival_that_was_there_first_is_left_alone(lab, family, loopback, gateway, other):
    net = lab(PAIR)
    prefix = "192.0.2.1" if family == 4 else "2001:db8:f::1"
    ip(net, "a", f"route add {prefix} via {other} dev eth0 proto static metric 115")
    ip(net, "b", f"address add {prefix} dev lo")
    probe.wait_for_log(net, "a", "has another protocol's route")
    net.wait()
    assert [(route["protocol"], route["gateway"])
            for route in kernel_routes(net, "a", prefix, family=family)] == [("static", other)]
    ip(net, "a", f"route del {prefix}")
    wait_for_route(net, "a", prefix, gateway)
    assert probe.counters(net, "a")["route-errors"] == 0


def test_what_cannot_have_touched_our_routes_causes_no_audit(lab):
    net = lab(PAIR)
    audits = probe.counters(net, "a")["route-audits"]
    ip(net, "a", "link set eth0 promisc on", "link set eth0 promisc off", "link set eth0 mtu 1501",
       "address add 198.51.100.1/24 dev eth0", "address del 198.51.100.1/24 dev eth0",
       "address add 2001:db8:9::1/64 dev eth0", "address del 2001:db8:9::1/64 dev eth0",
       "link add other type bridge", "link set other up", "link del other",
       "link set eth0 mtu 1500",
       *(f"route {verb} blackhole {prefix} proto bgp metric 115"
         for verb in ("add", "del") for prefix in ("203.0.113.0/24", "2001:db8:e::/48")),
       "address add 192.0.2.1/32 dev lo")
    wait_for_route(net, "b", "192.0.2.1", "10.1.1.1")
    net.wait()
    assert probe.counters(net, "a")["route-audits"] == audits


def test_routes_are_written_while_another_protocol_churns_at_our_priority(lab):
    net = lab(PAIR)
    churn = net.spawn("a", "ip", "-batch", "-", stdin=subprocess.PIPE, text=True)
    ip(net, "b", "address add 192.0.2.1/32 dev lo")

    def arrived():
        for verb in ("add", "del") * 20:
            print(f"route {verb} blackhole 203.0.113.0/24 proto bgp metric 115", file=churn.stdin,
                  flush=True)
        return gateways(net, "a", "192.0.2.1")

    wait_for(arrived, "our route")
    churn.communicate()
    assert churn.returncode == 0 and "another protocol" not in net.log("a")


def test_routes_that_went_with_an_interface_return_without_an_audit(lab):
    net = lab('routers = ("a", "b"); links = (["a", "b"], ["a", "b"]);')
    audits = probe.counters(net, "a")["route-audits"]
    for flap in (["address del 10.1.1.1/24 dev eth0", "address add 10.1.1.1/24 dev eth0"],
                 ["link set eth0 down", "link set eth1 down", "link set eth0 up",
                  "link set eth1 up"]):
        with probe.Frozen(net, "a"):
            ip(net, "a", *flap)
        wait_for_route(net, "a", "10.0.0.2", "10.1.1.2", "10.1.2.2")
        wait_for(lambda: len(gateways(net, "a", "2001:db8::2")) == 2, "both IPv6 next hops")
        net.wait()
    events = probe.counters(net, "a")
    assert events["route-errors"] or events["route-audits"] == audits
