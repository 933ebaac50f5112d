"""Each dialect's printout gives the LSPs that the RFCs' octets give."""

import re

import pytest

from ctl import SOURCE, aslactl, database
from printout import (EVERY_DIALECT, HOSTNAMES, WITHOUT_ATTRIBUTES, contents, edited, pasted,
                      sample)
from wire import (address, addresses, admin_groups, app_srlgs, area, asla, capability, counted,
                  delay, flex_definition, hostname, legacy_srlgs, link_ids, lsp, max_bandwidth,
                  min_max_delay, neighbor, node_id, number, reservable, te_metric, tlv, unreserved,
                  words)

IPV4 = addresses("10.0.0.1", "10.0.0.2")
IDS = link_ids(5, 6)
PROTOCOLS = tlv(129, b"\xcc\x8e")
GROUPS = admin_groups(2, 7)
UNRESERVED = unreserved(*(n * 1e6 for n in range(8, 0, -1)))
FLEX_ALGO = asla("X", admin_groups(1, 40, extended=True), te_metric(30), min_max_delay(100, 200),
                 user=[3])
IPV6_LINK = neighbor(2, 11, addresses("2001:db8:1::1", "2001:db8:1::2"), topology=2)
SRLGS = legacy_srlgs(2, "10.0.0.1", "10.0.0.2", 100, 200)
LFA_SRLGS = app_srlgs(2, "F", IDS, 300)
# RFC 1195 5.3.4 and ISO 10589 9.8.
NARROW_LINK = tlv(2, b"\0\x0c\x80\x80\x80", node_id(2))
NARROW_PREFIX = tlv(128, b"\x07\x80\x80\x80", address("10.0.0.0"), address("255.255.255.0"))
# RFC 8667.
ADJACENCY_SID = tlv(31, b"\x30\0", number(24001, 3))
LOOPBACK = tlv(135, words([0]), b"\x60", address("192.0.2.1"),
               counted(tlv(3, b"\x40\0", words([1]))))
LEAKED = tlv(237, b"\0\2", words([5]), b"\x80\x80", address("2001:db8::1"))
SRGB = tlv(2, b"\xc0", number(8000, 3), tlv(1, number(16000, 3)))
SRLB = tlv(22, b"\0", number(1000, 3), tlv(1, number(15000, 3)))
ALGORITHMS = tlv(19, b"\0\x80")
DEPTH = tlv(23, b"\1\x0c")
M_FLAG = tlv(4, b"\x80")
DEFINITION = flex_definition(128, tlv(1, words([0, 2])), M_FLAG, metric=2, priority=200)
# RFC 9352, with RFC 9800's behaviours 48 and 57.
LOCATOR = tlv(27, b"\0\2", words([1]), b"\0\x80\x30", address("2001:db8:a::")[:6], counted(
    tlv(5, b"\0", number(48, 2), address("2001:db8:a::"), counted(tlv(1, bytes([32, 16, 0, 80]))))))
END_X = tlv(43, b"\x20\x80\0", number(57, 2), address("2001:db8:a:e000::"),
            counted(tlv(1, bytes([32, 16, 16, 64]))))


def one_tlv(*neighbors):
    return tlv(22, *(each[2:] for each in neighbors))


