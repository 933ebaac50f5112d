"""show database and show ted."""

import pytest

import wire as w
from ctl import Capture, database, network

IDS = w.addresses("10.0.0.1", "10.0.0.2")


def decoded(*tlvs):
    return database(w.lsp(1, *tlvs)).json("show database --detail")["lsps"][0]["tlvs"]


def test_a_link_has_the_documented_keys():
    values = w.asla("S", w.te_metric(20), w.admin_groups(0, 40), w.max_bandwidth(100e9),
                    w.delay(1500, anomalous=True))
    ids = IDS + w.addresses("2001:db8::1", "2001:db8::2") + w.link_ids(3, 4)
    capture = database(w.lsp(1, w.neighbor(2, 10, ids, values), w.app_srlgs(2, "S", IDS, 9, 7, 9)))
    answer = capture.run("show ted --app sr-policy --json")
    assert '"max-bandwidth": 100000000000,' in answer.text
    assert answer.json["application"] == "sr-policy" and answer.json["links"] == [{
        "level": 2, "topology": 0, "from": "0000.0000.0001.00", "to": "0000.0000.0002.00",
        "metric": 10, "local-ipv4": "10.0.0.1", "remote-ipv4": "10.0.0.2",
        "local-ipv6": "2001:db8::1", "remote-ipv6": "2001:db8::2", "local-id": 3, "remote-id": 4,
        "source": "asla", "srlgs": [7, 9], "srlg-source": "asla", "anomalous": ["delay"],
        "attributes": {"admin-groups": [0, 40], "max-bandwidth": 100e9, "te-metric": 20,
                       "delay": 1500}}]
    assert ("admin-groups 0,40 max-bandwidth 100 Gb/s te-metric 20 delay 1.5 ms (anomalous) "
            "srlgs 7,9") in capture.run("show ted --app sr-policy").prose


def test_links_of_every_kind():
    values = w.asla("F", w.te_metric(5))
    # To a neighbour of TLV 22, TLV 23 would only add attributes (RFC 5311 6.4).
    capture = database(w.lsp(1, w.neighbor(3, 1, values, code=23), w.neighbor(2, 2, values),
                             w.neighbor(3, 3, values, code=23, topology=2),
                             w.neighbor(2, 4, values, topology=2), w.bundle(2, [8, 9], values),
                             w.inter_as(64500, "198.51.100.1", 6, values)))
    links = capture.json("show ted --app lfa")["links"]
    assert all(link["attributes"] == {"te-metric": 5} for link in links)
    assert [(link.get("kind"), link["topology"], link.get("member")) for link in links] == [
        (None, 0, None), (None, 2, None), ("neighbor-attributes", 0, None),
        ("neighbor-attributes", 2, None), ("inter-as", 0, None),
        ("bundle-member", 0, links[5]["member"]), ("bundle-member", 0, 17 - links[5]["member"])]
    assert (links[4]["remote-as"], links[4]["remote-asbr"]) == (64500, "198.51.100.1")
    assert "to" not in links[4]
    assert [x["metric"] for x in capture.json("show ted --app lfa --topology 2")["links"]] == [4, 3]
    assert "AS 64500" in capture.run("show ted --app lfa").text
    assert '"AS 64500"' in capture.run("export --format dot --app lfa").text


def test_without_an_application_all_in_use_are_listed():
    capture = network([(1, 2, 10, w.asla("", w.te_metric(3), user=[9]))])
    apps = ["rsvp-te", "sr-policy", "lfa", "flex-algo", "user-9"]
    assert [link["application"] for link in capture.json("show ted")["links"]][::2] == apps
    assert all(f"as {app} sees" in capture.run("show ted").text for app in apps)


def test_order_is_by_id_and_long_tables_stay_aligned():
    count = 5000
    capture = database(*(w.lsp(n, w.neighbor(n + 1, n), level=1 + n % 2)
                         for n in range(count, 0, -1)))
    links = capture.json("show ted --app lfa")["links"]
    assert [x["metric"] for x in links] == [*range(2, count + 1, 2), *range(1, count, 2)]
    rows = capture.run("show ted --app lfa").text.splitlines()[3:]
    assert len(rows) == count and len({row.index("none") for row in rows}) == 1
    assert len(capture.json("show database --level 1")["lsps"]) == count // 2


