"""migration, databases that are not whole, and links whose parts are in doubt."""

import pytest

import wire as w
from ctl import SOURCE, Capture, database, network

TE = w.te_metric
IDS = w.addresses("10.0.0.1", "10.0.0.2")
BOTH_FORMS = (TE(5), w.asla("RSF", TE(5)))
FAULTS = SOURCE.parent / "shared/faults"


def link(*values):
    return w.neighbor(2, 10, IDS, *values)


def pair(*tlvs):
    return database(w.lsp(1, w.hostname("r1"), w.capability(w.tlv(30)), *tlvs),
                    w.lsp(2, w.hostname("r2"), w.capability(w.tlv(30)), w.neighbor(1, 10)))


def blockers(capture, step, status):
    answer = capture.json(f"migration {step}", status=status)
    assert answer["safe"] == (status == 0) and "what they read" in answer["caveats"][0]
    assert "what they read" in capture.run(f"migration {step}", status=status).text
    return answer["blockers"]


def test_migration_names_routers_without_asla_and_values_that_differ():
    capture = database(w.lsp(1, link(TE(5), w.delay(9), w.asla("F", TE(6)))),
                       w.lsp(2, w.neighbor(1, 10, TE(5))))

    def own(step, status):
        found = blockers(capture, f"--app lfa {step}", status)
        return [(b["router"][-1], b["reason"]) for b in found if b["rule"] != "other-application"]

    assert own("--to advertise-both", 0) == []
    assert own("--to use-asla", 1) == [
        ("1", "te-metric would change from 5 to 6"), ("1", "delay 9 us would vanish"),
        ("2", "it sends no ASLA for lfa yet")]
    assert own("--to asla-only", 1) == [
        ("2", "te-metric 5 would vanish"), ("2", "it sends no ASLA for lfa yet")]
    assert len(own("--stage legacy --to asla-only", 1)) == 4


def test_a_blocker_has_its_router_link_application_and_both_values():
    capture = pair(link(TE(5), w.asla("S", TE(5))), w.legacy_srlgs(2, "10.0.0.1", "10.0.0.2", 7),
                   w.app_srlgs(2, "SF", IDS, 7))
    found = blockers(capture, "--app sr-policy --to asla-only", 1)
    assert {(b["rule"], b["node"], b["link"]["local-ipv4"]) for b in found} == \
        {("other-application", w.node_text(1), "10.0.0.1")}
    assert [(b["application"], b["attribute"], b["old"], b["new"]) for b in found] == [
        ("rsvp-te", "te-metric", 5, None), ("rsvp-te", "srlgs", [7], []),
        ("rsvp-te", "rsvp", "enabled", "disabled"), ("lfa", "te-metric", 5, None)]


def test_losing_rsvp_only_bandwidth_is_no_loss_to_others():
    capture = network([(1, 2, 10, TE(5), w.reservable(1e9), w.asla("RF", TE(5)))])
    assert blockers(capture, "--app lfa --to use-asla", 0) == []
    assert blockers(capture, "--app rsvp-te --to use-asla", 1)


@pytest.mark.skipif(not FAULTS.is_dir(), reason="there is no ../shared")
@pytest.mark.parametrize("name, to, rules", [
    ("incomplete", "use-asla", {"incomplete"}), ("l-flag-only", "asla-only", {"value-vanishes"}),
    ("value-appears", "use-asla", {"value-changes"}), ("empty-admin-group", "use-asla", set())])
def test_steps_that_were_once_misjudged(name, to, rules):
    capture = Capture((FAULTS / f"{name}.pcap").read_bytes())
    assert {b["rule"] for b in blockers(capture, f"--app sr-policy --to {to}", len(rules))} == rules


def snp(*entries, complete=True):
    """ISO 10589 9.11 and 9.13, with entries (node, fragment, sequence, lifetime)."""
    listed = w.tlv(9, *(w.number(lifetime, 2) + w.node_id(node) + bytes([fragment]) +
                        w.number(sequence, 4) + b"\1\1"
                        for node, fragment, sequence, lifetime in entries))
    rest = w.node_id(2) + (bytes(8) + b"\xff" * 8 if complete else b"")
    common = bytes([0x83, 10 + len(rest), 1, 0, 25 if complete else 27, 1, 0, 0])
    return common + w.number(10 + len(rest) + len(listed), 2) + rest + listed


WHOLE = [w.lsp(n, w.hostname(f"r{n}"), w.neighbor(3 - n, 10, *BOTH_FORMS), sequence=5)
         for n in (1, 2)]
