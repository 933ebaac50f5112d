"""`lab migrate` makes what `migration --plan` foretells. ASLAD_SEEDS_TIMES multiplies the seeds."""

import json
import os
import random

import pytest

from lab import SOURCE
from probe import frr, links, node

SEEDS = range(1, 8 * int(os.environ.get("ASLAD_SEEDS_TIMES", 1)) + 1)
STAGES = ["legacy", "advertise-both", "use-asla", "asla-only"]
APPS = ["rsvp-te", "sr-policy", "lfa"]
TE = "link-defaults = { te = { te-metric = 5; }; };"


def migrate(net, *words, status=0):
    done = net.lab("migrate", *words, "--json", check=False)
    assert done.returncode == status, done.stdout + done.stderr
    return json.loads(done.stdout)


def stages(net):
    return [router["stage"] for router in net.status()["routers"]]


def random_lab(chance):
    """Routers at any mix of stages. Some values are for one application, and so move paths."""
    def migration():
        named = "".join(f'{app} = "{chance.choice(STAGES)}"; ' for app in APPS
                        if chance.random() < 0.15)
        return f'migration = {{ stage = "{chance.choice(STAGES[:3])}"; {named}}};'

    def te():
        apps = chance.choice([APPS, APPS, APPS, chance.sample(APPS, 1), chance.sample(APPS, 2)])
        metric = chance.randint(1, 99)
        return f"te = {{ applications = {json.dumps(apps)}; te-metric = {metric}; }};"

    names = "abcde"[:chance.randint(3, 5)]
    pairs = [(name, chance.choice(names[:i])) for i, name in enumerate(names) if i]
    pairs += [chance.sample(names, chance.choice([2, 2, 3])) for _ in range(chance.randint(1, 3))]
    rules = ["rfc9479"] * 5 + ["draft-04"]
    routers = ", ".join(f'{{ name = "{name}"; rules = "{chance.choice(rules)}"; {migration()} }}'
                        for name in names)
    links = ", ".join(f"{{ ends = {json.dumps(ends)}; {te()} }}" for ends in pairs)
    return f'link-defaults = {{ hello-interval = "200ms"; hello-multiplier = 50; }};' \
        f"routers = ({routers}); links = ({links});"


def essence(document):
    def move(row):
        return (row["from"], row["to"], row.get("application"),
                *(row[state] and row[state]["cost"] for state in ("old", "new")))
    return [(step["stage"], step["applications"], step["routers"], [*map(move, step["moves"])])
            for step in document["steps"]]


@pytest.mark.parametrize("seed", SEEDS)
def test_plan_and_rehearsal_are_equal(lab, seed):
    chance = random.Random(seed)
    net = lab(random_lab(chance))
    for goal in chance.choice(STAGES[2:]), chance.choice(STAGES[:2]):
        words = ["--to", goal, *chance.choice([[], [], ["--app", chance.choice(APPS)]])]
        plan = net.ctl("a", "migration", "--plan", *words, check=False)
        made = migrate(net, *words)
        assert made["completed"] and essence(made) == essence(plan)
        assert made["safe"] == plan["safe"]


def test_the_example_goes_all_the_way_and_back(lab):
    net = lab(SOURCE / "etc/labs/migration.lab")
    said = net.lab("migrate", "--to", "asla-only").stdout
    assert "Step 2: use-asla, for rsvp-te" in said and said.count("0 pairs have moved") == 12
    assert said.endswith("Made 3 steps to asla-only, as the plan foretold.\n")
    assert stages(net) == ["asla-only"] * 4
    assert migrate(net, "--to", "asla-only")["steps"] == []
    back = migrate(net, "--to", "legacy")
    assert back["safe"] and [step["stage"] for step in back["steps"]] == STAGES[2::-1]
    assert stages(net) == ["legacy"] * 4


def test_every_area_and_a_links_own_stage_take_the_steps(lab):
    net = lab(TE + """
        routers = ({ name = "a"; level = "1"; }, { name = "b"; level = "1-2"; },
                   { name = "c"; level = "1-2"; area = "49.0002"; },
                   { name = "d"; level = "1"; area = "49.0002"; });
        links = (["a", "b"], ["b", "c"], { ends = ["c", "d"]; migration = "legacy"; });""")
    made = migrate(net, "--to", "asla-only")
    assert [step["routers"] for step in made["steps"]] == [[node(n) for n in (1, 2, 3, 4)]] * 3
    assert {row["source"] for row in links(net, "d", "lfa")} == {"asla"}


def test_it_stops_at_the_first_move_that_was_not_foretold(lab):
    """The plan supposes that every router can take its steps, and FRR cannot."""
    net = lab(f'{TE} routers = ("a", "b", {frr("f")}); links = (["a", "b"], ["a", "f"]);')
    made = migrate(net, "--to", "asla-only", status=1)
    last = made["steps"][-1]
    assert [step["foretold"] for step in made["steps"]] == [True, True, False]
    assert (made["completed"], made["safe"]) == (False, False)
    assert (made["steps"][0]["unchanged"], last["routers"]) == ([node(3)], [node(1)])
    assert [(row["from"], row["to"], row["new"]) for row in last["unforetold"]
            if row["application"] == "rsvp-te"] == [(node(3), node(2), None)]
    assert net.ctl("b", "show", "status")["stages"]["lfa"] == "use-asla"


@pytest.mark.parametrize("words, message", [
    ([], "give the stage to reach"), (["--to", "asla-onyl"], "asla-only"),
    (["--to", "legacy", "--app", "flex-algo"], "flex-algo has no stage legacy")])
def test_bad_usage(lab, words, message):
    refused = lab('routers = ("a");').lab("migrate", *words, check=False)
    assert refused.returncode == 2 and message in refused.stderr and not refused.stdout
