"""Other implementations' captures, compared with what those implementations printed."""

import csv
import json
import re
import subprocess
import sys

import pytest

from ctl import ASLACTL, SOURCE, Capture

SHARED = SOURCE.parent / "shared"
CAPTURES = SHARED / "captures"
pytestmark = pytest.mark.skipif(not CAPTURES.is_dir(), reason="../shared/captures is absent")


def each(pattern):
    return pytest.mark.parametrize("path", sorted(CAPTURES.glob(pattern)), ids=lambda p: p.name)


def beside(path):
    return Capture(path.with_name(path.name.split(".")[0] + ".pcap").read_bytes())


def test_receive_rule_cases():
    done = subprocess.run([sys.executable, SHARED / "cases/check", ASLACTL], capture_output=True)
    assert done.returncode == 0, done.stdout.decode()


FAULTS = {"frr-flex-algo.pcap": {"srlg-ipv6-form"},
          "holo-lsdb-topo2-4-rt3.pcap": {"topology-mismatch"},
          "holo-lsdb-topo2-4-rt6.pcap": {"topology-mismatch"}}


@each("**/*.pcap*")
def test_every_capture_is_read(path):
    capture = Capture(path.read_bytes())
    if path.name == "tcpdump-isis_sid.pcap":
        assert "checksum" in capture.run("show database", status=2).errors
        return
    answer = capture.run("show database --detail --json")
    assert '"malformed"' not in answer.text
    assert answer.json.get("unread", 0) == 0 and bool(answer.errors) == ("missing" in answer.json)
    with open(CAPTURES / "public/SOURCES.tsv") as sources:
        counts = {row["file"]: int(row["distinct LSPs"])
                  for row in csv.DictReader(sources, delimiter="\t")}
    assert len(answer.json["lsps"]) == counts.get(path.name, len(answer.json["lsps"])) > 0
    faults = FAULTS.get(path.name, set())
    assert {f["rule"] for f in capture.json("check", status=len(faults))["findings"]} == faults
    for command in ("show database --detail", "show ted", "show flex-algo"):
        assert max(map(len, capture.run(command, columns=100).text.splitlines())) <= 100


@each("public/*.routes.json")
def test_holo_routes(path):
    table = json.loads(path.read_text())
    routes = beside(path).json("show routes --root", table["root_system_id"])["routes"]
    assert {r["prefix"]: (r["metric"], r["level"], len(r["next-hops"]))
            for r in routes if r["next-hops"]} == \
        {r["prefix"]: (r["metric"], r["level"], r["next_hops"])
         for r in table["routes"] if r["next_hops"]}


@each("*.routes.txt")
def test_frr_routes(path):
    """FRR prints each level apart, and a way round to the root's own IPv4 subnets as well."""
    wanted = {}
    for level, table in re.findall(r"IS-IS L(\d)(.*?)(?=IS-IS|\Z)", path.read_text(), re.S):
        for prefix, metric, gateway in re.findall(r"(\S+/\d+) +(\d+) +\S+ +(\S+)", table):
            hop = [] if gateway == "-" else [f"0000.0003.000{gateway[-1]}.00"]
            wanted.setdefault(prefix, (int(metric), int(level), hop))
    routes = beside(path).json("show routes --root 0000.0003.0001")["routes"]
    assert {route["prefix"] for route in routes} == set(wanted)
    assert {r["prefix"]: (r["metric"], r["level"], [hop["node"] for hop in r["next-hops"]])
            for r in routes if r["next-hops"]} == \
        {prefix: route for prefix, route in wanted.items() if route[2] and prefix != "10.3.1.0/24"}


@each("*.costs.json")
def test_flex_algo_costs(path):
    for algorithm, roots in json.loads(path.read_text()).items():
        for root, costs in roots.items():
            tree = beside(path).json("show spf --root", root, "--algorithm", algorithm)
            assert {n["node"]: n["cost"] for n in tree["nodes"]} == {root: 0, **costs}
            assert tree["all-routers-assumed"] == (int(algorithm) > 130)


