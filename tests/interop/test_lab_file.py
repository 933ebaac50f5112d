"""What a lab file makes, and how its faults are reported."""

import json
import re

import pytest

from lab import ASLACTL, SOURCE, run


def addresses(net, router):
    shown = json.loads(net.exec(router, "ip", "-json", "address").stdout)
    return {entry["ifname"]: sorted(f"{a['local']}/{a['prefixlen']}" for a in entry["addr_info"]
                                    if a["scope"] == "global") for entry in shown}


def interface(net, router, name):
    return next(row for row in net.ctl(router, "show", "interfaces")["interfaces"]
                if row["name"] == name)


def test_names_and_addresses_are_filled_in(lab):
    net = lab('routers = ("a", "b", "c"); links = (["a", "b"], ["b", "a"], ["c", "b", "a"]);')
    assert addresses(net, "b") == {
        "lo": ["10.0.0.2/32", "2001:db8::2/128"],
        "eth0": ["10.1.1.2/24", "2001:db8:1::2/64"],
        "eth1": ["10.1.2.1/24", "2001:db8:2::1/64"],
        "eth2": ["10.1.3.2/24", "2001:db8:3::2/64"],
    }
    assert [link["name"] for link in net.status()["links"]] == ["a-b", "b-a-2", "lan1"]
    seen = {(row["interface"], row["hostname"], row["system-id"])
            for row in net.ctl("a", "show", "neighbors")["neighbors"]}
    assert seen == {("eth0", "b", "0000.0000.0002"), ("eth1", "b", "0000.0000.0002"),
                    ("eth2", "b", "0000.0000.0002"), ("eth2", "c", "0000.0000.0003")}
    assert interface(net, "a", "eth0")["network"] == "point-to-point"
    assert interface(net, "a", "eth2")["network"] == "broadcast"
    assert len(net.routes("a")["10.0.0.2"]["nexthops"]) == 3
    assert "2001:db8::3" in net.routes("a", 6)


@pytest.mark.parametrize("setting, has, reaches", [
    ("", ["10.1.1.1/24", "2001:db8:1::1/64"], ["10.0.0.3", "2001:db8::3"]),
    ("ipv6 = false;", ["10.1.1.1/24"], ["10.0.0.3"]),
    ("ipv4 = false;", ["2001:db8:1::1/64"], ["2001:db8::3"]),
    ("unnumbered = true;", [], ["10.0.0.3", "2001:db8::3"]),
    ('network = "broadcast"; ipv6 = false;', ["10.1.1.1/24"], ["10.0.0.3"]),
])
def test_each_kind_of_link_is_routed_as_soon_as_the_lab_has_converged(lab, setting, has, reaches):
    net = lab(f'link-defaults = {{ {setting} }}; routers = ("a", "b", "c");'
              'links = (["a", "b"], ["b", "c"]);')
    for address in reaches:
        assert address in net.routes("a", 6 if ":" in address else 4)
        net.ping("a", address)
    assert addresses(net, "a")["eth0"] == has


def test_the_more_specific_setting_wins(lab):
    net = lab("""
        defaults = { level = "1-2"; area = "49.0007"; };
        link-defaults = { metric = 5; te = { te-metric = 1; delay = 100; }; };
        routers = ({ name = "a"; interfaces = ({ name = "lo"; metric = 3; }); },
                   { name = "b"; level = "1"; net = "49.0007.1111.2222.3333.00"; });
        links = (["a", "b"],
                 { ends = ("a", { router = "b"; name = "up"; metric = 7; });
                   metric = 6; mtu = 9000; te = { te-metric = 2; }; });""")
    assert [(row["system-id"], row["level"]) for row in net.status()["routers"]] == \
        [("0000.0000.0001", "1-2"), ("1111.2222.3333", "1")]
    assert interface(net, "a", "lo")["metric"] == 3
    assert interface(net, "b", "up")["mtu"] == 9000
    links = net.ctl("a", "show", "ted", "--app", "rsvp-te")["links"]
    assert sorted((link["metric"], link["attributes"]["te-metric"], link["attributes"]["delay"])
                  for link in links) == [(5, 1, 100), (5, 1, 100), (6, 2, 100), (7, 2, 100)]


