"""Whom the names in a printout stand for."""

import re

import pytest

from printout import HOSTNAMES, edited, pasted, sample
from wire import system_text


def cisco(*routers):
    """Each router is its label, its hostname and its lines."""
    return pasted("r#show isis database verbose\nIS-IS 1 (Level-2) Link State Database\n" + "".join(
        f"{label}.00-00 0x1 0x1 900 /1200 0/0/0\n  Hostname: {name}\n  IP Address: 192.0.2.{n}\n"
        + "".join(lines) for n, (label, name, *lines) in enumerate(routers, 1)))


def link_to(name, local=None, remote=None):
    ids = f"    Interface IP Address: {local}\n    Neighbor IP Address: {remote}\n"
    return f"  Metric: 10 IS-Extended {name}.00\n" + (ids if local else "")


def costs(printout, root):
    answer = printout.json("show spf --root", root)
    return sorted((answer["names"][row["node"]], row["cost"]) for row in answer["nodes"])


def ids(printout):
    return {row["hostname"]: row["node"] for row in printout.json("show nodes")["nodes"]}


def test_a_made_up_id_depends_on_the_name_alone():
    made_up = ids(pasted(sample("iosxr")))
    assert made_up == ids(pasted(sample("junos"))) == ids(pasted(sample("iosxe")))
    assert ids(cisco(("r0", "r0"), ("r2", "r2")))["r2"] == made_up["r2"] != made_up["r1"]
    assert all(node.startswith("fe") for node in made_up.values())


def test_the_table_of_hostnames_gives_the_real_ids():
    assert ids(pasted(sample("junos") + HOSTNAMES))["r2"] == "0000.0000.0002.00"


@pytest.mark.parametrize("name", ["pe.21", "221", "a.00", "1.2.3.4", "H", "Metric", "x.00-00", "é"])
def test_hostnames_of_any_form(name):
    printout = cisco(("a", "a", link_to(name)), (name, name, link_to("a")))
    assert costs(printout, "a") == sorted([("a", 0), (name, 10)])


def test_a_neighbor_without_an_lsp_is_shown_by_name_and_is_missing():
    printout = cisco(("a", "a", link_to("far-away")))
    answer = printout.json("show ted")
    assert answer["names"][answer["links"][0]["to"]] == "far-away"
    assert answer["missing"] == [answer["links"][0]["to"] + "-00"]
    assert "far-away" in printout.run("show ted").text


def test_names_that_were_cut_alike_are_told_apart_by_address():
    printout = cisco(
        ("hub", "hub", link_to("long-name-of-r", "10.0.1.1", "10.0.1.2")),
        ("long-name-of-r", "long-name-of-r1"),
        ("long-name-of-r", "long-name-of-r2", link_to("hub", "10.0.1.2", "10.0.1.1")))
    assert costs(printout, "hub") == [("hub", 0), ("long-name-of-r2", 10)]


def test_a_name_of_two_routers_is_unread_where_no_address_decides():
    printout = cisco(("hub", "hub", link_to("twin")), *[("twin", "twin", link_to("hub"))] * 2)
    answer = printout.run("show nodes --json")
    assert len({row["node"] for row in answer.json["nodes"]}) == 3 and answer.json["unread"] == 1
    assert "input:6: several routers have this name" in answer.errors
    assert costs(printout, "hub") == [("hub", 0)]


def test_a_tie_between_definitions_that_system_ids_would_decide_is_told():
    definition = ("  Router Cap: 192.0.2.2 D:0 S:0\n    Flex-Algo Definition:\n"
                  "      Algorithm: 128 Metric-Type: 0 Alg-type: 0 Priority: 200\n")
    text = sample("iosxr").replace("  Hostname:       r2\n", "  Hostname: r2\n" + definition)
    assert "algorithm 128 differ at equal priority" in pasted(text).run("show flex-algo").errors
    assert pasted(HOSTNAMES + text).run("show flex-algo").errors == ""
    assert pasted(text.replace("200\n", "201\n", 1)).run("show flex-algo").errors == ""


def test_a_purge():
    printout = edited("frr", "0x4321     900", "0x4321    (42)")
    assert [row["lifetime"] for row in printout.json("show database")["lsps"]] == [1100, 0]


def frr(neighbors):
    """Without TE, so that only the order of the LSPs ties a hostname to a system ID."""
    return "Area 1:\nIS-IS Level-2 link-state database:\n" + "".join(
        f"router-in-ring.00-00 60 0x1 0x1 900 0/0/0\n  Hostname: router-in-ring-{n}\n"
        + "".join(f"  Extended Reachability: {system_text(7 * far)}.00 (Metric: 1)\n"
                  for far in listed)
        for n, listed in sorted(neighbors.items()))


RING = {n: [n % 8 + 1, (n - 2) % 8 + 1] for n in range(1, 9)}


def real_ids(printout):
    return {int(name.split("-")[-1]): node[:-3] for name, node in ids(printout).items()
            if not node.startswith("fe")}


@pytest.mark.parametrize("neighbors, known", [
    (RING, range(1, 9)),
    ({n: listed for n, listed in RING.items() if n != 3}, [1, 2, 4, 5, 6, 7, 8]),
    ({n: [far for far in listed if far != 3] for n, listed in RING.items()},
     [1, 2, 4, 5, 6, 7, 8])],
    ids=["whole", "one-missing", "one-stale"])
def test_frrs_system_ids_follow_from_the_order(neighbors, known):
    assert real_ids(pasted(frr(neighbors))) == {n: system_text(7 * n) for n in known}


@pytest.mark.parametrize("neighbors", [{1: [2]}, {n: RING[n] for n in (1, 2, 5, 6)}])
def test_frrs_system_ids_are_not_guessed(neighbors):
    printout = pasted(frr(neighbors))
    assert real_ids(printout) == {}
    assert "paste `show isis hostname`" in printout.run("show nodes").errors


@pytest.mark.parametrize("printout, name, number", [
    (pasted(sample("eos")), "RED", 2),
    (edited("junos", re.search("Administrative groups:.*", sample("junos"))[0],
            "Administrative groups: 0x4 gold"), "gold", 2)], ids=["eos", "junos"])
def test_an_admin_group_goes_by_its_printed_name(printout, name, number):
    def path(group):
        return printout.json("path r1 r2 --app rsvp-te --include-all", group)
    assert path(name) == path(number)


def test_a_name_that_does_not_tell_its_admin_group_is_refused():
    for printout in (edited("eos", "BLUE(40)", "RED(40)"),
                     edited("junos", re.search("Administrative groups:.*", sample("junos"))[0],
                            "Administrative groups: 0x84 RED GOLD")):
        assert "RED" in printout.run("path r1 r2 --app rsvp-te --exclude-any RED", status=2).errors
