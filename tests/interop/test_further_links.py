"""TE values in TLVs 23, 223, 141 and 25, between real daemons. The octets are from the RFCs."""

import struct

import pytest

import probe
from lab import BUILD, run, wait_for
from scripted import wire

NETWORK = """
    defaults = { migration = "advertise-both"; multi-topology = true; };
    routers = ("a", "b", "c");
    links = (
      { ends = ({ router = "a";
                  te = { applications = ["rsvp-te"]; carrier = "neighbor-attributes";
                         te-metric = 77; generic-metrics = ({ type = 128; value = 7; }); };
                  members = ({ id = 1; te = { applications = ["rsvp-te"]; delay = "1ms"; }; },
                             { id = 2; }); }, "b"); },
      { ends = ({ router = "a"; te = { applications = ["rsvp-te"]; te-metric = 5; };
                  inter-as = { remote-as = 64500; remote-asbr = "192.0.2.9";
                               remote-address = "10.1.2.2"; }; }, "c");
        passive = true; ipv6 = false; });"""
B = "000000000002 00"


@pytest.fixture
def net(lab):
    net = lab(NETWORK)
    wait_for(lambda: kinds(net) == ["bundle-member", "bundle-member", "inter-as"])
    return net


def links(net):
    ted = net.ctl("b", "show", "ted", "--app", "rsvp-te", "--stage", "asla-only")
    return [link for link in ted["links"] if link["from"] == "0000.0000.0001.00"]


def kinds(net):
    return sorted(link["kind"] for link in links(net) if "kind" in link)


def tlvs_of_a(net, path):
    """A pcap of a's LSP alone, and its TLVs as (offset in the file, type, value)."""
    with open(path, "wb") as out:
        net.spawn("b", BUILD / "aslactl", "--router", "b", "export", "--format", "pcap",
                  stdout=out).wait()
    octets = path.read_bytes()
    end = 40 + struct.unpack_from("=I", octets, 32)[0]
    at, found = 40 + 17 + 27, []
    while at < end:
        found.append((at, octets[at], octets[at + 2:at + 2 + octets[at + 1]]))
        at += 2 + octets[at + 1]
    return bytearray(octets[:end]), found


def test_each_tlv_has_the_octets_of_its_rfc(net, tmp_path):
    sent = {kind: value for _, kind, value in tlvs_of_a(net, tmp_path / "a.pcap")[1]}
    assert sent[141] == bytes.fromhex(
        "0a000001 00000a 00 27  06 04 0a010201  08 04 0a010202  18 04 0000fbf4  19 04 c0000209"
        "12 03 000005  10 08 01 00 80 12 03 000005")
    assert sent[25] == bytes.fromhex(
        B + "80 06 04 0a010101"
        "16 01 00000001  21 04 000003e8  10 09 01 00 80 21 04 000003e8"
        "05 01 00000002")
    values = bytes.fromhex("12 03 00004d  11 04 80 000007")
    values += bytes.fromhex("10 0e 01 00 80") + values
    for plain, carrier, length_at in ((22, 23, 10), (222, 223, 12)):
        expected = bytearray(sent[plain] + values)
        expected[length_at] += len(values)
        assert sent[carrier] == expected


def as_tshark_reads(path, *tlvs):
    """Each field's values in order, those in an ASLA too."""
    path.write_bytes(wire.capture(wire.lsp(1, *tlvs)))
    [frame] = probe.dissect(path)
    return {name.removeprefix("isis.lsp.").removeprefix("ext_is_reachability."): " ".join(values)
            for name, values in frame.items() if all(values)}


