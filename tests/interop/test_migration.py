"""Link attributes at each stage, as FRR, tshark and the other routers read them."""

import struct

import pytest

import probe
from probe import EVERY_VALUE, RSVP_VALUES, SHARED_VALUES, frr, node

APPLICATIONS = ("rsvp-te", "sr-policy", "lfa")
AS_FRR_PRINTS = [
    "Administrative Group: 0x80000002", "Maximum Bandwidth: 1.25e+08 (Bytes/sec)",
    "Maximum Reservable Bandwidth: 1e+08 (Bytes/sec)", "[0]: 5e+07", "[7]: 5e+07",
    "Traffic Engineering Metric: 5", "Average Link Delay: 5000 ", "Link Delay: 1000 / 9000 ",
    "Delay Variation: 30 ", "Packet Loss: 3 (%)", "Residual Bandwidth: 1.25e+07",
    "Available Bandwidth: 2.5e+07", "Utilized Bandwidth: 3.75e+07"]


def raw_rate(bits_per_second):
    """tshark 4.0 prints the floats of RFC 8570 as integers."""
    return str(struct.unpack(">I", struct.pack(">f", bits_per_second / 8))[0])


REACH = "isis.lsp.ext_is_reachability."
AS_TSHARK_PRINTS = {
    "isis.lsp.maximum_link_bandwidth": "1000", "isis.lsp.reservable_link_bandwidth": "800",
    REACH + "traffic_engineering_default_metric": "5",
    REACH + "unidirectional_link_delay": "5000",
    REACH + "unidirectional_link_delay_min": "1000",
    REACH + "unidirectional_link_delay_max": "9000",
    REACH + "unidirectional_delay_variation": "30",
    REACH + "unidirectional_link_loss": "1000000",
    REACH + "unidirectional_residual_bandwidth": raw_rate(100e6),
    REACH + "unidirectional_available_bandwidth": raw_rate(200e6),
    REACH + "unidirectional_utilized_bandwidth": raw_rate(300e6)}


def test_a_chain_between_two_frr_routers(lab):
    net = lab(f"""
        link-defaults = {{ te = {{ {EVERY_VALUE} }}; }};
        routers = ({frr("f")}, "a", "b", {frr("g")});
        links = (["f", "a"], ["a", "b"], ["b", "g"]);""")
    for stage in ("legacy", "advertise-both", "legacy-flag"):
        net.set("a", "--stage", stage)
        probe.assert_equal_databases(net, "b", "f")
        probe.assert_equal_databases(net, "a", "g")
        printed = probe.frr_lsp(net, "g", "a.00-00") + probe.frr_lsp(net, "g", "a.00-01")
        assert {line: printed.count(line) for line in AS_FRR_PRINTS} == \
            dict.fromkeys(AS_FRR_PRINTS, 2)
        assert "Local Interface IP Address(es): 10.1.2.1" in printed
        assert "Remote Interface IP Address(es): 10.1.2.2" in printed
        theirs = probe.link(net, "a", "rsvp-te", node(4), node(3))
        # FRR 8.4 sends the percentage of loss as a number of 0.000003 % steps.
        assert theirs["attributes"] == SHARED_VALUES | RSVP_VALUES | {"loss": 0.000009}

    net.set("a", "--stage", "asla-only")
    printed = probe.frr_lsp(net, "g", "a.00-00")
    assert printed.count("Extended Reachability") == 2 and "Engineering Metric" not in printed
    probe.wait_for_pings(net, "f", "10.0.0.4", "2001:db8::4")
    assert probe.counters(net, "a")["adjacency-changes"] == 2


@probe.needs("tshark")
@pytest.mark.parametrize("stage, copies, flags, srlg_tlvs", [
    ("legacy", 1, set(), {"138"}),
    ("advertise-both", 2, {"0"}, {"138", "238"}),
    ("use-asla", 2, {"0"}, {"138", "238"}),
    ("asla-only", 1, {"0"}, {"238"}),
    ("legacy-flag", 1, {"1"}, {"138", "238"})])
