"""FRR routers in a lab get the same settings as an aslad would."""

import pytest

from lab import ASLACTL, run

pytestmark = pytest.mark.usefixtures("each_frr")

KEY = '{ algorithm = "hmac-md5"; key = "secret"; }'


def from_frr(net):
    links = net.ctl("a", "show", "ted", "--app", "rsvp-te")["links"]
    return next(link for link in links if link["from"] == "0000.0000.0002.00")


def test_te_values_are_translated_and_can_be_changed(lab):
    net = lab("""
        defaults = { migration = { stage = "advertise-both"; }; };
        routers = ("a", { name = "f"; kind = "frr"; });
        links = ({ ends = ["a", "f"]; metric = 17; te = {
            te-metric = 5; admin-groups = [1, 31]; max-bandwidth = "1G"; srlgs = [7];
            max-reservable-bandwidth = "800M"; unreserved-bandwidth = "400M"; delay = "5ms";
            min-max-delay = ["1ms", "9ms"]; delay-variation = 30; residual-bandwidth = "100M";
            available-bandwidth = "200M"; utilized-bandwidth = "300M"; }; });""")
    values = {
        "te-metric": 5, "admin-groups": [1, 31], "max-bandwidth": 10**9,
        "max-reservable-bandwidth": 8 * 10**8, "unreserved-bandwidth": [4 * 10**8] * 8,
        "delay": 5000, "min-max-delay": [1000, 9000], "delay-variation": 30,
        "residual-bandwidth": 10**8, "available-bandwidth": 2 * 10**8,
        "utilized-bandwidth": 3 * 10**8}
    assert (from_frr(net)["metric"], from_frr(net)["attributes"]) == (17, values)
    pid = net.router("f")["pid"]
    net.set("--link", "a-f", "te.te-metric=6", "metric=18", "--unset", "te.delay-variation")
    del values["delay-variation"]
    assert (from_frr(net)["metric"], from_frr(net)["attributes"]) == \
        (18, {**values, "te-metric": 6})
    net.set("--link", "a-f", "--unset", "te")
    assert not from_frr(net).get("attributes")
    assert net.router("f")["pid"] == pid
    refused = net.set("f", "--stage", "use-asla", check=False)
    assert refused.returncode == 2 and "cannot honour migration" in refused.stderr
    assert "vtysh" in net.aslactl("--router", "f", "show", "neighbors", check=False).stderr


def test_levels_keys_topologies_and_raw_lines(lab):
    net = lab(f"""
        defaults = {{ multi-topology = true; authentication = {KEY}; }};
        link-defaults = {{ authentication = {KEY}; }};
        routers = ({{ name = "a"; level = "1"; area = "49.0002"; }},
                   {{ name = "f"; kind = "frr"; level = "1-2"; area = "49.0002";
                      frr = ["log record-priority"]; }},
                   "b", "c");
        links = ({{ ends = ["a", "f"]; unnumbered = true; }},
                 {{ ends = ("b", "c", {{ router = "f"; priority = 100;
                                        frr = ["description the LAN"]; }}); }});""")
    assert "10.0.0.4" in net.routes("f") and "2001:db8::1" in net.routes("f", 6)
    net.ping("f", "10.0.0.1")
    net.ping("c", "2001:db8::2")
    lan = net.ctl("b", "show", "interfaces")["interfaces"]
    assert any(row.get("dis", {}).get("2", "").startswith("0000.0000.0002") for row in lan)
    running = net.vtysh("f", "show running-config")
    assert "log record-priority" in running and "description the LAN" in running


def test_keys_can_be_changed_and_removed(lab):
    net = lab(f"""defaults = {{ authentication = {KEY}; }};
        link-defaults = {{ authentication = {KEY}; }};
        routers = ("a", {{ name = "f"; kind = "frr"; }}); links = (["a", "f"]);""")
    net.set("f", "authentication=" + KEY.replace("secret", "fresh"), "--no-wait")
    assert "domain-password md5 fresh" in net.vtysh("f", "show running-config")
    net.set("f", "--unset", "authentication", "--no-wait")
    net.set("--link", "a-f", "--unset", "authentication", "--no-wait")
    assert "password" not in net.vtysh("f", "show running-config")


def test_overload_stop_and_start(lab):
    net = lab("""
        routers = ("a", { name = "f"; kind = "frr"; overload = true; }, "b");
        links = (["a", "f"], ["f", "b"]);""")
    assert "10.0.0.2" in net.routes("a") and "10.0.0.3" not in net.routes("a")
    net.set("f", "overload=false")
    assert "10.0.0.3" in net.routes("a")
    net.lab("stop", "f", "--kill")
    assert "10.0.0.2" not in net.routes("a")
    net.lab("start", "f")
    assert "10.0.0.3" in net.routes("a")
    net.ping("a", "10.0.0.3")


def test_a_bad_raw_line_is_reported(lab, tmp_path):
    lab('routers = ({ name = "f"; kind = "frr"; });')
    (tmp_path / "x.lab").write_text('routers = ({ name = "f"; kind = "frr"; frr = ["frob"]; });')
    done = run(ASLACTL, "lab", "run", tmp_path / "x.lab", "--", "true", check=False)
    assert done.returncode == 2
    assert "refused its configuration" in done.stderr and "frob" in done.stderr


@pytest.mark.parametrize("more", ["", "ipv6 = false;"])
def test_bfd_is_up_at_convergence_and_finds_a_silent_link(lab, more):
    """The hold time is longer than the lab would wait."""
    net = lab(f"""link-defaults = {{ hello-multiplier = 100; {more} }};
        routers = ("a", {{ name = "f"; kind = "frr"; }}); links = (["a", "f"]);""")
    net.set("--all", 'bfd={ interval = "200ms"; multiplier = 5; }')
    assert "up" in [row["state"] for row in net.ctl("a", "show", "bfd")["sessions"]]
    assert "Transmission interval: 200ms" in net.vtysh("f", "show bfd peers")
    net.lab("link", "down", "a-f", "--silent")
    assert " Up " not in net.vtysh("f", "show isis neighbor")
