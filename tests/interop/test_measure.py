"""STAMP on real sockets, with Scapy's codec as the judge of its packets."""

import select
import time

import pytest

import probe
from datagrams import open_udp
from lab import wait_for

MEASURE = 'measure = { interval = "50ms"; period = "1s"; timeout = "10s"; };'


@pytest.fixture(scope="module")
def stamp():
    return pytest.importorskip("scapy.contrib.stamp", reason="Scapy is not installed")


def advertised(net):
    return probe.link(net, "b", "flex-algo", probe.node(1), probe.node(2))["attributes"]


@pytest.mark.parametrize("family", ["ipv6 = false;", "ipv4 = false;"])
def test_the_delay_of_a_link_is_measured_shown_and_advertised(lab, family):
    """Load can only add to a delay."""
    net = lab(f"""routers = ("a", "b"); links = ({{ latency = "5ms"; {family}
        ends = ({{ router = "a"; te = {{ applications = ["flex-algo", "lfa"];
                                         max-bandwidth = "auto"; {MEASURE} }}; }},
                {{ router = "b"; te = {{ measure = "reflect"; }}; }}); }});""")
    least, most = wait_for(lambda: advertised(net).get("min-max-delay"), "a measurement")
    assert 5000 <= least <= advertised(net)["delay"] and least <= most and least < 10000
    assert advertised(net)["max-bandwidth"] == 10**10
    measured = probe.interface(net, "a")["measured"]
    assert 5000 <= measured["min-max-delay"][0] <= measured["delay"] <= measured["min-max-delay"][1]
    assert measured["delay-variation"] > 0 and measured["loss"] == 0 and measured["probes"] > 1
    assert "measured" not in probe.interface(net, "b")
    assert ", loss 0%" in net.text("a", "show", "interfaces")
    assert 'aslad_link_min_delay_seconds{interface="eth0"} 0.00' in \
        net.text("a", "export", "--format", "prometheus")
    assert net.ctl("a", "migration", "--app", "lfa", "--to", "advertise-both")["safe"]


def test_scapy_probes_the_reflector_and_reflects_the_probes(lab, stamp):
    net = lab(f"""routers = ("a", "b");
        links = ({{ ends = ({{ router = "a"; te = {{ applications = ["flex-algo"]; {MEASURE} }}; }},
                            "b"); }}, ["a", "b"]);""")
    sent = stamp.STAMPSessionSenderTestUnauthenticated(seq=77, ts=3900000000.5)
    for ours, theirs in ("10.1.1.2", "10.1.1.1"), ("fe80::ff:fe00:102%eth0", "fe80::ff:fe00:101"):
        with open_udp(net, "b", ours, ttl=200) as sender:
            sender.sendto(bytes(sent), (theirs, 862))
            octets, source = sender.recvfrom(200)
        reply = stamp.STAMPSessionReflectorTestUnauthenticated(octets)
        assert (len(octets), source[0].split("%")[0], source[1]) == (44, theirs, 862)
        assert (reply.seq, reply.seq_sender, reply.ts_sender, reply.ttl_sender) == \
            (77, 77, sent.ts, 200)
        assert reply.ts_rx <= reply.ts and abs(reply.ts - 2208988800 - int(time.time())) < 600
        assert reply.err_estimate.multiplier and not reply.err_estimate.Z

    with open_udp(net, "b", "10.1.2.2") as elsewhere, open_udp(net, "b", "10.0.0.2") as beyond:
        elsewhere.sendto(bytes(sent), ("10.1.2.1", 862))
        beyond.sendto(bytes(sent), ("10.1.1.1", 862))
        wait_for(lambda: probe.counters(net, "a", "dropped")["stamp-off-link"], "the count")
        assert not select.select([elsewhere, beyond], [], [], 0)[0]

    with open_udp(net, "b", "10.1.1.2", 862) as reflector:
        def reflect_slowly():
            """By a clock of its own, and in TWAMP Light's 41 octets. It owns up to 30 ms of 40."""
            for _ in range(5):
                octets, source = reflector.recvfrom(200)
                probed = stamp.STAMPSessionSenderTestUnauthenticated(octets)
                assert len(octets) == 44 and not probed.mbz
                time.sleep(0.04)
                reply = stamp.STAMPSessionReflectorTestUnauthenticated(
                    seq=1, ts_rx=1000, ts=1000.03, seq_sender=probed.seq)
                reflector.sendto(bytes(reply)[:28] + octets[4:14] + b"\0\0\xff", source)
            return probe.interface(net, "a").get("measured")
        assert wait_for(reflect_slowly, "a measurement")["min-max-delay"][0] >= 5000
