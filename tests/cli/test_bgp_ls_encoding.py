"""What bgp-ls sends for a database, as tshark and the test controller read it."""

import subprocess
import xml.etree.ElementTree as xml

import pytest

import judges
import wire as w
from controller import (EXTENDED_MESSAGES, IPV4_PREFIX, IPV6_PREFIX, LINK, LINK_STATE, NODE,
                        SRV6_SID, STANDARD_APPS, Controller, aslas, comparable, speaker, tlvs,
                        words)
from ctl import database

IDS = w.addresses("10.0.0.1", "10.0.0.2")


def u32(*values):
    return w.words(values)


def as_capture(messages):
    """One TCP segment to port 179 for each message."""
    frames, sequence = [], 1
    for octets in messages:
        tcp = w.number(40000, 2) + w.number(179, 2) + u32(sequence, 1, 0x5018FFFF, 0) + octets
        frames.append(u32(0x45000014 + len(tcp), 0, 0x40060000, 0x7F000001, 0x7F000001) + tcp)
        sequence += len(octets)
    return w.pcap(frames, link_type=101, snap=1 << 17)


def tshark(session, *arguments, program="tshark"):
    return subprocess.run([program, "-n", "-r", "-", *arguments], capture_output=True, check=True,
                          input=as_capture(session.messages), timeout=120).stdout.decode()


@pytest.fixture
def export(tmp_path):
    """The session after End-of-RIB, with the speaker's `log`."""
    def run(*lsps, options=(), **opening):
        (tmp_path / "lsps.pcap").write_bytes(w.capture(*lsps))
        with Controller() as controller, \
                speaker(controller, "--file", tmp_path / "lsps.pcap", *options) as running:
            session = controller.establish(**opening).read_to_end_of_rib()
            session.log = running.log
            return session
    return run


def srlgs(apps, *values, flag=False):
    return w.app_srlgs(2, apps, IDS, *values, flag=flag)


def legacy_srlgs(*values):
    return w.legacy_srlgs(2, "10.0.0.1", "10.0.0.2", *values)


# Each case is the link's sub-TLVs and SRLG TLVs; then the top level and the ASLA TLVs that RFC 9294
# asks for. A mask is in the letters of RFC 9479, and values are by BGP-LS type.
METRIC, SRLG, DELAY, MAXIMUM, RESERVABLE, UNRESERVED = 1092, 1096, 1114, 1089, 1090, 1091
GIGABIT = w.rate(1e9)
RULES = {
    "the example of 4.1": (
        [w.asla("SFX", w.te_metric(7))], [srlgs("", 1, 2), srlgs("X", 3)], {},
        [("SF", {METRIC: [7], SRLG: [1, 2]}), ("X", {METRIC: [7], SRLG: [3]}),
         ("", {SRLG: [1, 2]})]),
    "legacy alone": ([w.te_metric(5)], [legacy_srlgs(4)], {METRIC: [5], SRLG: [4]}, []),
    "1: never mixed with legacy": (
        [w.te_metric(5), w.delay(6), w.asla("S", w.te_metric(7))], [],
        {METRIC: [5], DELAY: [6]}, [("S", {METRIC: [7]})]),
    "A": ([w.te_metric(5), w.asla("RSX", flag=True)], [legacy_srlgs(4), srlgs("RF", flag=True)],
          {METRIC: [5], SRLG: [4]}, [("SX", {METRIC: [5]}), ("F", {SRLG: [4]})]),
    "A, with zero-length masks": (
        [w.te_metric(5), w.asla("", flag=True)], [], {METRIC: [5]}, [("", {METRIC: [5]})]),
    "B": ([w.asla("RS", w.te_metric(7))], [srlgs("R", 3)], {METRIC: [7], SRLG: [3]},
          [("S", {METRIC: [7], SRLG: []}), ("F", {}), ("F", {SRLG: []})]),
    "B, with nobody to mislead": ([w.asla("RSF", w.te_metric(7))], [], {METRIC: [7]},
                                  [("SF", {METRIC: [7]})]),
    "B, over other legacy values": (
        [w.te_metric(5), w.asla("R", w.te_metric(7))], [], {METRIC: [7]}, [("SF", {METRIC: [5]})]),
    "C, attributes for any application": (
        [w.asla("", w.delay(6))], [srlgs("F", 3)], {},
        [("", {DELAY: [6]}), ("F", {SRLG: [3], DELAY: [6]})]),
    "D": ([w.asla("S", w.delay(6)), w.asla("F", w.delay(6)), w.asla("X", w.delay(8))], [], {},
          [("SF", {DELAY: [6]}), ("X", {DELAY: [8]})]),
    "E": ([w.asla("", w.delay(6)), w.asla("S", w.delay(8))], [srlgs("", 1), srlgs("S", 2)], {},
          [("", {SRLG: [1], DELAY: [6]}), ("S", {DELAY: [8], SRLG: [2]})]),
    "no attributes, and none to hide": (
        [w.te_metric(5), w.asla("X")], [srlgs("X", 3)], {METRIC: [5]}, [("X", {SRLG: [3]})]),
    "F": ([w.asla("S", w.max_bandwidth(1e9), w.delay(6))], [], {MAXIMUM: words(GIGABIT)},
          [("S", {DELAY: [6]})]),
    "F, where the ASLAs differ": (
        [w.asla("S", w.max_bandwidth(1e9)), w.asla("F", w.max_bandwidth(2e9))], [], {},
        [("SF", {})]),
    "G": ([w.asla("R", w.reservable(1e9), w.unreserved(*[1e9] * 8))], [],
          {RESERVABLE: words(GIGABIT), UNRESERVED: words(GIGABIT * 8)}, []),
    "G, not for another application": (
        [w.asla("X", w.reservable(1e9), w.delay(6))], [], {}, [("X", {DELAY: [6]})]),
}


