"""Routing beside FRR: LANs, levels, address families, sizes and restarts."""

import pytest

import probe
from lab import wait_for
from probe import frr, node

pytestmark = pytest.mark.usefixtures("each_frr")

WITH_FRR = f'routers = ("a", {frr("f")}); links = (["a", "f"]);'
AROUND_A = f'routers = ({frr("f")}, "a", "b"); links = (["f", "a"], ["a", "b"]);'


def pseudonodes(net, router):
    return [name[:14] for name, row in probe.lsps(net, router).items()
            if name[15:17] != "00" and not row["purged"]]


def test_either_make_is_the_dis_and_hands_over(lab):
    net = lab(f"""
        routers = ("a", {frr("f")}, "b");
        links = ({{ ends = ({{ router = "a"; priority = 100; }}, {{ router = "f"; priority = 90; }},
                            "b"); }});""")

    def check(dis):
        wait_for(lambda: pseudonodes(net, "b") == [node(dis)[:14]], "one pseudonode")
        assert probe.interface(net, "b")["dis"]["2"][:14] == node(dis)[:14]
        probe.assert_equal_databases(net, "b", "f")
        probe.wait_for_pings(net, "f", "10.0.0.3", "2001:db8::3")

    check(1)
    for priority, dis in ((10, 2), (100, 1)):
        net.set("--link", "lan1", "--end", "a", f"priority={priority}")
        check(dis)
    net.lab("stop", "a")
    check(2)


def test_te_on_a_lan(lab):
    """With one DIS throughout: FRR 8.4 with mpls-te crashes when it changes, beside any make."""
    net = lab(f"""
        routers = ("a", {frr("f")});
        links = ({{ ends = ({{ router = "a"; priority = 100; }}, "f"); network = "broadcast";
                    te = {{ te-metric = 5; srlgs = [7]; }}; }});""")
    lan = probe.interface(net, "a")["dis"]["2"]
    ours, theirs = (probe.link(net, "a", "lfa", node(number), lan) for number in (1, 2))
    assert (ours["attributes"], ours["srlgs"]) == ({"te-metric": 5}, [7])
    assert (theirs["attributes"]["te-metric"], theirs["local-ipv4"]) == (5, "10.1.1.2")
    assert "Traffic Engineering Metric: 5" in probe.frr_lsp(net, "f", "a.00-00")


@pytest.mark.parametrize("border, inner", [("aslad", "frr"), ("frr", "aslad")])
def test_an_area_reaches_another_through_its_border(lab, border, inner):
    net = lab(f"""
        routers = ({{ name = "inner"; kind = "{inner}"; level = "1"; }},
                   {{ name = "border"; kind = "{border}"; level = "1-2"; }},
                   {{ name = "far"; kind = "{inner}"; area = "49.0002"; }});
        links = (["inner", "border"], ["border", "far"]);""")

    def defaults():
        return ["default" in net.routes("inner", family) for family in (4, 6)]

    wait_for(lambda: defaults() == [True, True], "the default routes")
    assert "10.0.0.3" not in net.routes("inner")
    if border == "aslad":  # FRR 8.4 carries no prefix from one level to the other
        probe.wait_for_pings(net, "inner", "10.0.0.3", "2001:db8::3")
        net.set("border", 'leak-to-level-1=["10.0.0.3/32", "2001:db8::3/128"]')
        wait_for(lambda: "10.0.0.3" in net.routes("inner"), "the leaked route")
        assert "10.0.0.3/32 (Metric: 20) Down" in probe.frr_lsp(net, "inner", "border.00-00")
        assert "10.0.0.3/32" not in probe.frr_lsp(net, "far", "border.00-00")
        net.lab("link", "down", "border-far")
    else:
        net.lab("stop", "border", "--kill")
    wait_for(lambda: defaults() == [False, False], "the default routes to go")