def test_detail_decodes_at_every_depth():
    bad_metric = w.tlv(18, b"\1\2")
    values = w.asla("RX", bad_metric, w.delay(7), user=[8], flag=True)
    [tlv] = decoded(w.neighbor(2, 10, w.tlv(200, b"\xab"), values))
    unknown, asla = tlv["entries"][0]["sub-tlvs"]
    assert unknown == {"type": 200, "name": "unknown", "hex": "ab"}
    assert asla["applications"] == ["rsvp-te", "flex-algo", "user-8"] and asla["legacy-flag"]
    assert asla["sub-tlvs"] == [
        {"type": 18, "name": "te-metric", "malformed": True, "hex": "0102"},
        {"type": 33, "name": "delay", "value": 7, "text": "7 us"}]


@pytest.mark.parametrize("tlv, text", [
    (w.area(), "areas (1): 49.0001"),
    (w.tlv(2, b"\0\x0a\x80\x80\x80", w.node_id(2)), "neighbor 0000.0000.0002; metric 10"),
    (w.tlv(10, b"\x03\0\x07", b"\xaa" * 20), "hmac-sha; key-id 7; digest aaaaaaaa"),
    (w.tlv(13, b"\1", w.number(5, 6)), "purge-origin (13): router 0000.0000.0005"),
    (w.tlv(14, w.number(1492, 2)), "lsp-buffer-size (14): 1492"),
    (w.tlv(129, b"\xcc\x8e\x81"), "ipv4, ipv6, 0x81"),
    (w.tlv(134, b"\1\2\3"), "router-id (134): MALFORMED; hex 010203"),
    (w.tlv(229, b"\x80\x02"), "topology 2; overload"),
    (w.tlv(250, b"\1\2\3\4\5"), "unknown (250): hex 01020304 05"),
    (b"\x16\x40abc", "neighbors (22): MALFORMED; overruns"),
    (w.prefix("2001:db8::/32", 4), "prefix 2001:db8::/32; metric 4"),
    (w.neighbor(2, 1, w.asla("")), "asla (16): any-application"),
    (w.bundle(2, [8], w.max_bandwidth(1e9)), "member 8 max-bandwidth (9): 1 Gb/s"),
    (w.inter_as(64500, "198.51.100.1", 6), "remote-as (24): 64500 remote-asbr (25): 198.51.100.1"),
    (w.legacy_srlgs(2, "10.0.0.1", "10.0.0.2", 7, 8), "remote-ipv4 10.0.0.2; srlgs 7,8"),
    (w.app_srlgs(2, "SF", b"", 7), "sr-policy, lfa; mask-lengths 1,0; srlgs 7; ignored for lack"),
    (w.capability(w.tlv(30)), "multi-part-support (30)"),
    (w.capability(w.flex_definition(128, w.tlv(4, b"\x80"), w.tlv(5, w.words([9])),
                                    w.tlv(6, w.rate(1e9)), w.tlv(7, w.number(2000, 3)))),
     "prefix-metric exclude-srlg (5): 9 min-bandwidth (6): 1 Gb/s max-delay (7): 2 ms"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_detail_as_text(tlv, text):
    assert text in database(w.lsp(1, tlv)).run("show database --detail").prose


@pytest.mark.parametrize("before", [b"", b"\xfa\xff"], ids=["whole", "inside an overrun"])
def test_a_password_is_never_shown(before):
    capture = database(w.lsp(1, before, w.tlv(10, b"\1sesame")))
    for form in ("", "--json"):
        text = capture.run(f"show database --detail {form}").text.replace(" ", "")
        assert "sesame" not in text and b"sesame".hex() not in text


def test_a_password_is_not_exported():
    exported = database(w.lsp(1, w.tlv(10, b"\1sesame"))).run("export --format pcap").octets
    assert b"sesame" not in exported
    assert "clear-text" in Capture(exported).run("show database --detail").text