FIRST_LSP = {
    "eos": (
        PROTOCOLS, hostname("r1"), tlv(134, address("192.0.2.1")),
        tlv(1, area()[2:], area("49.0002")[2:]), tlv(229, b"\0\0\0\2"),
        tlv(132, address("192.0.2.1")), tlv(232, address("2001:db8::1")),
        one_tlv(neighbor(2, 10, IPV4, ADJACENCY_SID, GROUPS, te_metric(20), max_bandwidth(1e10),
                         reservable(8e8), UNRESERVED, delay(150), IDS, asla("RS", flag=True)),
                neighbor(2, 10, IPV4, IDS, FLEX_ALGO)),
        IPV6_LINK, LOOPBACK, LEAKED, LOCATOR,
        capability(SRGB, SRLB, DEPTH, ALGORITHMS, DEFINITION), SRLGS, LFA_SRLGS),
    "frr": (
        PROTOCOLS, area(), tlv(229, b"\0\0\x80\2"), hostname("r1"),
        capability(SRGB, SRLB, ALGORITHMS, DEPTH, DEFINITION),
        neighbor(2, 10, GROUPS, IPV4, max_bandwidth(1e10), UNRESERVED, te_metric(20),
                 delay(150, anomalous=True), tlv(36, words([766666])),
                 tlv(32, b"\x30\0", number(2, 6), number(24001, 3)), FLEX_ALGO),
        IPV6_LINK, SRLGS, LOOPBACK, LEAKED),
    "iosxr": (
        area(), PROTOCOLS, tlv(229, b"\0\0\x80\2"), hostname("r1"),
        capability(SRGB, SRLB, DEPTH, ALGORITHMS, DEFINITION),
        neighbor(2, 10, IDS, IPV4, GROUPS, max_bandwidth(1e10), UNRESERVED, FLEX_ALGO,
                 te_metric(20), ADJACENCY_SID),
        neighbor(2, 11, END_X, topology=2), SRLGS, LFA_SRLGS, LOOPBACK, LEAKED, LOCATOR),
    "iosxe": (
        area(), PROTOCOLS, tlv(229, b"\0\0\x40\2"), hostname("r1"),
        capability(SRGB, SRLB, DEPTH, ALGORITHMS, flex_definition(128, metric=1, priority=200)),
        neighbor(2, 10, ADJACENCY_SID, IPV4, GROUPS, delay(150, anomalous=True),
                 max_bandwidth(1e10), asla("X", te_metric(30), min_max_delay(100, 200)),
                 te_metric(20)),
        NARROW_LINK, IPV6_LINK, LOOPBACK, NARROW_PREFIX, LEAKED),
    "sros": (
        area(), PROTOCOLS, tlv(229, b"\0\0\0\2"), hostname("r1"),
        capability(SRGB, ALGORITHMS, tlv(23, b"\1\x0c\2\x0f"),
                   flex_definition(128, M_FLAG, metric=1, priority=200)),
        neighbor(2, 10, IPV4, IDS, asla("RS", flag=True),
                 asla("X", min_max_delay(100, 200), te_metric(30)), max_bandwidth(1e11), GROUPS,
                 te_metric(20), ADJACENCY_SID),
        neighbor(2, 11, END_X, topology=2), LOOPBACK, LEAKED),
    "junos": (
        area(), PROTOCOLS, hostname("r1"),
        neighbor(2, 10, IPV4, IDS, UNRESERVED, max_bandwidth(6.7e9), GROUPS, ADJACENCY_SID),
        tlv(132, address("192.0.2.1")), LOOPBACK, NARROW_PREFIX, NARROW_LINK,
        capability(SRGB, ALGORITHMS)),
    "nxos": (
        area(), PROTOCOLS, tlv(134, address("192.0.2.1")), tlv(132, address("192.0.2.1")),
        tlv(229, b"\0\0\xc0\2"), hostname("r1"),
        tlv(222, b"\0\2", neighbor(2, 11)[2:], neighbor(2, 13)[2:]), neighbor(2, 10, IPV4),
        tlv(135, words([0]), b"\x20", address("192.0.2.1")),
        tlv(237, LEAKED[2:], words([6]), b"\x40\x30", address("2001:db8:9::")[:6])),
    "vrp": (
        hostname("r1"), PROTOCOLS, area(), tlv(132, address("10.0.0.1")),
        tlv(232, address("2001:db8::1")), tlv(229, b"\0\0\0\2"), NARROW_LINK,
        neighbor(2, 10, ADJACENCY_SID, tlv(32, b"\x30\0", number(2, 6), number(24001, 3))),
        neighbor(2, 11, tlv(44, number(2, 6), b"\x20\x80\3\0\5", address("2001:db8:a::6"), b"\0"),
                 topology=2),
        NARROW_PREFIX, tlv(130, b"\xc0\x80\x80\x80", address("10.9.0.0"), address("255.255.0.0")),
        LOOPBACK, LEAKED, tlv(134, address("192.0.2.1")),
        tlv(242, address("192.0.2.1"), b"\0", SRGB, SRLB, ALGORITHMS, tlv(23, b"\1\x0c\2\x0f")),
        tlv(27, b"\0\2", words([1]), b"\0\x80\x30", address("2001:db8:a::")[:6], counted(
            tlv(5, b"\0", number(31, 2), address("2001:db8:a::"),
                counted(tlv(1, bytes([32, 16, 0, 80])))) + tlv(4, b"\x40")))),
}


