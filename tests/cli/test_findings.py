"""check, explain and migration."""

import pytest

import wire as w
from ctl import database, network

IDS = w.addresses("10.0.0.1", "10.0.0.2")
CAPABLE = w.capability(w.tlv(30))
TE = w.te_metric


def link(*values, metric=10):
    return w.neighbor(2, metric, IDS, *values)


VIOLATIONS = [
    ("conflict", link(w.asla("S", TE(1)), w.asla("SF", TE(2)))),
    ("conflict", link(TE(1), TE(2))),
    ("legacy-flag-mismatch", link(w.asla("S", flag=True), w.asla("S", TE(2)))),
    ("legacy-flag-mismatch", link() + w.app_srlgs(2, "F", IDS, flag=True) +
     w.app_srlgs(2, "F", IDS, 7)),
    ("legacy-flag-with-values", link(w.asla("S", TE(2), flag=True))),
    ("legacy-flag-with-values", link() + w.app_srlgs(2, "F", IDS, 7, flag=True)),
    ("max-bandwidth-differs", link(w.asla("S", w.max_bandwidth(1e9)),
                                   w.asla("F", w.max_bandwidth(2e9)))),
    ("max-bandwidth-legacy-differs", link(w.max_bandwidth(1e9), w.asla("F", w.max_bandwidth(2e9)))),
    ("rsvp-only-bandwidth", link(w.asla("RS", w.reservable(1e9)))),
    ("mask-too-long", link(w.asla("S", TE(1), user=[64]))),
    ("mask-empty", link(w.tlv(16, b"\1\0\0", TE(1)))),
    ("srlg-without-link", link() + w.legacy_srlgs(2, "10.9.9.1", "10.9.9.2", 7)),
    ("srlg-without-link", link() + w.app_srlgs(3, "F", IDS, 7)),
    ("srlg-identifiers", link() + w.app_srlgs(2, "F", b"", 7)),
    ("srlg-identifiers", link() + w.app_srlgs(2, "F", IDS + IDS, 7)),
    ("admin-group-mismatch", link(w.admin_groups(1), w.admin_groups(2, extended=True))),
    ("inconsistent-parts", link() + link(metric=11)),
    ("inconsistent-parts", link(TE(1)) + link(TE(2))),
    ("inconsistent-parts", w.prefix("10.1.0.0/16", 1) + w.prefix("10.1.0.0/16", 2)),
    ("ambiguous-rsvp", link(w.asla("", TE(1)))),
    ("bundle-repeat", w.bundle(2, [1], TE(1), TE(1))),
    ("bundle-shared", w.bundle(2, [1, 2], w.delay(5))),
    ("malformed", link(w.tlv(18, b"\1"))),
    ("malformed", link(w.tlv(16, b"\5\0\x40"))),
    ("malformed", w.tlv(22, b"short")),
    ("malformed", b"\x87\x20"),
]


@pytest.mark.parametrize("rule, tlvs", VIOLATIONS, ids=[rule for rule, _ in VIOLATIONS])
def test_each_rule(rule, tlvs):
    capture = database(w.lsp(1, w.hostname("one"), CAPABLE, tlvs))
    findings = capture.json("check", status=1)["findings"]
    assert {(f["rule"], f["router"]) for f in findings} == {(rule, "0000.0000.0001")}
    assert findings[0]["message"] and findings[0]["section"].startswith("RFC")
    text = capture.run("check", status=1, columns=100).text
    assert rule in text and "\none " in text and max(map(len, text.splitlines())) <= 100


def test_parts_while_some_router_lacks_the_capability():
    parts = w.lsp(1, CAPABLE, link(TE(1)), link(w.delay(2)))
    findings = database(w.lsp(3), parts, w.lsp(2)).json("check", status=1)["findings"]
    assert [(f["rule"], f["router"]) for f in findings] == \
        [("multi-part-unsupported", w.system_text(n)) for n in (2, 3)]
    assert database(parts, w.lsp(2, CAPABLE)).run("check").text == "No findings.\n"


