"""Other protocols' routes and summaries, as FRR installs them."""

import json
import subprocess

from lab import ASLACTL, wait_for
from probe import alarms, counters, dissect, frr_lsp, ip, kernel_routes

RULES = """redistribute = ({ protocol = "static"; within = ["198.51.100.0/24", "2001:db8:5::/48"];
                             metric = 20; tags = [7]; }, { protocol = 77; });"""


def metrics(net, router, *starts):
    """Of the IS-IS routes that an FRR has given the kernel."""
    routes = {}
    for family in ("ip", "ipv6"):
        routes |= json.loads(net.vtysh(router, f"show {family} route isis json"))
    return {prefix: entries[0]["metric"] for prefix, entries in routes.items()
            if prefix.startswith(starts) and entries[0].get("installed")}


def wait_for_metrics(net, wanted):
    def arrived():
        assert metrics(net, "f", "198.", "203.", "2001:db8:5:", "0.0", "10.8") == wanted
        return True
    wait_for(arrived, "FRR's routes")


def test_routes_come_and_go_with_the_kernels(lab):
    net = lab(f"""routers = ({{ name = "a"; {RULES} limits = {{ redistributed = 4; }}; }},
                            {{ name = "f"; kind = "frr"; }}); links = (["a", "f"]);""")
    ip(net, "a", "link add side type veth peer name far", "link set side up", "link set far up",
       "route add 198.51.100.0/25 dev side proto static",
       "route add blackhole 198.51.100.128/25 proto static metric 5",
       "route add blackhole 198.51.100.128/25 proto static metric 6",
       "route add blackhole 2001:db8:5:1::/64 proto static",
       "route add blackhole 203.0.113.0/25 proto static",
       "route add blackhole 203.0.113.128/25 proto 77", "route add blackhole default proto 77")
    lasting = {"198.51.100.128/25": 30, "2001:db8:5:1::/64": 30, "203.0.113.128/25": 20}
    wait_for_metrics(net, {"198.51.100.0/25": 30, **lasting})
    assert not alarms(net, "a")
    ip(net, "a", "route add blackhole 198.51.100.7 proto static")
    wait_for(lambda: alarms(net, "a") == ["redistribution-limit"])
    ip(net, "a", "link set side down", "route del 198.51.100.128/25 metric 5")
    wait_for_metrics(net, {"198.51.100.7/32": 30, **lasting})


def test_two_that_redistribute_one_prefix_stay_still(lab):
    net = lab(f"""routers = ({{ name = "a"; {RULES} }}, {{ name = "b"; {RULES} }}, "c");
                  links = (["a", "b"], ["a", "c"], ["b", "c"]);""")
    for router in "ab":
        ip(net, router, "route add blackhole 198.51.100.0/24 proto static metric 500")
        wait_for(lambda: "198.51.100.0/24" in net.routes("c"))
    wait_for(lambda: len(net.routes("c")["198.51.100.0/24"].get("nexthops", [])) == 2)
    net.wait()
    before = [counters(net, router)["lsps-originated"] for router in "ab"]
    net.wait()
    assert all("198.51.100.0/24" not in net.routes(router) for router in "ab")
    assert [counters(net, router)["lsps-originated"] for router in "ab"] == before
    ip(net, "a", "route del 198.51.100.0/24 proto static")
    wait_for(lambda: "198.51.100.0/24" in net.routes("a"))


def test_a_summary_stands_for_an_area_while_it_has_a_part(lab):
    net = lab("""routers = (
          { name = "a"; level = "1"; prefixes = ["10.8.1.0/24", "10.8.2.0/24"]; },
          { name = "b"; level = "1-2";
            prefixes = ({ prefix = "10.8.0.0/16"; summary = true; metric = 7; }); },
          { name = "f"; kind = "frr"; });
        links = (["a", "b"], ["b", "f"]);""")
    wait_for_metrics(net, {"10.8.0.0/16": 17})
    assert kernel_routes(net, "b", "10.8.0.0/16")[0]["type"] == "unreachable"
    net.set("a", "prefixes=[]")
    wait_for_metrics(net, {})
    assert not kernel_routes(net, "b", "10.8.0.0/16")


def test_prefixes_take_tags_and_a_subnet_can_stay_out_of_the_lsp(lab, tmp_path):
    net = lab("""routers = (
                   { name = "a";
                     prefixes = ({ prefix = "10.8.1.0/24"; metric = 5; tags = [9, 70000]; }); },
                   { name = "f"; kind = "frr"; }, "c");
                 links = (["a", "f"], { ends = ["a", "c"]; advertise-prefixes = false; });""")
    subnet = {name: kernel_routes(net, "a", "dev", name, "proto", "kernel")[0]["dst"]
              for name in ("eth0", "eth1")}
    wait_for_metrics(net, {"10.8.1.0/24": 15})
    printed = frr_lsp(net, "f", "a.00-00")
    assert subnet["eth0"] in printed and subnet["eth1"] not in printed
    capture = tmp_path / "database.pcap"
    with open(capture, "wb") as out:
        subprocess.run([ASLACTL, "--router", "c", "export", "--format", "pcap"], stdout=out,
                       env=net.environment, check=True)
    assert [int(tag, 16) for frame in dissect(capture)
            for tag in frame.get("isis.lsp.32_bit_administrative_tag", [])] == [9, 70000]