@pytest.mark.parametrize("dialect", EVERY_DIALECT)
def test_a_printout_gives_the_lsps_that_were_printed(dialect):
    printout = pasted(HOSTNAMES + sample(dialect))
    sent = database(lsp(1, *FIRST_LSP[dialect], sequence=17, lifetime=1100, flags=0x0b),
                    lsp(2, hostname("r2"), neighbor(1, 10), sequence=3, lifetime=900))
    assert [line.split(": ")[1][:28] for line in printout.run("show database").errors.splitlines()
            ] == ["link attributes are not read"] * (dialect in WITHOUT_ATTRIBUTES)
    assert contents(printout) == contents(sent)
    # The checksums are equal only if every octet is.
    assert printout.json("show database") == sent.json("show database")


def rules(source, *more):
    return {row["rule"] for row in source.json("check", *more, status=None)["findings"]}


def test_the_absence_of_capability_30_proves_nothing(tmp_path):
    """r1 sends a link in parts. A capture shows that r3 has the capability."""
    printout = pasted(sample("eos"))
    (tmp_path / "r3.pcap").write_bytes(database(lsp(3, capability(tlv(30)))).octets)
    assert "multi-part-unsupported" not in rules(printout)
    assert "multi-part-unsupported" not in rules(printout, "--file", tmp_path / "r3.pcap")
    assert {row["multi-part"] for row in printout.json("show nodes")["nodes"]} == {None}


def link(source, app):
    return next(row for row in source.json("show ted --app", app)["links"] if "local-ipv4" in row)


def extended_affinity(*lines):
    return edited("iosxe", "    Affinity: 0x00000084\n", "    Affinity: 0x00000084\n"
                  "    Extended Affinity:\n" + "".join(f"        {line}\n" for line in lines))


def test_extended_groups_on_xe_are_doubted_when_one_is_set():
    assert extended_affinity("0x00000000 0x00000000").run("show ted").errors == ""
    printout = extended_affinity("0x00000000 0x00000001")
    assert "input:25: it is unsettled" in printout.run("show ted").errors
    assert "admin-group-mismatch" not in rules(printout)
    assert link(printout, "rsvp-te")["attributes"]["admin-groups"] == [2, 7, 32]


def test_a_first_extended_word_that_differs_on_xe_is_unread_and_no_finding():
    printout = extended_affinity("0x00000001")
    assert "admin-group-mismatch" not in rules(printout)
    assert printout.json("show ted")["unread"] == 1


def test_ciscos_l_flag():
    printout = edited("iosxr", "L flag: 0, SA-Length: 1", "L flag: 1, SA-Length: 1")
    assert link(printout, "flex-algo")["attributes"]["te-metric"] == 20


def test_masks_are_zero_length_only_where_their_lengths_are_printed():
    stated = edited("iosxr", """SA-Length: 1, UDA-Length: 1
      Standard Applications: 0x10 FLEX-ALGO
      User Defined Applications: 0x10""", "SA-Length: 0, UDA-Length: 0")
    assert link(stated, "user-9")["attributes"]["te-metric"] == 30
    unstated = edited("sros", "SABM-flags:   X", "SABM-flags:")
    assert link(unstated, "user-9")["attributes"] == {}
    assert unstated.json("show ted")["unread"] == 1


def test_capabilities_that_were_printed_as_one_are_divided():
    more = "".join(f"        Flex Algo: Algorithm: {n} Metric: IGP (0) Calc: SPF (0) Prio: 1\n"
                   for n in range(129, 200))
    printout = edited("eos", "        Algorithms:", more + "        Algorithms:")
    answer = printout.run("show flex-algo")
    assert answer.errors == "" and "199" in answer.text


