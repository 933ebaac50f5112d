"""diff reports any one change of a random database, and no repacking of it."""

import copy
import random
import re

import pytest

import wire as w
from ctl import aslactl, database
from printout import pasted, sample


class Field(list):
    """A number that may be changed: [value], within its choices."""

    def __init__(self, chance, choices):
        super().__init__([chance.choice(choices)])
        self.choices = choices


def random_router(chance, n, count):
    def field(*choices):
        return Field(chance, choices or range(1, 60))

    def prefix(i):
        return {"net": i, "metrics": [field(), field(70, 71)][:chance.randint(1, 2)],
                "sids": [field(), field()], "tags": [field(1, 2), field(3, 4)],
                "down": field(0, 0x80), "flags": field(0x20, 0x40), "flex": field()}

    return {
        "name": field(), "area": field(), "id": field(), "id6": field(), "overload": field(0, 4),
        "ipv6": field(0, 1), "mt": field(0, 0x4000, 0x8000), "srgb": field(), "srlb": field(),
        "algorithm": field(128, 129), "msd": field(), "priority": field(), "unknown": field(),
        "binding": field(), "far": field(), "prefixes": [prefix(i) for i in range(3)],
        "locators": [{"net": i, "metric": field(), "algorithm": field(0, 128), "sid": field()}
                     for i in range(2)],
        "links": [{"to": other, "metric": field(), "legacy": field(), "asla": field(),
                   "delay": field(), "srlg": field(), "msd": field(), "unknown": field()}
                  for other in range(1, count + 1) if other != n]}


def fields(model):
    if isinstance(model, Field):
        return [model]
    parts = model.values() if isinstance(model, dict) else model if isinstance(model, list) else []
    return [field for part in parts for field in fields(part)]


def grouped(chance, items):
    """The items in order, cut at random."""
    groups = [[]]
    for item in items:
        groups += [[]] if groups[-1] and chance.random() < .5 else []
        groups[-1].append(item)
    return [b"".join(group) for group in groups]


def shuffled(chance, items):
    return chance.sample(items, len(items))


def prefix_tlvs(chance, n, prefix):
    """The first entry says which metric is the first, so the others follow it."""
    tags = [w.number(tag[0], 4) for tag in shuffled(chance, prefix["tags"])]
    subs = [w.tlv(1, group) for group in grouped(chance, tags)] + [
        w.tlv(3, b"\x40", bytes([algorithm]), w.number(sid[0], 4))
        for algorithm, sid in zip((0, 128), prefix["sids"])] + [
        w.tlv(4, bytes(prefix["flags"])), w.tlv(6, b"\x80", w.number(prefix["flex"][0], 4))]
    parts = [(prefix["metrics"][0], group) for group in grouped(chance, shuffled(chance, subs))]
    return [w.tlv(135, w.number(metric[0], 4), bytes([prefix["down"][0] | 0x58, 10, n]),
                  bytes([prefix["net"]]), w.counted(part))
            for metric, part in parts + [(metric, b"") for metric in prefix["metrics"][1:]]]


def link_tlvs(chance, n, link):
    ends = f"10.9.{n + link['to']}.{n}", f"10.9.{n + link['to']}.{link['to']}"
    subs = [w.te_metric(link["legacy"][0]), w.tlv(15, b"\1", bytes(link["msd"])),
            w.tlv(200, bytes(link["unknown"]))] + [
        w.asla("RSF", group) for group in grouped(chance, [w.te_metric(link["asla"][0]),
                                                           w.delay(link["delay"][0])])]
    return [w.neighbor(link["to"], link["metric"][0], w.addresses(*ends), part)
            for part in grouped(chance, shuffled(chance, subs))] + [
        w.legacy_srlgs(link["to"], *ends, link["srlg"][0])]


def router_lsps(chance, n, router):
    def block(code, size):
        return w.tlv(code, b"\x80", w.number(size[0], 3), w.tlv(1, w.number(1000 * code, 3)))

    def locator(each):
        net = w.address(f"2001:db8:{n}{each['net']}::")
        end = w.tlv(5, b"\0\0\1", net[:15], bytes(each["sid"]), b"\0")
        return (w.number(each["metric"][0], 4) + bytes([0, each["algorithm"][0], 48]) + net[:6] +
                w.counted(end))

    router_id = w.address(f"192.0.{n}.{router['id'][0]}")
    capabilities = [block(2, router["srgb"]), block(22, router["srlb"]), w.tlv(30),
                    w.tlv(19, b"\0", bytes(router["algorithm"])),
                    w.tlv(23, b"\1", bytes(router["msd"])),
                    w.flex_definition(128, priority=router["priority"][0])]
    runs = [[tlv] for tlv in (
        w.hostname(f"r{n}-{router['name'][0]}"), w.tlv(134, router_id),
        w.tlv(140, w.address(f"2001:db8::{n}:{router['id6'][0]}")),
        w.tlv(250, bytes(router["unknown"])),
        w.tlv(242, w.address("192.0.9.9"), b"\1", w.tlv(99, bytes(router["far"]))),
        w.tlv(149, bytes([0, 0, 0, router["binding"][0], 8, 11]), w.tlv(3, bytes(6))),
        *(w.tlv(129, group) for group in grouped(chance, [b"\xcc", b"\x8e" * router["ipv6"][0]])),
        *(w.tlv(242, router_id, b"\0", group)
          for group in grouped(chance, shuffled(chance, capabilities))),
        *(w.tlv(27, b"\0\0", group)
          for group in grouped(chance, shuffled(chance, list(map(locator, router["locators"]))))))]
    runs += [prefix_tlvs(chance, n, prefix) for prefix in router["prefixes"]]
    runs += [link_tlvs(chance, n, link) for link in router["links"]]
    head = w.area(f"49.00{router['area'][0]:02}") + w.tlv(229, b"\0\0",
                                                          w.number(router["mt"][0] | 2, 2))
    fragments = grouped(chance, [head] + [tlv for run in shuffled(chance, runs) for tlv in run])
    return [w.lsp(n, tlvs, fragment=i, sequence=chance.randint(1, 99),
                  flags=3 | (0 if i else router["overload"][0]))
            for i, tlvs in enumerate(fragments)]