GAPS = {
    "listed": ([snp((1, 0, 5, 900), (3, 0, 1, 900))], "0000.0000.0003.00-00"),
    "requested": ([snp((3, 0, 0, 0), complete=False)], "0000.0000.0003.00-00"),
    "fragment": ([snp((2, 1, 1, 900))], "0000.0000.0002.00-01"),
    "newer": ([snp((2, 0, 6, 900))], "0000.0000.0002.00-00"),
    "purged since": ([snp((2, 0, 5, 0))], "0000.0000.0002.00-00"),
    "neighbor": ([w.lsp(2, w.neighbor(3, 10), fragment=1)], "0000.0000.0003.00-00"),
    "pseudonode": ([w.lsp(2, w.neighbor((1, 4), 10), fragment=1)], "0000.0000.0001.04-00"),
    "fragment 0": ([w.lsp(3, w.hostname("r3"), fragment=1)], "0000.0000.0003.00-00"),
}


@pytest.mark.parametrize("pdus, missing", GAPS.values(), ids=GAPS)
def test_a_gap_is_named_and_blocks_a_step(pdus, missing):
    capture = database(*WHOLE, *pdus)
    step = "--app lfa --to use-asla"
    [blocker] = blockers(capture, step, 1)
    assert (blocker["rule"], blocker["node"]) == ("incomplete", missing[:-3])
    assert blockers(capture, step + " --assume-complete", 0) == []
    answer = capture.run(f"migration {step} --assume-complete --json")
    assert (answer.json["missing"], answer.json["unread"]) == ([missing], 0)
    assert missing[-6:] in answer.errors and "to get the rest" in answer.errors
    assert "missing" not in capture.json("check --level 1")


@pytest.mark.parametrize("pdus", [
    [], [snp((1, 0, 5, 900), (2, 0, 4, 900), (3, 0, 7, 0))], [snp((2, 0, 0, 0), complete=False)],
    [w.lsp(2, w.neighbor(3, 10), fragment=1), w.lsp(3, lifetime=0)],
    [w.lsp(3, fragment=1, lifetime=0)], [w.lsp(2, w.neighbor(9, 1, code=23), fragment=3)]])
def test_what_is_known_to_be_gone_is_no_gap(pdus):
    answer = database(*WHOLE, *pdus).run("migration --app lfa --to use-asla --json")
    assert answer.errors == "" and not {"missing", "unread"} & set(answer.json)


def test_a_frame_that_cannot_be_read_blocks_a_step():
    capture = database(*WHOLE, w.lsp(3, w.hostname("cut short"))[:-4])
    assert [b["rule"] for b in blockers(capture, "--app lfa --to use-asla", 1)] == ["incomplete"]
    answer = capture.run("check --json")
    assert (answer.json["missing"], answer.json["unread"]) == ([], 1)
    assert "1 frame or line was not understood" in answer.errors


@pytest.mark.parametrize("command", [
    "show database", "show ted", "show nodes", "show spf --root r1", "show routes --root r1",
    "show flex-algo", "path r1 r2", "explain r1 r2", "check", "impact --root r1",
    "show spf --root r1 --fail-node r2", "export --format dot"])
def test_every_answer_admits_a_gap(command):
    capture = database(*WHOLE, *GAPS["listed"][0])
    answer = capture.run(command)
    assert "the database is incomplete" in answer.errors and "No findings" not in answer.text
    if not command.startswith("export"):
        assert capture.json(command)["missing"] == [GAPS["listed"][1]]
    assert database(*WHOLE).run(command).errors == ""


def test_one_part_is_read_as_an_older_router_reads_it():
    capture = pair(link(w.asla("S", TE(7))), link(w.delay(1)), link(w.asla("S", w.admin_groups(1))))

    def values(parts):
        [row] = capture.json(f"show ted r1 --app sr-policy --parts {parts}")["links"]
        return row["attributes"]

    assert values("joined") == {"te-metric": 7, "admin-groups": [1]}
    assert (values("first"), values("last")) == ({"te-metric": 7}, {"admin-groups": [1]})
    capture.run("path r1 r2 --app sr-policy --exclude-any 1", status=1)
    assert capture.json("path r1 r2 --app sr-policy --exclude-any 1 --parts first")["cost"] == 7
    assert "joined first last" in capture.run("show ted --parts both", status=2).errors


IPV6 = w.addresses("2001:db8::1", "2001:db8::2")


@pytest.mark.parametrize("ids, other_ids", [
    (IDS + IPV6, IDS), (IDS, IDS + IPV6), (IDS, b""), (b"", IDS),
    (IDS + IPV6, IDS + w.link_ids(1))])
def test_no_path_takes_what_may_be_a_part_of_an_excluded_link(ids, other_ids):
    capture = pair(w.neighbor(2, 10, ids, w.asla("S", TE(500), w.admin_groups(1))),
                   w.neighbor(2, 10, other_ids, w.asla("F", w.delay(5))))
    [finding] = capture.json("check", status=1)["findings"]
    assert finding["rule"] == "unequal-identifiers"
    assert capture.json("path r1 r2 --app sr-policy --exclude-any 1", status=1)["cut-by"] == \
        ["exclude-any"]
    assert capture.json("path r1 r2 --app sr-policy --exclude-any 2")["cost"] == 500