@pytest.mark.parametrize("dialect, text, command", [
    ("iosxr", "r1.00-00 0x11 0x1234 1100 /* 0/0/0\n  Metric: 10 IS-Extended r2.00\n"
     "  Metric: 20 IS-Extended r2.00\n  Metric: 0 IP-Extended 192.0.2.1/32\n"
     "r2.00-00 0x3 0x4321 900 /1200 0/0/0\n  Metric: 10 IS-Extended r1.00\n", "verbose"),
    ("junos", "r1.00-00 Sequence: 0x11, Checksum: 0x1234, Lifetime: 1100 secs\n"
     "   IS neighbor: r2.00 Metric: 10\n   IP prefix: 192.0.2.1/32 Metric: 0 Internal Up\n"
     "r2.00-00 Sequence: 0x3, Checksum: 0x4321, Lifetime: 900 secs\n"
     "   IS neighbor: r1.00 Metric: 10\n", "extensive")], ids=["iosxr", "junos"])
def test_a_lesser_command_gives_routes_but_no_verdict(dialect, text, command):
    heading = sample(dialect).split("\n", 1)[1].split("r1.00-00")[0]
    printout = pasted(heading + text)
    answer = printout.run("show routes --root r2 --json")
    assert f"use `show isis database {command}`" in answer.errors
    assert [row["metric"] for row in answer.json["routes"]] == [10]
    assert printout.json("check", status=None)["findings"] == []
    verdict = printout.json("migration --app sr-policy --to use-asla", status=1)
    assert {row["rule"] for row in verdict["blockers"]} == {"incomplete"}
    # The right command proves that the network has no TE.
    whole = (f"r1#sh isis database {command[:3]}\n" + heading
             + text.replace("secs\n", "secs\n  TLVs:\n") + "".join(sample(dialect).splitlines(True)[
                 -4 if dialect == "junos" else -2:]))
    assert pasted(whole).run("show database").errors == ""


@pytest.mark.parametrize("dialect, command, body", [
    ("eos", "show isis database detail vrf transit", ""),
    ("eos", "show isis database detail vrf tr", ""),
    ("eos", "show isis database detail | tee traffic", ""),
    ("iosxr", "show isis instance verbose database detail", ""),
    ("iosxe", "show isis database detail",
     "  Router CAP: 192.0.2.1, D:0, S:0\n    SRv6 Oflag:0\n")])
def test_nothing_else_passes_for_the_right_command(dialect, command, body):
    start = sample(dialect).split("\n", 1)[1].split("Hostname:")[0].replace("TE IPv4", "")
    printout = pasted(f"r1#{command}\n{start}Hostname: r1\n{body}r1#\n")
    assert "shows no link attributes" in printout.run("show nodes").errors


def test_frrs_long_masks_go_on_in_the_next_line():
    mask = re.search(r"Ext Admin Group: .*\n.*Bit positions: .*", sample("frr"))[0]
    printout = edited("frr", mask, """Ext Admin Group: 0x00000001 00000000 00000000 00000000
                       0x00000000 00000006
        Bit positions: 1, 2,
                       160""")
    assert printout.run("show ted").errors == ""
    assert link(printout, "flex-algo")["attributes"]["admin-groups"] == [1, 2, 160]


def test_frr_prints_the_a_bit_of_a_delay_in_an_asla():
    def with_delay(number):
        return edited("frr", "Traffic Engineering Metric: 30",
                      f"Anomalous Average Link Delay: {number} (micro-sec)")
    assert link(with_delay(2**31 + 70), "flex-algo")["attributes"]["delay"] == 70
    assert contents(with_delay(2**31 + 70)) == contents(with_delay(70))


def prefix_sid(index):
    return tlv(3, b"\0\0", words([index]))