@pytest.mark.parametrize("network", ["point-to-point", "broadcast"])
def test_both_levels_on_one_link(lab, network):
    net = lab(f'defaults = {{ level = "1-2"; }}; link-defaults = {{ network = "{network}"; }};'
              + WITH_FRR)
    assert [row["level"] for row in probe.neighbors(net, "a")] == [1, 2]
    probe.assert_equal_databases(net, "a", "f")
    route, = (row for row in net.ctl("a", "show", "routes")["routes"]
              if row["prefix"] == "10.0.0.2/32")
    assert route["level"] == 1
    net.set("a", "area=49.0002.00")
    assert [row["level"] for row in probe.neighbors(net, "a")] == [2]
    probe.wait_for_pings(net, "a", "10.0.0.2")


def test_multi_topology_and_its_mismatch(lab):
    net = lab('defaults = { multi-topology = true; migration = "advertise-both"; };'
              'link-defaults = { te = { te-metric = 5; }; };' + AROUND_A)
    probe.wait_for_pings(net, "f", "10.0.0.3", "2001:db8::3")
    assert "MT IPv6 Reachability: 2001:db8::3/128" in probe.frr_lsp(net, "f", "b.00-00")
    seen = net.ctl("b", "show", "ted", "--app", "lfa", "--stage", "asla-only")["links"]
    assert [(row["topology"], row["source"]) for row in seen if row["from"] == node(3)] == \
        [(0, "asla"), (2, "asla")]
    net.set("--all", "multi-topology=false")
    probe.wait_for_pings(net, "f", "10.0.0.3", "2001:db8::3")
    for odd in ("a", "f"):
        net.set(odd, "multi-topology=true")
        probe.wait_for_problem(net, "a", "multi-topology mismatch")
        probe.wait_for_pings(net, "f", "10.0.0.3")
        assert "2001:db8::1" not in net.routes("a", 6)
        net.set(odd, "multi-topology=false")
    assert "multi-topology mismatch" in net.log("a")


def test_ipv6_only_and_unnumbered_links(lab):
    net = lab(f"""
        link-defaults = {{ te = {{ te-metric = 5; }}; }};
        routers = ("a", {frr("f")}, "b", "c", {frr("g")});
        links = ({{ ends = ["a", "f"]; unnumbered = true; }},
                 {{ ends = ["a", "b"]; unnumbered = true; }},
                 {{ ends = ["a", "c"]; unnumbered = true; }},
                 {{ ends = ["a", "g"]; ipv4 = false; }});""")
    probe.wait_for_pings(net, "b", "10.0.0.4", "10.0.0.2", "2001:db8::2", "2001:db8::5")
    route = net.routes("b")["10.0.0.2"]
    assert (route["gateway"], route["flags"]) == ("10.0.0.1", ["onlink"])
    assert "10.0.0.5" not in net.routes("a")
    ours = [row for row in probe.links(net, "c", "rsvp-te") if row["from"] == node(1)]
    assert [row["attributes"] for row in ours] == [{"te-metric": 5}] * 4
    assert len({row["local-id"] for row in ours[:3]}) == 3
    assert ours[3]["local-ipv6"] == "2001:db8:4::1"


def test_narrow_metrics_are_read(lab):
    narrow = 'frr = ["router isis lab", "metric-style narrow"];'
    net = lab(f"""routers = ("a", {frr("f", narrow)});
                  links = ({{ ends = ["a", "f"]; metric = 17; }});""")
    wait_for(lambda: "IS Reachability" in probe.frr_lsp(net, "f", "f.00-00"), "narrow TLVs")
    net.wait()
    assert "Extended" not in probe.frr_lsp(net, "f", "f.00-00")
    metrics = {row["prefix"]: row["metric"] for row in net.ctl("a", "show", "routes")["routes"]}
    assert metrics["10.0.0.2/32"] == 27
    assert probe.gateways(net, "a", "10.0.0.2") == ["10.1.1.2"]


