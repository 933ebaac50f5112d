"""show nodes, and the names in JSON answers."""

import re

import pytest

import wire
from ctl import database, network
from wire import asla, node_text, te_metric

TRIANGLE = network([(1, 2, 10, te_metric(5)), (2, 3, 10, te_metric(5), asla("S", te_metric(6))),
                    (1, 3, 50, asla("S", te_metric(1)), asla("S", te_metric(2)))])


@pytest.mark.parametrize("command, status", [
    ("show database", 0), ("show database --detail", 0), ("show ted", 0), ("show spf --root r1", 0),
    ("show routes --root r1", 0), ("show flex-algo", 0), ("path r1 r2 --app lfa", 0),
    ("explain r1 r2", 0), ("check", 1), ("migration --app lfa --to asla-only", 1),
])
def test_an_answer_names_the_nodes_that_it_mentions_and_no_others(command, status):
    answer = TRIANGLE.json(command, status=status)
    names = answer.pop("names")
    mentioned = {int(number) for number in re.findall(r"'0000\.0000\.(\d{4})", str(answer))}
    assert names == {node_text(n): f"r{n}" for n in mentioned}


def test_names_cover_lans_stay_text_and_leave_out_the_nameless():
    lan = (1, 2)
    capture = database(wire.lsp(1, wire.hostname(b'a"\x1b\xff'), wire.neighbor(lan, 10)),
                       wire.lsp(lan, wire.neighbor(1, 0), wire.neighbor(2, 0)),
                       wire.lsp(2, wire.neighbor(lan, 10)))
    assert capture.json("show ted")["names"] == {node_text(1): r'a"\x1b\xff',
                                                 node_text(lan): r'a"\x1b\xff.02'}


def test_names_cover_the_ends_of_a_link_that_is_one_string():
    lan = (1, 2)
    capture = database(wire.lsp(1, wire.hostname("a"), wire.neighbor(lan, 10)),
                       wire.lsp(lan, wire.neighbor(1, 0), wire.neighbor(2, 0)),
                       wire.lsp(2, wire.neighbor(lan, 10)))
    assert capture.json("impact --root a")["names"][node_text(lan)] == "a.02"


IDS = wire.addresses("10.0.0.1", "10.0.0.2")


@pytest.mark.parametrize("tlvs, forms", [
    ([wire.neighbor(2, 10)], "none none none none"),
    ([wire.neighbor(2, 10, te_metric(5)), wire.neighbor(3, 10)], "legacy legacy legacy none"),
    ([wire.neighbor(2, 10, asla("SX", te_metric(5)))], "none asla none asla"),
    ([wire.neighbor(2, 10, asla("", te_metric(5)))], "asla asla asla asla"),
    ([wire.neighbor(2, 10, te_metric(5), asla("SX", te_metric(5)))], "legacy both legacy asla"),
    ([wire.neighbor(2, 10, te_metric(5), asla("FX", flag=True))],
     "legacy legacy legacy-flag legacy-flag"),
    ([wire.neighbor(2, 10, te_metric(5)), wire.neighbor(3, 10, asla("S", te_metric(5)))],
     "legacy mixed legacy none"),
    ([wire.neighbor(2, 10, wire.reservable(1e9))], "legacy none none none"),
    ([wire.neighbor(2, 10, IDS), wire.app_srlgs(2, "F", IDS, 7)], "none none asla none"),
    ([wire.neighbor(2, 10, IDS, asla("F", flag=True)), wire.app_srlgs(2, "F", IDS, 7)],
     "none none mixed none"),
])
def test_the_forms_that_a_router_sends(tlvs, forms):
    [row] = database(wire.lsp(1, *tlvs)).json("show nodes")["nodes"]
    assert row["sends"] == dict(zip(["rsvp-te", "sr-policy", "lfa", "flex-algo"], forms.split()))


ROUTERS = database(
    wire.lsp(1, wire.hostname("a"), wire.tlv(134, wire.address("192.0.2.9")),
             wire.capability(wire.tlv(19, b"\0\x80"), wire.tlv(30)),
             wire.neighbor(2, 10, asla("", te_metric(1), user=[3])), flags=0x07),
    wire.lsp(1, wire.capability(), level=1), wire.lsp((1, 1)), wire.lsp(2), wire.lsp(3, fragment=1))


def test_a_row_for_each_live_router_and_level():
    lower, upper, bare = ROUTERS.json("show nodes")["nodes"]
    assert upper == {
        "node": node_text(1), "hostname": "a", "level": 2, "router-id": "192.0.2.9",
        "overload": True, "algorithms": [0, 128], "multi-part": True,
        "sends": {"rsvp-te": "none", "sr-policy": "none", "lfa": "none", "flex-algo": "none",
                  "user-3": "asla"}}
    assert (lower["level"], lower["router-id"], lower["overload"]) == (1, "192.0.2.1", False)
    assert [bare[key] for key in ("hostname", "router-id", "algorithms", "multi-part")] == [
        None, None, [], False]
    assert "2 192.0.2.9 overload multi-part 0,128 user-3 asla" in ROUTERS.run("show nodes").prose


def test_one_router_is_chosen_by_any_of_its_names():
    for name in "a", "A", "0000.0000.0001", "192.0.2.9":
        assert [row["level"] for row in ROUTERS.json("show nodes", name)["nodes"]] == [1, 2]
    for name in "b", "0000.0000.0003", "0000.0000.0002 --level 1":
        assert ROUTERS.json(f"show nodes {name}", status=1)["nodes"] == []