def lsps_of_rules():
    return [w.lsp(10 + i, w.neighbor(2, 10, IDS, *sub_tlvs), *more)
            for i, (sub_tlvs, more, _, _) in enumerate(RULES.values())]


def letters(apps):
    names = {"rsvp-te": "R", "sr-policy": "S", "lfa": "F", "flex-algo": "X"}
    return "".join(letter for name, letter in names.items() if name in apps)


def in_order(pairs):
    return sorted((mask, sorted(values.items())) for mask, values in pairs)


def test_each_rule_of_rfc_9294(export):
    links = export(*lsps_of_rules()).objects(LINK)
    assert len(links) == len(RULES)
    for (name, (_, _, top, wanted)), (_, attribute) in zip(RULES.items(), links):
        assert {kind: words(value) for kind, value in attribute
                if kind not in (1095, 1122)} == top, name
        assert in_order((letters(apps), {kind: words(value) for kind, value in values.items()})
                        for apps, values in aslas(attribute)) == in_order(wanted), name


def field(element, name):
    return [found.get("show") for found in element.iterfind(f".//field[@name='bgp.ls.{name}']")]


def test_tshark_reads_each_rule_of_rfc_9294(export):
    asla = "tlv.application_specific_link_attributes"
    names = {METRIC: "tlv.te_default_metric_value", SRLG: "tlv.shared_risk_link_group_value",
             DELAY: "igp_te_metric.delay_value"}
    bandwidths = {MAXIMUM: "tlv.maximum_link_bandwidth", UNRESERVED: "tlv.unreserved_bandwidth",
                  RESERVABLE: "tlv.maximum_reservable_link_bandwidth"}

    def values(element):
        found = {kind: [int(text, 0) for text in field(element, name)]
                 for kind, name in names.items()}
        found |= {kind: words(GIGABIT * (8 if kind == UNRESERVED else 1))
                  for kind, name in bandwidths.items() if field(element, name)}
        return {kind: numbers for kind, numbers in found.items() if numbers}

    decoded = tshark(export(*lsps_of_rules()), "-T", "pdml")
    assert "_ws.expert" not in decoded and "_ws.malformed" not in decoded
    packets = [packet for packet in xml.fromstring(decoded) if field(packet, "nlri_link")]
    assert len(packets) == len(RULES)
    for (name, (_, _, top, wanted)), packet in zip(RULES.items(), packets):
        inner = packet.findall(f".//field[@name='bgp.ls.{asla}']")
        assert in_order(("".join(bit for bit in "RSFX"
                                 if field(tlv, f"{asla}.sabm.{bit.lower()}") == ["1"]), values(tlv))
                        for tlv in inner) == in_order(
            (mask, {kind: numbers for kind, numbers in given.items() if numbers})
            for mask, given in wanted), name
        for tlv in inner:
            tlv.clear()
        assert values(packet) == top, name


def reach(text, metric, *sub_tlvs, flags=0, topology=0):
    """A prefix with sub-TLVs. `flags` are those of its TLV, beside the one that announces them."""
    plain = w.prefix(text, metric)
    code, entry = plain[0], bytearray(plain[2:])
    entry[4] |= flags | (0x40 if code == 135 else 0x20)
    if topology:
        return w.tlv({135: 235, 236: 237}[code], w.number(topology, 2), entry, w.counted(*sub_tlvs))
    return w.tlv(code, entry, w.counted(*sub_tlvs))


