"""Pictures, and hostnames that try to be more than text."""

import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import wire as w
from ctl import ASLACTL, SOURCE, aslactl, database, network

needs_dot = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")

HOSTILE = {
    b"\x1b[2Jred\x07": r"\x1b[2Jred\x07",
    b'a"]; x -> y [label="': 'a"]; x -> y [label="',
    b"line\nbreak\ttab\0": r"line\x0abreak\x09tab\x00",
    b"\xff\xc0\xaf": r"\xff\xc0\xaf",
    b"\\N\\": r"\x5cN\x5c",
    b"<script>&amp;&#27;%s%n": "<script>&amp;&#27;%s%n",
    "zürich\u202e".encode(): r"zürich\xe2\x80\xae",
    b"\x9b" * 255: r"\x9b" * 255,
}


def pair(name):
    return database(w.lsp(1, w.hostname(name), w.neighbor(2, 10, w.asla("", w.te_metric(1))),
                          w.prefix("10.0.0.1/32")), w.lsp(2, w.neighbor(1, 11)))


@pytest.mark.parametrize("name", HOSTILE, ids=range(len(HOSTILE)))
def test_hostile_hostname_in_tables_and_json(name):
    for command, status in [("show database --detail", 0), ("show ted", 0), ("check", 1),
                            ("show spf --root 0000.0000.0002", 0),
                            ("show routes --root 0000.0000.0002", 0),
                            ("path 0000.0000.0001 0000.0000.0002 --app lfa", 0),
                            ("explain 0000.0000.0001 0000.0000.0002", 0)]:
        text = pair(name).run(command, status=status).text
        assert text.replace("\n", "").isprintable() and HOSTILE[name] in text
    [lsp, _] = pair(name).json("show database --detail")["lsps"]
    assert lsp["hostname"] == lsp["tlvs"][0]["value"] == HOSTILE[name]
    assert pair(name).json("show spf --root", HOSTILE[name])["root"] == w.node_text(1)


def groups(svg, kind):
    return ElementTree.fromstring(svg).findall(f".//{{*}}g[@class='{kind}']")


@needs_dot
@pytest.mark.parametrize("name", HOSTILE, ids=range(len(HOSTILE)))
def test_hostile_hostname_in_a_picture(name):
    answer = pair(name).run("export --format svg --app lfa")
    labels = [node.find("{*}text").text for node in groups(answer.octets, "node")]
    assert labels == [HOSTILE[name], "0000.0000.0002"]
    assert len(groups(answer.octets, "edge")) == 1 and answer.errors == ""


def test_a_shared_hostname_is_refused_with_the_ids():
    capture = database(*(w.lsp(n, w.hostname("twin"), level=level)
                         for n in (1, 2) for level in (1, 2)))
    errors = capture.run("show spf --root twin", status=2).errors
    assert errors.split()[-2:] == ["0000.0000.0001", "0000.0000.0002"] and "2 routers" in errors


TRIANGLE = network([(1, 2, 10, w.te_metric(50)), (1, 3, 10, w.asla("F", w.te_metric(5))),
                    (3, 2, 10, w.asla("F", w.te_metric(6))), (3, 2, 10, w.asla("", w.delay(9)))])


class Picture:
    """The attributes of the nodes and lines of `export --format dot`. A router is its number."""

    def __init__(self, capture, options=""):
        def attributes(text):
            text = re.sub(r"<<table.*?<td>(.*?)</td>.*?>>",
                          lambda cell: '"' + re.sub("<.*?>", "", cell[1].replace("<br/>", ", ")) +
                          '"', text)
            pairs = re.findall(r'(\w+)=(?:"((?:[^"\\]|\\.)*)"|([\w.]+))', text)
            return {key: (quoted or bare).strip() for key, quoted, bare in pairs}

        def node(text):
            return int(text[10:14], 16) if text.endswith(".00") else text

        self.text = capture.run("export --format dot " + options).text
        self.heading = self.text[:self.text.index("node [")]
        self.nodes = {node(name): attributes(rest)
                      for name, rest in re.findall(r'(?m)^  "([^"]*)" \[(.*)', self.text)}
        self.lines = [attributes(rest) | {"ends": (node(a), node(b))}
                      for a, b, rest in re.findall(r'(?m)^  "(.*?)" -> "(.*?)" \[(.*)', self.text)]

    def line(self, a, b):
        [line] = [line for line in self.lines if set(line["ends"]) == {a, b}]
        return line


def stroke(line):
    """What is left of its look without colour and words."""
    return tuple(line.get(key) for key in ("style", "penwidth", "arrowtail", "arrowhead"))