def test_given_addresses_replace_those_filled_in_and_names_may_hold_dots(lab):
    net = lab("""routers = ({ name = "a.lon"; loopback = ["192.0.2.1", "192.0.2.11", "fd00::1"]; },
                           { name = "b.par"; loopback = "192.0.2.2"; }, "c");
        links = ({ ends = ({ router = "a.lon"; name = "et.1"; addresses = ["198.51.100.0/31"]; },
                           { router = "b.par"; addresses = ["198.51.100.1/31", "fd01::1/64"]; }); },
                 { ends = ({ router = "b.par"; addresses = []; }, "c"); });""")
    assert addresses(net, "a.lon") == {"lo": ["192.0.2.1/32", "192.0.2.11/32", "fd00::1/128"],
                                       "et.1": ["198.51.100.0/31"]}
    assert addresses(net, "b.par") == {"lo": ["192.0.2.2/32"], "eth1": [],
                                       "eth0": ["198.51.100.1/31", "fd01::1/64"]}
    assert net.router("a.lon")["loopback"] == ["192.0.2.1/32", "192.0.2.11/32", "fd00::1/128"]
    net.ping("c", "192.0.2.11")
    net.lab("link", "down", "b.par-a.lon")
    assert "192.0.2.1" not in net.routes("c")


def test_a_lan_whose_subnets_differ_is_not_waited_for(lab):
    net = lab("""routers = ("a", "b"); links = ({ network = "broadcast"; ends = ("a",
                 { router = "b"; addresses = ["192.0.2.1/24"]; }); });""")
    assert "they share no subnet" in net.status()["notes"][0]


def test_loopback_routes_alone_carry_traffic_between_loopbacks(lab):
    net = lab('defaults = { install-routes = "loopbacks"; };'
              'routers = ("a", "b", "c"); links = (["a", "b"], ["b", "c"]);')
    assert set(net.routes("a")) == {"10.0.0.2", "10.0.0.3"}
    assert set(net.routes("a", 6)) == {"2001:db8::2", "2001:db8::3"}
    assert net.ctl("a", "show", "routes", "10.1.2.1")["routes"]
    net.ping("a", "10.0.0.3")
    net.set("a", "install-routes=true")
    assert "10.1.2.0/24" in net.routes("a")
    net.set("a", "install-routes=loopbacks")
    assert set(net.routes("a")) == {"10.0.0.2", "10.0.0.3"}


def test_a_large_lab_gets_slower_timers_where_its_file_sets_none(tmp_path):
    names = ", ".join(f'"r{n}"' for n in range(300))
    (tmp_path / "large.lab").write_text(
        f'defaults = {{ spf-delay = {{ long = 7; }}; }}; routers = ({names});'
        'links = (["r1", "r2"]);')
    text = run(ASLACTL, "--file", tmp_path / "large.lab",
               "export", "--format", "containerlab").stdout
    assert 'hello-interval = "2000ms"' in text and 'lsp-generation-interval = "1000ms"' in text
    assert "long = 7;" in text and "holddown" not in text


def test_a_key_file_is_found_beside_the_lab_file(lab, tmp_path):
    (tmp_path / "key").write_text("secret\n")
    net = lab("""routers = ("a", "b"); links = ({ ends = (
        { router = "a"; authentication = { algorithm = "hmac-md5"; key-file = "key"; }; },
        { router = "b"; authentication = { algorithm = "hmac-md5"; key = "secret"; }; }); });""")
    assert "10.0.0.2" in net.routes("a")


def test_a_hook_runs_in_the_lab_files_folder(lab, tmp_path):
    (tmp_path / "hook").write_text("#!/bin/sh\ncat >> trees\n")
    (tmp_path / "hook").chmod(0o755)
    (tmp_path / "trees").touch()
    net = lab('routers = ({ name = "a"; spf-hook = { command = ["./hook"]; }; });')
    net.wait_for(lambda: "0000.0000.0001.00" in (tmp_path / "trees").read_text())


def test_the_manual_shows_a_lab_that_works(lab):
    manual = (SOURCE / "docs/labs.md").read_text()
    net = lab(re.search(r"```\n(defaults.*?)```", manual, re.S).group(1))
    net.ping("old", "10.0.0.2")


AB = 'routers = ("a", "b");\n'
END = AB + 'links = ({ ends = ("a",\n{ %s }); });'
FRR = 'routers = ("a",\n{ name = "f"; kind = "frr"; %s });\n'


