"""show spf, path, flex-algo and show routes."""

import pytest

import wire as w
from ctl import database, network


def route(*numbers):
    return [w.node_text(n) for n in numbers]


def way(te, delay, groups, size, *unreserved):
    return (w.asla("RSX", w.te_metric(te), w.delay(delay), w.min_max_delay(1000 - delay, 2000),
                   w.admin_groups(*groups), w.max_bandwidth(size)),
            w.asla("R", w.unreserved(*unreserved)))


# Three ways from r1 to r5: by r2, r3 or r4.
WAYS = {2: (10, *way(30, 200, [0], 1e9, *[1e9] * 8)),
        3: (20, *way(10, 300, [1, 40], 10e9, 10e9, *[2e9] * 7)),
        4: (30, *way(20, 100, [1], 100e9, *[5e9] * 8))}
LINKS = [(end, middle, *WAYS[middle]) for middle in WAYS for end in (1, 5)]
SRLG = w.app_srlgs(3, "S", w.addresses("10.0.2.1", "10.0.2.3"), 7)
THREE_WAYS = network(LINKS, {1: SRLG})


@pytest.mark.parametrize("options, middle, cost", [
    ("sr-policy", 3, 20),
    ("sr-policy --metric igp", 2, 20),
    ("sr-policy --metric delay", 4, 200),
    ("sr-policy --metric min-delay", 3, 1400),
    ("sr-policy --exclude-any 40", 4, 40),
    ("sr-policy --exclude-any 1,40", 2, 60),
    ("sr-policy --include-any 0,5", 2, 60),
    ("sr-policy --include-all 1,40 --metric igp", 3, 40),
    ("sr-policy --exclude-srlg 6,7", 4, 40),
    ("sr-policy --bandwidth 11G", 4, 40),
    ("sr-policy --bandwidth 100G", 4, 40),
    ("sr-policy --stage legacy", 2, 20),
    ("rsvp-te --exclude-srlg 7", 3, 20),
    ("rsvp-te --bandwidth 3G", 3, 20),
    ("rsvp-te --bandwidth 3G --priority 7", 4, 40),
    ("lfa", 2, 20),
])
def test_constrained_path(options, middle, cost):
    path = THREE_WAYS.json(f"path r1 r5 --app {options}")
    assert (path["hops"], path["cost"]) == (route(1, middle, 5), cost)
    assert [(x["cost"], x["total"]) for x in path["links"]] == [(cost / 2, cost / 2),
                                                                (cost / 2, cost)]


@pytest.mark.parametrize("options, cuts, each", [
    ("sr-policy --bandwidth 1T", ["bandwidth"], True),
    ("sr-policy --include-all 40 --exclude-srlg 7", ["exclude-srlg", "include-all"], True),
    ("sr-policy --include-any 9 --bandwidth 1T", ["include-any", "bandwidth"], False),
    ("lfa --metric delay", ["missing-metric"], True),
    ("rsvp-te --stage legacy", ["rsvp-not-enabled"], True),
])
def test_no_path_says_what_cut_it(options, cuts, each):
    answer = THREE_WAYS.json(f"path r1 r5 --app {options}", status=1)
    assert (answer["cost"], answer["hops"]) == (None, [])
    assert (answer["cut-by"], answer["each-suffices"]) == (cuts, each)
    assert THREE_WAYS.run(f"path r1 r5 --app {options}", status=1).text == \
        f"No path from r1 to r5: {answer['reason']}.\n"


def test_path_as_text_and_to_oneself():
    text = THREE_WAYS.run("path r1 r5 --app sr-policy --metric min-delay").prose
    assert "cost 1.4 ms" in text and "r1 r3 10.0.2.1 700 us 700 us asla admin-groups 1,40" in text
    assert THREE_WAYS.json("path r1 r1 --app lfa")["hops"] == route(1)


def test_levels():
    def router(n, level, *neighbors):
        return w.lsp(n, w.hostname(f"r{n}"), *(w.neighbor(m, level) for m in neighbors),
                     level=level)

    capture = database(router(1, 1, 2), router(2, 1, 1, 3), router(3, 1, 2),
                       router(1, 2, 4), router(4, 2, 1), router(3, 2))
    assert capture.json("path r1 r3 --app lfa")["level"] == 1
    assert capture.json("path r1 r4 --app lfa")["level"] == 2
    assert "nothing connects" in capture.run("path r1 r3 --app lfa --level 2", status=1).text
    assert "share no level" in capture.run("path r2 r4 --app lfa", status=1).text
    assert [capture.json(f"show spf --root {root}")["level"]
            for root in ("r1", "r2", "r1 --level 1")] == [2, 1, 1]


