"""migration --plan."""

import judges
import wire as w
from ctl import aslactl, database

N = w.node_text
ALL = "RSF"


def ring(*forms):
    """Router n sends forms[n - 1] on both its links."""
    def link(n, other):
        subnet = f"10.{min(n, other)}.{max(n, other)}"
        return w.neighbor(other, 10, w.addresses(f"{subnet}.{n}", f"{subnet}.{other}"),
                          forms[n - 1])

    return database(*(w.lsp(n, w.hostname(f"r{n}"), link(n, n % len(forms) + 1),
                            link(n, (n - 2) % len(forms) + 1)) for n in range(1, len(forms) + 1)))


LEGACY = w.te_metric(5) + w.delay(100)
ASLA = w.asla(ALL, LEGACY)


def outline(plan):
    return [(step["stage"], [int(router[10:14]) for router in step["routers"]])
            for step in plan["steps"]]


def test_the_steps_start_from_the_mix_that_is_found():
    plan = ring(LEGACY, LEGACY + ASLA, LEGACY + w.asla(ALL, flag=True)).json(
        "migration --plan --to asla-only")
    assert outline(plan) == [("advertise-both", [1]), ("use-asla", [1, 2, 3]),
                             ("asla-only", [1, 2, 3])]
    for step in plan["steps"]:
        assert step["applications"] == ["rsvp-te", "sr-policy", "lfa"]
        assert step["blockers"] == step["moves"] == [] and step["verify"] and step["way-back"]
    assert plan["safe"]


def test_nothing_is_left_at_the_goal():
    answer = ring(ASLA, ASLA, ASLA).run("migration --plan --to asla-only")
    assert "No router that is seen has a step left" in answer.text


def test_the_way_back_is_planned_too():
    plan = ring(ASLA, ASLA, LEGACY + ASLA).json("migration --plan --to legacy")
    assert outline(plan) == [("use-asla", [1, 2]), ("advertise-both", [1, 2, 3]),
                             ("legacy", [1, 2, 3])]


def test_blockers_are_grouped_by_router_and_cause():
    capture = ring(LEGACY + w.asla(ALL, w.te_metric(50)), LEGACY + ASLA, LEGACY + ASLA, LEGACY)
    plan = capture.json("migration --plan --to use-asla", status=1)
    first, second = plan["steps"]
    assert not plan["safe"] and first["blockers"] == []
    assert [(row["node"], row["rule"], row["attributes"], row["links"])
            for row in second["blockers"]] == [(N(1), "value-changes", ["te-metric"], 2),
                                               (N(1), "value-vanishes", ["delay"], 2)]
    assert second["moved"] == len(second["moves"]) > 0
    prose = capture.run("migration --plan --to use-asla", status=1).prose
    assert "On 2 links, rsvp-te, sr-policy and lfa would lose delay." in prose
    assert "Not safe as it stands: 2 things to mend in 2 steps." in prose


def test_an_incomplete_database_is_never_safe():
    for values in (ASLA, LEGACY):
        capture = database(w.lsp(1, w.neighbor(2, 10, values)))
        plan = capture.json("migration --plan --to asla-only", status=1)
        assert plan["unseen"][0]["rule"] == "incomplete"
        assert capture.json("migration --plan --to asla-only --assume-complete")["safe"]


def test_a_multi_vendor_network():
    source = judges.sample("printouts/eos-eantc2025-multi-part.database.txt")
    moves = aslactl("--file", source, *"moves --app sr-policy --to use-asla --json".split(),
                    status=1).json["moves"]
    assert len(moves) == 14
    plan = aslactl("--file", source, *"migration --plan --to asla-only --json".split(),
                   status=1).json
    assert all(len(step["blockers"]) < 30 for step in plan["steps"])


def test_a_way_back_allows_that_asla_is_read():
    capture = ring(*[w.te_metric(5) + w.asla(ALL, w.te_metric(7))] * 3)
    plan = capture.json("migration --plan --to legacy", status=1)
    assert outline(plan) == [("advertise-both", [1, 2, 3]), ("legacy", [1, 2, 3])]
    assert plan["steps"][0]["moves"] and plan["steps"][0]["blockers"]
    assert capture.json("migration --plan --to legacy --stage advertise-both")["safe"]


def test_routers_beyond_the_goal_are_named():
    capture = ring(ASLA, LEGACY + ASLA, LEGACY + ASLA)
    assert capture.json("migration --plan --to advertise-both")["beyond"] == [N(1)]
    assert "not taken back: r1" in capture.run("migration --plan --to advertise-both").text


def test_a_step_may_need_more_fragments_than_a_router_has():
    spokes = range(2, 202)
    values = LEGACY + w.admin_groups(700, extended=True) + w.unreserved(*[1e9] * 8)

    def link(near, far):
        return w.neighbor(far, 10, w.link_ids(far, near), values)

    capture = database(w.lsp(1, *(link(1, spoke) for spoke in spokes)),
                       *(w.lsp(spoke, link(spoke, 1)) for spoke in spokes))
    assert capture.json("moves --to advertise-both")["moves"] == []
