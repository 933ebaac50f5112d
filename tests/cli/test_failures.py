"""--fail-link, --fail-node, --fail-srlg and impact."""

import heapq
import random

import pytest

import wire as w
from ctl import database, network

N = w.node_text
RING = network([(1, 2, 10), (2, 3, 10), (3, 4, 10), (4, 1, 40), (3, 5, 10)])


def costs(capture, options):
    return {row["node"]: row["cost"] for row in capture.json(f"show spf {options}")["nodes"]}


def router(n, *tlvs, **options):
    return w.lsp(n, w.area(), w.hostname(f"r{n}"), *tlvs, **options)


def test_a_tree_goes_round_a_failed_link():
    wanted = {N(1): 0, N(2): 60, N(3): 50, N(4): 40, N(5): 60}
    assert costs(RING, "--root r1 --fail-link r1,r2") == wanted
    assert costs(RING, "--root r1 --fail-link r2,r1 --app lfa") == wanted
    assert costs(RING, "--root r2 --fail-link r1,r2")[N(1)] == 60


@pytest.mark.parametrize("command", ["show spf --root r1", "show routes --root r1", "path r1 r2"])
def test_the_unreachable_are_named(command):
    answer = RING.json(command, "--fail-node", "r3")
    assert answer["unreachable"] == [N(5)] and answer["failed"] == {"nodes": [N(3)], "links": []}
    prose = RING.run(command, "--fail-node", "r3").prose
    assert "Failed nodes: r3" in prose and "Unreachable after the failure: r5" in prose


def test_failures_add_up():
    answer = RING.json("path r1 r3 --fail-link r1,r2 --fail-link r3,r4", status=1)
    assert answer["cut-by"] == ["failure"] and answer["unreachable"] == [N(2), N(3), N(5)]
    rows = RING.json("impact --root r1 --fail-link r1,r2 --fail-node r5")["failures"]
    assert [(row["kind"], row["unreachable"], row["costlier"]) for row in rows] == [
        ("given", [], [N(2), N(3), N(4)])]


@pytest.mark.parametrize("options, cause", [
    ("--fail-link r1", "takes A,B"),
    ("--fail-link r1,", "takes A,B"),
    ("--fail-link r1,r3", "no link between r1 and r3"),
    ("--fail-link r1,r2,10.9.9.9", "with 10.9.9.9"),
    ("--fail-link r1,r22", 'did you mean "r2"'),
    ("--fail-node r1", "cannot both fail and be the root"),
    ("--fail-srlg 7", "no link is in SRLG 7"),
    ("--fail-srlg red", "takes a number"),
])
def test_a_failure_of_nothing_is_refused(options, cause):
    assert cause in RING.run(f"show spf --root r1 {options}", status=2).errors


@pytest.mark.parametrize("address", ["10.0.0.1", "10.0.0.2"])
def test_one_of_parallel_links(address):
    pair = network([(1, 2, 10), (1, 2, 20)])
    for root, far in ((1, 2), (2, 1)):
        assert costs(pair, f"--root r{root} --fail-link r1,r2,{address}")[N(far)] == 20
    assert costs(pair, "--root r1 --fail-link r1,r2") == {N(1): 0}


@pytest.mark.parametrize("identifiers, label", [
    (lambda n, i: w.link_ids(10 * n + i, 10 * (3 - n) + i), "id=10"),
    (lambda n, i: w.link_ids(10 * n + i), "id=10"),
    (lambda n, i: w.link_ids(10 * n + i, 10 * (3 - n) + i)
     + w.addresses(f"192.0.2.{n}", f"192.0.2.{3 - n}"), "id=10"),
    (lambda n, i: w.tlv(6, w.address(f"10.0.{i}.{n}")), "10.0.0.1"),
    (lambda n, i: b"", "metric=10"),
])
def test_parallel_links_are_paired_however_they_are_identified(identifiers, label):
    pair = database(*(router(n, *(w.neighbor(3 - n, 10 + i, identifiers(n, i)) for i in (0, 1)))
                      for n in (1, 2)))
    (row,) = pair.json("impact --root r2")["failures"]
    assert row["what"] == f"{N(1)},{N(2)},{label}"
    for root in (1, 2):
        assert costs(pair, f"--root r{root} --fail-link {row['what']}")[N(3 - root)] == 11


