"""Two routers on real GRE, VLAN, bond and VRF devices. `run` gives them a kernel that has these."""

import json
import subprocess

import pytest

from lab import ASLACTL, BUILD, run, wait_for

UNDERLAY = ["address add 192.0.2.{me}/24 dev wire", "address add 2001:db8::{me}/64 dev wire nodad",
            "link set wire up"]
GRE = "link add link0 type gre local 192.0.2.{me} remote 192.0.2.{other}"
# How each end makes link0 on top of the veth `wire`.
DEVICES = {
    "gre": [*UNDERLAY, GRE],
    "gre-with-a-key": [*UNDERLAY, GRE + " key 7 csum ttl 9"],
    "gre-over-ipv6": [*UNDERLAY,
                      "link add link0 type ip6gre local 2001:db8::{me} remote 2001:db8::{other}"],
    "gretap": [*UNDERLAY, GRE.replace("gre", "gretap")],
    "vlan": ["link set wire up", "link add link0 link wire type vlan id 7"],
    "qinq": ["link set wire up", "link add outer link wire up type vlan proto 802.1ad id 7",
             "link add link0 link outer type vlan id 8"],
    "bond": ["link add link0 type bond mode active-backup miimon 100",
             "link set wire master link0"],
}


class Router:
    def __init__(self, number, folder):
        self.number, self.name, self.process = number, f"r{number}", None
        self.config, self.socket = folder / f"{self.name}.conf", folder / f"{self.name}.sock"
        run("ip", "netns", "add", self.name)
        self.ip("link set lo up", "link add own up type bridge", "link add leg up master own "
                "type veth peer name foot", "link set foot up",
                "address add 10.0.0.{me}/32 dev own")

    def ip(self, *lines):
        text = "\n".join(lines).format(me=self.number, other=3 - self.number)
        return run("ip", "-n", self.name, "-json", "-batch", "-", input=text + "\n").stdout

    def start(self, settings, link=""):
        self.ip("address add 10.9.0.{me}/24 dev link0", "link set link0 up")
        self.config.write_text(f"""net = "49.0001.0000.0000.000{self.number}.00"; {settings}
            interfaces = ({{ name = "link0"; hello-interval = 1; hello-multiplier = 30; {link} }},
                          {{ name = "own"; passive = true; }});""")
        self.process = subprocess.Popen(["ip", "netns", "exec", self.name, BUILD / "aslad",
                                         "--config", self.config, "--socket", self.socket])

    def show(self, what):
        return json.loads(run(ASLACTL, "--socket", self.socket, "--json", "show", what).stdout)

    def ping_other(self, *options):
        return run("ip", "netns", "exec", self.name, "ping", "-n", "-c", 1, "-w", 2, *options,
                   f"10.0.0.{3 - self.number}")

    def remove(self):
        if self.process:
            self.process.terminate()
            self.process.wait()
        run("ip", "netns", "delete", self.name)


@pytest.fixture
def pair(tmp_path):
    routers = [Router(number, tmp_path) for number in (1, 2)]
    routers[0].ip("link add wire type veth peer name wire netns r2")
    yield routers
    for router in routers:
        router.remove()


@pytest.mark.parametrize("device", DEVICES)
def test_routes_cross(pair, device):
    for router in pair:
        router.ip(*DEVICES[device])
        router.start("lsp-size = 1400;")
    wait_for(lambda: pair[0].ping_other("-I", "10.0.0.1"), "a ping")
    assert pair[0].show("interfaces")["interfaces"][0]["network"] == \
        ("point-to-point" if device.split("-")[0] == "gre" else "broadcast")


@pytest.mark.parametrize("bond", ["link0", "under"])
def test_a_member_follows_its_port_of_a_bond(pair, bond):
    pair[0].ip("link add spare type veth peer name spare netns r2")
    for router in pair:
        router.ip(f"link add {bond} up type bond mode active-backup miimon 100 updelay 500",
                  f"link set wire master {bond}", f"link set spare master {bond}")
        if bond == "under":
            router.ip("link add link0 link under type vlan id 7")
        router.start("", 'members = ({ id = 1; name = "wire"; }, { id = 2; name = "spare"; });')

    def expect(*ids):
        wait_for(lambda: {link.get("member") for link in pair[1].show("ted")["links"]
                          if link["from"] == "0000.0000.0001.00"} == {None, *ids})

    expect(1, 2)
    pair[1].ip("link set spare down")
    expect(1)
    pair[1].ip("link set spare up")
    expect(1, 2)
    pair[0].ip("link set spare nomaster", "link set spare up")
    expect(1)


def test_routes_go_to_the_table_of_a_vrf(pair):
    for router in pair:
        router.ip("link add blue up type vrf table 10", "link set wire name link0",
                  "link set link0 master blue", "link set own master blue")
        router.start("route-table = 10;")
    wait_for(lambda: pair[0].ping_other("-I", "blue"), "a ping")
    assert json.loads(pair[0].ip("route show proto isis")) == []


def test_a_listener_hears_all_through_gre_with_the_default_lsp_size(pair):
    for router, settings in zip(pair, ("listen-only = true;", "lsp-size = 1476;")):
        router.ip(*DEVICES["gre"])
        router.ip(*(f"address add 172.{{me}}.{n}.1/24 dev own" for n in range(250)))
        router.start(settings)

    def lsps(router):
        return {(row["id"], row["sequence"]) for row in router.show("database")["lsps"]}

    wait_for(lambda: len(lsps(pair[0])) >= 3 and lsps(pair[0]) == lsps(pair[1]), "equal databases")


def test_gre_without_a_remote_address_is_refused(pair):
    pair[0].ip(*UNDERLAY, "link add link0 type gre local 192.0.2.1 key 7")
    pair[0].start("")
    wait_for(lambda: "to one remote address"
             in pair[0].show("interfaces")["interfaces"][0].get("problem", ""), "the reason")
