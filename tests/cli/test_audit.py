"""audit: each rule on a sound network with one fault; loops and black holes judged by trace."""

import ipaddress
import itertools
import random
import re

import pytest

import printout
import wire as w
from ctl import SOURCE, Capture, aslactl, database, network

N = w.node_text
SHARED = SOURCE.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
DELAY = w.asla("X", w.min_max_delay(1000, 1000))
BY_DELAY = w.flex_definition(128, metric=1)


def sid(index, algorithm=0, flags=0x40):
    return w.tlv(3, bytes([flags, algorithm]), w.number(index, 4))


def host(address, *sub_tlvs):
    return w.tlv(135, w.number(0, 4), b"\x60", w.address(address), w.counted(*sub_tlvs))


def locator(text, *sub_tlvs, algorithm=0, topology=0):
    net = ipaddress.ip_network(text)
    return w.tlv(27, w.number(topology, 2), w.number(0, 4), bytes([0, algorithm, net.prefixlen]),
                 net.network_address.packed[:net.prefixlen // 8], w.counted(*sub_tlvs))


def ring(links=None, levels=(2,), size=4, **changes):
    """Sound, with SR-MPLS and algorithm 128. `links` and r1=... replace parts; None removes one."""
    values = {ends: DELAY for a in range(1, size + 1)
              for ends in ((a, a % size + 1), (a % size + 1, a))} | (links or {})
    lsps = []
    for n, level in itertools.product(range(1, size + 1), levels):
        own = {"name": f"r{n}", "id": f"192.0.2.{n}", "labels": 1000, "algorithms": [0, 128],
               "sids": sid(n) + sid(100 + n, 128), "definition": BY_DELAY if n == 1 else b"",
               "more": b"", "flags": 3} | changes.get(f"r{n}", {})
        block = w.tlv(2, b"\x80", w.number(own["labels"], 3), w.tlv(1, w.number(16000, 3)))
        lsps.append(w.lsp(
            n, w.area(), w.hostname(own["name"]), w.tlv(134, w.address(own["id"])),
            w.capability(block, w.tlv(19, bytes(own["algorithms"])), own["definition"]),
            *(w.neighbor(b, 10, w.addresses(*(f"10.{min(a, b)}.{max(a, b)}.{end}"
                                              for end in (a, b))), sub_tlvs)
              for (a, b), sub_tlvs in values.items() if a == n and sub_tlvs is not None),
            host(f"192.0.2.{n}", own["sids"]), own["more"], level=level, flags=own["flags"]))
    return database(*lsps)


def found(capture, options=""):
    answer = capture.json(f"audit {options}", status=None)
    return [(row["severity"], row["rule"], int(row["node"][10:14])) for row in answer["findings"]]


def both(a, b, values):
    return {(a, b): values, (b, a): values}


ANYCAST = host("198.51.100.1", w.tlv(4, b"\x08"), sid(50, flags=0))
OUT = {"algorithms": [0]}
E, W = "error", "warning"
CASES = {
    "sound": ({}, []),
    "a name": ({"r2": {"name": "r1"}, "r3": {"name": "r1"}}, [(W, "duplicate-hostname", 1)]),
    "an ID": ({"r3": {"id": "192.0.2.2"}}, [(E, "duplicate-router-id", 2)]),
    "an address": ({"r3": {"more": w.tlv(132, w.address("10.1.2.1"))}},
                   [(W, "duplicate-address", 1)]),
    "a loopback": ({"r3": {"more": host("192.0.2.1", sid(1))}}, [(E, "duplicate-address", 1)]),
    "a host route": ({"r3": {"more": w.prefix("192.0.2.1/32")}}, [(W, "duplicate-address", 1)]),
    "unflagged anycast": ({f"r{n}": {"more": w.prefix("198.51.100.1/32")} for n in (1, 3)},
                          [("note", "duplicate-address", 1)]),
    "anycast": ({"r1": {"more": ANYCAST}, "r3": {"more": ANYCAST}}, []),
    "a carried SID": ({"r3": {"more": host("192.0.2.1", sid(1, flags=0xE0))}}, []),
    "one way": ({"links": {(2, 1): None}}, [(W, "one-way-link", 1)]),
    "a stale LSP": ({"links": {(1, 2): None, (3, 2): None}}, [(W, "one-way-link", 2)]),
    "one way, in parallel": (
        {"r1": {"more": w.neighbor(2, 5, w.addresses("10.9.0.1", "10.9.0.2"), DELAY)}},
        [(W, "one-way-link", 1)]),
    "a part with fewer identifiers": (
        {"r1": {"more": w.neighbor(2, 10, w.tlv(6, w.address("10.1.2.1")), DELAY)}},
        [(W, "unequal-identifiers", 1)]),
    "cloned SIDs": ({"r3": {"sids": sid(2) + sid(102, 128)}}, [(E, "duplicate-sid", 3)]),
    "a SID in two algorithms": ({"r3": {"sids": sid(3) + sid(3, 128)}}, [(E, "duplicate-sid", 3)]),
    "two SIDs for anycast": (
        {"r1": {"more": ANYCAST},
         "r3": {"more": host("198.51.100.1", w.tlv(4, b"\x08"), sid(51, flags=0))}},
        [(E, "duplicate-sid", 3)]),
    "a mapped SID": (
        {"r1": {"more": w.tlv(149, b"\0\0\0\1\x20", w.address("198.51.100.1"), sid(2, flags=0))},
         "r3": {"more": w.prefix("198.51.100.1/32")}}, [(E, "duplicate-sid", 3)]),
    "the last index": ({"r3": {"sids": sid(999) + sid(103, 128)}}, []),
    "a large index": ({"r3": {"sids": sid(1000) + sid(103, 128), "labels": 9000}},
                      [(E, "sid-out-of-range", 3)]),
    "a small block": ({"r1": {"labels": 102}}, [(E, "sid-out-of-range", 1)]),
    "no part": ({"r3": OUT}, [(W, "sid-without-participation", 3)]),
    "no SID": ({"r3": {"sids": sid(3)}}, [(W, "participation-without-sid", 3)]),
    "a locator for a SID": (
        {"r3": {"sids": sid(3), "more": locator("2001:db8:3::/48", algorithm=128)}}, []),
    "one locator": ({f"r{n}": {"more": locator("2001:db8:1::/48")} for n in (1, 3)},
                    [(E, "locator-overlap", 3)]),
    "nested locators": ({"r1": {"more": locator("2001:db8::/32")},
                         "r3": {"more": locator("2001:db8:3::/48")}}, [(W, "locator-overlap", 3)]),
    "an anycast locator": (
        {f"r{n}": {"more": locator("2001:db8:1::/48", w.tlv(4, b"\x08"))} for n in (1, 3)}, []),
    "a locator apart": ({"r3": {"more": locator("2001:db8:3::/48", topology=2)}},
                        [(E, "locator-topology", 3)]),
    "no definition": ({"r1": {"definition": b""}}, [(E, "algorithm-undefined", 1)]),
    "a spare": ({"r2": {"definition": w.flex_definition(128, metric=1, priority=1)}}, []),
    "other definitions": ({f"r{n}": {"definition": w.flex_definition(128, priority=1)}
                           for n in (2, 3)}, [(W, "definitions-differ", 2)]),
    "an unknown metric": ({"r1": {"definition": w.flex_definition(128, metric=99)}},
                          [(W, "definition-unsupported", 1)]),
    "a link without delay": ({"links": both(2, 3, b"")}, [(W, "missing-metric", 2)]),
    "a router without delay": ({"links": {(3, 2): b"", (3, 4): b""}},
                               [(E, "algorithm-partitioned", 3), (W, "missing-metric", 3)]),
    "no delay at all": ({"links": {ends: b"" for a in range(1, 5)
                                   for ends in both(a, a % 4 + 1, b"")}},
                        [(E, "algorithm-partitioned", 2), (W, "missing-metric", 1)]),
    "no way between": ({f"r{n}": OUT | {"sids": sid(n)} for n in (2, 4)},
                       [(E, "algorithm-partitioned", 3)]),
    "an overloaded router": ({"r1": {"flags": 7}}, []),
    "a slow way back": ({"links": {(2, 1): w.asla("X", w.min_max_delay(100_000, 100_000))}},
                        [(W, "asymmetric-value", 1)]),
    "a little slower": ({"links": {(2, 1): w.asla("X", w.min_max_delay(3000, 3000))}}, []),
    "conflicts": ({"links": {(1, n): DELAY + w.asla("X", w.min_max_delay(5, 5)) for n in (2, 4)}},
                  [(E, "conflict", 1)]),
}


@pytest.mark.parametrize("name", CASES)
def test_one_fault_is_one_finding_at_one_level_or_two(name):
    changes, wanted = CASES[name]
    assert found(ring(**changes)) == found(ring(levels=(1, 2), **changes)) == wanted


def test_a_lan_is_sound_until_its_pseudonode_forgets_a_router():
    def lan(*listed):
        return database(w.lsp((1, 1), *(w.neighbor(n, 0) for n in listed)),
                        *(w.lsp(n, w.neighbor((1, 1), 10)) for n in (1, 2, 3)))

    assert found(lan(1, 2, 3)) == found(lan(1, 2, 3), "--fail-node 0000.0000.0003") == []
    assert found(lan(1, 2)) == [(W, "one-way-link", 3)]


def test_what_a_border_router_carries_is_no_duplicate():
    own = host("192.0.2.1", w.tlv(4, b"\x20")) + locator("2001:db8:1::/48")
    assert found(database(w.lsp(1, w.neighbor(2, 10), own, level=1),
                          w.lsp(2, w.neighbor(1, 10), level=1), w.lsp(2, own))) == []
    assert found(ring(r3={"more": w.prefix("192.0.2.1/32", 10)})) == []


def test_a_finding_tells_its_effect_and_remedy_and_all_its_cases():
    capture = ring(r3={"sids": sid(2) + sid(102, 128)})
    (row,) = capture.json("audit", status=1)["findings"]
    assert row["nodes"] == [N(3), N(2)] and len(row["cases"]) == 2
    assert "192.0.2.2/32 of r2, which gets the label" in row["message"]
    text = capture.run("audit --detail", status=1).prose
    for words in (row["effect"], row["remedy"], "index 102", "1 error."):
        assert words in text
    labelled = capture.json("show routes --root r1 --algorithm 128")["routes"]
    assert "192.0.2.3/32" not in [route["prefix"] for route in labelled]


def test_every_rule_of_check_has_its_own_words():
    section = (SOURCE / "docs/conformance.md").read_text().split("## The rules of `check`")[1]
    rules = re.findall(r"^\| `([a-z0-9-]+)` \|", section.split("\n## ")[0], re.M)
    assert len(rules) >= 25
    ring().run("audit", *(f"--ignore={rule}" for rule in rules))


def test_as_a_gate():
    capture = ring(r3={"sids": sid(2)}, r4={"name": "r1"})
    assert len(found(capture)) == 3
    assert found(capture, "--severity error") == [(E, "duplicate-sid", 3)]
    capture.run("audit --ignore duplicate-sid:0000.0000.0004 --severity error", status=1)
    capture.run("audit --ignore duplicate-sid:r2 --severity error")
    answer = capture.json("audit --ignore duplicate-sid:r3 --ignore participation-without-sid "
                          "--ignore duplicate-hostname:r1")
    assert (answer["findings"], answer["ignored"]) == ([], 3)
    assert '"duplicate-sid"?' in capture.run("audit --ignore duplicate-sids", status=2).errors
    assert "r9" in capture.run("audit --ignore loop:r9", status=2).errors
    ring(**CASES["unflagged anycast"][0]).run("audit")


def test_it_says_what_it_could_not_judge():
    partial = database(w.lsp(1, w.neighbor(2, 10), w.capability(w.tlv(19, b"\x80"))))
    answer = partial.json("audit", status=1)
    assert answer["missing"] and [row["uncertain"] for row in answer["findings"]] == [True]
    assert "is incomplete" in database(w.lsp(1, w.neighbor(2, 10))).run("audit").text
    assert "algorithm 129" in ring().run("audit --algorithm 129", status=2).errors
    brief = printout.pasted(re.sub("(?m)^(    |.*SRLG).*\n", "", printout.sample("iosxr"))
                            .replace("verbose", "detail"))
    assert "link attributes" in brief.json("audit", status=None)["not-checked"]
    two = database(w.lsp(1), w.lsp(2, w.tlv(7, w.number(7, 2), w.number(0, 2))))
    assert "Instance 7 was not judged" in two.run("audit").text


def random_network(seed):
    """Some links are in two parts, and some lack an ASLA. There may be a LAN, and an overload."""
    chance = random.Random(seed)
    pairs = {(chance.randint(1, n - 1), n) for n in range(2, 6)}
    pairs |= {tuple(sorted(chance.sample(range(1, 6), 2))) for _ in range(3)}
    tlvs = {n: [] for n in range(1, 6)}
    ends = [ends for a, b in sorted(pairs) for ends in ((a, b), (b, a))]
    for at, (a, b) in enumerate(ends + [(n, (1, 1)) for n in (1, 4, 5)] * (seed % 2)):
        asla = w.asla("SX", w.te_metric(chance.choice([1, 2, 9])))
        parts = [w.te_metric(chance.choice([1, 2, 9])), asla if chance.random() < 0.85 else b""]
        parts = chance.sample(parts, 2) if chance.random() < 0.3 else [b"".join(parts)]
        tlvs[a] += [w.neighbor(b, 5, w.link_ids(at + 1), part) for part in parts]
    return database(*[w.lsp((1, 1), *(w.neighbor(n, 0) for n in (1, 4, 5)))] * (seed % 2), *(
        w.lsp(n, w.hostname(f"r{n}"), *own, w.tlv(134, w.address(f"192.0.2.{n}")),
              w.capability(w.tlv(19, b"\0\x80"), w.flex_definition(128, metric=2)),
              flags=7 if (n, seed % 3) == (2, 0) else 3) for n, own in tlvs.items()))


def harms(capture, view, pairs, reads):
    """What trace says of the packets that fare worse than if all read alike."""
    outcomes = set()
    for a, b in pairs:
        odd = capture.json(f"trace r{a} r{b} {view} {reads(a)}", status=None)
        if odd["outcome"] == "dropped":
            usual = capture.json(f"trace r{a} r{b} {view}", status=None)
            if usual["outcome"] != "delivered" and len(odd["hops"]) == 1:
                continue
        outcomes.add({"dropped": "black-hole"}.get(odd["outcome"], odd["outcome"]))
    return outcomes - {"delivered"}


@pytest.mark.parametrize("seed", range(4))
def test_loops_and_black_holes_are_those_that_trace_finds(seed):
    capture, chance = random_network(seed), random.Random(seed)
    pairs = list(itertools.permutations(range(1, 6), 2))

    def audited(view, options, how):
        rows = capture.json(f"audit {view} {options}", status=None)["findings"]
        return {row["rule"] for row in rows if how(row) and "reads" in row}

    reads = " ".join(f"--reads r{n}:{chance.choice(['legacy', 'asla-only', 'first-part'])}"
                     for n in chance.sample(range(1, 6), 2))
    assert audited("--app sr-policy", reads, lambda row: "hypothetical" not in row) == \
        harms(capture, "--app sr-policy", pairs, lambda _: reads)
    for habits in (["legacy-fallback"], ["first-part", "last-part"]):
        traced = (harms(capture, "--algorithm 128", pairs, lambda n: f"--reads r{n}:{habit}")
                  for habit in habits)
        assert audited("--algorithm 128", "",
                       lambda row: row.get("reads") in habits) == set().union(*traced)


def test_a_loop_names_its_link_and_is_an_error_once_it_is_known():
    def values(legacy, asla):
        return w.te_metric(legacy) + w.asla("S", w.te_metric(asla))

    capture = network([(1, 2, 1, values(1, 1)), (2, 3, 1, values(1, 90)), (1, 3, 9, values(9, 9))])
    assert found(capture) == []
    (row,) = capture.json("audit --reads r1:legacy", status=1)["findings"]
    assert (row["severity"], row["rule"], row["hops"]) == (E, "loop", [N(1), N(2), N(1)])
    assert row["application"] == "sr-policy" and "the link from r2 to r3" in row["message"]


def test_a_sid_in_a_second_part_would_be_missed():
    capture = ring(**{f"r{n}": {"sids": sid(n), "more": host(f"192.0.2.{n}", sid(100 + n, 128))}
                      for n in (3, 4)})
    assert found(capture) == [(W, "black-hole", 1), (W, "multi-part-unsupported", 1)]
    assert (E, "black-hole", 2) in found(capture, "--reads r2:first-part")


@pytest.mark.parametrize("seed", range(6))
def test_the_metrics_count_the_pairs_that_have_no_path(seed):
    chance = random.Random(seed)
    links = {tuple(chance.sample(range(1, 7), 2)): DELAY for _ in range(2)}
    links |= {(b, a): DELAY for a, b in links}
    links |= {(a, a % 6 + 1)[::chance.choice([1, -1])]: b"" for a in chance.sample(range(1, 7), 4)}
    capture = ring(links, size=6, **{f"r{1 + seed}": {"flags": 7}})
    lost = sum(6 - len({N(n)} | {row["node"] for row in capture.json(
        f"show spf --root r{n} --algorithm 128")["nodes"]}) for n in range(1, 7))
    text = capture.run("export --format prometheus").text
    labels = '{algorithm="128",level="2",data_plane="sr"}'
    assert f"aslad_algorithm_participants{labels} 6\n" in text
    assert f"aslad_algorithm_unreachable_pairs{labels} {lost}\n" in text
    errors = [rule for severity, rule, _ in found(capture) if severity == E]
    assert f'aslad_audit_findings{{severity="error"}} {len(errors)}\n' in text
    assert ("algorithm-partitioned" in errors) == (lost > 0)


@needs_shared
def test_files_of_others():
    for name, wanted in {"sid-collision": [(E, "duplicate-sid", 3)],
                         "locator-topology": [(E, "locator-topology", 1)]}.items():
        assert found(Capture((SHARED / f"faults/{name}.pcap").read_bytes())) == wanted
    brief = aslactl("--file", SHARED / "printouts/iosxr-genie-detail-1.txt", "audit", status=None)
    assert "shows no link attributes" in brief.text
    answer = aslactl("--file", SHARED / "printouts/eos-eantc2025-multi-part.database.txt", "audit",
                     "--json", status=1).json

    def routers(rule, words):
        return {answer["names"][row["node"]] for row in answer["findings"]
                if row["rule"] == rule and words in row["message"]}

    assert routers("algorithm-partitioned", "128") >= {"H3C_M1A_120", "Juniper-131-JCNR"}
    assert routers("participation-without-sid", "129, 130") == {"Juniper-131-JCNR"}
    assert routers("sid-without-participation", "129") == {"Ciena-8140-66", "Ciena-5134-72"}
    assert routers("asymmetric-value", "has 10 us") == {"Juniper-175-ACX7100-48L"}