def test_a_link_fails_at_every_level_in_every_topology_and_metric_style():
    def tlvs(n):
        narrow = w.tlv(2, b"\0\x14\x80\x80\x80", w.node_id(3 - n))
        return [w.tlv(229, w.number(0, 2), w.number(2, 2)), w.neighbor(3 - n, 10), narrow,
                w.neighbor(3 - n, 10, topology=2)]

    pair = database(*(router(n, *tlvs(n), level=level) for n in (1, 2) for level in (1, 2)))
    for scope in ("--level 1", "--level 2", "--topology 2"):
        assert costs(pair, f"--root r1 {scope}") == {N(1): 0, N(2): 10}
        assert costs(pair, f"--root r1 {scope} --fail-link r1,r2") == {N(1): 0}


def test_a_lan():
    lan = database(*(router(n, w.neighbor((2, 1), 10, w.tlv(6, w.address(f"10.0.0.{n}"))))
                     for n in (1, 2, 3)), w.lsp((2, 1), *(w.neighbor(n, 0) for n in (1, 2, 3))))
    for options, left in [("--fail-node r2", {1, 3}), ("--fail-node r2.01", {1}),
                          ("--fail-link r3,r2.01", {1, 2}), ("--fail-link r3,r1", {1, 2}),
                          ("--fail-link r1,r3,10.0.0.3", {1, 2})]:
        assert set(costs(lan, f"--root r1 {options}")) == set(map(N, left))


@pytest.mark.parametrize("advertisement", [
    w.legacy_srlgs(1, "10.0.0.2", "10.0.0.1", 7),
    w.app_srlgs(1, "F", w.addresses("10.0.0.2", "10.0.0.1"), 6, 7),
])
def test_an_srlg_that_one_end_tells_one_application_fails_for_all(advertisement):
    pair = network([(1, 2, 10), (1, 2, 20)], {2: advertisement})
    for options in ("", "--app sr-policy"):
        assert costs(pair, f"--root r1 --fail-srlg 7 {options}")[N(2)] == 20


def test_routes_lose_the_subnet_of_a_failed_link():
    subnets = w.prefix("10.0.0.0/24", 10) + w.prefix("10.0.0.0/8", 10)
    triangle = network([(1, 2, 10), (2, 3, 10), (3, 1, 10)], {1: subnets, 2: subnets})
    answer = triangle.json("show routes --root r3 --fail-link r1,r2")
    assert answer["lost-prefixes"] == ["10.0.0.0/24"] and answer["unreachable"] == []
    assert [route["prefix"] for route in answer["routes"]] == [
        "10.0.0.0/8", "192.0.2.1/32", "192.0.2.2/32", "192.0.2.3/32"]


def test_impact_is_worst_first():
    rows = RING.json("impact --root r1")["failures"]
    assert [(row["kind"], row["what"]) for row in rows] == [
        ("node", N(3)), ("link", f"{N(3)},{N(5)}"), ("link", f"{N(1)},{N(2)}"), ("node", N(2)),
        ("link", f"{N(2)},{N(3)}"), ("link", f"{N(3)},{N(4)}")]
    assert "link r3,r5 1: r5" in RING.run("impact --root r1").prose