def test_a_doubtful_part_casts_no_doubt_from_one_link_on_another():
    capture = pair(link(w.asla("S", TE(1), w.admin_groups(1))), w.neighbor(2, 10, w.delay(5)),
                   w.neighbor(2, 10, w.addresses("10.0.1.1", "10.0.1.2"), w.asla("S", TE(30))))
    assert capture.json("path r1 r2 --app sr-policy --exclude-any 1")["cost"] == 30


def test_a_parallel_link_without_te_is_not_in_doubt():
    capture = pair(link(w.asla("S", TE(500), w.admin_groups(1))), w.neighbor(2, 10))
    assert capture.json("check")["findings"] == []
    assert capture.json("path r1 r2 --app sr-policy --exclude-any 1")["cost"] == 10


def test_the_values_of_tlv_23_reach_a_path():
    capture = pair(link(), w.neighbor(2, 10, IDS, w.asla("S", TE(77)), code=23))
    assert capture.json("path r1 r2 --app sr-policy")["cost"] == 77


PLACES = {"level 1": {"level": 1}, "topology 2": {"topology": 2}, "a LAN": {"to": (2, 1)},
          "fragments in reverse": {"fragments": (9, 0)}}


def entries_at(entries, level=2, topology=0, to=2, fragments=(0, 0)):
    """Router 1 has two entries (TLV, metric, sub-TLVs) towards router 2."""
    common = w.capability(w.tlv(30)) + w.tlv(229, w.number(topology, 2))
    tlvs = {(1, 0): w.hostname("r1") + common,
            (2, 0): w.hostname("r2") + common + w.neighbor(1 if to == 2 else to, 10,
                                                           topology=topology)}
    if to != 2:
        tlvs[to, 0] = w.neighbor(1, 0) + w.neighbor(2, 0)
    for fragment, (code, metric, *values) in zip(fragments, entries):
        tlvs[1, fragment] = tlvs.get((1, fragment), b"") + \
            w.neighbor(to, metric, *values, code=code, topology=topology)
    return database(*(w.lsp(node, octets, fragment=fragment, level=level)
                      for (node, fragment), octets in tlvs.items()))


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("second, findings", [
    ((22, 10, IPV6[:18]), ["unequal-identifiers"]),
    ((22, 10, w.tlv(31, b"\x30\0\0\x3a\x98")), ["unequal-identifiers"]),
    ((22, 10, IPV6), [])], ids=["fewer identifiers", "only a SID", "a part"])
def test_a_second_entry_is_no_way_round_an_exclusion(place, second, findings):
    capture = entries_at([(22, 10, IPV6, w.asla("S", TE(77), w.admin_groups(1))), second], **place)
    path = f"path r1 r2 --app sr-policy --topology {place.get('topology', 0)}"
    assert capture.json(path)["cost"] == 77
    capture.run(path + " --exclude-any 1", status=1)
    assert [f["rule"] for f in capture.json("check", status=None)["findings"]] == findings


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("ids, ids_in_23", [(IPV6, IPV6), (IDS, IPV6), (b"", IPV6), (b"", b"")],
                         ids=["the same", "another family", "only in 23", "none"])
def test_tlv_23_finds_the_only_link_whatever_its_metric(place, ids, ids_in_23):
    capture = entries_at([(22, 10, ids), (23, 0, ids_in_23, w.asla("S", TE(77)))], **place)
    assert capture.json("path r1 r2 --app sr-policy --topology", place.get("topology", 0))["cost"] \
        == 77


def test_each_of_many_parallel_links_has_its_own_srlgs():
    """They share a borrowed address, and their TLVs name them in three ways."""
    def tlvs(i):
        shared, numbers = w.tlv(6, w.address("10.0.0.1")), w.link_ids(i + 1, i + 1)
        ipv6 = w.addresses(f"2001:db8::{i}:1", f"2001:db8::{i}:2")
        return w.neighbor(2, 10, shared, numbers, ipv6) + \
            w.app_srlgs(2, "F", (numbers, ipv6, shared + numbers)[i % 3], i)

    capture = database(w.lsp(2), *(w.lsp(1, *map(tlvs, range(10 * f, 10 * f + 10)), fragment=f)
                                   for f in range(20)))
    links = capture.json("show ted --app lfa")["links"]
    assert sorted((x["local-id"], x["srlgs"]) for x in links) == [(i + 1, [i]) for i in range(200)]
    assert capture.json("check")["findings"] == []


def test_links_that_lack_the_metric_are_named():
    capture = network([(1, 2, 10, w.delay(5)), (2, 3, 10, TE(1)), (3, 4, 10, w.admin_groups(1))])
    reason = capture.json("path r1 r3 --app lfa --metric delay", status=1)["reason"]
    assert reason.endswith("lack the metric (no delay on r2 to r3 10.0.1.2)")
    text = capture.run("path r1 r4 --app lfa --metric min-delay --exclude-any 1", status=1).text
    assert "no min-max-delay on r1 to r2 10.0.0.1, r2 to r3 10.0.1.2, r3 to r4" in text
