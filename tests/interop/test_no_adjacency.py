"""Each reason for a missing adjacency is shown, counted, and logged once."""

import pytest

import probe
from lab import wait_for
from probe import key

KEY = f'authentication = {key("hmac-md5", "one")};'
OTHER_KEY = f'authentication = {key("hmac-md5", "two")};'
LAN = 'network = "broadcast";'

# Router a, router b, a's end, b's end; what a says; the counter of its drops.
MISMATCHES = {
    "area": ('level = "1";', 'level = "1"; area = "49.0002";', "", "",
             "area mismatch: 0000.0000.0002 is in area 49.0002", "area-mismatch"),
    "level": ('level = "1";', "", "", "", "level mismatch", "level-mismatch"),
    "level-on-a-lan": ("", 'level = "1";', LAN, LAN, "level mismatch", "level-mismatch"),
    "other-key": ("", "", KEY, OTHER_KEY, "hellos with another key", "authentication"),
    "no-key-there": ("", "", KEY, "", "hellos without a key", "authentication"),
    "no-key-here": ("", "", "", KEY, "uses a key, and this interface has none", None),
    "circuit-type": ("", "", "", LAN, "circuit type mismatch", "circuit-type-mismatch"),
    "larger-mtu": ("", "", "mtu = 9000;", "", "MTU mismatch", None),
}


def assert_explained(net, text, counter):
    def hellos():
        received = probe.counters(net, "a", "received")
        return received["lan-hello"] + received["p2p-hello"]

    probe.wait_for_problem(net, "a", text)
    probe.wait_for_log(net, "a", text)
    heard = hellos()
    wait_for(lambda: hellos() >= heard + 2, "further hellos")
    assert text in net.text("a", "show", "interfaces")
    assert net.log("a").count(text) == 1
    assert not probe.neighbors(net, "a")
    assert not counter or probe.counters(net, "a", "dropped")[counter] >= 3


@pytest.mark.parametrize("reason", MISMATCHES)
def test_a_mismatch_with_frr(lab, reason):
    ours, theirs, our_end, their_end, text, counter = MISMATCHES[reason]
    net = lab(f"""
        routers = ({{ name = "a"; {ours} }}, {probe.frr("b", theirs)});
        links = ({{ ends = ({{ router = "a"; {our_end} }},
                            {{ router = "b"; {their_end} }}); }});""", wait=False)
    assert_explained(net, text, counter)


def test_another_subnet_on_a_lan(lab):
    net = lab(f"link-defaults = {{ {LAN} hello-interval = 0.2; hello-multiplier = 50; }};"
              + "defaults = { ipv6 = false; };" + probe.PAIR)
    probe.ip(net, "b", "address add 10.9.9.2/24 dev eth0", "address del 10.1.1.2/24 dev eth0")
    assert_explained(net, "subnet mismatch: 0000.0000.0002 has address 10.9.9.2", "subnet-mismatch")
    probe.ip(net, "a", "address add 10.9.9.1/24 dev eth0")
    probe.wait_for_route(net, "a", "10.0.0.2", "10.9.9.2")
    assert "problem" not in probe.interface(net, "a")


def test_our_own_system_id(lab):
    net = lab("""routers = ("a", { name = "b"; net = "49.0001.0000.0000.0001.00"; });
                 links = ({ ends = ["a", "b"]; hello-interval = 0.2; hello-multiplier = 50; });""",
              wait=False)
    assert_explained(net, "02:00:00:00:01:02 has ours", "duplicate-system-id")
    assert probe.alarms(net, "a") == ["duplicate-system-id"]


def test_hellos_too_large_to_arrive(lab):
    net = lab("""routers = ("a", "b");
                 links = ({ ends = ("a", { router = "b"; mtu = 9000; });
                            hello-interval = 0.2; });""", wait=False)
    probe.wait_for_problem(net, "a", "larger MTU")
    probe.wait_for_problem(net, "b", "MTU mismatch")
    probe.ip(net, "a", "link set eth0 mtu 9000")
    probe.wait_for_route(net, "a", "10.0.0.2", "10.1.1.2")
