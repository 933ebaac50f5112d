"""What a neighbour can send that neither aslad nor FRR would, and the daemon at its limits."""

import contextlib
import json
import pathlib
import random
import re
import resource

import pytest

import probe
from lab import wait_for
from probe import node
from scripted import Neighbor, csnp, hello, own_lsp, wire

NETWORK = """routers = ("a", "b");
             links = ({ ends = ["a", "b"]; mtu = 9000; hello-padding = false; });"""


@pytest.fixture
def neighbor(lab):
    with contextlib.closing(Neighbor(lab(NETWORK))) as scripted:
        yield scripted


def status_of(net):
    return pathlib.Path(f"/proc/{net.router('a')['pid']}/status").read_text()


def bulky_lsp(system, **options):
    return wire.lsp(system, *[wire.tlv(99, bytes(255))] * 5, **options)


def is_overloaded(net):
    return probe.lsps(net, "a")[node(1) + "-00"]["overload"]


def test_a_hostile_hostname_stays_text(neighbor):
    net = neighbor.greet().net
    name = b'ok\x1b[2J"\\\n\r\x00\x07\xff\xc2\x9b\xe2\x80\xae%s%n$(id)'
    neighbor.flood(own_lsp(wire.hostname(name), wire.prefix("192.0.2.0/24"), sequence=100))
    probe.wait_for_route(net, "a", "192.0.2.0/24", "10.1.1.2")
    for command in ("show neighbors", "show database --detail", "show ted --app lfa",
                    "show spf --app lfa", "show routes", "export --format dot --app lfa"):
        shown = net.text("a", *command.split())
        assert "ok" in shown and not re.search("[\0-\t\v-\x1f\x7f-\x9f\u202e]", shown), command
    text = probe.neighbors(net, "a")[0]["hostname"]
    assert text.startswith("ok") and text.endswith("%s%n$(id)") and text.isprintable()
    assert text in net.text("a", "show", "neighbors")
    assert json.dumps(text) in json.dumps(net.ctl("a", "show", "database", "--detail"))
    neighbor.send(hello(3))
    probe.wait_for_log(net, "a", "another router took its place")
    assert all(line.isprintable() and line[:2].isdigit() for line in net.log("a").split("\n")[:-1])


def test_what_a_csnp_lists_is_missing_until_it_comes_or_is_gone(neighbor):
    net = neighbor.greet().net
    neighbor.flood(own_lsp(sequence=100))

    def list_more(*fragments):
        rows = [{"id": f"{node(2)}-{n:02x}", "lifetime": 1000, "sequence": 101, "checksum": 1}
                for n in fragments]
        neighbor.send(csnp(rows))

    def expect(*fragments):
        wait_for(lambda: net.ctl("a", "show", "ted").get("missing", []) ==
                 [f"{node(2)}-{n:02x}" for n in fragments], f"fragments {fragments} to be missing")

    list_more(0, 1, 2, 3, 4)
    expect(0, 1, 2, 3, 4)
    step = net.ctl("a", "migration", "--app", "lfa", "--to", "advertise-both", check=False)
    assert not step["safe"] and {row["rule"] for row in step["blockers"]} == {"incomplete"}
    neighbor.flood(own_lsp(sequence=101), wire.lsp(2, fragment=1, sequence=101))
    neighbor.send(wire.lsp(2, fragment=2, sequence=101, lifetime=0))
    expect(3, 4)
    list_more(3)
    expect(3)
    net.ctl("a", "clear", "adjacency")
    expect()


def test_tagged_frames_belong_to_their_vlan(neighbor):
    net = neighbor.net
    before = probe.counters(net, "a", "received")["p2p-hello"]
    for tag in ("8100 0064", "88a8 0064", "8100 0000 8100 0064"):
        neighbor.send(hello(3), tag=bytes.fromhex(tag))
    neighbor.send(hello(4), tag=bytes.fromhex("8100 e000"))  # only a priority
    assert wait_for(lambda: probe.neighbors(net, "a"))[0]["system-id"] == "0000.0000.0004"
    assert probe.counters(net, "a", "received")["p2p-hello"] == before + 1


