"""Real routers' printouts, judged by captures of the same LSPs and by the routers' own results."""

import re

import pytest

from ctl import SOURCE, Capture
from printout import pasted

SHARED = SOURCE.parent / "shared"
if not (SHARED / "printouts").is_dir():
    pytest.skip("../shared/printouts is absent", allow_module_level=True)

PRINTOUTS = SHARED / "printouts"
SAMPLES = [path for path in sorted(PRINTOUTS.glob("*.txt"))
           if not re.search(r"\.(routes|flex-paths)\.", path.name)]
HEADERS = {"iosxr": "IS-IS 1 (Level-2) Link State Database\nr.00-00 0x1 0x1 900 /1200 0/0/0\n",
           "sros": "LSP ID : r.00-00 Level : L2\nSequence : 0x1 Checksum : 0x1 Lifetime : 900\n"}


def read(path):
    return Capture(path.read_bytes())


def has_header(path):
    return re.search(r"^\s*(LSP ID *: )?\S+\.00-00", path.read_text(), re.M)


@pytest.mark.parametrize("path", filter(has_header, SAMPLES), ids=lambda path: path.stem)
def test_every_line_is_understood_and_no_finding_comes_of_the_form(path):
    answer = read(path).json("check", status=None)
    assert answer.get("unread", 0) == path.read_text().count("\n...")
    assert not {row["rule"] for row in answer["findings"]} & {
        "multi-part-unsupported", "malformed", "admin-group-mismatch", "max-bandwidth-differs",
        "max-bandwidth-legacy-differs", "inconsistent-parts"}


@pytest.mark.parametrize("name, before, app, values", [
    ("iosxr-verbose-excerpt", "", "flex-algo", {"min-max-delay": [901, 1442]}),
    ("sros-detail-excerpt-x", "", "flex-algo", {"min-max-delay": [10000, 10000]}),
    ("sros-detail-excerpt-rsx", "  TE IS Nbrs :\n", "sr-policy",
     {"max-bandwidth": 10**10, "te-metric": 20})])
def test_an_excerpt_is_read_once_it_has_a_header(name, before, app, values):
    path = PRINTOUTS / f"{name}.txt"
    assert "has no LSP header" in read(path).run("check", status=2).errors
    body = "".join(line for line in path.read_text().splitlines(True) if line[0] in " +")
    answer = pasted(HEADERS[name.split("-")[0]] + before + body).json("show ted --app", app)
    assert answer["links"][0]["attributes"] == values and not answer.get("unread")


def test_xrs_srlgs():
    body = (PRINTOUTS / "iosxr-app-srlg.txt").read_text().split("<..snipped..>")[1]
    link = "  Metric: 1 IS-Extended P3.00\n    Local Interface ID: 8, Remote Interface ID: 8"
    answer = pasted(HEADERS["iosxr"] + link + body).json("show ted --app user-2")
    assert answer["links"][0]["srlgs"] == [100] and not answer.get("unread")


@pytest.mark.parametrize("name", ["frr-flex-algo", "frr-legacy-te"])
@pytest.mark.parametrize("command", ["show ted --level 2", "show ted --level 2 --app user-3",
                                     "show flex-algo --level 2", "check"])
def test_frrs_printout_agrees_with_its_capture(name, command):
    printed, captured = (read(SHARED / "captures" / f"{name}{ending}").json(command, status=None)
                         for ending in (".database.txt", ".pcap"))
    assert printed == captured


def printing_router(database):
    """Only its own LSPs have a time of generation."""
    return re.search(r"(\S+)\.00-00 .*\n *LSP generation", database.read_text())[1]