@probe.needs("tshark")
def test_overload_is_in_the_first_lsp_and_frr_honours_it(lab, tmp_path):
    net = lab(AROUND_A)
    net.lab("stop", "a")
    net.set("a", "overload-on-startup=3600")
    with net.capture("f-a", tmp_path / "start.pcap") as path:
        net.lab("start", "a")
    assert {frame["isis.lsp.overload"][0] for frame in probe.dissect(path)
            if frame.get("isis.lsp.lsp_id") == [node(2) + "-00"]
            and frame["isis.lsp.remaining_life"] != ["0"]} == {"1"}
    wait_for(lambda: "10.0.0.2" in net.routes("f") and "10.0.0.3" not in net.routes("f"))
    net.set("a", "overload-on-startup=1")
    probe.wait_for_pings(net, "f", "10.0.0.3")


def test_fragments_and_a_restart_with_fewer(lab):
    net = lab(WITH_FRR)
    for router, block in (("a", 16), ("f", 17)):
        probe.ip(net, router, *(f"address add 172.{block}.{n // 250}.{n % 250}/32 dev lo"
                                for n in range(400)))
    for router in "af":
        wait_for(lambda: sum(name.startswith("172.") for name in net.routes(router)) == 400)
    for metric in range(11, 16):
        net.set("--link", "a-f", "--end", "a", f"metric={metric}", "--no-wait")
    net.wait()
    before = probe.lsps(net, "a")
    assert node(1) + "-02" in before and node(2) + "-02" in before

    net.lab("stop", "a", "--kill", "--no-wait")
    probe.ip(net, "a", "address flush dev lo to 172.16.0.0/16")
    net.lab("start", "a")
    after = probe.lsps(net, "a")
    assert after[node(1) + "-00"]["sequence"] > before[node(1) + "-00"]["sequence"]
    assert after[node(1) + "-02"]["purged"]
    assert "Purge Originator" in probe.frr_lsp(net, "f", "a.00-02")
    wait_for(lambda: list(net.routes("f")) == ["10.0.0.1"], "FRR to drop the old prefixes")
    probe.assert_equal_databases(net, "a", "f")
    assert probe.alarms(net, "a") == []


def test_frr_restarts_while_we_hold_its_old_lsp(lab):
    net = lab(WITH_FRR)
    net.set("--link", "a-f", "metric=20")
    before = probe.lsps(net, "a")[node(2) + "-00"]["sequence"]
    net.lab("stop", "f", "--kill", "--no-wait")
    net.lab("start", "f")
    assert probe.lsps(net, "a")[node(2) + "-00"]["sequence"] >= before
    probe.assert_equal_databases(net, "a", "f")
    probe.wait_for_pings(net, "a", "10.0.0.2")


@probe.needs("tshark")
def test_jumbo_mtus(lab, tmp_path):
    mtus = (1501, 1508, 1535, 1536, 9000)
    wiring = ", ".join(f'{{ ends = ["a", "f"]; name = "m{mtu}"; mtu = {mtu}; }}' for mtu in mtus)
    net = lab(f'routers = ("a", {frr("f")}); links = ({wiring});')
    assert len(probe.neighbors(net, "a")) == len(mtus)
    with net.capture("m1501", tmp_path / "1501.pcap"), net.capture("m9000", tmp_path / "9000.pcap"):
        net.set("a", "overload=true")
    for mtu in (1501, 9000):
        ours = [frame for frame in probe.dissect(tmp_path / f"{mtu}.pcap")
                if frame.get("isis.hello.source_id") == ["0000.0000.0001"]]
        assert {(frame["eth.type"][0], int(frame["frame.len"][0])) for frame in ours} == \
            {("0x8870", mtu + 14)}


def test_mtus_that_differ_are_named_and_recover(lab):
    net = lab(f"""routers = ("a", {frr("f")});
                  links = ({{ ends = ({{ router = "a"; mtu = 9000; }}, "f"); }});""")
    probe.wait_for_problem(net, "a", "MTU mismatch")
    assert not probe.neighbors(net, "a")
    net.set("--link", "a-f", "--end", "a", "hello-padding=false")
    probe.wait_for_pings(net, "a", "10.0.0.2")
    net.set("--link", "a-f", "--end", "a", "hello-padding=true")
    probe.ip(net, "a", "link set eth0 mtu 1400")
    probe.wait_for_problem(net, "a", "MTU 1400 is too small for lsp-size 1492")
    assert not probe.neighbors(net, "a")
    probe.ip(net, "a", "link set eth0 mtu 1500")
    net.wait()
    probe.wait_for_pings(net, "a", "10.0.0.2")
    assert "problem" not in probe.interface(net, "a")


