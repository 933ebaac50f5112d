"""What `data-planes` fills in, and what an FRR router makes of the settings for forwarding."""

import os

import pytest

import probe
from lab import ASLACTL, run, wait_for
from probe import frr, node

ADVERTISE = "segment-routing = { install = false; };"


def refusal(tmp_path, text):
    (tmp_path / "x.lab").write_text(text)
    done = run(ASLACTL, "lab", "run", tmp_path / "x.lab", "--", "true", check=False)
    assert done.returncode == 2
    return done.stderr


def rows(entries, *keys):
    return [tuple(entry.get(key, 0) for key in keys) for entry in entries]


def test_each_algorithm_gets_its_sid_locator_and_addresses(lab):
    net = lab(f"""
        defaults = {{ data-planes = ["mpls", "SRv6", "ip"]; {ADVERTISE} }};
        routers = ({{ name = "a"; flex-algo = {{ definitions = ({{ algorithm = 128; }},
                                                                {{ algorithm = 254; }}); }}; }},
                   {{ name = "b"; flex-algo = {{ participation = [254]; ip-participation = []; }};
                      prefixes = ["198.51.100.0/24"]; }},
                   {{ name = "c"; data-planes = "ip"; ipv6 = false; }});""")
    a, b, c = (net.ctl(router, "show", "config") for router in "abc")
    assert rows(a["segment-routing"]["sids"], "prefix", "algorithm", "index") == \
        [("10.0.0.1/32", 0, 1), ("10.0.0.1/32", 128, 1001), ("10.0.0.1/32", 254, 2001)]
    assert rows(a["flex-algo"]["tables"], "algorithm", "table") == [(128, 128), (254, 1254)]
    assert rows(b["segment-routing"]["sids"], "algorithm", "index") == [(0, 2), (254, 2002)]
    assert rows(b["segment-routing"]["locators"], "prefix", "algorithm") == \
        [("fc00:0:2::/48", 0), ("fc00:254:2::/48", 254)]
    assert rows(b["prefixes"], "prefix") == [("198.51.100.0/24",)]
    assert rows(c["prefixes"], "prefix", "algorithm") == \
        [("10.128.0.3/32", 128), ("10.254.0.3/32", 254)]
    assert net.router("b")["loopback"] == \
        ["10.0.0.2/32", "2001:db8::2/128", "fc00:0:2::1/128", "fc00:254:2::1/128"]
    assert "2001:db8:0:128::1/128" in net.router("a")["loopback"]


def test_many_algorithms_get_a_larger_block(lab):
    net = lab(f"""defaults = {{ data-planes = "mpls"; {ADVERTISE}
                                flex-algo = {{ participation = {list(range(128, 136))}; }}; }};
                  routers = ("a", "b");""")
    segments = net.ctl("b", "show", "config")["segment-routing"]
    assert (segments["srgb"], segments["sids"][-1]["index"]) == ([16000, 24002], 8002)


@pytest.mark.parametrize("settings, message", [
    ('data-planes = "mlps";', 'did you mean "mpls"'),
    ("data-planes = true;", "data-planes must be"),
    ('data-planes = "srv6"; ipv6 = false;', "a cannot forward by srv6: its ipv6 is off"),
    ('data-planes = "mpls"; segment-routing = 5; flex-algo = 5;', "segment-routing must be"),
    ('kind = "frr"; data-planes = "ip";', "FRR has no IP flex-algo"),
    ('kind = "frr"; data-planes = "srv6";', "that needs FRR 10"),
    ('kind = "frr"; flex-algo = { participation = [128]; };', "that needs FRR 10"),
    ('kind = "frr"; fast-reroute = "ti-lfa";', "its TI-LFA needs SR-MPLS"),
    ('kind = "frr"; redistribute = ({ protocol = "bgp"; });', "the protocols static and boot"),
    ('kind = "frr"; prefixes = ({ prefix = "10.0.0.0/8"; summary = true; });', "no such setting"),
    ('kind = "frr"; frr-folder = "/nowhere";', "/nowhere/isisd is missing"),
    ('frr-folder = "/usr/lib/frr";', 'frr-folder needs kind = "frr"')])