def block(code, flags, *ranges):
    return w.tlv(code, bytes([flags]), *(w.number(size, 3) + w.tlv(1, w.number(first, 3))
                                         for first, size in ranges))


EVERY_VALUE = (
    w.admin_groups(1), w.admin_groups(1, 40), w.max_bandwidth(8e9), w.reservable(4e9),
    w.unreserved(*[2e9] * 8), w.te_metric(0xABCDEF), w.delay(1000, anomalous=True),
    w.min_max_delay(900, 1100), w.tlv(35, u32(50)), w.tlv(36, u32(100_000)),
    w.tlv(37, b"\0", w.rate(1e9)), w.tlv(38, w.rate(2e9)), w.tlv(39, w.rate(3e9)))
RICH = [
    w.lsp(1, w.area("49.0001"), w.area("49.0002"), w.hostname("a"),
          w.tlv(134, w.address("192.0.2.1")), w.tlv(140, w.address("2001:db8::1")),
          w.tlv(229, w.number(0, 2), w.number(2, 2)),
          w.capability(block(2, 0xC0, (16000, 8000), (100_000, 10)), w.tlv(19, b"\0\x80"),
                       block(22, 0, (15000, 1000)), w.tlv(23, b"\1\x0a"), w.tlv(24, b"\x40"),
                       w.flex_definition(128, w.tlv(1, u32(1)), w.tlv(2, u32(2)), w.tlv(3, u32(4)),
                                         w.tlv(4, b"\x80"), metric=1, priority=200)),
          w.neighbor(2, 10, IDS, w.link_ids(5, 6), *EVERY_VALUE, w.tlv(15, b"\1\x08"),
                     w.tlv(20, b"\x02\0"), w.tlv(31, b"\x30\x07", w.number(24001, 3)),
                     w.asla("S", w.te_metric(3), user=[0, 40])),
          legacy_srlgs(9, 8),
          w.neighbor((2, 1), 20, w.tlv(6, w.address("10.0.1.1")),
                     w.tlv(32, b"\x30\0", w.number(2, 6), w.number(24002, 3))),
          w.neighbor(2, 30, w.addresses("2001:db8:1::1", "2001:db8:1::2"), topology=2),
          reach("192.0.2.1/32", 1, w.tlv(1, u32(100)), w.tlv(3, b"\x40\0", u32(11)),
                w.tlv(4, b"\x20"), w.tlv(11, w.address("192.0.2.1"))),
          reach("2001:db8::/33", 2, w.tlv(2, u32(1, 2)), flags=0xC0, topology=2), flags=0x0F),
    w.lsp(1, reach("192.0.2.1/32", 7, w.tlv(1, u32(200)), w.tlv(6, b"\x80", u32(77))),
          w.tlv(149, b"\0\0", w.number(50, 2), b"\x20", w.address("198.51.100.1"),
                w.tlv(3, b"\0\0", u32(300))), fragment=1),
    w.lsp(2, w.tlv(134, w.address("192.0.2.2")), w.neighbor(1, 10, w.link_ids(6, 5))),
    w.lsp((2, 1), w.neighbor(1, 0)),
    w.lsp(1, w.tlv(2, b"\0\x3f\x80\x80\x80", w.node_id(3)), level=1),
]


