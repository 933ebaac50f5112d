"""The topology for containerlab. tests/image starts one."""

import json
import shlex
import subprocess

import jsonschema
import pytest
import yaml

import judges
from ctl import ASLACTL, SOURCE, network

LAB = """routers = ({ name = "a.lon"; hostname = "it's ${HOME} {{ . }} \\"#\\\\"; }, "b", "true",
                    { name = "lan1"; kind = "frr"; loopback = []; });
    links = ({ ends = ({ router = "a.lon"; name = "eth2"; metric = 7; }, "b"); mtu = 9000; },
             { ends = ["a.lon", "true", "lan1"]; migration = "asla-only"; },
             { ends = ("b", { outside = "real0"; }); });"""


def export(path):
    done = subprocess.run([ASLACTL, "--file", path, "export", "--format", "containerlab"],
                          capture_output=True, text=True)
    return done, yaml.safe_load(done.stdout)


@pytest.fixture
def lab_file(tmp_path):
    (tmp_path / "mine.lab").write_text(LAB)
    return tmp_path / "mine.lab"


def test_links_lans_and_outside_ends_are_wired_from_eth1(lab_file):
    done, topology = export(lab_file)
    assert topology["name"] == "mine" and "lan1 is an aslad at stage legacy" in done.stderr
    assert topology["topology"]["links"] == [
        {"endpoints": ["a.lon:eth1", "b:eth1"]},
        {"endpoints": ["a.lon:eth2", "lan1.hub1:eth1"]},
        {"endpoints": ["true:eth1", "lan1.hub1:eth2"]},
        {"endpoints": ["lan1:eth1", "lan1.hub1:eth3"]},
        {"type": "macvlan", "endpoint": {"node": "b", "interface": "eth2"},
         "host-interface": "real0", "mode": "bridge"}]
    assert {"ip link set eth1 mtu 9000 up", "ip address add 10.1.1.2/24 dev eth1",
            "ip address add 10.0.0.2/32 dev lo"} <= set(topology["topology"]["nodes"]["b"]["exec"])


def test_each_command_holds_a_configuration_that_nothing_can_expand(lab_file, tmp_path):
    done, topology = export(lab_file)
    assert not any(text in done.stdout for text in ("$", "{{", "binds"))
    configs = {}
    for name in ("a.lon", "b", "true", "lan1"):
        program, configs[name] = shlex.split(topology["topology"]["nodes"][name]["cmd"])
        (tmp_path / "node.conf").write_text(configs[name])
        assert program == "aslad-node"
        subprocess.run([ASLACTL.with_name("aslad"), "--check", "--config", tmp_path / "node.conf"],
                       check=True)
    assert r'"it\x27s \x24\x7BHOME\x7D \x7B\x7B . \x7D\x7D \"#\\"' in configs["a.lon"]
    assert "metric = 7" in configs["a.lon"].split('"eth1"')[1].split('"eth2"')[0]
    assert "asla-only" in configs["true"] and "asla-only" not in configs["lan1"]


def test_nodes_have_no_management_network_and_no_name_that_containerlab_uses(lab_file):
    lab_file.write_text("""routers = ("host", "macvlan", "mgmt-net", "host.node1");
        links = ({ ends = ["host", "macvlan"]; latency = "5ms"; },
                 ["host", "mgmt-net", "host.node1"]);""")
    done, topology = export(lab_file)
    nodes = topology["topology"]["nodes"]
    assert list(nodes) == ["host.node2", "macvlan.node1", "mgmt-net.node1", "host.node1", "lan1"]
    assert {node["network-mode"] for node in nodes.values()} == {"none"}
    assert topology["topology"]["links"][0] == {
        "endpoints": ["host.node2:eth1", "macvlan.node1:eth1"]}
    assert 'hostname = "host"' in nodes["host.node2"]["cmd"]
    assert "host is named host.node2" in done.stderr and "latency of host-macvlan" in done.stderr


def test_segment_routing_gets_its_sysctls(lab_file):
    lab_file.write_text('routers = ({ name = "a"; segment-routing = {}; }, "b"); '
                        'links = (["a", "b"]);')
    a, b = (" ".join(node["exec"]) for node in export(lab_file)[1]["topology"]["nodes"].values())
    assert "mpls/platform_labels" in a and "mpls/conf/eth1/input" in a and "mpls" not in b


def test_a_twin_lists_its_differences_in_the_topology():
    text = network([(1, 2, 0)]).run("export --format containerlab").text
    assert "# - a link's metric of 0 becomes 1" in text and yaml.safe_load(text)["name"] == "twin"


def test_a_bad_lab_file_is_reported_at_its_line(lab_file):
    lab_file.write_text('routers = ("a",\n"a");')
    done, topology = export(lab_file)
    assert (done.returncode, topology) == (2, None) and "mine.lab:2: duplicate" in done.stderr


def test_the_schema_accepts_topologies_from_lab_files_and_from_databases(lab_file, tmp_path):
    shared = judges.sample("")
    schema = json.loads((shared / "schemas/clab.schema.json").read_text())
    (tmp_path / "alone.lab").write_text('routers = ("a");')
    for path in (lab_file, tmp_path / "alone.lab", SOURCE / "etc/labs/flex-algo.lab",
                 shared / "captures/frr-legacy-te.pcap"):
        done, topology = export(path)
        assert done.returncode == 0, done.stderr
        jsonschema.Draft7Validator(schema).validate(topology)
