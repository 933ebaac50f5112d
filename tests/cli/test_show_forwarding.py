"""Routes by algorithm, labels and SIDs, for any root of a capture."""

import wire as w
from ctl import network

EXCLUDED = w.asla("X", w.admin_groups(1))


def speaks_labels(number):
    """Labels from 1000 times its number on. Its SIDs are n, and 100 + n in algorithm 128."""
    block = w.tlv(2, b"\xc0", w.number(200, 3), w.tlv(1, w.number(1000 * number, 3)))
    sids = (w.tlv(3, bytes([0x40, algorithm]), w.number(base + number, 4))
            for algorithm, base in ((0, 0), (128, 100)))
    return (w.capability(block, w.tlv(19, bytes([0, 128])),
                         w.flex_definition(128, w.tlv(1, w.number(2, 4))))
            + w.tlv(135, w.number(0, 4), b"\x60", w.address(f"10.9.9.{number}"), w.counted(*sids)))


def has_locator(number):
    return w.tlv(27, bytes(2), w.number(0, 4), bytes([0, 0, 48]),
                 w.address(f"fc00:0:{number}::")[:6], w.counted())


TRIANGLE = [(1, 2, 10), (2, 3, 10), (1, 3, 10, EXCLUDED)]
LABELLED = network(TRIANGLE, {number: speaks_labels(number) for number in (1, 2, 3)})


def ways(row):
    return [(hop["node"], hop.get("labels")) for hop in row["next-hops"]]


def test_each_algorithm_has_its_labels_from_the_next_hops_block():
    labels = {row["label"]: row for row in LABELLED.json("show labels --root r1")["labels"]}
    assert set(labels) == {1001, 1002, 1003, 1101, 1102, 1103}
    assert ways(labels[1003]) == [(w.node_text(3), [])]
    assert ways(labels[1103]) == [(w.node_text(2), [2103])]
    assert labels[1103]["backups"] == []  # the only other way is not in the algorithm
    route, = LABELLED.json("show routes 10.9.9.3 --root r1 --algorithm 128")["routes"]
    assert (route["data-plane"], route["metric"], ways(route)) == ("mpls", 20, ways(labels[1103]))


def test_the_sids_of_one_router():
    rows = LABELLED.json("show sids r2")["sids"]
    assert [(row["algorithm"], row["index"]) for row in rows] == [(0, 2), (128, 102)]


def test_a_locator_that_is_no_prefix_has_a_route():
    capture = network(TRIANGLE, {number: has_locator(number) + w.tlv(129, b"\xcc\x8e")
                                 for number in (1, 2, 3)})
    route, = capture.json("show routes fc00:0:3::1 --root r1")["routes"]
    assert (route["prefix"], route["data-plane"], route["metric"]) == ("fc00:0:3::/48", "srv6", 10)


def test_a_level_selects():
    assert len(LABELLED.json("show routes --root r1 --level 2")["routes"]) == 6