FRR_VALUES = {
    "max-bandwidth": (r"Maximum Bandwidth: (\S+)", 8),
    "max-reservable-bandwidth": (r"Reservable Bandwidth: (\S+)", 8),
    "unreserved-bandwidth": (r"\[\d\]: (\S+)", 8),
    "te-metric": (r"Engineering Metric: (\d+)", 1),
    "delay": (r"Average Link Delay: (\d+)", 1),
    "min-max-delay": (r"(\d+ / \d+) \(micro", 1),
    "delay-variation": (r"Delay Variation: (\d+)", 1),
    "loss": (r"Packet Loss: (\S+)", 1),
    "residual-bandwidth": (r"Residual Bandwidth: (\S+)", 8),
    "available-bandwidth": (r"Available Bandwidth: (\S+)", 8),
    "utilized-bandwidth": (r"Utilized Bandwidth: (\S+)", 8),
}


def frr_attributes(text):
    attributes = {}
    for name, (pattern, scale) in FRR_VALUES.items():
        numbers = [float(n) * scale for found in re.findall(pattern, text)
                   for n in found.split("/")]
        if numbers:
            attributes[name] = pytest.approx(numbers if numbers[1:] else numbers[0], rel=1e-5)
    bits = 0
    for words in re.findall(r"Admin(?:istrative)? Group: (0x.*)", text):
        bits |= int(words.replace("0x", "").replace(" ", ""), 16)
        attributes["admin-groups"] = [bit for bit in range(bits.bit_length()) if bits >> bit & 1]
    return attributes


def frr_lsps(path, levels):
    for level, listing in re.findall(r"Level-(\d)(.*?)(?=IS-IS Level|\Z)", path.read_text(), re.S):
        if int(level) in levels:
            for found in re.findall(r"^(\w+)(\.\w\w-\w\w)[ *]+(\d+) +(\S+) +(\S+).*?\n(.*?)\n\n",
                                    listing, re.S | re.M):
                yield int(level), *found


@each("*.database.txt")
def test_frr_database(path):
    capture = beside(path)
    lsps = {(lsp["level"], lsp["hostname"], lsp["id"][-6:]): lsp
            for lsp in capture.json("show database --detail")["lsps"]}
    legacy = capture.json("show ted --app rsvp-te --stage legacy")["links"]
    flex = capture.json("show ted --app flex-algo")["links"]
    compared = 0
    levels = {key[0] for key in lsps}
    for level, name, suffix, length, sequence, checksum, body in frr_lsps(path, levels):
        lsp = lsps.pop((level, name, suffix))
        assert (lsp["length"], lsp["sequence"], lsp["checksum"]) == \
            (int(length), int(sequence, 16), int(checksum, 16))
        assert {(e["prefix"], str(e["metric"])) for tlv in lsp["tlvs"]
                for e in tlv.get("entries", []) if "prefix" in e} == \
            set(re.findall(r"Reachability: (\S+/\d+) \(Metric: (\d+)", body))
        for kind, to, metric, values in re.findall(
                r"(Extended|MT) Reachability: (\S+) \(Metric: (\d+)\).*((?:\n    .*)*)", body):
            key = {"level": level, "from": lsp["id"][:-3], "to": to, "metric": int(metric),
                   "topology": 2 if kind == "MT" else 0}
            [at] = [i for i, link in enumerate(legacy) if key.items() <= link.items()]
            outside, _, inside = values.partition("Application Specific")
            assert legacy[at]["attributes"] == frr_attributes(outside)
            assert flex[at]["attributes"] == frr_attributes(inside)
            srlgs = re.search(rf"Group: Neighbor {to}\n.*\n.*\n +SRLG Values: (.*)", body)
            assert legacy[at]["srlgs"] == sorted(map(int, srlgs[1].split() if srlgs else []))
            compared += 1
    assert lsps == {} and compared == len(legacy)