@pytest.mark.parametrize("dialect, after, lines, sent", [
    ("eos", "      Hostname: r2\n", """\
      Reachability         : 10.0.0.0/8 Metric: 3 Type: 1 Up
        Route Tag: 2020
""", tlv(135, words([3]), b"\x48\x0a", counted(tlv(1, words([2020]))))),
    ("iosxr", "  Hostname:       r2\n", """\
  SID Binding:    192.0.2.8/32 F:0 M:0 S:1 D:0 A:0 Weight:0 Range:4
    SID: Start:8, Algorithm:0, R:0 N:0 P:0 E:0 V:0 L:0
""", tlv(149, b"\x20\0\0\4\x20", address("192.0.2.8"), prefix_sid(8))),
    ("junos", "    Hostname: r2\n", """\
    SRv6 Locator: 2001:db8:a::/48, Metric: 1, MTID: 2, Flags: 0x0, Algorithm: 128
      SRv6 micro-node-SID: 2001:db8:a::, Flavor: PSP, USD
        Locator block length: 32, Locator node length: 16, SID function length: 0, \
SID argument length: 80
""", LOCATOR)], ids=["tag", "binding", "end-sid"])
def test_further_forms(dialect, after, lines, sent):
    printout = pasted(HOSTNAMES + sample(dialect).replace(after, after + lines))
    expected = database(lsp(2, hostname("r2"), sent, neighbor(1, 10), sequence=3, lifetime=900))
    assert printout.run("show database").errors == ""
    assert printout.json("show database")["lsps"][1] == expected.json("show database")["lsps"][0]


@pytest.mark.parametrize("dialect, lines", [
    ("eos", "r1#terminal length 0\nPagination disabled.\n! IS-IS (old) is shutdown\n"),
    ("junos", "me@r1> set cli screen-length 0\nScreen length set to 0\nMar 04 10:00:00\n"
     "Warning: License key missing; requires 'ISIS' license\n"),
    ("frr", "me@r1:~$ vtysh\n% Can't open configuration file /etc/frr/vtysh.conf due to 'No'.\n"
     "Hello, this is FRRouting (version 10.3).\nCopyright 1996-2005 Kunihiro Ishiguro, et al.\n")])
def test_what_a_router_says_beside_the_database(dialect, lines):
    assert pasted(lines + sample(dialect)).run("show database").errors == ""


def test_an_older_eos_gives_its_system_ids_in_the_table_of_hostnames():
    older = re.sub(r" 0000\.0000\.000.\.00-00", "", sample("eos"))
    table = ("r1#sh isis hostname\nIS-IS Instance: core VRF: default\n"
             "Level  System ID           Hostname\n"
             "L2     0000.0000.0001      r1\nL2     0000.0000.0002      r2\n")
    assert contents(pasted(table + older)) == contents(pasted(sample("eos")))


@pytest.mark.parametrize("dialect", ["eos", "frr", "iosxr"])
def test_a_list_of_headers_is_refused_with_the_command_to_use(dialect):
    brief = "".join(line for line in sample(dialect).splitlines(True)[1:]
                    if re.search(r"\.00-00|IS-IS|ATT/P/OL|Area core", line))
    assert "without their contents; use `show isis" in pasted(brief).run("check", status=2).errors
    assert contents(pasted(brief + sample(dialect) + "r1#sh isis data\n" + brief)) \
        == contents(pasted(sample(dialect)))


@pytest.mark.parametrize("heading, command", [
    ("IS-IS level 2 link-state database:", "extensive"), ("Displaying Level 2 database", "detail")])
def test_so_is_a_table_of_lsps(heading, command):
    table = f"{heading}\nLSP ID Sequence Checksum Lifetime Attributes\nr1.00-00 0x5 0x1 900 L1 L2\n"
    assert f"isis database {command}`" in pasted(table).run("check", status=2).errors


def test_an_excerpt_without_a_header_is_refused():
    excerpt = sample("sros").split("Used Len  : 300")[1].split("LSP ID")[0]
    assert "Nokia SR OS, but has no LSP header" in pasted(excerpt).run("check", status=2).errors


def test_the_readmes_first_example():
    commands, shown = re.findall(r"```\w+\n(.*?)```", (SOURCE / "README.md").read_text(), re.S)[1:3]
    check, migration = (aslactl(*line.split("#")[0].split()[1:], status=1, cwd=SOURCE)
                        for line in commands.splitlines())
    assert "rsvp-only-bandwidth" in check.text
    assert " ".join(shown.split()) in migration.prose and "Not safe" in migration.text
    assert check.errors + migration.errors == ""