def test_one_line_for_each_link_coloured_by_source_with_the_path_marked():
    picture = Picture(TRIANGLE, "--app lfa r2 r1")
    legend = dict(re.findall(r'color="(#\w+)"><b>. ([a-z-]+)</b>', picture.heading))
    lines = [(legend[line["color"]], line["label"], "penwidth" in line) for line in picture.lines]
    assert sorted(lines) == [("any-application", "10", False), ("asla", "5", True),
                             ("asla", "6", True), ("legacy", "50", False)]
    assert "te metric" in picture.heading and "from r2 to r1: cost 11" in picture.heading


def test_the_igp_metric_is_not_called_te_where_it_stands_in():
    picture = Picture(TRIANGLE, "--app lfa")
    assert re.findall("<u><i>(.*?)</i></u>", picture.text) == ["underlined", "10"]
    assert "where a link has none, the igp metric" in picture.heading
    assert ["the igp metric" in line["tooltip"] for line in picture.lines].count(True) == 1
    heading = Picture(ring(3), "--app lfa").heading
    assert "Labels give the igp metric" in heading and "te metric" not in heading


def test_a_picture_states_its_source_and_date(tmp_path):
    def heading(*files):
        words = [word for file in files for word in ("--file", tmp_path / file)]
        return aslactl(*words, "export", "--format", "dot").text

    (tmp_path / "<a>.pcap").write_bytes(TRIANGLE.octets)
    shutil.copy(SOURCE / "etc/frr-printout.txt", tmp_path / "frr.txt")
    os.utime(tmp_path / "frr.txt", (0, 86400))
    assert "From standard input, captured 2023-11-14 22:13:20 UTC" in Picture(TRIANGLE).heading
    assert "From &#60;a&#62;.pcap and 1 more, captured 2023" in heading("<a>.pcap", "frr.txt")
    assert "From frr.txt, saved 1970-01-02 00:00:00 UTC" in heading("frr.txt")


@needs_dot
@pytest.mark.parametrize("links", [
    [(spine, leaf, 10 * leaf) for spine in (20, 21) for leaf in range(1, 15)],
    [(n, n % 9 + 1, n) for n in range(1, 10)] + [(1, 5, 7), (1, 5, 8), (2, 7, 3)]],
    ids=["fabric", "ring"])
def test_each_label_is_on_its_line(links):
    def points(text):
        return [complex(float(x), float(y)) for x, y in re.findall(r"([-\d.]+),([-\d.]+)", text)]

    edges = groups(network(links).run("export --format svg").octets, "edge")
    assert len(edges) == len(links)
    for edge in edges:
        label = sum(points(edge.find(".//{*}polygon").get("points"))[:4]) / 4
        p = points(edge.find(".//{*}path").get("d"))
        curve = [sum(weight * t ** k * (1 - t) ** (3 - k) * p[i + k]
                     for k, weight in enumerate([1, 3, 3, 1]))
                 for i in range(0, len(p) - 1, 3) for t in (step / 200 for step in range(201))]
        assert min(abs(point - label) for point in curve) < 3
    assert "decorate=true" in Picture(network(links)).text


@needs_dot
def test_without_an_application_the_picture_has_igp_metrics_alone():
    answer = TRIANGLE.run("export --format svg r2 r1")
    assert len(groups(answer.octets, "edge")) == 4 and answer.errors == ""
    assert "igp metric" in answer.text and "cost 10" in answer.text
    assert "te&#45;metric" not in answer.text and "asla" not in answer.text


def test_the_label_is_the_chosen_metric():
    lines = Picture(TRIANGLE, "--app lfa --metric delay").lines
    assert sorted(line["label"] for line in lines) == ["9 us"] + 3 * ["no metric"]


def test_ends_that_differ_show_both_costs_and_the_rest_is_a_tooltip():
    capture = database(w.lsp(1, w.hostname("a"), w.neighbor(2, 10, w.reservable(1e9))),
                       w.lsp(2, w.hostname("b"), w.neighbor(1, 11), w.neighbor(3, 5)))
    picture = Picture(capture, "--app lfa")
    both, one_way = picture.lines
    assert both["label"] == "10 from a, 11 back"
    assert both["tooltip"].startswith("from a | from b")
    assert "max-reservable-bandwidth 1 Gb/s | none" in both["tooltip"]
    assert one_way["style"] == "dashed" and "no LSP" in picture.nodes[3]["label"]
    assert "incomplete" in picture.heading and "incomplete" not in Picture(TRIANGLE).heading


def flex(*values):
    return w.asla("X", *values)


RED = w.admin_groups(1, extended=True)


