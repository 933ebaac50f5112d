"""check and explain."""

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


def test_check_says_what_a_router_without_parts_would_miss():
    def to(far, *values):
        return w.neighbor(far, 10, w.addresses(f"10.0.{far}.1", f"10.0.{far}.2"), *values)

    capture = database(
        w.lsp(1, w.hostname("one"), CAPABLE,
              to(2, w.asla("S", TE(7))), to(2, w.asla("F", w.delay(9))),
              to(3, w.asla("S", TE(7))), to(3, w.asla("S", w.admin_groups(4)))),
        w.lsp(2, w.hostname("two")), w.lsp(3, CAPABLE))
    findings = capture.json("check", status=1)["findings"]
    first, second = sorted(findings, key=lambda f: f["link"]["to"])
    assert (first["node"], first["sender"]) == (w.node_text(2), w.node_text(1))
    assert (first["link"]["from"], first["link"]["to"]) == (w.node_text(1), w.node_text(2))
    assert "one sends its link 10.0.2.1 to two" in first["message"]
    assert "first part alone it misses delay 9 us for lfa." in first["message"]
    assert first["message"].endswith("last it misses te-metric 7 for sr-policy")
    assert "misses admin-groups 4 for sr-policy." in second["message"]


def test_parts_of_an_inter_as_link_or_a_member_name_it():
    for part, name in ((lambda v: w.inter_as(64500, "192.0.2.9", 5, v), "its link to AS 64500"),
                       (lambda v: w.bundle(2, [7], v), "member 7 of its link to two")):
        capture = database(w.lsp(1, CAPABLE, part(TE(1)), part(w.delay(9))),
                           w.lsp(2, w.hostname("two")))
        [finding] = capture.json("check", status=1)["findings"]
        assert f"sends {name} in a multi-part TLV" in finding["message"]


def test_a_repeated_prefix_is_not_called_multi_part():
    capture = database(w.lsp(1, w.prefix("10.1.0.0/16", 100), w.prefix("10.1.0.0/16", 0),
                             w.prefix("10.2.0.0/16", 5) * 2))
    [finding] = capture.json("check", status=1)["findings"]
    assert "100 and again with 0; routers may disagree" in finding["message"]
    assert "part" not in finding["message"]


@pytest.mark.parametrize("srlgs, words", [
    (w.legacy_srlgs(2, "10.0.0.1", "10.0.0.9", 7),
     "it has remote-ipv4 10.0.0.9, where the closest link has remote-ipv4 10.0.0.2"),
    (w.app_srlgs(2, "F", w.link_ids(4, 5), 7),
     "it has link IDs 4/5, where the closest link has local"),
    (w.app_srlgs(3, "F", IDS, 7), "remote-ipv4 10.0.0.2, and no link leads there")])
def test_srlgs_without_a_link_show_what_differs(srlgs, words):
    others = [w.neighbor(2, 10, w.addresses(f"10.1.{i}.1", f"10.1.{i}.2")) for i in range(9)]
    assert words in database(w.lsp(1, *others, link(), srlgs)).run("check", status=1).prose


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
