"""BFD on real sockets: between two aslads, and against FRR's bfdd and BIRD."""

import json
import struct

import judges
import probe
from datagrams import fields, open_udp
from lab import wait_for
from test_watch import watching

# Slow enough for a loaded machine. The hold time ends no adjacency here.
BFD = 'bfd = { interval = "150ms"; multiplier = 8; };'
PATIENT = "link-defaults = { hello-interval = 1; hello-multiplier = 100; };"


def sessions(net, router, state="up"):
    return [row for row in net.ctl(router, "show", "bfd")["sessions"] if row["state"] == state]


def wait_for_sessions(net, router, count):
    """Until both ends have left the slow pace of a session that is down."""
    wait_for(lambda: [row["detection-time"] for row in sessions(net, router)] == [1200000] * count,
             f"{count} sessions")


def test_a_silent_failure_is_seen_in_every_output(lab, tmp_path):
    net = lab(f"defaults = {{ {BFD} }};" + PATIENT + probe.PAIR)
    wait_for_sessions(net, "a", 2)
    assert [(row["interface"], row["address"], row["interval"], row["multiplier"])
            for row in sessions(net, "a")] == \
        [("eth0", "10.1.1.2", 150000, 8), ("eth0", "fe80::ff:fe00:102", 150000, 8)]
    metrics = net.text("a", "export", "--format", "prometheus")
    assert 'aslad_bfd_session_up{interface="eth0",address="10.1.1.2",system_id="0000.0000.0002",' \
           'hostname="b"} 1' in metrics
    with watching(net, "a") as watch:
        events = map(json.loads, watch.stdout)
        assert next(events)["event"] == "synchronised"
        net.lab("link", "down", "a-b", "--silent")
        event = next(event for event in events if event["event"] == "bfd")
        assert (event["hostname"], event["old"], event["new"]) == ("b", "up", "down")
    assert not net.routes("a") and sessions(net, "a", "down")
    with net.capture("a-b", tmp_path / "bfd.pcap") as path:
        net.lab("link", "up", "a-b")
        wait_for_sessions(net, "a", 2)
    packets = fields(path, "bfd && !icmp && !icmpv6", "ip.ttl", "ipv6.hlim", "udp.dstport",
                     "udp.srcport", "_ws.malformed")
    assert {packet[:3] for packet in packets} == {("255", "", "3784"), ("", "255", "3784")}
    assert all(int(packet[3]) >= 49152 and not packet[4] for packet in packets)


def test_wrong_packets_are_counted_and_change_nothing(lab):
    net = lab(PATIENT + f"""routers = ("a", "b");
              links = ({{ ends = ({{ router = "a"; {BFD} }}, "b"); ipv6 = false; }},
                       ["a", "b"]);""")

    def packet(state, yours):
        return struct.pack(">BBBBIIIII", 0x20, state << 6, 255, 24, 7, yours, 10**6, 10**5, 0)

    with open_udp(net, "b", "10.1.1.2", 3784) as peer, open_udp(net, "b", "10.1.2.2") as beside, \
            open_udp(net, "b", "10.1.1.2", ttl=254) as far:
        ours, = struct.unpack_from(">I", peer.recv(100), 4)
        peer.sendto(packet(2, ours), ("10.1.1.1", 3784))
        wait_for(lambda: sessions(net, "a"), "the session")
        far.sendto(packet(1, ours), ("10.1.1.1", 3784))
        beside.sendto(packet(1, ours), ("10.1.2.1", 3784))
        peer.sendto(packet(1, ours ^ 1), ("10.1.1.1", 3784))
        peer.sendto(packet(1, ours)[:23], ("10.1.1.1", 3784))
    wanted = {f"bfd-{reason}": 1
              for reason in ("wrong-ttl", "wrong-interface", "wrong-discriminator", "malformed")}
    wait_for(lambda: wanted.items() <= probe.counters(net, "a", "dropped").items(), "the counts")
    assert sessions(net, "a") and len(probe.neighbors(net, "a")) == 2


def test_frr(lab, each_frr):
    """FRR has one session for a neighbour: IPv6 where the link has it."""
    net = lab(f"defaults = {{ {BFD} }};" + PATIENT + f"""routers = ("a", {probe.frr("f")});
              links = (["a", "f"],
                       {{ ends = ["a", "f"]; ipv6 = false; network = "broadcast"; }});""")
    wait_for_sessions(net, "a", 2)
    assert [":" in row["address"] for row in sessions(net, "a")] == [True, False]
    assert not sessions(net, "a", "down")
    peers = json.loads(net.vtysh("f", "show bfd peers json"))
    assert [(peer["status"], peer["remote-detect-multiplier"]) for peer in peers] == [("up", 8)] * 2
    net.lab("link", "down", "a-f", "--silent", "--end", "a", "--no-wait")
    wait_for(lambda: "BFD with fe80::ff:fe00:102 is down" in net.log("a"), "FRR to say so")


def test_bird(lab, tmp_path):
    net = lab(PATIENT + f'routers = ({{ name = "a"; {BFD} }}, "b"); links = (["a", "b"]);')
    (tmp_path / "bird.conf").write_text("""router id 10.0.0.2; protocol device {}
        protocol bfd { interface "eth0" { interval 150 ms; multiplier 8; };
                       neighbor 10.1.1.1 dev "eth0"; neighbor fe80::ff:fe00:101 dev "eth0"; }""")
    bird = net.spawn("b", judges.program("bird"), "-f", "-c", tmp_path / "bird.conf",
                     "-s", tmp_path / "bird.ctl")
    try:
        wait_for_sessions(net, "a", 2)
        shown = net.exec("b", judges.program("birdc"), "-s", tmp_path / "bird.ctl",
                         "show bfd sessions")
        assert shown.stdout.count(" Up ") == 2
        assert probe.counters(net, "a")["adjacency-changes"] == 1
        net.lab("link", "down", "a-b", "--silent", "--end", "b", "--no-wait")
        probe.wait_for_log(net, "a", "is down: its BFD session failed")
    finally:
        bird.terminate()
        bird.wait()


def test_a_port_that_is_taken_is_named_and_tried_again(lab):
    net = lab(probe.PAIR)
    with open_udp(net, "a", "0.0.0.0", 3784):
        net.set("a", "bfd=true")
        probe.wait_for_problem(net, "a", "cannot open UDP port 3784 for BFD: Address")
    wait_for(lambda: "problem" not in probe.interface(net, "a"), "the port")