def test_every_state_has_a_stroke_of_its_own():
    spokes = {2: (flex(), flex()), 3: (flex(RED), flex(RED)), 4: (flex(RED), flex()),
              5: (flex(), flex()), 6: (flex(), None), 8: (flex(), flex()), 9: (flex(), flex()),
              7: (flex(), flex(w.te_metric(1)) + flex(w.te_metric(2)))}
    takes_part = w.capability(w.tlv(19, b"\x80"))
    capture = database(
        w.lsp(1, w.hostname("r1"), takes_part,
              w.capability(w.flex_definition(128, w.tlv(1, w.group_words([1])))),
              *(w.neighbor(n, 10, ends[0]) for n, ends in spokes.items())),
        *(w.lsp(n, w.hostname(f"r{n}"), takes_part * (n != 9),
                w.neighbor(1, 10, ends[1]) if ends[1] else b"") for n, ends in spokes.items()))
    picture = Picture(capture, "--algorithm 128 --fail-link r1,r5 r1 r8")
    assert len({stroke(picture.line(1, n)) for n in range(2, 9)}) == 7
    assert [picture.line(1, n)["label"] for n in (2, 3, 5)] == ["10", "exclude-any", "failed"]
    half, finding = picture.line(1, 4), picture.line(1, 7)
    assert (half["label"], half["arrowtail"], half["arrowhead"]) == ("10", "normal", "none")
    assert (finding["arrowtail"], finding["arrowhead"]) == ("none", "diamond")
    assert stroke(picture.line(1, 9)) == stroke(picture.line(1, 3))
    assert "not in 128" in picture.nodes[9]["label"]
    for meaning in ("excluded", "failed", "one end only", "this way only", "finding"):
        assert meaning in picture.heading and meaning not in Picture(ring(5)).heading


def ring(size, *more):
    return database(*(w.lsp(n, w.hostname(f"r{n}"), w.neighbor(n % size + 1, 10),
                            w.neighbor((n - 2) % size + 1, 10)) for n in range(1, size + 1)), *more)


def test_a_path_goes_round_what_has_failed():
    picture = Picture(ring(5), "--fail-node r2 r1 r3")
    assert {line["ends"] for line in picture.lines if line["label"] == "failed"} == {(1, 2), (2, 3)}
    assert {line["ends"] for line in picture.lines if line.get("penwidth") == "6"} == {
        (1, 5), (4, 5), (3, 4)}
    assert "failed" in picture.nodes[2]["label"]


def test_what_is_supposed_is_drawn_and_stated():
    picture = Picture(ring(5), "--app lfa --drain r3 --set r1,r2:metric=77 "
                               "--set r1,r2:te-metric=5 --fail-link r4,r5")
    assert [n for n in range(1, 6) if "overloaded" in picture.nodes[n]["label"]] == [3]
    assert all(text in picture.line(1, 2)["tooltip"] for text in ("metric 77", "te-metric 5"))
    assert "Supposed to fail: link r4,r5" in picture.heading
    assert "Supposed: drain r3; set r1,r2:metric=77; set r1,r2:te-metric=5" in picture.heading
    assert "Supposed" not in Picture(ring(5)).heading


def test_one_of_parallel_links_fails():
    lines = Picture(TRIANGLE, "--app lfa --fail-link r3,r2,10.0.2.3 r3 r2").lines
    assert [(line["label"], line.get("penwidth")) for line in lines if line["ends"] == (2, 3)] == [
        ("failed", "2.5"), ("10", "6")]


def test_parallel_unnumbered_links_are_paired_as_failures_pair_them():
    capture = database(*(w.lsp(n, w.hostname(f"r{n}"), *(w.neighbor(3 - n, m) for m in metrics))
                         for n, metrics in ((1, [10, 20]), (2, [20, 30]))))
    assert sorted(line["label"] for line in Picture(capture).lines) == ["10 from r1, 30 back", "20"]
    assert sorted(line["label"] for line in
                  Picture(capture, "--fail-link r1,r2,metric=10").lines) == ["20", "failed"]
    assert sorted(line["label"] for line in Picture(
        capture, "--set r1,r2,metric=10:metric=7").lines) == ["20", "7"]


def test_many_parallel_links_are_folded():
    picture = Picture(network([(1, 2, 10)] * 20 + [(1, 2, 30)]), "--fail-link r1,r2,10.0.7.1")
    assert [line["label"] for line in picture.lines] == ["10 (19 links)", "30", "failed"]


def lan(*ports):
    """Each port is the TLVs of a router beside its link to the LAN, and that link's sub-TLVs."""
    members = range(1, len(ports) + 1)
    return database(w.lsp((1, 1), *(w.neighbor(n, 0) for n in members)),
                    *(w.lsp(n, w.hostname(f"r{n}"), tlvs, w.neighbor((1, 1), 10, sub_tlvs))
                      for n, (tlvs, sub_tlvs) in zip(members, ports)))


V4, V6, OTHER = w.prefix("10.0.0.0/24"), w.prefix("2001:db8::/64"), w.prefix("10.9.0.0/24")


