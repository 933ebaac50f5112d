"""Pictures, and hostnames that try to be more than text."""

import re
import shutil
from xml.etree import ElementTree

import pytest

import wire as w
from ctl import database, network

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


def test_one_line_for_each_link_coloured_by_source_with_the_path_marked():
    dot = TRIANGLE.run("export --format dot --app lfa r2 r1").text
    legend = dict(re.findall(r'bgcolor="(#\w+)".*?>([a-z-]+)</font>', dot))
    lines = [(legend[colour], label, "penwidth" in rest) for colour, label, rest in
             re.findall(r'-> .*color="(#\w+)", label=" +metric 10 +\\l +(.*?) +\\l \\l"(.*)', dot)]
    assert sorted(lines) == [("any-application", "delay 9 us", False),
                             ("asla", "te-metric 5", True), ("asla", "te-metric 6", True),
                             ("legacy", "te-metric 50", False)]


def test_without_an_application_the_picture_has_igp_metrics_alone():
    answer = TRIANGLE.run("export --format svg r2 r1")
    assert len(groups(answer.octets, "edge")) == 4 and answer.errors == ""
    assert "metric igp): cost 10" in answer.text
    assert "te&#45;metric" not in answer.text and "asla" not in answer.text


def test_ends_that_differ_show_both_values_and_the_rest_is_a_tooltip():
    capture = database(w.lsp(1, w.hostname("a"), w.neighbor(2, 10, w.reservable(1e9))),
                       w.lsp(2, w.hostname("b"), w.neighbor(1, 11), w.neighbor(3, 5)))
    both, one_way = re.findall(r"-> .*", capture.run("export --format dot --app lfa").text)
    label, tooltip = both.split("labeltooltip")
    assert "metric 10 | 11" in label and "(from a | from b)" in label and "1 more" in label
    assert "max-reservable-bandwidth 1 Gb/s | none" in tooltip and "dashed" in one_way


def test_no_picture_of_a_path_that_does_not_exist():
    answer = TRIANGLE.run("export --format dot --app lfa r2 r1 --include-any 1", status=1)
    assert "include-any" in answer.errors and answer.text == ""


def test_without_graphviz(tmp_path):
    answer = TRIANGLE.run("export --format svg --app lfa", env={"PATH": str(tmp_path)}, status=2)
    assert "graphviz" in answer.errors