def test_tshark_reads_them(net, tmp_path):
    """tshark 4.0 finds TLVs 23, 223, 141 and 25, and decodes nothing in them. But 23 and 223 have
    the format of 22 and 222, and all four have the sub-TLVs of 22, so it is given them as those.

    It cannot judge the fixed parts of 141 and 25, or more than the lengths of sub-TLVs 24 and 25
    (which it names) and of the generic metric (which it does not). The test above has those.
    """
    path = tmp_path / "a.pcap"
    sent = {kind: value for _, kind, value in tlvs_of_a(net, path)[1]}
    assert {"23", "223", "141", "25"} <= set(probe.dissect(path)[0]["isis.lsp.clv.type"])

    def expect(tlv, **fields):
        read = as_tshark_reads(path, tlv)
        assert {name: read.get(name) for name in fields} == fields
        assert (read["application.sabm.bits"], read["application.sabm.legacy"]) == ("0x80", "0")

    for kind in (23, 223):
        expect(wire.tlv(kind - 1, sent[kind]), is_neighbor_id="0000.0000.0002.00", metric="10",
               ipv4_interface_address="10.1.1.1", ipv4_neighbor_address="10.1.1.2",
               code="6 8 12 13 18 17 16 18 17", value="80:00:00:07 80:00:00:07",
               traffic_engineering_default_metric="77 77")
    expect(wire.neighbor(2, 10, sent[141][9:]), code="6 8 24 25 18 16 18",
           ipv4_interface_address="10.1.2.1", ipv4_neighbor_address="10.1.2.2",
           value="00:00:fb:f4 c0:00:02:09", traffic_engineering_default_metric="5 5")
    parent, descriptor = sent[25][8:14], sent[25][15:15 + sent[25][14]]
    expect(wire.neighbor(2, 10, parent, descriptor[5:]), code="6 33 16 33",
           ipv4_interface_address="10.1.1.1", unidirectional_link_delay="1000 1000")


def test_they_are_read_and_follow_their_links(net):
    assert {link.get("member", link.get("remote-as")): link["attributes"] for link in links(net)} \
        == {None: {"te-metric": 77, "generic-metrics": [{"type": 128, "value": 7}]},
            1: {"delay": 1000}, 2: {}, 64500: {"te-metric": 5}}
    for metric, cost in (("te", 77), ("generic-128", 7)):
        path = net.ctl("b", "path", "a", "b", "--app", "rsvp-te", "--metric", metric)
        assert path["cost"] == cost
    assert net.ctl("b", "check")["findings"] == []
    net.lab("link", "down", "a-c")
    wait_for(lambda: kinds(net) == ["bundle-member"] * 2)


def test_a_member_is_withdrawn_alone(lab):
    """Any device with ports will do as a bundle: here a bridge, with the lab's link as one port."""
    net = lab('routers = ("a", "b"); links = ({ ends = ["a", "b"]; network = "broadcast"; });')
    probe.ip(net, "a", "link add bundle up address 02:00:00:00:00:aa type bridge",
             "link add other up type bridge",
             "address flush dev eth0", "link set eth0 master bundle",
             "address add 10.1.1.1/24 dev bundle", "link add far up type veth peer name port",
             "link set port up master bundle")

    def configure(*members):
        with open(net.router("a")["config"], "w") as file:
            file.write(f"""net = "49.0001.0000.0000.0001.00"; interfaces = (
                {{ name = "bundle"; hello-interval = 0.2; hello-multiplier = 100;
                   members = ({", ".join(members)}); }});""")
        net.ctl("a", "reload")

    def expect(*ids):
        wait_for(lambda: sorted(x["member"] for x in links(net) if "member" in x) == list(ids),
                 f"members {ids}")

    members = '{ id = 1; name = "eth0"; }', '{ id = 2; name = "port"; }', "{ id = 3; }"
    configure(*members)
    expect(1, 2, 3)
    changes = probe.counters(net, "a")["adjacency-changes"]
    for failure, repair in (("far down", "far up"), ("port down", "port up"),
                            ("port nomaster", "port master bundle"),
                            ("port master other", "port master bundle")):
        probe.ip(net, "a", f"link set {failure}")
        expect(1, 3)
        probe.ip(net, "a", f"link set {repair}")
        expect(1, 2, 3)
    assert "bundle: member 2 is not advertised" in net.log("a")
    probe.ip(net, "a", "link delete port")
    expect(1, 3)
    configure(members[1], members[0], "{ id = 4; }")
    expect(1, 4)
    assert probe.counters(net, "a")["adjacency-changes"] == changes


def test_show_config_is_what_the_daemon_runs(net):
    file = net.router("a")["config"]
    printed = run(BUILD / "aslad", "--check", "--print", "--config", file).stdout
    assert net.text("a", "show", "config") == printed
    with open(file, "a") as edited:
        edited.write("overload = true;\n")
    assert net.ctl("a", "show", "config")["overload"] is False