def test_tshark_decodes_what_a_stage_sends(lab, tmp_path, stage, copies, flags, srlg_tlvs):
    net = lab(f"""
        routers = ({{ name = "a"; migration = "{stage}"; }}, "b");
        links = ({{ ends = ({{ router = "a"; te = {{ {EVERY_VALUE} }}; }}, "b"); }});""")
    net.lab("stop", "a")
    with net.capture("a-b", tmp_path / "stage.pcap") as path:
        net.lab("start", "a")
    frames = probe.dissect(path)
    assert {frame["isis.type"][0] for frame in frames} == {"17", "20", "25", "27"}
    lsp = max((frame for frame in frames if frame.get("isis.lsp.lsp_id") == [node(1) + "-00"]
               and REACH + "code" in frame),
              key=lambda frame: frame["isis.lsp.sequence_number"])
    assert lsp["isis.lsp.checksum.status"] == ["1"]
    assert {field: lsp.get(field) for field in AS_TSHARK_PRINTS} == \
        {field: [value] * copies for field, value in AS_TSHARK_PRINTS.items()}
    assert lsp["isis.lsp.unrsv_bw.priority_level"] == ["400"] * 8 * copies
    assert lsp["isis.lsp.group"] == ["2", "2147483648"] * copies
    assert set(lsp.get("isis.lsp.application.sabm.legacy", [])) == flags
    assert set(lsp.get("isis.lsp.application.sabm.bits", [])) <= {"0x80", "0xe0"}
    assert set(lsp["isis.lsp.clv.type"]) & {"138", "238"} == srlg_tlvs
    assert lsp.get("isis.lsp.srlg.value") == (["7", "8"] if "138" in srlg_tlvs else None)


def test_migrating_router_by_router_changes_no_value(lab):
    net = lab(f"""
        defaults = {{ multi-part = true; }};
        link-defaults = {{ te = {{ {EVERY_VALUE} }}; }};
        routers = ("a", "b", "c");
        links = (["a", "b"], {{ ends = ["b", "c"]; unnumbered = true; }},
                 {{ ends = ["a", "c"]; ipv4 = false; }}, ["a", "b", "c"]);""")

    def check(step):
        for router in "abc":
            for app in APPLICATIONS:
                seen = [({name: value for name, value in row.get("attributes", {}).items()
                          if app == "rsvp-te" or name not in RSVP_VALUES}, row["srlgs"])
                        for row in probe.links(net, router, app) if row["from"].endswith(".00")]
                wanted = SHARED_VALUES | (RSVP_VALUES if app == "rsvp-te" else {})
                assert seen == [(wanted, [7, 8])] * 9, f"{app} on {router} after {step}"

    def changes():
        return [probe.counters(net, router)["adjacency-changes"] for router in "abc"]

    check("the start")
    before = changes()
    for stage in ("advertise-both", "use-asla", "asla-only"):
        assert net.ctl("a", "migration", "--app", "sr-policy", "--to", stage)["safe"]
        for router in "abc":
            net.set(router, "--stage", stage)
            check(f"{router} went to {stage}")
    assert changes() == before
    assert probe.link(net, "c", "lfa", node(1), node(2))["source"] == "asla"
    assert net.ctl("c", "check")["findings"] == []


@pytest.mark.parametrize("addressing", ["", "unnumbered = true;", "ipv4 = false;"])
def test_a_lab_shows_settings_that_are_held_back(lab, addressing):
    def verdict():
        return net.ctl("a", "migration", "--app", "sr-policy", "--to", "advertise-both",
                       check=False)

    net = lab(f"""
        routers = ("a", "b", "c");
        link-defaults = {{ {addressing} te = {{ te-metric = 5; }}; }};
        links = (["a", "b"], ["b", "c"], ["b", "c"]);""")
    clean = verdict()
    assert clean["safe"] and not any("settings" in caveat for caveat in clean["caveats"])
    net.set("--link", "b-c", 'te.applications=["any"]')
    found = {(each["router"][-1], each["application"], each["attribute"], each["old"], each["new"])
             for each in verdict()["blockers"]}
    assert found == {(router, app, "te-metric", None, 5)
                     for router in "23" for app in ("flex-algo", "user-0")}
    assert len(verdict()["blockers"]) == 4
    net.lab("stop", "c", "--kill", "--no-wait")
    assert any("settings" in caveat for caveat in verdict()["caveats"])


def test_a_link_that_would_outgrow_its_tlv_blocks_the_step(lab):
    def reasons():
        answer = net.ctl("a", "migration", "--app", "lfa", "--to", "advertise-both", check=False)
        return [(each["rule"], each["reason"].split(", and ")[1]) for each in answer["blockers"]]

    net = lab("""
        routers = ("a", "b");
        links = ({ ends = ["a", "b"]; te = { admin-groups = [1000]; }; });""")
    assert reasons() == [("outgrows-tlv", "multi-part is off")] * 2
    net.set("--all", "multi-part=true")
    assert reasons() == []


def test_te_off_and_on_again_brings_the_same_lsp_back(lab):
    net = lab(f"""routers = ("a", {frr("f")});
                  links = ({{ ends = ({{ router = "a"; te = {{ te-metric = 5; }}; }}, "f"); }});""")

    def body():
        return probe.frr_lsp(net, "f", "a.00-00").partition("Protocols Supported")[2]

    before = body()
    assert "Remote Interface IP Address(es): 10.1.1.2" in before
    net.set("--link", "a-f", "--end", "a", "--unset", "te")
    assert "Engineering Metric" not in body()
    net.set("--link", "a-f", "--end", "a", "te.te-metric=5")
    assert body() == before
    assert probe.counters(net, "a")["adjacency-changes"] == 1