class Model:
    """A random network, and shortest paths in it by the book."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.routers = range(1, rng.randint(4, 14))
        self.overloaded = {n for n in self.routers if rng.random() < 0.1}
        ends = [rng.sample(self.routers, 2) for _ in range(rng.randint(2, 2 * len(self.routers)))]
        ends += [(n, (1, 1)) for n in rng.sample(self.routers, rng.randint(0, 3))]
        self.links = [(a, b, rng.randint(1, 4), rng.randint(1, 4), rng.choice([None, 7, 8, 9]))
                      for a, b in ends]

    def capture(self):
        tlvs = {node: [] for node in [*self.routers, (1, 1)]}
        for i, (a, b, there, back, srlg) in enumerate(self.links):
            near, far = f"10.0.{i}.1", f"10.0.{i}.2"
            tlvs[a].append(w.neighbor(b, there, w.addresses(near, far)))
            tlvs[a].append(w.legacy_srlgs(b, near, far, srlg) if srlg else b"")
            tlvs[b].append(w.neighbor(a, 0) if b == (1, 1)
                           else w.neighbor(a, back, w.addresses(far, near)))
        return database(*(w.lsp(node, *tlvs[node], flags=7 if node in self.overloaded else 3)
                          for node in tlvs))

    def costs(self, links):
        found, waiting = {}, [(0, N(1), 1)]
        while waiting:
            cost, name, node = heapq.heappop(waiting)
            if name in found:
                continue
            found[name] = cost
            for a, b, there, back, _ in links if node == 1 or node not in self.overloaded else []:
                if node in (a, b):
                    step, to = (there, b) if node == a else (0 if b == (1, 1) else back, a)
                    heapq.heappush(waiting, (cost + step, N(to), to))
        return {name: cost for name, cost in found.items() if name.endswith(".00")}

    def harm(self, links, failed=None):
        before, after = self.costs(self.links), self.costs(links)
        return (sorted(set(before) - set(after) - {failed}),
                sorted(name for name in after if after[name] > before[name]))

    def every_harm(self):
        for i in range(len(self.links)):
            yield "link", *self.harm(self.links[:i] + self.links[i + 1:])
        for n in self.routers[1:]:
            yield "node", *self.harm([link for link in self.links if n not in link[:2]], N(n))
        for srlg in (7, 8, 9):
            yield "srlg", *self.harm([link for link in self.links if link[4] != srlg])


@pytest.mark.parametrize("seed", range(40))
def test_impact_against_brute_force(seed):
    model = Model(seed)
    capture = model.capture()
    rows = capture.json(f"impact --root {N(1)}")["failures"]
    assert sorted((row["kind"], row["unreachable"], row["costlier"]) for row in rows) == sorted(
        harm for harm in model.every_harm() if harm[1] or harm[2])
    sizes = [(len(row["unreachable"]), len(row["costlier"])) for row in rows]
    assert sizes == sorted(sizes, reverse=True)
    for row in rows:
        (given,) = capture.json(f"impact --root {N(1)} --fail-{row['kind']}",
                                row["what"])["failures"]
        assert given | {"kind": row["kind"], "what": row["what"]} == row


def test_a_definition_goes_with_its_router():
    def defines(priority, *rules):
        return w.capability(w.flex_definition(128, *rules, priority=priority))

    red = w.asla("X", w.admin_groups(1))
    capture = network([(1, 2, 10, red), (1, 3, 10), (3, 2, 10), (1, 4, 10)],
                      {4: defines(200), 3: defines(100, w.tlv(1, w.group_words([1])))})
    assert costs(capture, "--root r1 --algorithm 128")[N(2)] == 10
    assert costs(capture, "--root r1 --algorithm 128 --fail-node r4")[N(2)] == 20
    rows = capture.json("impact --root r1 --algorithm 128")["failures"]
    harms = {row["what"]: (row["unreachable"], row["costlier"]) for row in rows}
    assert harms[N(4)] == ([], [N(2)]) and harms[f"{N(1)},{N(4)}"] == ([N(4)], [N(2)])


@pytest.mark.parametrize("seed", range(10))
def test_impact_on_a_flex_algo_is_that_of_each_failure_given(seed):
    rng = random.Random(seed)
    links = [(n, rng.randrange(1, n)) for n in [*range(2, 8), 5, 7]]
    capture = network(
        [(a, b, rng.randint(1, 3), w.asla("X", w.admin_groups(rng.randrange(3))))
         for a, b in links],
        {n: w.capability(w.flex_definition(128, w.tlv(1, w.group_words([rng.randrange(4)]))))
         for n in rng.sample(range(1, 8), 3)})
    command = "impact --root r1 --algorithm 128"
    given = [capture.json(command, *failure)["failures"][0] for failure in [
        *(("--fail-node", f"r{n}") for n in range(2, 8)),
        *(("--fail-link", f"r{a},r{b},10.0.{i}.{a}") for i, (a, b) in enumerate(links))]]
    tried, one_by_one = ([(row["unreachable"], row["costlier"]) for row in rows]
                         for rows in (capture.json(command)["failures"], given))
    assert sorted(tried) == sorted(filter(any, one_by_one))


def test_the_smaller_part_elects_its_own_definition():
    capture = network([(n, n + 1, 10) for n in range(1, 6)],
                      {2: w.capability(w.flex_definition(128, priority=1)),
                       6: w.capability(w.flex_definition(128, metric=1))})
    assert costs(capture, "--root r1 --algorithm 128 --fail-link r2,r3") == {N(1): 0, N(2): 10}


@pytest.mark.parametrize("link, cost", [("r1,r2,id=1", 20), ("r2,r1,id=1", 10), ("r2,r1,id=2", 20)])
def test_an_identifier_is_that_of_the_router_named_first(link, cost):
    pair = database(router(1, w.neighbor(2, 10, w.link_ids(1, 2)),
                           w.neighbor(2, 20, w.link_ids(2, 1))),
                    router(2, w.neighbor(1, 10, w.link_ids(2, 1)),
                           w.neighbor(1, 20, w.link_ids(1, 2))))
    assert costs(pair, f"--root r1 --fail-link {link}")[N(2)] == cost


@pytest.mark.parametrize("link", ["r1,r2,id=7", "r1,r2,id=8", "r2,r1,id=7", "r2,r1,ID=8"])
def test_a_link_is_known_by_the_identifier_of_either_end(link):
    pair = database(*(router(n, w.neighbor(3 - n, 10, w.link_ids(6 + n, 9 - n)),
                             w.neighbor(3 - n, 20, w.link_ids(n, 3 - n))) for n in (1, 2)))
    assert costs(pair, f"--root r1 --fail-link {link}")[N(2)] == 20


@pytest.mark.parametrize("link", ["a,b,c,d", "c,d,a,b", "a,b,c,d,metric=10"])
def test_a_hostname_may_hold_a_comma(link):
    pair = database(*(w.lsp(n, w.hostname(name), w.neighbor(3 - n, 10))
                      for n, name in ((1, "a,b"), (2, "c,d"))))
    assert pair.json(f"show spf --root a,b --fail-link {link}")["unreachable"] == [N(2)]


@pytest.mark.parametrize("command", ["impact", "impact --fail-link r1,r2",
                                     "show spf --fail-link r1,r2"])
def test_a_border_router_is_told_of_its_other_level(command):
    border = database(router(1), router(1, w.neighbor(2, 10), level=1),
                      router(2, w.neighbor(1, 10), level=1))
    assert "try --level 1" in border.run(f"{command} --root r1").prose
    assert "try --level" not in border.run(f"{command} --root r1 --level 2").prose
    assert "try --level" not in border.run(f"{command} --root r2").prose


def test_impact_counts_only_the_failures_of_its_level():
    def core(n, *others):
        return router(n, *(w.neighbor(other, 10, w.addresses(f"10.0.0.{n}", f"10.0.0.{other}"))
                           for other in others),
                      w.legacy_srlgs(others[0], f"10.0.0.{n}", f"10.0.0.{others[0]}", 7))
    both = database(router(1, w.neighbor(2, 10), level=1), router(2, w.neighbor(1, 10), level=1),
                    core(2, 3), core(3, 2, 4), core(4, 3))
    assert both.json("impact --root r2 --level 1")["tried"] == 2
    assert both.json("impact --root r2 --level 2")["tried"] == 5