def packed(chance, model):
    return w.capture(*(lsp for n, router in enumerate(model, 1)
                       for lsp in router_lsps(chance, n, router)))


@pytest.mark.parametrize("seed", range(3))
def test_any_one_change_is_reported_and_no_repacking(seed, tmp_path):
    chance = random.Random(seed)
    model = [random_router(chance, n, 3) for n in (1, 2, 3)]
    (tmp_path / "old").write_bytes(packed(chance, model))

    def changes(routers, status):
        return aslactl("--file", "-", "diff", tmp_path / "old", "--json", status=status,
                       input=packed(chance, routers)).json["changes"]

    for _ in range(10):
        assert changes(model, 0) == []
    for index, field in enumerate(fields(model[seed])):
        changed = copy.deepcopy(model)
        fields(changed[seed])[index][0] = chance.choice([c for c in field.choices if c != field[0]])
        events = [row for row in changes(changed, 1) if row["event"] != "finding"]
        assert len({(row["event"], row.get("link"), row.get("prefix")) for row in events}) == 1


# The manual's list, as printouts word it; and what is not of an LSP at all.
NO_CHANGE = re.compile(
    r"(?i)\.[0-9a-f]{2}-[0-9a-f]{2}|adj\w*.?sid|end[.-]x|interface address|i/f addr|ip(v6)? address"
    r"|lifetime|sequence|checksum|length|instance|level|count|total"
    r"|neighbor: \S+ Internal| IS \S+$|neighbor-id")


@pytest.mark.parametrize("dialect", ["eos", "frr", "iosxe", "iosxr", "junos", "sros"])
def test_a_changed_number_of_a_printout_is_reported(dialect, tmp_path):
    """Whatever changes the LSPs that a printout stands for must be in diff."""
    lines = sample(dialect).splitlines(keepends=True)
    (tmp_path / "old").write_text("".join(lines))
    chance = random.Random(dialect)

    def contents(text):
        return [lsp["tlvs"] for lsp in pasted(text).json("show database --detail")["lsps"]]

    original, tried = contents("".join(lines)), 0
    for i, line in enumerate(lines):
        digits = [found.start() for found in re.finditer(r"[1-8](?![\d.])", line)]
        if not digits or NO_CHANGE.search(line):
            continue
        at = chance.choice(digits)
        text = "".join(lines[:i] + [line[:at] + str(int(line[at]) + 1) + line[at + 1:]] +
                       lines[i + 1:])
        if contents(text) != original:
            tried += 1
            assert pasted(text).json("diff", tmp_path / "old", status=None)["changes"], line
    assert tried >= 5


def test_a_shared_change_is_one_row(tmp_path):
    def lsps(value):
        return w.lsp(1, w.neighbor(2, 10, w.te_metric(value))), w.lsp(2, w.neighbor(1, 10))

    (tmp_path / "old").write_bytes(w.capture(*lsps(5)))
    text = database(*lsps(6)).run("diff", tmp_path / "old", status=1).text
    assert "rsvp-te,sr-policy,lfa  te-metric 5  ->  te-metric 6" in text and "1 change." in text


def sids(*indices):
    subs = (w.tlv(3, b"\x40\0", w.number(index, 4)) for index in indices)
    return w.tlv(135, w.number(0, 4), b"\x48\x0a", w.counted(*subs))


@pytest.mark.parametrize("old, new", [
    (sids(1, 2), sids(2, 1)),
    (w.neighbor(1, 10, w.asla("S", w.tlv(99, b"a"))), w.neighbor(1, 10, w.asla("S", w.tlv(99)))),
    (w.prefix("10.0.0.0/8", 9) * 2 + w.prefix("10.0.0.0/8", 5),
     w.prefix("10.0.0.0/8", 9) * 2 + w.prefix("10.0.0.0/8", 4))])
def test_a_change_in_what_is_repeated_or_unknown(old, new, tmp_path):
    (tmp_path / "old").write_bytes(w.capture(w.lsp(1, old)))
    assert database(w.lsp(1, new)).json("diff", tmp_path / "old", status=1)["changes"]