def test_findings_follow_the_rules_chosen():
    capture = database(w.lsp(1, link(w.asla("RS", w.reservable(1e9)))))
    assert capture.json("check --rules draft-06")["findings"] == []


def test_explain_gives_every_value_its_lsp_and_its_rule():
    capture = database(
        w.lsp(1, w.hostname("a"), link(TE(5), w.asla("", TE(6)), w.asla("S", TE(7))),
              w.app_srlgs(2, "F", IDS, 9)),
        w.lsp(1, link(w.asla("S", TE(8), w.tlv(33, b"x"))), fragment=1))
    [reading] = capture.json("explain a 0000.0000.0002 --app sr-policy")["links"]
    assert reading["attributes"] == {"te-metric": 7}
    assert [(v.get("value"), v["used"], v["rule"], v["lsp"][-2:]) for v in reading["values"]] == [
        (5, False, "asla-applies", "00"), (6, False, "specific-exists", "00"),
        (7, True, "used", "00"), (8, False, "conflict", "01"), (None, False, "malformed", "01"),
        ([9], False, "other-application", "00")]
    text = capture.run("explain a 0000.0000.0002").prose
    assert "te-metric 8 ASLA sr-policy a.00-01 ignored, RFC 9479 4.2: it conflicts" in text
    assert all(f"for {app} at" in text for app in ("rsvp-te", "sr-policy", "lfa", "flex-algo"))


def test_explain_covers_parallel_links_and_says_when_there_is_none():
    capture = network([(1, 2, 10, TE(1)), (1, 2, 10, TE(2)), (2, 3, 10)])
    links = capture.json("explain r1 r2 --app lfa")["links"]
    assert sorted(x["attributes"]["te-metric"] for x in links) == [1, 2]
    assert "no link" in capture.run("explain r1 r3", status=1).text
    assert capture.json("explain r1 r3", status=1)["links"] == []


def test_explain_across_a_lan():
    capture = database(w.lsp(1, w.hostname("a"), w.neighbor((2, 1), 10, TE(4)),
                             w.neighbor((1, 7), 10, TE(5))),
                       w.lsp(2, w.hostname("b"), w.neighbor((2, 1), 10)),
                       w.lsp((2, 1), w.neighbor(1, 0), w.neighbor(2, 0)))
    for target in ("b", "b.01"):
        [reading] = capture.json("explain --app lfa a", target)["links"]
        assert (reading["to"], reading["attributes"]) == ("0000.0000.0002.01", {"te-metric": 4})


def blockers(capture, step, status):
    answer = capture.json(f"migration --app lfa {step}", status=status)
    assert answer["safe"] == (status == 0) and "what they read" in answer["caveats"][0]
    assert "what they read" in capture.run(f"migration --app lfa {step}", status=status).text
    return [(b["router"][-1], b["reason"]) for b in answer["blockers"]]


def test_migration_names_routers_without_asla_and_values_that_differ():
    capture = database(w.lsp(1, link(TE(5), w.delay(9), w.asla("F", TE(6)))),
                       w.lsp(2, w.neighbor(1, 10, TE(5))))
    assert blockers(capture, "--to advertise-both", 0) == []
    assert blockers(capture, "--to use-asla", 1) == [
        ("1", "te-metric would change from 5 to 6"), ("1", "delay 9 us would vanish"),
        ("2", "it sends no ASLA for lfa yet")]
    assert blockers(capture, "--to asla-only", 1) == [
        ("2", "te-metric 5 would vanish"), ("2", "it sends no ASLA for lfa yet")]
    assert len(blockers(capture, "--stage legacy --to asla-only", 1)) == 4


def test_losing_rsvp_only_bandwidth_is_no_loss_to_others():
    capture = network([(1, 2, 10, TE(5), w.reservable(1e9), w.asla("RF", TE(5)))])
    assert blockers(capture, "--to use-asla", 0) == []
    assert not capture.json("migration --app rsvp-te --to use-asla", status=1)["safe"]
