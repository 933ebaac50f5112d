"""`trace` against real packets, where routers read the same links by different rules.

Under draft-04 a TE metric in an ASLA is ignored, so such a router leaves those links out of an
algorithm by that metric. It keeps the links that give theirs by the L-flag.
"""

import itertools
import json
import os
import random

from lab import wait_for
from packets import follow

NAMES = "abcde"
ROUNDS = 4 * int(os.environ.get("ASLAD_SEEDS_TIMES", 1))
PAIRS = list(itertools.permutations(NAMES, 2))
LINKS = ["ab", "bc", "cd", "de", "ea", "ac", "bd"]
HOP_LIMIT = 12


def outcome(journey, target):
    """As `trace` gives it: a loop ends with the first router that is met again."""
    for count, router in enumerate(journey.routers):
        if router in journey.routers[:count]:
            # Linux drops a packet that comes back to its source. Any other goes round and round.
            assert router == journey.routers[0] or len(journey.routers) == HOP_LIMIT + 1
            return "loop", journey.routers[:count + 1]
    return "delivered" if journey.routers[-1] == target else "dropped", journey.routers


def traced(net, origin, target):
    answer = net.ctl("a", "trace", origin, target, "--algorithm", 128, check=False)
    return answer["outcome"], [NAMES[int(hop[13]) - 1] for hop in answer["hops"]]


def test_packets_loop_where_trace_says_so_and_only_there(lab):
    net = lab(f"""
        defaults = {{ data-planes = "ip";
                      flex-algo = {{ definitions = ({{ algorithm = 128; metric = "te"; }}); }}; }};
        link-defaults = {{ te = {{ applications = ["flex-algo"]; te-metric = 1; }}; }};
        routers = {json.dumps(list(NAMES))};
        links = ({", ".join(json.dumps(list(ends)) for ends in LINKS)});""")
    pings = [(origin, f"10.128.0.{NAMES.index(target) + 1}", "-t", HOP_LIMIT)
             for origin, target in PAIRS]
    chance, seen = random.Random(1), set()
    for _ in range(ROUNDS):
        # No two sets of these metrics have one sum, so there are no equal-cost paths.
        for ends, power in zip(LINKS, chance.sample(range(len(LINKS)), len(LINKS))):
            form = chance.choice(["legacy-flag", "asla-only"])
            net.set("--link", "-".join(ends), f"te.te-metric={2 ** power}",
                    f"migration.flex-algo={form}", "--no-wait")
        for name in NAMES:
            rules = chance.choice(["rfc9479", "draft-06", "draft-04"])
            net.set(name, f"rules={rules}", "--no-wait")
        net.wait()
        said = {pair: traced(net, *pair) for pair in PAIRS}

        def agree():
            assert said == {pair: outcome(journey, pair[1])
                            for pair, journey in zip(PAIRS, follow(net, *pings))}
            return True
        wait_for(agree, "the packets to go as traced")
        seen |= {fate for fate, _ in said.values()}
    assert seen == {"delivered", "dropped", "loop"}