def test_either_framing_and_ethernet_padding_are_accepted(neighbor):
    net = neighbor.greet().net
    neighbor.send(wire.lsp(10), ethertype=0x8870)
    neighbor.send(wire.lsp(11, *[wire.tlv(99, bytes(255))] * 30), ethertype=0x8870)
    neighbor.send(wire.lsp(12) + b"\xaa" * 16, ethertype=30)
    neighbor.send(wire.lsp(13) + b"\xaa" * 16, ethertype=0x8870)
    wait_for(lambda: [row["length"] for row in probe.lsps(net, "a").values()][2:]
             == [27, 27 + 30 * 257, 27, 27])


def test_a_restart_with_another_circuit_id_restarts_the_handshake(neighbor):
    def three_way(state, circuit):
        return hello(2, wire.tlv(240, bytes([state]), wire.number(circuit, 4)))

    net = neighbor.net
    neighbor.send(three_way(2, 7), three_way(1, 7))
    wait_for(lambda: probe.neighbors(net, "a"))
    neighbor.send(three_way(0, 8))
    probe.wait_for_log(net, "a", "restarted with another circuit ID")
    assert not probe.neighbors(net, "a")


def test_a_purge_is_not_repeated_to_a_neighbour_that_lacks_the_lsp(neighbor):
    """FRR acknowledges such a purge without its key, so only its CSNP tells."""
    net = neighbor.greet().net
    neighbor.send(wire.lsp(1, fragment=5))
    left_over = node(1) + "-05"
    wait_for(lambda: probe.lsps(net, "a").get(left_over), "the purge")

    def settled():
        neighbor.send(csnp(row for row in probe.lsps(net, "a").values() if not row["purged"]))
        return not any("flooding" in row["lack"] for row in net.status()["lacks"])

    wait_for(settled)
    assert probe.lsps(net, "a")[left_over]["purged"]


def test_prefixes_that_mean_nothing_beyond_a_link_are_not_installed(neighbor):
    net = neighbor.net
    neighbor.greeting = hello(2, wire.tlv(129, b"\x8e"), wire.tlv(232, wire.address("fe80::2")))
    unroutable = ("127.0.0.0/8", "224.0.0.0/24", "255.255.255.255/32", "10.1.1.0/24",
                  "fe80::/64", "ff02::/16", "::1/128", "2001:db8:1::/64")
    usable = ("0.0.0.0/0", "::/0")
    neighbor.greet().flood(own_lsp(wire.tlv(129, b"\x8e"), *map(wire.prefix, unroutable + usable),
                                   sequence=100))
    wait_for(lambda: all("default" in net.routes("a", family) for family in (4, 6)))
    assert [*net.routes("a"), *net.routes("a", 6)] == ["default", "default"]


def test_a_route_that_the_kernel_refuses_is_reported_once_and_retried(neighbor):
    net = neighbor.net
    probe.ip(net, "a", "route add prohibit 10.1.1.2/32 scope link")  # the gateway
    neighbor.greet().flood(own_lsp(wire.prefix("192.0.2.0/24"), sequence=100))
    wait_for(lambda: probe.counters(net, "a")["route-errors"] >= 3)
    assert net.log("a").count("cannot update 192.0.2.0/24 in the kernel") == 1
    probe.ip(net, "a", "route del prohibit 10.1.1.2/32")
    probe.wait_for_route(net, "a", "192.0.2.0/24", "10.1.1.2")


def test_20000_routes_are_installed_repaired_and_removed(neighbor):
    def prefixes(fragment):
        return [wire.prefix(f"172.16.{fragment}.{host}/32") for host in range(125)]

    net = neighbor.greet().net
    neighbor.flood(own_lsp(sequence=100),
                   *(wire.lsp(2, *prefixes(number), fragment=number) for number in range(1, 161)))
    wait_for(lambda: len(net.routes("a")) == 20000)
    with probe.Frozen(net, "a"):
        probe.ip(net, "a", "route flush proto isis")
    wait_for(lambda: len(net.routes("a")) == 20000)
    assert probe.counters(net, "a")["route-errors"] == 0
    net.lab("stop", "a")
    assert not net.routes("a")


