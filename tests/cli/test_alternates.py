"""The alternates of `show routes` against RFC 5286 3, worked out from all distances."""

import itertools
import math
import random
from collections import defaultdict

import pytest

import wire as w
from ctl import aslactl

ROUTERS = range(1, 9)
ROOT = 1


def random_network(chance):
    """Arcs as {(from, to): (metric, SRLGs)}. Small metrics make many ties."""
    def arc():
        return chance.randint(1, 4), set(chance.sample(range(1, 7), chance.choice((0, 0, 1))))

    arcs = {}
    for a, b in chance.sample(list(itertools.combinations(ROUTERS, 2)), chance.randint(2, 9)):
        arcs[a, b], arcs[b, a] = arc(), arc()
    for number in range(1, chance.randint(2, 4)):
        for member in {ROOT, *chance.sample(ROUTERS, chance.randint(2, 6))}:
            arcs[member, (ROOT, number)] = arc()
            arcs[(ROOT, number), member] = chance.choice((0, 0, 0, 1)), set()
    return arcs


def capture(arcs):
    tlvs = defaultdict(list, {n: [w.prefix(f"192.0.2.{n}/32")] for n in ROUTERS})
    for number, ((a, b), (metric, srlgs)) in enumerate(arcs.items()):
        ids = w.link_ids(1 + number) if a in ROUTERS else b""
        tlvs[a].append(w.neighbor(b, metric, ids))
        if srlgs:
            tlvs[a].append(w.app_srlgs(b, "F", ids, *srlgs))
    return w.capture(*(w.lsp(node, *parts) for node, parts in tlvs.items()))


def distances(arcs):
    nodes = {a for a, _ in arcs} | set(ROUTERS)
    cost = {(a, b): 0 if a == b else arcs.get((a, b), [math.inf])[0] for a in nodes for b in nodes}
    for via, a, b in itertools.product(nodes, repeat=3):
        cost[a, b] = min(cost[a, b], cost[a, via] + cost[via, b])
    return cost


def protection(arcs, cost, target, primary, alternate):
    """A hop is the node next to the root, and the router that it leads to."""
    def avoids(waypoint):
        return cost[start, target] < cost[start, waypoint] + cost[waypoint, target]

    start = alternate[1]
    if not avoids(ROOT):
        return set()
    found = {"node"} if avoids(primary[1]) else set()
    if primary[0] != primary[1] and (primary[0] == alternate[0] or not avoids(primary[0])):
        return found
    risks = arcs[ROOT, alternate[0]][1].union(*(
        srlgs for (a, b), (metric, srlgs) in arcs.items()
        if cost[start, a] + metric + cost[b, target] == cost[start, target]))
    return found | ({"link"} if risks & arcs[ROOT, primary[0]][1] else {"link", "srlg"})


def expected_backups(arcs):
    cost = distances(arcs)
    hops = {(b, b): arcs[a, b][0] for a, b in arcs if a == ROOT and b in ROUTERS}
    hops |= {(a, b): arcs[ROOT, a][0] + arcs[a, b][0] for a, b in arcs
             if a not in ROUTERS and b != ROOT}
    for target in ROUTERS[1:]:
        primaries = [hop for hop, metric in hops.items()
                     if metric + cost[hop[1], target] == cost[ROOT, target] < math.inf]
        for hop in hops.keys() - primaries:
            found = set().union(*(protection(arcs, cost, target, each, hop) for each in primaries))
            if found:
                yield (f"192.0.2.{target}/32", *map(w.node_text, hop)), found


@pytest.mark.parametrize("first", [0, 100])
def test_backups_meet_the_inequalities_and_none_is_missed(tmp_path, first):
    kinds = set()
    for seed in range(first, first + 100):
        arcs = random_network(random.Random(seed))
        (tmp_path / "lsps.pcap").write_bytes(capture(arcs))
        routes = aslactl("--file", tmp_path / "lsps.pcap", "--json", "show", "routes", "--root",
                         w.system_text(ROOT)).json["routes"]
        shown = {(route["prefix"], hop.get("lan", hop["node"]), hop["node"]): set(hop["protects"])
                 for route in routes for hop in route["backups"]}
        assert shown == dict(expected_backups(arcs)), f"seed {seed}"
        kinds |= set(map(frozenset, shown.values()))
    assert len(kinds) == 5