@pytest.mark.parametrize("dialect", WITHOUT_ATTRIBUTES)
@pytest.mark.parametrize("options", [(), ("--assume-complete",)])
def test_without_attributes_no_migration_is_safe(dialect, options):
    verdict = pasted(sample(dialect)).json("migration --app lfa --to use-asla", *options, status=1)
    assert "incomplete" in {row["rule"] for row in verdict["blockers"]}


def test_huaweis_link_attributes_are_unread_and_harm_nothing():
    printout = edited("vrp", "   Adj-Sid", "   TE Metric: 20\n     Unit: none\n   Adj-Sid")
    assert printout.json("show ted")["unread"] == 2
    assert contents(printout)["lsps"] == contents(pasted(sample("vrp")))["lsps"]


def test_huaweis_source_names_a_router_of_which_only_a_fragment_is_there():
    text = sample("vrp").replace("0002.00-00", "0002.00-01").replace(" HOST NAME    r2\n", "")
    answer = pasted(text).json("show database")
    assert answer["missing"] == ["0000.0000.0002.00-00"]
    assert "r2.00-01" in pasted(text).run("show database").text


@pytest.mark.parametrize("dialect, old, new", [
    ("eos", "      Hostname: r2\n", "      Hostname: r2\n      Purge originator: r1\n"
     "      Purge originator upstream neighbor: 0000.0000.0003\n"
     "      Instance ID: 1 supported_instance_ids: 0\n"),
    ("iosxr", "Total Level-2 LSP count: 2     Local Level-2 LSP count: 1",
     "Total LSP count: 5 (L1: 3, L2 2, local L1: 1, local L2 1)"),
    ("iosxr", "Length: 8\n        0x00000002   0x00000100", "0x00000002 0x00000100"),
    ("junos", " bytes of subtlvs\n", " bytes of subtlvs\n"
     "      Bier-Sub-Domain: 1, Bfr-Id: 4, Bier-Algo: 0, Algo: 0\n"
     "        Max-SI: 4, BS Len: 256, Label: 17\n"),
    ("vrp", "<r1>display isis lsdb verbose",
     "[~r1-isis-1]dis ip int br\nNone\n[r1]dis isis lsdb v"),
    ("vrp", " SOURCE       r2.00", "  ---- More ----[42D    [42D SOURCE       r2.00")],
    ids=["eos", "count", "groups", "bier", "views", "pager"])
def test_other_ways_to_print_the_same(dialect, old, new):
    assert contents(edited(dialect, old, new)) == contents(pasted(sample(dialect)))


@pytest.mark.parametrize("table", [
    "IS-IS Process: core dynamic hostname table VRF: default\n  Level  System ID  Dynamic hostname"
    "\n  2  0000.0000.0001* r1\n  2  0000.0000.0002  r2\n",
    "  Level  LSP ID  Dynamic hostname\n  2  0000.0000.0001.00-00* r1\n"
    "  2  0000.0000.0002.00-00  r2\n"], ids=["plain", "detail"])
def test_nx_oss_tables_of_hostnames(table):
    assert contents(pasted(sample("nxos") + table)) == contents(pasted(HOSTNAMES + sample("nxos")))


@pytest.mark.parametrize("dialect", EVERY_DIALECT)
def test_no_dialect_is_said_to_lack_what_its_sample_shows(dialect, tmp_path):
    """Against a capture without them, each of these that the sample has is a change."""
    shown = {"SRGB": SRGB, "SRLB": SRLB, "algorithms": ALGORITHMS, "protocols": PROTOCOLS}
    for name, octets in shown.items():
        if not any(octets in each for each in FIRST_LSP[dialect]):
            continue
        changed = octets[:-1] + bytes([octets[-1] ^ 2])
        tlvs = [each.replace(octets, changed) for each in FIRST_LSP[dialect]]
        (tmp_path / name).write_bytes(database(
            lsp(1, *tlvs, flags=0x0b), lsp(2, hostname("r2"), neighbor(1, 10))).octets)
        assert "1 change." in pasted(sample(dialect)).run("diff", tmp_path / name, status=1).text