def test_listen_only_learns_all_and_attracts_nothing(lab):
    net = lab(f"""
        routers = ({frr("f")}, {{ name = "ear"; listen-only = true; }}, "b");
        links = ({{ ends = ("f", {{ router = "ear"; priority = 127; }}); network = "broadcast"; }},
                 ["ear", "b"]);""")
    assert {node(n) + "-00" for n in (1, 2, 3)} <= set(probe.lsps(net, "ear"))
    assert set(probe.lsps(net, "b")) == {node(2) + "-00", node(3) + "-00"}
    assert "b.00-00" not in net.vtysh("f", "show isis database")
    assert pseudonodes(net, "ear") == ["0000.0000.0001"]
    printed = probe.frr_lsp(net, "f", "ear.00-00")
    assert "0/0/1" in printed and "IP Reachability" not in printed
    assert "IPv6 Reachability" not in printed
    assert [net.routes(router, family) for router in ("f", "ear", "b") for family in (4, 6)] == \
        [{}] * 6
    assert "10.0.0.1/32" in [row["prefix"] for row in net.ctl("ear", "show", "routes")["routes"]]


def test_a_duplicate_system_id_beyond_frr_raises_the_alarm(lab):
    net = lab(f"""
        routers = ("a", {frr("f")}, {{ name = "twin"; net = "49.0001.0000.0000.0001.00"; }});
        links = (["a", "f"], ["f", "twin"]);""", wait=False)
    wait_for(lambda: "alarm duplicate-system-id" in net.log("a") + net.log("twin"), "the alarm")
    assert "duplicate-system-id" in probe.alarms(net, "a") + probe.alarms(net, "twin")
    net.set("twin", "net=\"49.0001.0000.0000.0003.00\"")
    probe.wait_for_pings(net, "a", "10.0.0.3")


@pytest.mark.parametrize("network", ["point-to-point", "broadcast"])
def test_sigterm_tells_the_neighbours_and_removes_the_routes(lab, network):
    """The hold time is longer than the test would wait."""
    net = lab(f"""link-defaults = {{ network = "{network}"; }}; {AROUND_A}""")
    for name in ("f-a", "a-b"):
        net.set("--link", name, "--end", "a", "hello-interval=10", "hello-multiplier=100")
    probe.wait_for_pings(net, "f", "10.0.0.3")
    net.lab("stop", "a")
    assert net.routes("a") == net.routes("a", 6) == net.routes("b") == {}
    assert " Up " not in net.vtysh("f", "show isis neighbor")
    wait_for(lambda: not net.routes("f"), "FRR's routes to go")
    assert probe.lsps(net, "b")[node(2) + "-00"]["purged"]
    net.lab("start", "a")
    probe.wait_for_pings(net, "f", "10.0.0.3")


def test_frr_10_reads_our_aslas_and_8_4_passes_them_on(lab, each_frr):
    net = lab(f"""defaults = {{ migration = "asla-only"; }};
        routers = ("a", {frr("f")}, "b");
        links = ({{ ends = ["a", "f"]; te = {{ applications = ["sr-policy", "flex-algo"];
                    te-metric = 5; admin-groups = [1]; min-max-delay = ["1ms", "9ms"]; }}; }},
                 ["f", "b"]);""")
    assert probe.link(net, "b", "flex-algo", node(1), node(2))["attributes"] == \
        {"te-metric": 5, "admin-groups": [1], "min-max-delay": [1000, 9000]}
    asla = probe.frr_lsp(net, "f", "a.00-00").partition("Application Specific Link Attributes")[2]
    read = [text in asla for text in ("Standard Applications: 0x50", "Engineering Metric: 5",
                                      "Admin Group: 0x00000002", "Link Delay: 1000 / 9000")]
    assert read == [each_frr == "10"] * 4
