"""What any Linux can forward by: IP flex-algo, and alternates that wait in the kernel."""

import json
import pathlib

import pytest

from lab import wait_for
from packets import ways
from probe import Frozen, alarms, counters, gateways, ip, wait_for_log

SQUARE = """
defaults = { fast-reroute = "lfa"; microloop-delay = "100ms"; };
routers = ("a", "b", "c", { name = "d"; prefixes = [%s]; });
links = (["a", "b"], ["b", "d"], { ends = ["a", "c"]; metric = 15; }, ["c", "d"]);
""" % ", ".join(f'"10.{9 + n // 200}.{n % 200}.0/24"' for n in range(300))


def interfaces_towards(net, router, *addresses):
    """As the kernel would send."""
    lines = "".join(f"route get {address}\n" for address in addresses)
    shown = net.exec(router, "ip", "-json", "-batch", "-", input=lines).stdout
    return {json.loads(line)[0]["dev"] for line in shown.splitlines()}


def objects(net, router):
    return json.loads(net.exec(router, "ip", "-json", "nexthop").stdout or "[]")


def test_a_delay_alone_moves_the_packets_of_an_ip_algorithm(lab):
    net = lab("""
        defaults = { data-planes = "ip"; };
        link-defaults = { te = { applications = ["flex-algo"]; min-max-delay = ["1ms", "1s"]; }; };
        routers = ({ name = "a"; flex-algo = { definitions = (
                     { algorithm = 130; metric = "min-delay"; }); }; }, "b", "c");
        links = (["a", "b"], ["b", "c"],
                 { ends = ["a", "c"]; te = { min-max-delay = ["9ms", "1s"]; }; });""")
    pings = [("a", address) for address in ("10.0.0.3", "10.130.0.3", "2001:db8:0:130::3")]
    assert ways(net, *pings) == ["a c", "a b c", "a b c"]
    route, = net.ctl("a", "show", "routes", "10.130.0.3", "--algorithm", 130)["routes"]
    assert (route["data-plane"], route["metric"]) == ("ip", 2010)
    net.set("--link", "a-b", 'te.min-max-delay=["20ms", "1s"]')
    assert ways(net, *pings) == ["a c", "a c", "a c"]


def test_the_kernel_alone_turns_to_the_backup(lab):
    net = lab(SQUARE)
    far = ["10.0.0.4", "2001:db8::4", *(f"10.9.{n}.1" for n in range(200))]
    route, = net.ctl("a", "show", "routes", "10.0.0.4")["routes"]
    assert [(hop["interface"], hop["installed"]) for hop in route["backups"]] == [("eth1", True)]
    assert interfaces_towards(net, "a", *far) == {"eth0"}
    with Frozen(net, "a"):
        net.lab("link", "down", "a-b", "--no-wait")
        wait_for(lambda: interfaces_towards(net, "a", *far) == {"eth1"})
        net.lab("link", "up", "a-b", "--no-wait")
    net.wait()
    assert interfaces_towards(net, "a", *far) == {"eth0"}
    net.set("--link", "a-b", "metric=40")
    assert interfaces_towards(net, "a", *far) == {"eth1"}
    assert counters(net, "a")["route-errors"] == 0


def test_objects_are_mended_taken_over_and_removed(lab):
    net = lab(SQUARE)
    count = len(objects(net, "a"))
    net.exec("a", "ip", "nexthop", "flush")
    ip(net, "a", "nexthop add id 5 blackhole")
    wait_for(lambda: len(objects(net, "a")) == count + 1 and "10.9.7.0/24" in net.routes("a"))
    net.lab("stop", "a", "--kill", "--no-wait")
    net.lab("start", "a")
    assert len(objects(net, "a")) == count + 1
    assert interfaces_towards(net, "a", "10.9.7.1", "2001:db8::4") == {"eth0"}
    net.set("a", 'fast-reroute="off"')
    assert [each["id"] for each in objects(net, "a")] == [5]
    assert len(gateways(net, "a", "10.0.0.4")) == 1
    net.set("a", 'fast-reroute="lfa"')
    net.lab("stop", "a")
    assert [each["id"] for each in objects(net, "a")] == [5] and not net.routes("a")


@pytest.mark.parametrize("install", ["true", "false"])
def test_labels_that_cannot_be_forwarded_are_advertised_only_on_request(lab, install):
    net = lab(f"""
        defaults = {{ flex-algo = {{ participation = [128];
                                     definitions = ({{ algorithm = 128; }}); }};
                      data-planes = "mpls"; segment-routing = {{ install = {install}; }}; }};
        routers = ("a", "b"); links = (["a", "b"]);""")
    if install == "true":
        if pathlib.Path("/proc/sys/net/mpls").exists():
            net.exec("a", "sysctl", "net.mpls.platform_labels=0")
        wait_for_log(net, "a", "the MPLS SIDs are left out: the kernel has")
        net.wait()
    shown = net.ctl("b", "show", "sids", "a")["sids"]
    router, = net.ctl("b", "show", "nodes", "a")["nodes"]
    assert (bool(shown), router["algorithms"], alarms(net, "a")) == \
        ((False, [], ["cannot-forward"]) if install == "true" else (True, [0, 128], []))
    net.ping("b", "10.0.0.1")