def test_tshark_reads_nodes_links_and_prefixes(export):
    session = export(*RICH)
    decoded = xml.fromstring(tshark(session, "-T", "pdml"))
    for name, wanted in {
        "tlv.node_name_value": "a", "tlv.is_is_area_identifier_value": "49:00:01 49:00:02",
        "node_flag_bits.overload": "0 1 0 0", "node_flag_bits.attached": "0 1 0 0",
        "nlri_multi_topology_id": "0 2 2 2", "tlv.igp_msd_value": "10 8",
        "sr.tlv.capabilities.range_size": "8000 10",
        "sr.tlv.capabilities.sid.label": "16000 100000",
        "sr.tlv.local_block.sid.label": "15000", "sr.tlv.algorithm.value": "0 128",
        "sr.tlv.flex_algo.metric_type": "1", "sr.tlv.flex_algo.priority": "200",
        "tlv.extended_administrative_group_value":
            "00:00:00:01 00:00:00:02 00:00:00:04 00:00:00:02 00:00:01:00",
        "tlv.metric_value": "0x3f 0x000014 0x00000a 0x00001e 0x00000a 0x000000",
        "tlv.te_default_metric_value": "0x00abcdef 0x00000003",
        "tlv.link_protection_type_value": "0x02", "igp_te_metric.flags.a": "1 0 0",
        "igp_te_metric.delay_value": "1000", "igp_te_metric.delay_max": "1100",
        "igp_te_metric.delay_variation_value": "50", "igp_te_metric.link_loss_value": "100000",
        "igp_te_metric.residual_bandwidth_value": str(words(GIGABIT)[0]),
        "tlv.application_specific_link_attributes.udabm": "80:00:00:00:00:80:00:00",
        "sr.tlv.adjacency.sid.label": "24001", "sr.tlv.adjacency.sid.weight": "7",
        "nlri_ipv6_neighbor_address": "2001:db8:1::2", "sr.tlv.prefix.sid.index": "11",
        "nlri_ip_reachability_prefix_ip6": "2001:db8::",
        "tlv.route_tag_value": "0x00000064 0x000000c8",
        "tlv.prefix_metric_value": "0x00000001 0x00000002",
        "sr.tlv.prefix.attribute_flags.flags": "0x20 0x80",
    }.items():
        assert field(decoded, name) == wanted.split(), name
    complaints = tshark(session, "-T", "fields", "-e", "_ws.expert.message").replace(",", "\n")
    assert all(line.startswith("Unknown BGP-LS") for line in complaints.splitlines() if line)


def attribute_of(session, kind, **keys):
    [found] = [attribute for row, attribute in session.objects(kind) if keys.items() <= row.items()]
    return found


def test_what_tshark_does_not_know_is_as_the_rfcs_draw_it(export):
    session = export(*RICH, options=["--identifier", 7])
    assert {nlri[1:9] for _, nlri in session.rib} == {w.number(7, 8)}
    node = dict(attribute_of(session, NODE, level=2, **{"from": w.node_text(1)}))
    assert node[1037] == b"\x40" and tlvs(node[1039][4:])[3] == (1043, u32(0x80000000))
    lan = dict(attribute_of(session, LINK, to=w.node_text((2, 1))))
    assert lan[1100].hex(" ", -4) == "30000000 00000000 0002005d c2"
    loopback = dict(attribute_of(session, IPV4_PREFIX, prefix="192.0.2.1/32"))
    assert (loopback[1044], loopback[1171]) == (u32(0x80000000, 77), w.address("192.0.2.1"))
    assert attribute_of(session, IPV4_PREFIX, prefix="198.51.100.1/32") == [
        (1159, u32(50, 1158 << 16 | 8, 0, 300))]
    leaked = dict(attribute_of(session, IPV6_PREFIX, prefix="2001:db8::/33", topology=2))
    assert leaked[1152] == b"\x80"


def test_one_level_can_be_chosen(export):
    assert {nlri[0] for _, nlri in export(*RICH, options=["--level", 1]).rib} == {1}


def test_a_definition_in_parts_is_joined_and_says_what_it_lacks(export):
    parts = [w.flex_definition(129, w.tlv(1, u32(1)), w.tlv(5, u32(7)), w.tlv(7, b"\0\0\x09")),
             w.flex_definition(129, w.tlv(1, u32(8)), w.tlv(1, u32(8)), w.tlv(5, u32(1))),
             w.flex_definition(130), w.flex_definition(5),
             w.flex_definition(129, w.tlv(1, u32(2)), w.tlv(5, u32(6)), w.tlv(3, b"\1"), w.tlv(2),
                               priority=1)]
    session = export(w.lsp(1, *map(w.capability, parts)))
    assert [(list(value[:4]), tlvs(value[4:])) for kind, value in attribute_of(session, NODE)
            if kind == 1039] == [
        ([129, 0, 0, 128], [(1040, u32(1)), (1045, u32(6, 7)), (1046, bytes([2, 3, 7]))]),
        ([130, 0, 0, 128], [])]


def test_bundle_members_go_with_their_parent(export):
    sids = w.tlv(41, b"\x30\x01", w.number(101, 3), w.number(102, 3))
    session = export(w.lsp(1, w.neighbor(2, 10, IDS), w.bundle(3, [9]),
                           w.bundle(2, [7, 5], w.max_bandwidth(1e9), sids)))
    assert {words(value)[0]: tlvs(value[4:]) for kind, value in attribute_of(session, LINK)
            if kind == 1172} == {
        member: [(MAXIMUM, GIGABIT), (1099, b"\x30\1\0\0" + w.number(label, 3))]
        for member, label in ((7, 101), (5, 102))}
    assert "bundle member to 0000.0000.0003 (level 2) is not sent" in session.log