def test_the_log_cannot_be_flooded(neighbor):
    net = neighbor.net
    chance = random.Random(1)

    def received():
        return sum(probe.counters(net, "a", "received").values())

    while received() < 5000:
        for system in range(10, 30):
            garbled = bytearray(chance.choice([hello(system), own_lsp()]))
            garbled[chance.randrange(1, len(garbled))] = chance.randrange(256)
            neighbor.send(hello(system), wire.lsp(1, sequence=chance.randrange(1, 1 << 20)),
                          hello(1), wire.hello(system), bytes(garbled), garbled[:system])
    events = probe.counters(net, "a")
    assert events["adjacency-changes"] > 500 and events["log-lines-suppressed"] > 200
    assert net.log("a").count("\n") < 300


def test_a_full_database_sets_the_overload_bit(neighbor):
    net = neighbor.net
    net.set("a", "limits.lsps=20")
    neighbor.greet().send(*map(bulky_lsp, range(10, 40)))
    wait_for(lambda: is_overloaded(net), "the overload bit")
    assert len(probe.lsps(net, "a")) == 20
    assert probe.alarms(net, "a") == ["database-full"]
    assert probe.counters(net, "a", "dropped")["database-full"] > 0
    assert net.log("a").count("the database is full") == 1
    net.set("a", "limits.lsps=100", "--no-wait")
    neighbor.flood(*map(bulky_lsp, range(10, 40)))


def test_the_daemon_survives_running_out_of_memory(neighbor):
    net = neighbor.greet().net
    pid = net.router("a")["pid"]
    size = int(re.search(r"VmSize:\s*(\d+)", status_of(net))[1]) * 1024
    if size > 1 << 40:
        pytest.skip("a memory cap does not work with AddressSanitizer")
    neighbor.flood(own_lsp(wire.prefix("192.0.2.0/24"), sequence=100))
    probe.wait_for_route(net, "a", "192.0.2.0/24", "10.1.1.2")
    uncapped = resource.prlimit(pid, resource.RLIMIT_AS)
    resource.prlimit(pid, resource.RLIMIT_AS, (size + (1 << 20), uncapped[1]))

    systems = iter(range(10, 100000))
    wait_for(lambda: neighbor.send(*(bulky_lsp(next(systems)) for _ in range(50)))
             or "the database is full (out of memory)" in net.log("a"), "memory to run out")
    neighbor.send(*(wire.lsp(next(systems)) for _ in range(100)))
    for command in ("show database", "show neighbors", "reload"):
        net.aslactl("--router", "a", *command.split(), check=False)
    assert probe.gateways(net, "a", "192.0.2.0/24") == ["10.1.1.2"]

    resource.prlimit(pid, resource.RLIMIT_AS, uncapped)
    wait_for(lambda: is_overloaded(net), "the overload bit")
    neighbor.flood(own_lsp(wire.prefix("198.51.100.0/24"), sequence=101))
    wait_for(lambda: list(net.routes("a")) == ["198.51.100.0/24"])
    assert probe.counters(net, "a", "dropped")["out-of-memory"] > 0
    assert probe.neighbors(net, "a") and net.router("a")["pid"] == pid


def test_200_interfaces(lab):
    wiring = ", ".join(['["a", "b"]'] * 200)
    net = lab(f'routers = ("a", "b"); links = ({wiring});')
    assert len(probe.neighbors(net, "a")) == 200
    assert len(probe.gateways(net, "a", "10.0.0.2")) == 64
    assert len(probe.gateways(net, "a", "2001:db8::2")) == 64
    net.ping("a", "10.0.0.2")
    net.set("a", "--stage", "asla-only")
    events = probe.counters(net, "a")
    assert (events["adjacency-changes"], events["route-errors"]) == (200, 0)