@pytest.mark.parametrize("path", sorted(PRINTOUTS.glob("eos-*.routes.txt")), ids=lambda p: p.stem)
def test_route_metrics_are_the_routers_own(path):
    database = path.with_name(path.name.replace("routes", "database"))
    theirs = {prefix: int(metric) for prefix, metric
              in re.findall(r"I L2 +(\S+) \[115/(\d+)\]", path.read_text())}
    routes = read(database).json("show routes --root", printing_router(database))["routes"]
    assert theirs and theirs == {row["prefix"]: row["metric"] for row in routes
                                 if row["next-hops"] and "." in row["prefix"]}


ALGORITHMS = {"MIN-LATENCY": 128, "MIN-TE": 129, "MIN-IGP": 130, "ADMIN": 130, "MIN-IGP-ADMIN": 131}


def their_paths(path):
    for family in path.read_text().split("Flex algo paths for ")[1:]:
        for block in family.split("Destination: ")[1:]:
            cost = re.search(r"^Metric: (\d+)", block, re.M)
            algorithm = ALGORITHMS[re.search(r"algo (\S+)", block)[1]]
            topology = 2 if family.startswith("IPv6") else 0
            yield (topology, algorithm, block.split()[0]), cost and int(cost[1])


@pytest.mark.parametrize("path", sorted(PRINTOUTS.glob("*.flex-paths.txt")), ids=lambda p: p.stem)
def test_flex_algo_costs_are_the_routers_own(path):
    database = path.with_name(path.name.replace("flex-paths", "database"))
    root = printing_router(database)
    # It has no path to itself, and avoids one link that RFC 9350 lets it use.
    left_out = {root, "H3C_M1A_120"} if "multi-part" in path.name else {root}
    theirs = {key: cost for key, cost in their_paths(path) if key[2] not in left_out}
    ours = {}
    for topology, algorithm in {key[:2] for key in theirs}:
        answer = read(database).json("show spf --root", root, "--algorithm", algorithm,
                                     "--topology", topology)
        for row in answer["nodes"]:
            name = answer["names"].get(row["node"]) or row["node"][:-3]
            ours[topology, algorithm, name] = row["cost"]
    assert theirs and {key: ours.get(key) for key in theirs} == theirs


@pytest.mark.parametrize("name, lsps, unread", [
    ("ansible-yaml-iosxr-1", 1, 0), ("eos-eantc-purge-originator", None, 0),
    ("iosxr-genie-detail-2", 6, 0), ("iosxr-srv6-flex-algo-asla", 1, 2),
    ("junos-techpost-bier", 2, 2), ("nxos-genie-detail", 12, 0), ("vrp-ce-narrow-lan", 8, 0),
    ("vrp-manual-srv6", 1, 0), ("vrp-sr-excerpt", 31, 0)])
def test_only_elisions_are_unread(name, lsps, unread):
    answer = read(PRINTOUTS / "unread" / f"{name}.txt").json("show database")
    assert answer.get("unread", 0) == unread and lsps in (None, len(answer["lsps"]))


@pytest.mark.parametrize("name, options, prefix, metric", [
    ("vrp-ce-narrow-lan", "--root 0000.0000.0011", "10.2.0.0/31", 15),
    ("nxos-genie-detail", "--root R1_xe --level 1", "10.36.3.3/32", 11),
    ("nxos-genie-detail", "--root R3_nx --level 1", "2001:2:2:2::2/128", 50),
    ("nxos-genie-detail", "--root R3_nx --instance test:2 --level 1", "10.12.115.0/24", 50)])
def test_routes_of_huawei_and_nx_os(name, options, prefix, metric):
    routes = read(PRINTOUTS / "unread" / f"{name}.txt").json("show routes " + options)["routes"]
    assert {row["prefix"]: row["metric"] for row in routes}[prefix] == metric


@pytest.mark.parametrize("name, form", [("h3c-manual-te.txt", "H3C"),
                                        ("srlinux-21-table.txt", "SR Linux"),
                                        ("frr-json-8.4-lossy.json", "FRR's JSON")])
def test_other_forms_are_named(name, form):
    (message,) = read(PRINTOUTS / "unread" / name).run("check", status=2).errors.splitlines()
    assert form in message