def test_tlv_23_adds_to_its_link(export):
    session = export(w.lsp(1, w.neighbor(2, 10, IDS), w.neighbor(2, 1, IDS, w.delay(7), code=23)))
    assert attribute_of(session, LINK) == [(1095, w.number(10, 3)), (DELAY, u32(7))]
    assert "not sent" not in session.log


def test_descriptors_keep_parallel_links_apart(export):
    session = export(w.lsp(
        1, w.neighbor(2, 1, IDS, w.link_ids(1)), w.neighbor(3, 2, IDS, w.link_ids(2)),
        w.neighbor(3, 3, IDS, w.link_ids(3)),
        w.neighbor(4, 4, w.addresses("fe80::1", "fe80::2"), w.link_ids(4)),
        *(w.neighbor(5, n, w.addresses("169.254.0.1", f"169.254.0.{n}"), w.link_ids(n))
          for n in (5, 6))))
    assert sorted((dict(attribute)[1095][2], row.get("local-id"), "local-ipv4" in row,
                   "local-ipv6" in row) for row, attribute in session.objects(LINK)) == [
        (1, None, True, False), (2, 2, True, False), (3, 3, True, False), (4, 4, False, False),
        (5, 5, False, False), (6, 6, False, False)]


def test_the_cheapest_stands_for_links_that_only_link_local_addresses_tell_apart(export):
    links = [w.neighbor(2, n, w.addresses(f"fe80::{n}", "fe80::ff")) for n in range(9, 0, -1)]
    assert dict(attribute_of(export(w.lsp(1, *links)), LINK))[1095] == w.number(1, 3)


GENERIC = w.tlv(17, u32(0x80000001))
STRUCTURE = bytes([32, 16, 16, 0])


def srv6_sid(text, behavior, structure=STRUCTURE):
    return w.number(behavior, 2) + w.address(text) + w.counted(w.tlv(1, structure))