@pytest.mark.parametrize("ports, subnets", [
    ([(V4 + OTHER + w.prefix("10.0.0.0/8"), w.tlv(6, w.address("10.0.0.1"))), (OTHER, b"")],
     ["10.0.0.0/24"]),
    ([(V4 + V6 + OTHER, b""), (V4 + V6 + OTHER, b""), (V4 + V6, b"")],
     ["10.0.0.0/24", "2001:db8::/64"]),
    ([(OTHER + w.prefix("10.0.0.0/24", 10), b"")] * 2, ["10.0.0.0/24"]),
    ([(V4 + OTHER, b"")] * 2, []),
    ([(w.prefix("10.0.0.0/8"), w.tlv(6, w.address("10.0.0.1"))), (b"", b"")], []),
], ids=["by address", "shared", "by metric", "open", "a summary"])
def test_a_lan_shows_its_subnet(ports, subnets):
    picture = Picture(lan(*ports))
    assert picture.nodes[w.node_text((1, 1))]["label"].split(r"\n") == ["r1.01", *subnets]
    assert [line["label"] for line in picture.lines] == ["10"] * len(ports)


def test_a_lan_is_excluded_only_with_its_last_port():
    def styles(*groups):
        picture = Picture(lan(*((b"", group) for group in groups)), "--app lfa --exclude-any 1")
        return [line.get("style") or line.get("arrowtail") for line in picture.lines]

    assert styles(RED, b"") == ["normal", None] and styles(RED, RED) == ["dotted", "dotted"]


@needs_dot
def test_spines_stand_on_either_side():
    fabric = network([(spine, leaf, 10) for spine in (5, 6) for leaf in (1, 2, 3, 4, 7, 8, 9)])
    nodes = groups(fabric.run("export --format svg").octets, "node")
    across = {node.find("{*}text").text: float(node.find("{*}text").get("x")) for node in nodes}
    assert across["r5"] < across["r1"] == across["r9"] < across["r6"]


def test_around():
    picture = Picture(ring(20), "--around r1")
    assert set(picture.nodes) == {19, 20, 1, 2, 3} and len(picture.lines) == 4
    assert picture.nodes[3]["label"] == r"r3\n+1 link" and "around r1" in picture.heading
    assert set(Picture(ring(20), "--around r1 --radius 1 r5 r6").nodes) == {20, 1, 2, 5, 6}
    assert len(Picture(lan(*[(b"", b"")] * 3), "--around r2 --radius 1").nodes) == 4


def test_around_chooses_the_level():
    capture = ring(5, w.lsp(9, w.hostname("low"), level=1))
    assert set(Picture(capture, "--around low").nodes) == {9}
    refusal = capture.run("export --format dot --around low --level 2", status=2).errors
    assert "low is not at level 2" in refusal


@needs_dot
@pytest.mark.parametrize("size", [6, 30, 120])
def test_a_ring_is_round(size):
    texts = [node.find("{*}text") for node in groups(ring(size).run("export --format svg").octets,
                                                     "node")]
    places = [complex(float(text.get("x")), float(text.get("y"))) for text in texts]
    radii = [abs(place - sum(places) / size) for place in places]
    assert len(radii) == size and max(radii) < 1.3 * min(radii)


def test_too_large_to_draw():
    large = ring(2001)
    answer = large.run("export --format svg", status=2)
    assert "2001 nodes" in answer.errors and "--around" in answer.errors and answer.text == ""
    answer = large.run("export --format dot")
    assert "--around" in answer.errors and answer.text.count(" -> ") == 2001


def test_no_picture_of_a_path_that_does_not_exist():
    answer = TRIANGLE.run("export --format dot --app lfa r2 r1 --include-any 1", status=1)
    assert "include-any" in answer.errors and answer.text == ""


def test_without_graphviz(tmp_path):
    answer = TRIANGLE.run("export --format svg --app lfa", env={"PATH": str(tmp_path)}, status=2)
    assert "graphviz" in answer.errors


@needs_dot
def test_a_reader_that_has_gone_is_not_blamed_on_graphviz():
    reader, writer = os.pipe()
    os.close(reader)
    command = [ASLACTL, "--file", SOURCE / "etc/frr-printout.txt", "export", "--format", "svg"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, timeout=120)
    os.close(writer)
    assert done.returncode != 0 and b"Graphviz" not in done.stderr


def test_routers_that_share_a_name_show_their_ids():
    capture = database(*(w.lsp(n, w.hostname(name)) for n, name in enumerate("aab", 1)))
    text = capture.run("export --format dot").text
    for label in r"a\n0000.0000.0001", r"a\n0000.0000.0002", "b":
        assert f'label="{label}"' in text