def test_what_cannot_be_done_is_refused(tmp_path, settings, message):
    assert message in refusal(tmp_path, f'routers = ({{ name = "a"; {settings} }});')


def test_frr_10_gets_sids_algorithms_and_a_locator_and_follows_changes(lab, frr_10):
    definition = '{{ algorithm = 128; metric = "igp"; exclude-any = [{}]; }}'.format
    net = lab(f"""
        defaults = {{ level = "1"; data-planes = ["mpls", "srv6"]; {ADVERTISE} }};
        routers = ("a", {frr("f", f"flex-algo = {{ definitions = ({definition(40)}); }};")});
        links = ({{ ends = ["a", "f"];
                    te = {{ applications = ["flex-algo"]; admin-groups = [3, 33]; }}; }});""")

    def advertises(*texts):
        def has_all():
            lsp = " ".join(probe.frr_lsp(net, "f", "f.00-00").split())
            assert [text for text in texts if text not in lsp] == [], lsp
            return lsp
        return wait_for(has_all, "FRR's LSP")

    advertises("Index: 2, Algorithm: 0", "Index: 1002, Algorithm: 128", "Locator: fc00:0:2::/48",
               "Exclude-Any: 0x00000100 00000000", "Application Specific")
    net.wait()
    seen = probe.link(net, "a", "flex-algo", node(2), node(1))
    assert (seen["source"], seen["attributes"]["admin-groups"]) == ("asla", [3, 33])
    net.set("f", f"flex-algo.definitions=({definition(2)})",
            'segment-routing.sids=({ prefix = "10.0.0.2/32"; index = 7; last-hop = "keep"; })',
            'segment-routing.locators=({ prefix = "fc00:9::/32"; })')
    lsp = advertises("Index: 7, Algorithm: 0, Flags: NODE NO-PHP", "Locator: fc00:9::/32",
                     "Exclude-Any: 0x00000004 Include-Any")
    assert "Index: 1002" not in lsp and "Locator: fc00:0:2::/48" not in lsp


def test_frr_redistributes_and_protects(lab, each_frr):
    rule = '{{ protocol = "static"; within = ["{}", "2001:db8:f::/48"]; metric = {}; }}'.format
    settings = f'fast-reroute = "lfa"; redistribute = ({rule("198.51.100.0/24", 20)});'
    net = lab(f'routers = ("a", {frr("f", settings)}); links = (["a", "f"]);')
    probe.ip(net, "f", *(f"route add {prefix} dev eth0 proto static"
                         for prefix in ("198.51.100.8/29", "203.0.113.0/24", "2001:db8:f:1::/64")))

    def learns(expected):
        wait_for(lambda: expected == {
            row["prefix"]: row["metric"] for row in net.ctl("a", "show", "routes")["routes"]
            if not row["prefix"].startswith(("10.", "2001:db8::", "2001:db8:1:"))})

    learns({"198.51.100.8/29": 30, "2001:db8:f:1::/64": 30})
    assert "isis fast-reroute lfa" in net.vtysh("f", "show running-config")
    net.set("f", f'redistribute=({rule("203.0.113.0/24", 5)})', "--unset", "fast-reroute")
    learns({"203.0.113.0/24": 15, "2001:db8:f:1::/64": 15})
    assert "fast-reroute" not in net.vtysh("f", "show running-config")


@pytest.mark.parametrize("install, is_noted", [("true", True), ('"where-possible"', False)])
def test_a_kernel_without_mpls_is_named_with_the_remedy(lab, tmp_path, install, is_noted):
    (tmp_path / "x.lab").write_text(f'routers = ({{ name = "a"; data-planes = "mpls"; '
                                    f"segment-routing = {{ install = {install}; }}; }});")
    said = run(ASLACTL, "lab", "run", tmp_path / "x.lab", "--", "true").stderr
    assert ("modprobe" in said) == (is_noted and not os.path.exists("/proc/sys/net/mpls"))
