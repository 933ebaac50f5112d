"""FRR 10 as the judge of labels, locators and repairs, in one network with aslad.

aslactl computes for each FRR root with the code that the daemon installs from.
ASLAD_FRR_SEEDS is the number of random networks; the default is 1.
"""

import os
import random
import re

import pytest

from lab import wait_for

SEEDS = range(1, int(os.environ.get("ASLAD_FRR_SEEDS", 1)) + 1)
NULLS = {"implicit-null": [], "IPv4 Explicit Null": [0], "null": [0]}
FRR = ("f", "g")


def random_lab(seed, fast_reroute):
    """A ring and two chords. Few costs tie, since of equal repairs each may choose its own."""
    chance = random.Random(seed)
    names = [*FRR, "a", "b", "c", "d", "e"]
    routers = [f'{{ name = "{name}"; kind = "frr"; }}' for name in FRR]
    for number, name in enumerate(names[len(FRR):], len(FRR) + 1):
        first = chance.choice([16000, 20000, 30000])
        last_hop = chance.choice(["pop", "keep", "explicit-null"])
        sids = ", ".join(f'{{ prefix = "10.0.0.{number}/32"; index = {base + number}; '
                         f'algorithm = {algorithm}; last-hop = "{last_hop}"; }}'
                         for algorithm, base in ((0, 0), (128, 1000), (129, 2000)))
        routers.append(f"""{{ name = "{name}"; data-planes = "srv6";
            segment-routing = {{ srgb = [{first}, {first + 7999}]; sids = ({sids}); }};
            flex-algo = {{ definitions = ({{ algorithm = 128; exclude-any = [1]; }},
                                          {{ algorithm = 129; include-any = [0, 1]; }}); }}; }}""")
    ring = chance.sample(names, len(names))
    pairs = [*zip(ring, ring[1:] + ring[:1]), (ring[0], ring[3]), (ring[1], ring[5])]
    links = [f'{{ ends = ["{a}", "{b}"]; metric = {chance.randint(1, 1000)}; te = {{ '
             f'admin-groups = [{chance.choice([0, 0, 0, 1, 2])}]; }}; }}' for a, b in pairs]
    return f"""
        defaults = {{ level = "1"; data-planes = ["mpls", "srv6"]; fast-reroute = "{fast_reroute}";
                      segment-routing = {{ install = false; }}; }};
        link-defaults = {{ te = {{ applications = ["flex-algo"]; }}; }};
        routers = ({", ".join(routers)}); links = ({", ".join(links)});"""


def frr_table(net, root, words):
    """From each remote prefix to the columns that follow each next hop, by interface."""
    rows, prefix = {}, None
    for line in net.vtysh(root, f"show isis route {words}").splitlines():
        cells = re.split(r"\s\s+", line.strip())
        if len(cells) > 2 and re.fullmatch(r"[\w.:]+/\d+", cells[0]):
            prefix, cells = cells[0], cells[2:]
        is_of_other_algorithm = "algorithm" not in words and cells[-1] in ("128", "129")
        if re.fullmatch(r"eth\d+", cells[0]) and not is_of_other_algorithm:
            rows.setdefault(prefix, {})[cells[0]] = cells[2:]
    return rows


def neighbors_by_interface(net, root):
    systems = {row["name"]: row["system-id"] + ".00" for row in net.status()["routers"]}
    return {near["interface"]: systems[far["router"]] for link in net.status()["links"]
            for near, far in (link["ends"], link["ends"][::-1]) if near["router"] == root}


def routes(net, root, *options):
    shown = net.ctl("a", "show", "routes", "--root", root, *options)["routes"]
    return {route["prefix"]: route for route in shown if route["next-hops"]}


def stack(text):
    labels = [] if text == "-" else text.split("/")
    return [number for label in labels for number in NULLS.get(label) or
            ([] if label in NULLS else [int(label)])]


def assert_equal_labels(net, root, algorithm):
    neighbors = neighbors_by_interface(net, root)
    words = f"prefix-sid algorithm {algorithm}" if algorithm else "prefix-sid"
    theirs = {prefix: {neighbors[name]: stack(re.sub(r"^Swap\(\d+, |^Pop.*|\)$", "", cells[1])
                                              or "-") for name, cells in hops.items()}
              for prefix, hops in frr_table(net, root, words).items()
              if all(cells[0] != "-" and len(cells) > 1 for cells in hops.values())}
    ours = {prefix: {hop["node"]: hop["labels"] for hop in route["next-hops"]}
            for prefix, route in routes(net, root, "--algorithm", algorithm).items()
            if route["data-plane"] == "mpls"}
    assert ours == theirs and (ours or algorithm)


def assert_equal_locators(net, root):
    neighbors = neighbors_by_interface(net, root)
    theirs = {prefix: {neighbors[name] for name in hops}
              for prefix, hops in frr_table(net, root, "").items() if prefix.startswith("fc00:0:")
              and prefix.endswith("/48")}
    assert len(theirs) == 6 and theirs == {
        prefix: {hop["node"] for hop in route["next-hops"]}
        for prefix, route in routes(net, root, "--algorithm", 0).items()
        if route["data-plane"] == "srv6"}


def loopbacks(table):
    return {prefix: row for prefix, row in table.items() if prefix.startswith("10.0.0.")}


def returns_to_root(net, root, neighbor, prefix):
    own = f"10.0.0.{FRR.index(root) + 1}/32"
    metric = {(router, row["prefix"]): row["metric"] for router in (root, neighbor)
              for row in net.ctl("a", "show", "routes", "--root", router)["routes"]}
    return metric[neighbor, prefix] >= \
        metric[neighbor, own] - metric[root, own] + metric[root, prefix]


def assert_no_longer_repairs(net, root):
    """FRR protects only links here. Some of its repairs are one label that would loop."""
    neighbors = neighbors_by_interface(net, root)
    theirs = loopbacks(frr_table(net, root, "backup"))
    for prefix, route in loopbacks(routes(net, root, "--algorithm", 0)).items():
        if len(route["next-hops"]) > 1:
            continue
        assert "link" in route["protected"], prefix
        length = min(len(backup["labels"]) for backup in route["backups"])
        for name, cells in theirs[prefix].items():
            labels = stack(cells[-1])
            assert length <= len(labels) + ("node" in route["protected"]) or (
                len(labels) == 1 and returns_to_root(net, root, neighbors[name], prefix)), prefix


def assert_equal_coverage(net, root):
    ours = {prefix for prefix, route in loopbacks(routes(net, root)).items()
            if len(route["next-hops"]) == 1 and
            any("labels" not in hop and "segments" not in hop for hop in route["backups"])}
    assert ours == set(loopbacks(frr_table(net, root, "backup")))


@pytest.mark.parametrize("seed", SEEDS)
def test_labels_and_locators_are_equal_and_repairs_no_longer(lab, frr_10, seed):
    net = lab(random_lab(seed, "ti-lfa"))
    for root in FRR:
        for algorithm in (0, 128, 129):
            wait_for(lambda: assert_equal_labels(net, root, algorithm) or True, "equal labels")
        wait_for(lambda: assert_equal_locators(net, root) or True, "equal locators")
        wait_for(lambda: assert_no_longer_repairs(net, root) or True, "short repairs")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_same_routes_have_a_plain_alternate(lab, frr_10, seed):
    net = lab(random_lab(seed, "lfa"))
    for root in FRR:
        wait_for(lambda: assert_equal_coverage(net, root) or True, "equal coverage")