def locator(text, *sub_tlvs, algorithm=0, flags=0, code=27, topology=0):
    """RFC 9352 7.1, at metric 7; the prefixes of RFC 9502 6 have the same form."""
    start, length = text.split("/")
    return w.tlv(code, w.number(topology, 2), u32(7), bytes([flags, algorithm, int(length)]),
                 w.address(start)[:(int(length) + 7) // 8], w.counted(*sub_tlvs))


SRV6 = w.lsp(
    1, w.capability(w.tlv(25, b"\x40\0")), reach("2001:db8:a::/48", 9, flags=0x40),
    locator("2001:db8:a::/48", w.tlv(5, b"\0", srv6_sid("2001:db8:a::1", 2)),
            w.tlv(5, b"\0", srv6_sid("2001:db8:f::1", 2))),  # the second is outside it
    locator("2001:db8:b::/48", w.tlv(4, b"\x08"), w.tlv(5, b"\0", srv6_sid("2001:db8:b::1", 1)),
            w.tlv(5, b"\0", srv6_sid("2001:db8:b::2", 1, bytes([64, 64, 1, 0]))),
            algorithm=128, flags=0x80, topology=2),
    locator("2001:db8:c::/48"), locator("2001:db8:c::/48", algorithm=129),  # both are void
    w.neighbor(2, 10, w.tlv(43, b"\x20\0\3", srv6_sid("2001:db8:a::e0", 5)),
               w.tlv(43, b"\0\x80\0", srv6_sid("2001:db8:a::e1", 5))),  # not its algorithm
    w.neighbor((2, 1), 10, w.tlv(44, w.number(3, 6), b"\0\x80\4", srv6_sid("2001:db8:b::e2", 6)),
               topology=2))


def test_srv6_is_as_rfc_9514_draws_it(export):
    session = export(SRV6)
    structure = u32(1252 << 16 | 4) + STRUCTURE
    assert attribute_of(session, NODE)[2:] == [(1038, u32(0x40000000))]
    assert attribute_of(session, LINK, topology=0)[2:] == [
        (1106, bytes([0, 5, 0x20, 0, 3, 0]) + w.address("2001:db8:a::e0") + structure)]
    assert attribute_of(session, LINK, topology=2)[2:] == [(1107, bytes([0, 6, 0, 128, 4, 0]) +
                                                            w.number(3, 6) +
                                                            w.address("2001:db8:b::e2") +
                                                            structure)]
    assert {(row["prefix"], row["topology"]): attribute
            for row, attribute in session.objects(IPV6_PREFIX)} == {
        ("2001:db8:a::/48", 0): [(1155, u32(9)), (1162, u32(0, 7)), (1170, b"\x80")],
        ("2001:db8:b::/48", 2): [(1162, u32(0x80800000, 7)), (1170, b"\x08")]}
    assert {(row["sid"], row["topology"]): attribute
            for row, attribute in session.objects(SRV6_SID)} == {
        ("2001:db8:a::1", 0): [(1250, u32(2 << 16)), (1252, STRUCTURE)],
        ("2001:db8:b::1", 2): [(1250, u32(1 << 16 | 128)), (1252, STRUCTURE)]}
    assert "opaque" not in session.log


def test_tshark_reads_srv6(export):
    decoded = tshark(export(SRV6), "-T", "pdml", program=judges.program("tshark"))
    assert "_ws.expert" not in decoded and "_ws.malformed" not in decoded
    for name, wanted in {
        "sr.tlv.srv6_capabilities.flags": "0x4000", "sr.tlv.srv6_endx_sid.endpoint_behavior": "5 6",
        "sr.tlv.srv6_endx_sid.sid": "2001:db8:a::e0 2001:db8:b::e2",
        "sr.tlv.srv6_endx_sid.weight": "3 4", "sr.tlv.srv6_locator.algorithm": "0 128",
        "tlv.srv6_endx_sid.neighbor_id_isis": "0000.0000.0003",
        "tlv.srv6_sid_info.sid": "2001:db8:a::1 2001:db8:b::1",
        "sr.tlv.srv6_endpoint_behavior.algorithm": "0 128",
        "sr.tlv.srv6_sid_structure.locator_block_len": "32 32 32 32",
    }.items():
        assert field(xml.fromstring(decoded), name) == wanted.split(), name


@pytest.mark.parametrize("kinds, prefixes, sids", [
    ("default-routes", 3, 2), ("prefixes", 0, 2), ("srv6-sids,Default-Routes", 3, 0)])
def test_what_a_controller_does_not_want_is_left_out(export, kinds, prefixes, sids):
    session = export(SRV6, w.lsp(2, *map(w.prefix, ["0.0.0.0/0", "::/0", "0.0.0.0/1"])),
                     options=["--omit", kinds])
    assert [len(session.objects(*kind)) for kind in (
        [NODE], [LINK], [IPV4_PREFIX, IPV6_PREFIX], [SRV6_SID])] == [2, 2, prefixes, sids]


def test_a_prefix_has_one_metric_for_each_flex_algo_and_none_for_others(export):
    metrics = [w.tlv(6, bytes([algorithm]), u32(n)) for n, algorithm in enumerate([127, 128, 128])]
    assert attribute_of(export(w.lsp(1, reach("10.0.0.0/8", 5, *metrics))), IPV4_PREFIX) == [
        (1044, u32(0x80000000, 1)), (1155, u32(5))]


def test_what_has_no_type_is_sent_as_opaque_and_logged(export):
    capable, further = w.capability(w.tlv(29, b"\x82")), w.tlv(6, w.address("10.0.9.1"))
    leaked = w.tlv(242, w.address("192.0.2.7"), b"\1", w.tlv(19, b"\0"))
    flexible = locator("10.1.0.0/16", w.tlv(1, u32(5)), algorithm=130, code=126)
    masks = w.asla("X", w.delay(1), GENERIC) + w.asla("S", flag=True)
    session = export(w.lsp(
        1, w.tlv(10, b"\1secret"), w.tlv(133, b"\1secret"), w.tlv(99, b"x"), flexible, capable,
        leaked, w.capability(w.tlv(30)), w.neighbor(2, 10, IDS, w.te_metric(5), w.tlv(99), further),
        w.neighbor(3, 10, masks), w.neighbor(4, 10, w.asla("S", w.delay(1))),
        reach("192.0.2.1/32", 1, w.tlv(1, u32(100)), w.tlv(32, b"bier"))))
    assert dict(attribute_of(session, NODE))[1025] == w.tlv(99, b"x") + flexible + capable + leaked
    assert [dict(attribute_of(session, LINK, to=w.node_text(n))).get(1097) for n in (2, 3, 4)] == [
        w.tlv(99) + further, masks, None]
    assert dict(attribute_of(session, IPV4_PREFIX))[1157] == w.tlv(32, b"bier")
    assert ("carry: TLV 99, TLV 126 (IP flex-algo), capability 29 (IP flex-algo), "
            "domain-wide capability 19, link sub-TLV 6, link sub-TLV 17 (generic metrics), "
            "link sub-TLV 99, prefix sub-TLV 32\n") in session.log
    decoded = tshark(session, "-T", "pdml")
    assert "_ws.expert" not in decoded and decoded.count('name="bgp.ls.tlv.opaque_') == 8
    assert "opaque" not in export(*RICH).log


def test_an_opaque_attribute_that_does_not_fit_costs_only_itself(export):
    session = export(*(w.lsp(1, w.tlv(30 + n, bytes(200)), fragment=n) for n in range(90)))
    assert attribute_of(session, NODE) == [(1024, b"\0")]
    assert "without its opaque attribute" in session.log and "...\n" in session.log


def test_an_inter_as_link_leads_to_a_node_of_the_other_as(export):
    def scoped(flags, origin, remote_as):
        plain = w.inter_as(remote_as, "192.0.2.9", 5)
        return w.tlv(141, w.address(origin), plain[6:9], bytes([flags]), plain[10:])

    own = w.lsp(1, w.tlv(134, w.address("192.0.2.1")), scoped(0x80, "192.0.2.1", 64502),
                w.inter_as(64501, "192.0.2.9", 5, IDS, w.te_metric(7), w.asla("S", w.delay(8))))
    session = export(own, w.lsp(
        1, scoped(0x80, "192.0.2.3", 64503), scoped(0xC0, "192.0.2.1", 64504),
        w.tlv(141, bytes(8), w.counted(w.tlv(24, u32(64505)), w.tlv(26, w.address("2001:db8::9")),
                                       w.tlv(45, w.address("2001:db8::1")))),
        fragment=1))
    for app in STANDARD_APPS:
        shown = database(own).json("show ted --app", app)["links"]
        assert len(shown) == 2 and comparable(session.ted(app)) == comparable(shown)
    assert session.log.count("leaked from") == 2 and "IPv4 ASBR identifier" in session.log
    decoded = tshark(session, "-T", "pdml")
    assert "_ws.expert" not in decoded
    assert field(xml.fromstring(decoded), "tlv.ipv4_router_id_value").count("192.0.2.9") == 2


def test_whatever_bgp_ls_cannot_say_is_logged(export):
    session = export(w.lsp(
        1, w.hostname(b"a\x1b\xc3\xa9"), w.neighbor(2, 20), w.neighbor(2, 10),
        w.neighbor(3, 1, code=23), w.neighbor(6, 1), w.neighbor(6, 1), w.bundle(6, [1], GENERIC),
        w.neighbor(4, 1, w.max_bandwidth(1e9), w.asla("X", w.max_bandwidth(2e9))),
        w.neighbor(7, 1, w.max_bandwidth(1e9), w.asla("X", w.max_bandwidth(1e9))),
        w.neighbor(5, 1, w.tlv(16, b"\1\0\x08", w.delay(1)))))
    assert dict(attribute_of(session, NODE))[1026] == rb"a\x1b\xc3\xa9"
    assert dict(attribute_of(session, LINK, to=w.node_text(2)))[1095] == w.number(10, 3)
    assert len(session.objects(LINK)) == 5 and "\x1b" not in session.log
    for words_of_it in ("parallel link", "stands for several", "no adjacency",
                        "one maximum bandwidth", "sub-TLVs that have no type",
                        "applications that are not known", "is incomplete"):
        assert session.log.count(words_of_it) == 1, words_of_it


def link_with_srlgs(router, count):
    chunks = [legacy_srlgs(*range(first, min(first + 50, count))) for first in range(0, count, 50)]
    return [w.lsp(router, w.hostname(f"r{router}"), w.neighbor(2, 10, IDS))] + [
        w.lsp(router, *chunks[at:at + 5], fragment=1 + at // 5) for at in range(0, len(chunks), 5)]


@pytest.mark.parametrize("capabilities, limit, most", [
    (LINK_STATE, 4096, 989), (LINK_STATE + EXTENDED_MESSAGES, 65535, 16349)],
    ids=["plain", "extended"])
def test_a_link_is_sent_whole_or_reported(export, capabilities, limit, most):
    session = export(*link_with_srlgs(10, most), *link_with_srlgs(11, most + 1),
                     *link_with_srlgs(12, 2 * most), capabilities=capabilities)
    assert words(dict(attribute_of(session, LINK))[SRLG]) == list(range(most))
    assert limit - 4 < max(map(len, session.messages)) <= limit
    for router in "r11", "r12":
        assert f"{router}'s link to 0000.0000.0002 (10.0.0.1, level 2) is too large" in session.log


def test_the_instance_id_has_eight_octets(export):
    session = export(w.lsp(1), options=["--identifier", 2**64 - 2])
    assert [nlri[1:9] for _, nlri in session.rib] == [w.number(2**64 - 2, 8)]


def test_a_router_id_may_come_from_the_capabilities(export):
    def capability(router_id, *sub_tlvs, flags=0):
        return w.tlv(242, w.address(router_id), bytes([flags]), *sub_tlvs)

    def addresses(attribute, *kinds):
        return [value for kind, value in attribute if kind in kinds]

    four, six = w.address("192.0.2.7"), w.address("2001:db8::7")
    cases = [([capability("192.0.2.7")], [four]),
             ([capability("0.0.0.0", w.tlv(12, six))], [six]),
             ([capability("192.0.2.9"), capability("192.0.2.9", w.tlv(11, four))], [four]),
             ([capability("192.0.2.9"), w.tlv(134, four)], [four]),
             ([capability("192.0.2.7"), w.tlv(134, bytes(4)), w.tlv(140, bytes(16))], [four]),
             ([capability("192.0.2.9", w.tlv(12, six), flags=1)], [])]
    session = export(w.lsp(1, *(w.neighbor(n, 10) for n in range(2, 2 + len(cases)))),
                     *(w.lsp(n, *tlvs) for n, (tlvs, _) in enumerate(cases, 2)))
    for n, (_, wanted) in enumerate(cases, 2):
        node = attribute_of(session, NODE, **{"from": w.node_text(n)})
        link = attribute_of(session, LINK, to=w.node_text(n))
        assert addresses(node, 1028, 1029) == addresses(link, 1030, 1031) == wanted, n


def test_sid_depths_of_different_types_add_up(export):
    def depths(code):
        return [w.tlv(code, bytes(pairs)) for pairs in ([1, 10], [42, 1, 7], [41, 3, 1, 5])]

    session = export(w.lsp(1, *map(w.capability, depths(23)), w.neighbor(2, 10, IDS, *depths(15)),
                           w.bundle(2, [7], *depths(15))))
    link = dict(attribute_of(session, LINK))
    assert [dict(attribute_of(session, NODE))[266], link[267],
            dict(tlvs(link[1172][4:])).get(267)] == [bytes([1, 10, 41, 3])] * 3


def test_what_routers_must_ignore_is_not_sent(export):
    """RFC 9552 4, with RFC 9843 4.1.3.2 and RFC 8667 2.5."""
    def binding(topology):
        return w.tlv(150, w.number(topology, 2), b"\0\0\0\1\x20", w.address("198.51.100.1"),
                     w.tlv(3, b"\0\0", u32(300)))

    reference, thresholds = w.tlv(8, b"\0", GIGABIT, GIGABIT), w.tlv(9, b"\0", GIGABIT, b"\0\0\1")
    session = export(w.lsp(1, binding(0), binding(2), w.capability(
        w.flex_definition(128, reference, thresholds), w.flex_definition(129, reference))))
    assert [value[0] for kind, value in attribute_of(session, NODE) if kind == 1039] == [129]
    assert [row["topology"] for row, _ in session.objects(IPV4_PREFIX)] == [2]


@pytest.mark.parametrize("options, metric, tags", [
    ([], 1, [1, 2]), (["--parts", "first"], 1, [1]), (["--parts", "last"], 2, [2])])
def test_a_prefix_is_read_in_the_parts_that_are_chosen(export, options, metric, tags):
    session = export(w.lsp(1, *(reach("192.0.2.1/32", n, w.tlv(1, u32(n))) for n in (1, 2)),
                           w.prefix("10.0.0.0/8", 5), w.prefix("10.0.0.0/8", 6)), options=options)
    assert attribute_of(session, IPV4_PREFIX, prefix="192.0.2.1/32") == [
        (1153, u32(*tags)), (1155, u32(metric))]
    assert attribute_of(session, IPV4_PREFIX, prefix="10.0.0.0/8") == [(1155, u32(5))]


def test_a_prefix_with_several_metrics_is_logged(export):
    session = export(w.lsp(1, w.prefix("10.0.0.0/8", 100), w.prefix("10.0.0.0/8", 0),
                           w.prefix("10.1.0.0/16", 7), w.prefix("10.1.0.0/16", 7)))
    assert attribute_of(session, IPV4_PREFIX, prefix="10.0.0.0/8") == [(1155, u32(100))]
    assert "prefix 10.0.0.0/8 (level 2) is sent with one metric" in session.log
    assert "10.1.0.0" not in session.log