@pytest.mark.parametrize("text, line, message", [
    ("", None, '"routers" is missing'),
    ("routers = ();", 1, "1 to 1000 routers"),
    ('routers = ("a",\n"a");', 2, 'duplicate router "a"'),
    ('routers = ("../a");', 1, "letters, digits"),
    ('routers = ({ level = "1"; });', 1, '"name" is missing'),
    ('routers = ({ name = "a";\nkind = "bird"; });', 2, "frr"),
    ('routers = ({ name = "a";\nlevl = "1"; });', 2, 'did you mean "level"'),
    ('routers = ({ name = "a";\narea = "west"; });', 2, "an area address"),
    ('routers = ({ name = "a"; area = "49"; net = "49.0000.0000.0001.00"; });', 1, "not both"),
    ('routers = ({ name = "a";\nfrr = ["x"]; });', 2, 'need kind = "frr"'),
    (AB + 'defaults = { net = "49.0000.0000.0001.00"; };', 2, "the same system ID"),
    (AB + "defaults = 5;", 2, "group"),
    (AB + "link = ();", 2, 'did you mean "links"'),
    (AB + 'links = (["a", "c"]);', 2, "one of the routers"),
    (AB + 'links = (["a"]);', 2, "2 to 250 ends"),
    (AB + 'links = (["a", "a"]);', 2, "twice"),
    (AB + 'links = ("a", "b");', 2, "list"),
    (AB + 'links = ({ ends = ["a", "b"];\nmetric = 0; });', 3, "metric"),
    (AB + 'links = ({ ends = ["a", "b"];\nmtu = 1000; });', 3, "IPv6 needs"),
    (AB + 'links = ({ ends = ("a",\n{ router = "b"; name = "lo"; }); });', 3, "duplicate"),
    (AB + 'links = ({ name = "x"; ends = ["a", "b"]; },\n{ name = "x"; ends = ["a", "b"]; });', 3,
     'duplicate link "x"'),
    ('routers = ("a", "b", "c");\nlinks = ({ ends = ["a", "b", "c"];\n'
     'network = "point-to-point"; });', 3, "is a LAN"),
    (AB + "colour = 1;", 2, "a lab file has routers, links"),
    (AB + 'level = "1";', 2, "settings go inside those"),
    ('routers = ({ name = "a";\nknd = "frr"; });', 2, 'did you mean "kind"'),
    ('routers = ({ name = "a";\ncolour = 1; });', 2, "aslactl(8)"),
    ('routers = ({ name = "a";\nmtu = 9000; });', 2, "it belongs on a link"),
    (AB + 'defaults = { loopback = ["192.0.2.1"]; };', 2, "it belongs on one router"),
    (AB + 'links = ({ ends = ["a", "b"];\nunumbered = true; });', 3, 'mean "unnumbered"'),
    (AB + 'links = ({ ends = ["a", "b"];\naddresses = []; });', 3, "it belongs on an end"),
    (END % 'router = "b"; adresses = [];', 3, 'did you mean "addresses"'),
    (END % 'router = "b"; te = { colour = 1; };', 3, "aslad.conf(5)"),
    ('routers = ({ name = "a";\nloopback = ["r1"]; });', 2, "addresses such as"),
    ('routers = ({ name = "a";\nloopback = ["224.0.0.1"]; });', 2, "cannot be an interface's"),
    ('routers = ({ name = "a"; ipv6 = false;\nloopback = ["fd00::1"]; });', 2, "ipv6 = false"),
    (END % 'router = "b"; addresses = ["192.0.2.1"];', 3, "their subnet's length"),
    (END % 'router = "b"; addresses = ["192.0.2.1/24", "192.0.2.1/25"];', 3, "duplicate"),
    (END % 'router = "b"; addresses = []; unnumbered = true;', 3, "not both"),
    (END % 'outside = "../x";', 3, "the host's interfaces"),
    (END % 'outside = "none0"; metric = 5;', 3, "takes no metric"),
    (END % 'outside = "none0"; }, { outside = "none1";', 3, "at most one outside end"),
    (FRR % 'migration = { stage = "use-asla"; };', 2, "cannot honour migration"),
    (FRR % "multi-part = true;", 2, "cannot honour multi-part"),
    (FRR % "" + 'links = ({ ends = ("a", { router = "f"; te = { srlgs = [1]; }; }); });', 3,
     "cannot honour srlgs"),
    (FRR % "" + 'defaults = { authentication = { algorithm = "hmac-sha-1"; key = "k"; }; };', 3,
     "only clear-text and hmac-md5"),
])
def test_a_fault_is_reported_at_its_line(tmp_path, text, line, message):
    (tmp_path / "bad.lab").write_text(text)
    done = run(ASLACTL, "lab", "run", "bad.lab", "--", "true", cwd=tmp_path, check=False)
    assert done.returncode == 2
    place = f"bad.lab:{line}: " if line else "bad.lab:"
    assert any(said.startswith(place) and message in said for said in done.stderr.splitlines()), \
        done.stderr


def test_every_fault_is_reported_once(tmp_path):
    (tmp_path / "bad.lab").write_text(
        'defaults = { overlod = true; };\n' + AB + 'links = ({ ends = ["a", "b"]; metric = -1; });')
    done = run(ASLACTL, "lab", "up", "bad.lab", cwd=tmp_path, check=False)
    assert [said.split(":")[1] for said in done.stderr.splitlines()] == ["1", "3"]


def test_a_printout_given_as_a_lab_file_is_pointed_to_its_twin():
    done = run(ASLACTL, "lab", "up", SOURCE / "etc/examples/printout.txt", check=False)
    assert done.returncode == 2 and "export --format lab" in done.stderr
