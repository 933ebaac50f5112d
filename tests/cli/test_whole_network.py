"""moves, impact --all, trace and the suppositions, judged by brute force on random networks."""

import itertools
import random

import pytest

import wire as w
from ctl import aslactl, database, network

N = w.node_text
SQUARE = network([(1, 2, 10), (2, 3, 10), (3, 4, 10), (4, 1, 40)])


class Model:
    """Links (a, b) -> {form: metric} in each direction, and every shortest path by enumeration."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.routers = list(range(1, 8))
        pairs = {(self.random.randint(1, n - 1), n) for n in self.routers[1:]}
        pairs |= {tuple(sorted(self.random.sample(self.routers, 2))) for _ in range(4)}
        self.links = {ends: {form: self.random.randint(1, 3) for form in ("igp", "legacy", "asla")}
                      for a, b in sorted(pairs) for ends in ((a, b), (b, a))}
        self.overloaded = set()

    def capture(self):
        def link(a, b, metrics):
            ids = w.addresses(f"10.{min(a, b)}.{max(a, b)}.{a}", f"10.{min(a, b)}.{max(a, b)}.{b}")
            return w.neighbor(b, metrics["igp"], ids, w.te_metric(metrics["legacy"]),
                              w.asla("S", w.te_metric(metrics["asla"])))

        return database(*(
            w.lsp(n, w.area(), w.hostname(f"r{n}"), w.prefix(f"192.0.2.{n}/32"),
                  *(link(a, b, metrics) for (a, b), metrics in self.links.items() if a == n),
                  flags=7 if n in self.overloaded else 3) for n in self.routers))

    def cut(self, is_cut):
        self.links = {ends: metrics for ends, metrics in self.links.items() if not is_cut(ends)}

    def paths(self, form):
        """(from, to) -> (cost, set of paths), for the pairs that have one."""
        best = {}

        def walk(path, cost):
            known = best.get((path[0], path[-1]), (cost + 1, set()))
            if cost > known[0]:
                return
            best[path[0], path[-1]] = (cost, (known[1] if cost == known[0] else set()) | {path})
            if len(path) == 1 or path[-1] not in self.overloaded:
                for (a, b), metrics in self.links.items():
                    if a == path[-1] and b not in path:
                        walk(path + (b,), cost + metrics[form])

        for router in self.routers:
            walk((router,), 0)
        return {pair: found for pair, found in best.items() if pair[0] != pair[1]}


def check_moves(answer, old, new):
    moved = {pair for pair in old.keys() | new.keys() if old.get(pair) != new.get(pair)}
    assert {(row["from"], row["to"]) for row in answer["moves"]} == {
        (N(a), N(b)) for a, b in moved} and len(answer["moves"]) == len(moved)
    for row in answer["moves"]:
        pair = (int(row["from"][10:14]), int(row["to"][10:14]))
        for side, paths in ((row["old"], old), (row["new"], new)):
            assert (side is None) == (pair not in paths)
            assert side is None or side["cost"] == paths[pair][0] and tuple(
                int(hop[10:14]) for hop in side["hops"]) in paths[pair][1]


def happen(model):
    """Changes the model, and returns the options that suppose the same."""
    a, b = model.random.choice(list(model.links))
    value = model.random.randint(1, 5)
    kind = model.random.choice(["link", "node", "drain", "metric", "te-metric", "for-one"])
    if kind == "link":
        model.cut(lambda ends: set(ends) == {a, b})
        return f"--fail-link r{a},r{b}"
    if kind == "node":
        model.cut(lambda ends: a in ends)
        return f"--fail-node r{a}"
    if kind == "drain":
        model.overloaded.add(a)
        return f"--drain r{a}"
    if kind == "for-one":
        model.links[a, b]["asla"] = value
        return f"--set-one-way r{a},r{b}:sr-policy.te-metric={value}"
    for ends in ((a, b), (b, a)):
        model.links[ends].update(
            {"igp": value} if kind == "metric" else {"legacy": value, "asla": value})
    return f"--set r{a},r{b}:{kind}={value}"


VIEWS = {None: "igp", "rsvp-te": "legacy", "sr-policy": "asla", "lfa": "legacy"}


@pytest.mark.parametrize("seed", range(30))
def test_moves_are_those_of_brute_force(seed, tmp_path):
    model = Model(seed)
    before, old = model.capture(), {app: model.paths(form) for app, form in VIEWS.items()}
    options = f"{happen(model)} {happen(model)}"
    (tmp_path / "old").write_bytes(before.octets)
    for answer in (before.json(f"moves {options}", status=None),
                   model.capture().json("moves", tmp_path / "old", status=None)):
        assert answer["pairs"] == 42
        for app, form in VIEWS.items():
            rows = [row for row in answer["moves"] if row.get("application") == app]
            check_moves({"moves": rows}, old[app], model.paths(form))


@pytest.mark.parametrize("seed", range(5))
def test_a_step_moves_what_the_two_forms_disagree_on(seed):
    model = Model(seed)
    capture = model.capture()
    check_moves(capture.json("moves --app sr-policy --to use-asla", status=None),
                model.paths("legacy"), model.paths("asla"))
    (step,) = capture.json("migration --plan --app sr-policy --to use-asla", status=1)["steps"]
    check_moves(step, model.paths("legacy"), model.paths("asla"))


@pytest.mark.parametrize("seed", range(10))
def test_impact_on_all_is_that_of_brute_force(seed):
    model = Model(seed)
    model.overloaded = {1 + seed % 7} if seed % 2 else set()
    rows = model.capture().json("impact --all --app sr-policy")["failures"]
    links, before, wanted = model.links, model.paths("asla"), {}
    for failed in [(n,) for n in model.routers] + [ends for ends in links if ends[0] < ends[1]]:
        model.links = links
        model.cut(lambda ends: set(failed) <= set(ends))
        after = model.paths("asla")
        pairs = [pair for pair in before if len(failed) == 2 or failed[0] not in pair]
        counts = (sum(pair not in after for pair in pairs),
                  sum(pair in after and after[pair][0] > before[pair][0] for pair in pairs))
        if any(counts):
            wanted[",".join(map(N, failed))] = counts
    found = {row["what"]: (row["pairs-lost"], row["pairs-costlier"]) for row in rows}
    assert found == wanted and list(found.values()) == sorted(found.values(), reverse=True)


@pytest.mark.parametrize("seed", range(4))
def test_a_trace_loops_where_the_routers_own_choices_do(seed):
    model = Model(seed)
    for metrics in model.links.values():
        metrics["asla"] = model.random.choice([1, 9])
    legacy = set(model.random.sample(model.routers, 3))
    paths = {form: model.paths(form) for form in ("legacy", "asla")}
    reads = " ".join(f"--reads r{n}:legacy" for n in legacy)

    def next_hops(at, to):
        return {path[1] for path in paths["legacy" if at in legacy else "asla"][at, to][1]}

    def loops(way, to):
        return way[-1] != to and any(hop in way or loops(way + [hop], to)
                                     for hop in next_hops(way[-1], to))

    for a, b in itertools.permutations(model.routers, 2):
        answer = model.capture().json(f"trace r{a} r{b} --app sr-policy {reads}",
                                      status=int(loops([a], b)))
        hops = [int(hop[10:14]) for hop in answer["hops"]]
        assert answer["outcome"] == ("loop" if loops([a], b) else "delivered")
        assert all(onward in next_hops(at, b) for at, onward in zip(hops, hops[1:]))
        assert hops[-1] in hops[:-1] and "te-metric" in answer["reason"] or hops[-1] == b


def test_a_loop_names_the_link_and_the_rule():
    def values(first, second):
        return w.asla("S", w.te_metric(first)) + w.asla("S", w.te_metric(second))

    capture = network([(1, 2, 1, values(1, 1)), (2, 3, 1, values(90, 2)), (1, 3, 9, values(9, 9))])
    assert capture.json("trace r1 r3 --app sr-policy")["outcome"] == "delivered"
    answer = capture.json("trace r1 r3 --app sr-policy --reads r1:draft-06", status=1)
    assert answer["hops"] == [N(1), N(2), N(1)] and answer["outcome"] == "loop"
    why = answer["disagreement"]
    assert (why["link"]["from"], why["link"]["to"], why["attribute"]) == (N(2), N(3), "te-metric")
    assert sorted(why["values"]) == ["90", "none"] and why["rule"] == "conflict"
    assert "For r1, at use-asla and by draft-06" in answer["reason"]
    assert "It loops." in capture.run("trace r1 r3 --app sr-policy --reads r1:draft-06",
                                      status=1).text


def algorithm_router(n, *tlvs, sid=True):
    block = w.tlv(2, b"\x80", w.number(100, 3), w.tlv(1, w.number(1000 * n, 3)))
    sids = w.tlv(3, b"\x40\x80", w.number(n, 4)) if sid else b""
    return w.lsp(n, w.area(), w.hostname(f"r{n}"), *tlvs,
                 w.capability(block, w.tlv(19, b"\0\x80"), w.flex_definition(128, metric=2)),
                 w.tlv(135, w.number(0, 4), b"\x60", w.address(f"192.0.2.{n}"), w.counted(sids)))


def chain(last_values, **options):
    one = w.asla("X", w.te_metric(1))
    return database(
        algorithm_router(1, w.neighbor(2, 10, one)),
        algorithm_router(2, w.neighbor(1, 10, one), w.neighbor(3, 10, last_values)),
        algorithm_router(3, w.neighbor(2, 10, last_values), **options))


def test_a_trace_has_the_labels():
    answer = chain(w.asla("X", w.te_metric(1))).json("trace r1 r3 --algorithm 128")
    assert [step["labels"] for step in answer["steps"]] == [[2003], []]


def test_a_router_that_falls_back_on_legacy_values_sends_into_a_black_hole():
    capture = chain(w.te_metric(1))
    assert capture.json("trace r1 r3 --algorithm 128", status=1)["hops"] == [N(1)]
    answer = capture.json("trace r1 r3 --algorithm 128 --reads r1:legacy-fallback", status=1)
    assert (answer["outcome"], answer["hops"]) == ("dropped", [N(1), N(2)])
    assert answer["disagreement"]["rule"] and "RFC 9479" in answer["reason"]
    assert capture.json("path r1 r3 --algorithm 128 --reads r1:legacy-fallback")["cost"] == 2
    assert capture.json("path r1 r3 --algorithm 128 --reads r2:legacy-fallback", status=1)


def test_a_router_without_a_sid_is_said_to_be_so():
    capture = chain(w.asla("X", w.te_metric(1)), sid=False)
    assert "r3 has no SID" in capture.run("path r1 r3 --algorithm 128").text
    assert capture.json("path r3 r1 --algorithm 128")["has-sid"] is True
    assert "no SID" in capture.json("trace r1 r3 --algorithm 128", status=1)["reason"]


def test_explain_says_what_an_algorithm_makes_of_a_link():
    capture = chain(w.te_metric(1))
    assert "Algorithm 128 uses it, at te 1." in capture.run("explain r1 r2 --algorithm 128").text
    (link,) = capture.json("explain r2 r3 --algorithm 128")["links"]
    assert link["cost"] is None and link["cut-by"] == ["missing-metric"]


def test_a_trace_crosses_levels_and_ends_at_a_summary():
    def router(n, level, area, *tlvs, flags=3):
        return w.lsp(n, w.area(area), w.hostname(f"r{n}"), *tlvs, level=level, flags=flags)

    capture = database(
        router(1, 1, "49.0001", w.neighbor(2, 10), w.prefix("10.1.0.1/32"), flags=1),
        router(2, 1, "49.0001", w.neighbor(1, 10), flags=11),
        router(2, 2, "49.0001", w.neighbor(3, 10), w.prefix("10.1.0.0/16")),
        router(3, 2, "49.0002", w.neighbor(2, 10), w.prefix("10.2.0.3/32")))
    assert capture.json("trace r1 r3")["hops"] == [N(1), N(2), N(3)]
    assert capture.json("trace r3 10.1.0.1")["hops"] == [N(3), N(2), N(1)]
    answer = capture.json("trace r3 r1 --fail-link r1,r2", status=1)
    assert answer["hops"] == [N(3), N(2)] and "10.1.0.0/16" in answer["reason"]
    assert capture.json("trace r3 10.1.0.1 --fail-node r1", status=1)["outcome"] == "dropped"
    assert capture.json("trace r3 10.1.9.9")["hops"] == [N(3), N(2)]
    assert "has failed" in capture.json("trace r3 r1 --fail-node r1", status=1)["reason"]


def test_pairs_of_different_areas_are_said_to_be_left_out():
    capture = database(*(w.lsp(n, w.area(f"49.000{(n + 1) // 2}"), w.neighbor(other, 10), level=1)
                         for n, other in ((1, 2), (2, 1), (3, 4), (4, 3))),
                       w.lsp(2, w.neighbor(3, 10)), w.lsp(3, w.neighbor(2, 10)))
    answer = capture.json("moves --drain", N(2))
    assert (answer["pairs"], answer["pairs-without-level"]) == (6, 6)
    prose = capture.run("moves --drain", N(2)).prose
    assert "No path within a level moves" in prose and "6 more pairs" in prose


def test_the_topology_of_ipv6_is_a_view_too():
    def router(n):
        others = [other for other in (1, 2, 3) if other != n]
        return w.lsp(n, w.hostname(f"r{n}"), w.tlv(229, w.number(0, 2), w.number(2, 2)),
                     *(w.neighbor(other, 30 if {n, other} == {1, 3} else 10) for other in others),
                     *(w.neighbor(other, 10, topology=2) for other in others))

    capture = database(router(1), router(2), router(3))
    moves = capture.json("moves --fail-link r1,r3", status=1)["moves"]
    assert [(row["topology"], row["new"]["cost"]) for row in moves] == [(2, 20)] * 2
    assert capture.json("moves --fail-link r1,r3 --topology 0")["moves"] == []


@pytest.mark.parametrize("command", ["moves --drain r1", "impact --all"])
@pytest.mark.parametrize("view", ["--algorithm 129", "--topology 7", "--level 1"])
def test_a_view_that_does_not_exist_gets_no_all_clear(command, view):
    assert "no router" in SQUARE.run(f"{command} {view}", status=2).errors


def test_a_value_is_set_both_ways_across_a_lan():
    capture = database(w.lsp((1, 1), w.neighbor(1, 0), w.neighbor(2, 0)),
                       *(w.lsp(n, w.hostname(f"r{n}"), w.neighbor((1, 1), 10)) for n in (1, 2)))
    assert capture.json("path r2 r1 --set r1,r2:metric=50")["cost"] == 50
    assert capture.json("path r2 r1 --set-one-way r1,r2:metric=50")["cost"] == 10
    capture.run("path r2 r1 --set-one-way r1.01,r2:metric=50", status=2)


def test_moves_as_text_lead_with_a_summary():
    prose = SQUARE.run("moves --fail-link r1,r2", status=1).prose
    assert "Of 12 pairs of routers" in prose and "igp 6 0 6 0 0" in prose
    assert "The worst increases: VIEW FROM TO OLD NEW PATH igp r1 r2 10 60" in prose
    assert "The links that gain most paths: VIEW FROM TO LINK PATHS GAINED igp r1 r4" in prose
    assert "These pairs lose every path" in SQUARE.run("moves --fail-node r1", status=1).prose
    assert "No path moves" in SQUARE.run("moves --set r1,r4:metric=41").text
    assert "needs something to compare" in SQUARE.run("moves", status=2).errors


def test_another_dis_or_address_is_no_move(tmp_path):
    def lan(dis, host):
        return w.capture(w.lsp((dis, 1), *(w.neighbor(n, 0) for n in (1, 2, 3))), *(
            w.lsp(n, w.neighbor((dis, 1), 10, w.tlv(6, w.address(f"10.0.{host}.{n}"))))
            for n in (1, 2, 3)))

    (tmp_path / "old").write_bytes(lan(1, 0))
    (tmp_path / "new").write_bytes(lan(3, 1))
    assert aslactl("moves", tmp_path / "old", tmp_path / "new", "--json").json["moves"] == []


@pytest.mark.parametrize("setting, app, key, wanted", [
    ("delay=5ms", "flex-algo", "delay", 5000), ("delay=5ms", "lfa", "delay", 5000),
    ("min-max-delay=1ms,2ms", "sr-policy", "min-max-delay", [1000, 2000]),
    ("admin-groups=1,70", "rsvp-te", "admin-groups", [1, 70]),
    ("max-bandwidth=1G", "sr-policy", "max-bandwidth", 10 ** 9),
    ("lfa.te-metric=7", "lfa", "te-metric", 7), ("lfa.te-metric=7", "rsvp-te", "te-metric", 3),
    ("lfa.delay=7", "lfa", "te-metric", 3), ("sr-policy.delay=7", "flex-algo", "delay", None),
    ("te-metric=none", "sr-policy", "te-metric", None), ("srlgs=4,5", "flex-algo", "srlgs", [4, 5]),
    ("lfa.srlgs=4", "lfa", "srlgs", [4]), ("lfa.srlgs=4", "rsvp-te", "srlgs", []),
])
def test_a_value_is_set_for_whom_it_is_meant(setting, app, key, wanted):
    capture = network([(1, 2, 10, w.te_metric(3), w.asla("SX", w.te_metric(4)))])
    (link,) = capture.json(f"path r2 r1 --app {app} --set r1,r2,10.0.0.1:{setting}")["links"]
    assert (link | link["attributes"]).get(key) == wanted


@pytest.mark.parametrize("option, words", [
    ("--set r1,r2", "takes A,B[,ADDRESS]:[APP.]KEY=VALUE"), ("--set r1,r3:metric=1", "no link"),
    ("--set r1,r2:dealy=1", 'did you mean "delay"'), ("--set r1,r2:foo.delay=1", "no application"),
    ("--set r1,r2:delay=fast", "delay takes"), ("--set r1,r2:lfa.metric=1", "every application's"),
    ("--drain r9", "no router"), ("--reads r1", "NODE:HOW"), ("--reads r1:oddly", "first-part"),
])
def test_a_bad_supposition_is_refused(option, words):
    assert words in SQUARE.run(f"path r1 r2 {option}", status=2).errors


def test_no_path_names_who_is_cut_off():
    capture = network([(1, 2, 10), (2, 3, 10), (3, 4, 10, w.admin_groups(1))])
    for ends in ("r1 r4", "r4 r1"):
        answer = capture.run(f"path {ends} --app lfa --exclude-any 1", status=1)
        assert "r4 is cut off, as none of its links is usable; it is cut by" in answer.text


def test_delays_have_units():
    capture = network([(1, 2, 10, w.delay(1500))])
    assert "r2 1.5 ms r2" in capture.run("show spf --root r1 --app lfa --metric delay").prose
    assert "1.5 ms 1.5 ms" in capture.run("path r1 r2 --app lfa --metric delay").prose
