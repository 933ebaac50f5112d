"""diff: what counts as a change, and how it is told."""

import pytest

import wire as w
from ctl import aslactl, database
from printout import HOSTNAMES, pasted, sample

N = w.node_text
IDS = w.addresses("10.0.0.1", "10.0.0.2")
LINK = w.neighbor(2, 10, IDS, w.te_metric(5), w.asla("S", w.te_metric(6), w.delay(1000)))
LOOPBACK = w.prefix("192.0.2.1/32", 10)
SECOND = w.lsp(2, w.hostname("r2"), w.neighbor(1, 10))


def first(*tlvs, **options):
    return w.lsp(1, w.hostname("r1"), *tlvs, **options)


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(w.capture(first(LINK, LOOPBACK), SECOND))
    return tmp_path / "old"


def changes(old, *lsps, options=""):
    return database(*lsps).json(f"diff {options}", old, status=1)["changes"]


def test_refreshing_and_repacking_are_no_change(old):
    new = database(first(LOOPBACK, sequence=9, lifetime=17), w.lsp(1, LINK, fragment=3), SECOND,
                   w.lsp(7, lifetime=0))
    assert new.json("diff", old)["changes"] == [] and new.run("diff", old).text == "No changes.\n"


def test_a_value_changes_for_one_application(old):
    link = w.neighbor(2, 10, IDS, w.te_metric(5), w.asla("S", w.te_metric(6), w.delay(2000)))
    (change,) = changes(old, first(link, LOOPBACK), SECOND)
    assert (change["event"], change["application"], change["from"], change["to"]) == (
        "value", "sr-policy", N(1), N(2))
    assert [change[side]["attributes"]["delay"] for side in ("old", "new")] == [1000, 2000]
    new = database(first(link, LOOPBACK), SECOND)
    assert "r1 2 value changed to r2 10.0.0.1 sr-policy delay 1 ms -> delay 2 ms" in new.run(
        "diff", old, status=1).prose
    for options in ("--app lfa", "--level 1", "--topology 2", "--app sr-policy --stage legacy"):
        assert new.json(f"diff {options}", old)["changes"] == []


@pytest.mark.parametrize("lsp, event, change, words", [
    (first(LINK, LOOPBACK, flags=7), "node", "changed", "overload no -> overload yes"),
    (first(LINK, LOOPBACK, w.tlv(250, b"\x07")), "node", "changed", "other-tlvs 250 07"),
    (first(LINK), "prefix", "removed", "192.0.2.1/32 metric 10"),
    (first(LINK, w.prefix("192.0.2.1/32", 11)), "prefix", "changed", "metric 10 -> metric 11"),
    (first(LINK, LOOPBACK, w.prefix("2001:db8::/32")), "prefix", "added", "2001:db8::/32"),
    (first(LINK.replace(w.node_id(2) + w.number(10, 3), w.node_id(2) + w.number(30, 3)), LOOPBACK),
     "link", "changed", "metric 10 -> metric 30"),
    (first(LINK, LOOPBACK, w.tlv(242, bytes(5), w.flex_definition(128, metric=1))), "definition",
     "added", "algorithm 128"),
    (first(LINK, LOOPBACK, w.legacy_srlgs(2, "10.9.9.1", "10.9.9.2", 7)), "finding", "raised",
     "srlg-without-link"),
])
def test_each_kind(old, lsp, event, change, words):
    assert [(row["event"], row["change"]) for row in changes(old, lsp, SECOND)] == [(event, change)]
    assert words in database(lsp, SECOND).run("diff", old, status=1).prose


def test_a_router_that_has_gone_keeps_its_name(old):
    answer = database(SECOND).json("diff --app lfa", old, status=1)
    assert [(row["event"], row["change"]) for row in answer["changes"]] == [
        (event, "removed") for event in ("node", "value", "link", "prefix")]
    assert answer["names"][N(1)] == "r1"
    assert "r1 2 node removed" in database(SECOND).run("diff", old, status=1).prose


def test_either_side_may_be_standard_input_but_not_both(old):
    assert aslactl("--file", old, "diff", "-", input=old.read_bytes()).text == "No changes.\n"
    assert "only one side" in database(SECOND).run("diff -", status=2).errors
    assert "nowhere" in database(SECOND).run("diff /nowhere", status=2).errors


def test_an_old_file_with_gaps_is_called_so(old):
    old.write_bytes(w.capture(SECOND))
    answer = database(first(LINK), SECOND).run("diff --json", old, status=1)
    assert answer.json["old-missing"] == [N(1) + "-00"] and "incomplete" in answer.errors


@pytest.mark.parametrize("dialect", ["iosxr", "junos"])
def test_a_printout_without_system_ids_is_matched_by_name(dialect, tmp_path):
    (tmp_path / "named").write_text(sample(dialect))
    capture = pasted(sample(dialect) + HOSTNAMES).run("export --format pcap").octets
    (tmp_path / "true").write_bytes(capture)
    assert pasted(capture).json("diff", tmp_path / "named")["changes"] == []
    assert pasted(sample(dialect)).json("diff", tmp_path / "true")["changes"] == []


def test_a_change_against_a_printout_has_the_true_ids(old):
    printout = pasted("r#show isis database detail\nIS-IS 1 (Level-2) Link State Database\n"
                      "r1.00-00 0x1 0x1 900 /1200 0/0/0\n  Hostname: r1\n"
                      "  Metric: 20 IS-Extended r2.00\n  Metric: 10 IP-Extended 192.0.2.1/32\n"
                      "r2.00-00 0x1 0x1 900 /1200 0/0/0\n  Hostname: r2\n"
                      "  Metric: 10 IS-Extended r1.00\n")
    answer = printout.json("diff --app lfa", old, status=1)
    assert answer["attributes-compared"] is False
    assert {(row["from"], row["to"]) for row in answer["changes"]} == {(N(1), N(2))}


def test_two_files_as_arguments(old, tmp_path):
    new = tmp_path / "new"
    new.write_bytes(w.capture(first(LINK), SECOND))
    answer = aslactl("diff", old, new, status=1).text
    assert "removed" in answer and answer == aslactl("--file", new, "diff", old, status=1).text
    assert "takes one file" in aslactl("--file", new, "diff", old, new, status=2).errors


def test_a_router_id_that_only_the_capabilities_give(tmp_path):
    def router(address):
        return first(LINK, w.tlv(242, w.address(address) + b"\0"))
    (tmp_path / "old").write_bytes(w.capture(router("192.0.2.1"), SECOND))
    change, = changes(tmp_path / "old", router("192.0.2.9"), SECOND)
    assert (change["old"]["router-id"], change["new"]["router-id"]) == ("192.0.2.1", "192.0.2.9")


def test_a_change_in_another_topology_says_which(tmp_path):
    def lsps(value):
        prefix = w.tlv(237, w.number(2, 2), w.prefix("2001:db8::/32", value)[2:])
        return first(w.neighbor(2, 10, w.asla("S", w.te_metric(value)), topology=2), prefix), SECOND
    (tmp_path / "old").write_bytes(w.capture(*lsps(5)))
    rows = database(*lsps(6)).run("diff", tmp_path / "old", status=1).text.splitlines()[1:3]
    assert all("changed" in row and "topology 2" in row for row in rows)
