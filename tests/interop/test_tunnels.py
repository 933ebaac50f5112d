"""IS-IS through a tunnel: point to point, and with no LLC. The guest tests have real GRE."""

import os
import struct

import pytest

import probe
from lab import wait_for
from probe import ip, needs, wait_for_route
from tunnel import OSI, Tunnel

pytestmark = pytest.mark.skipif(not os.access("/dev/net/tun", os.W_OK),
                                reason="/dev/net/tun cannot be used")
TUN = 'interfaces = ({ name = "tun0"; hello-interval = 1; hello-multiplier = 100; });'


def pair(lab, a="", b=""):
    return lab(f'routers = ({{ name = "a"; {TUN} {a} }}, {{ name = "b"; {TUN} {b} }});')


def as_gre(pdus):
    """A capture of raw IP, in which each PDU is wrapped as a GRE device would wrap it."""
    packets = (struct.pack(">BxH4xBBxx8x", 0x45, 24 + len(pdu), 64, 47) + OSI + pdu for pdu in pdus)
    return struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 101) + b"".join(
        struct.pack("<8xII", len(packet), len(packet)) + packet for packet in packets)


@needs("tshark")
def test_two_routers_route_through_a_tun_device(lab, tmp_path):
    net = pair(lab)
    with Tunnel(net, (1492, 1492)) as tunnel:
        wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
        probe.wait_for_pings(net, "a", "10.0.0.2", "2001:db8::2")
        shown = probe.interface(net, "a", "tun0")
        assert (shown["network"], shown["neighbors"]) == ("point-to-point", 1)
        wait_for(lambda: {pdu[4] for pdu in list(tunnel.pdus)} >= {25, 27}, "both kinds of SNP")
    (tmp_path / "gre.pcap").write_bytes(as_gre(tunnel.pdus))
    frames = probe.dissect(tmp_path / "gre.pcap")
    assert len(frames) == len(tunnel.pdus)
    assert {frame["isis.type"][0] for frame in frames} == {"17", "20", "25", "27"}
    assert {frame["isis.hello.pdu_length"][0] for frame in frames
            if frame["isis.type"] == ["17"]} == {"1492"}


@pytest.mark.parametrize("mtu", [1476, 600])
def test_an_mtu_below_lsp_size_keeps_out_a_router_but_no_listener(lab, mtu):
    net = pair(lab)
    ip(net, "b", *(f"address add 172.16.{n}.1/24 dev lo" for n in range(250)))
    with Tunnel(net, (mtu, 1500)):
        wait_for(lambda: f"MTU {mtu} is too small for lsp-size 1492; raise the MTU to 1492"
                 in probe.interface(net, "a", "tun0").get("problem", ""))
        net.set("a", "listen-only=true", "--no-wait")
        wait_for(lambda: probe.node(1) + "-00" in probe.lsps(net, "b")
                 and probe.node(2) + "-01" in probe.lsps(net, "a")
                 and probe.lsps(net, "a").keys() == probe.lsps(net, "b").keys(), "equal databases")
        assert f"MTU {mtu} is below lsp-size" in net.log("a")


def test_bad_packets_from_a_tunnel_are_counted_or_ignored(lab):
    net = pair(lab)
    with Tunnel(net, (1500, 1500)) as tunnel:
        wait_for_route(net, "a", "10.0.0.2", "10.9.0.2")
        for payload in (b"\x83", b"\xfe\xfe\x03" + tunnel.pdus[0], b"\x82" + bytes(40),
                        tunnel.pdus[0][:12]):
            os.write(tunnel.ends[0], OSI + payload)
        wait_for(lambda: probe.counters(net, "a", "dropped")["truncated"] == 1)
        assert probe.counters(net, "a")["adjacency-changes"] == 1