def test_a_lan_is_crossed_but_not_listed():
    capture = database(*(w.lsp(n, w.hostname(f"r{n}"), w.neighbor((1, 1), 10 * n)) for n in (1, 2)),
                       w.lsp((1, 1), w.neighbor(1, 0), w.neighbor(2, 0)))
    path = capture.json("path r2 r1 --app lfa")
    assert path["hops"] == route(2, 1)
    assert [(x["to"], x["next"], x["total"]) for x in path["links"]] == [(*route((1, 1), 1), 20)]
    assert [n["node"] for n in capture.json("show spf --root r1")["nodes"]] == route(1, 2)
    assert "pseudonode" in capture.run("show spf --root r1.01", status=2).errors


def test_tree_has_equal_cost_first_hops_once_each():
    capture = network([(1, 3, 5), (1, 2, 5), (1, 2, 5), (2, 4, 5), (3, 4, 5), (8, 9, 1)])
    tree = capture.json("show spf --root r1")
    assert (tree["application"], tree["root"]) == (None, w.node_text(1))
    assert [(n["cost"], n["first-hops"]) for n in tree["nodes"]] == [
        (0, []), (5, route(2)), (5, route(3)), (10, route(2, 3))]
    assert "r4 10 r2, r3" in capture.run("show spf --root r1").prose


def flex_network(*participants):
    extra = {n: w.capability(w.tlv(19, b"\0\x80")) for n in participants}
    extra[4] = w.capability(w.flex_definition(128, metric=1, priority=1),
                            w.flex_definition(129, w.tlv(99, b"?")))
    extra[2] = extra.get(2, b"") + w.capability(
        w.flex_definition(128, w.tlv(1, w.group_words([40])), w.tlv(7, w.number(5000, 3)),
                          metric=2, priority=2))
    return network(LINKS, extra)


def test_flex_algo_uses_participants_or_else_every_router():
    assert flex_network(1, 2, 3, 5).json("path r1 r5 --algorithm 128")["hops"] == route(1, 2, 5)
    assert flex_network(1, 5).json("path r1 r5 --algorithm 128", status=1)["cut-by"] == \
        ["not-participating"]
    assert "does not take part" in flex_network(5).run("show spf --root r1 --algorithm 128").text
    rehearsal = flex_network().json("path r1 r5 --algorithm 128")
    assert rehearsal["hops"] == route(1, 4, 5) and rehearsal["all-routers-assumed"]
    assert "every router is used" in flex_network().run("show spf --root r1 --algorithm 128").text


def test_show_flex_algo():
    good, bad = flex_network(1, 5).json("show flex-algo")["algorithms"]
    assert (good["winner"], good["metric"], good["participants"]) == (*route(2), "te", route(1, 5))
    assert good["constraints"] == {"exclude-any": [40], "max-delay": 5000}
    assert (bad["supported"], bad["unsupported"]) == (False, "sub-TLV 99")
    assert "max-delay 5 ms" in flex_network().run("show flex-algo").text


@pytest.mark.parametrize("command", ["show spf --root r1", "path r1 r5"])
@pytest.mark.parametrize("algorithm, cause", [(129, "unsupported sub-TLV 99"),
                                              (130, "no router defines")])
def test_unusable_definition(command, algorithm, cause):
    assert cause in flex_network().json(command, "--algorithm", algorithm, status=1)["reason"]
    assert cause in flex_network().run(command, "--algorithm", algorithm, status=1).text
    flex_network().run("show flex-algo --algorithm", algorithm, status=1)


def test_routes_with_alternates():
    """r3 is an alternate that shares an SRLG with the primary link; r4's path runs through r2."""
    def srlg(link, to):
        return w.app_srlgs(to, "F", w.addresses(f"10.0.{link}.1", f"10.0.{link}.{to}"), 7)

    capture = network([(1, 2, 10), (1, 3, 15), (1, 4, 15, w.asla("F", w.admin_groups(3))),
                       (2, 5, 10), (3, 5, 10), (4, 2, 10), (1, 6, 1), (1, 6, 1)],
                      {1: srlg(0, 2) + srlg(1, 3)})

    def backups(options=""):
        routes = capture.json(f"show routes --root r1 {options}")["routes"]
        return [(hop["node"], hop["protects"]) for hop in routes[4]["backups"]]

    assert backups() == [(*route(3), ["link", "node"]), (*route(4), ["link", "srlg"])]
    assert backups("--exclude-any 3") == backups()[:1]
    assert backups("--no-backups") == []
    answer = capture.json("show routes --root r1")
    assert [(r["prefix"], len(r["next-hops"])) for r in answer["routes"]] == \
        [(f"192.0.2.{n}/32", hops) for n, hops in enumerate([0, 1, 1, 1, 1, 2], 1)]
    assert (answer["coverage"]["routes"], answer["coverage"]["percent"]) == (5, 100)
    text = capture.run("show routes --root r1").prose
    assert "20 r2 r3 (link, node) r4 (link, srlg)" in text and "r6 over 10.0.7.1" in text
