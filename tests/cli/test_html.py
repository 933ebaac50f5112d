"""The HTML report as a file. tests/browser drives its map."""

import html.parser
import json
import re

import pytest

import wire as w
from ctl import database, network


class Report(html.parser.HTMLParser):
    """`text` has the words under each element with an id; `rows`, each section's table rows."""

    def __init__(self, capture, options=""):
        super().__init__()
        self.open, self.text, self.rows, self.tags = [], {}, {}, []
        self.source = capture.run("export --format html " + options).text
        self.feed(self.source)
        assert not self.open

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "tr":
            self.rows.setdefault([name for _, name in self.open if name][0], []).append([])
        if tag not in ("meta", "input"):
            self.open.append((tag, dict(attributes).get("id")))

    def handle_endtag(self, tag):
        assert self.open.pop()[0] == tag

    def handle_data(self, data):
        names = [name for _, name in self.open if name]
        for name in names:
            self.text[name] = f"{self.text.get(name, '')} {data.strip()}".strip()
        if any(tag in ("td", "th") for tag, _ in self.open):
            self.rows[names[0]][-1].append(data)


def both(metric, other=None):
    return w.te_metric(metric) + w.asla("RSF", w.te_metric(other or metric))


SOUND = network([(1, 2, 10, both(1)), (2, 3, 10, both(1)), (3, 1, 10, both(1))])
UNSOUND = network([(1, 2, 10, both(1, 9)), (2, 3, 10, both(1)), (3, 1, 10, both(1)),
                   (3, 4, 10, w.te_metric(1))], {n: w.tlv(134, bytes([9] * 4)) for n in (1, 2)})


def test_a_sound_network_gets_a_clean_verdict():
    report = Report(SOUND)
    assert report.text["verdict"] == (
        "Migration to asla-only Safe in 2 steps Audit No error or warning "
        "Worst single failure Cuts nobody off Database No gap is seen")
    assert "From standard input, captured 2023-11-14 22:13:20 UTC." in report.source
    assert report.rows["stages"][1] == ["r1", w.node_text(1), *["advertise-both"] * 3]


def test_each_section_says_what_its_command_does():
    report = Report(UNSOUND, "--to use-asla --app lfa")
    severities = [row["severity"] for row in UNSOUND.json("audit", status=1)["findings"]]
    lost = UNSOUND.json("impact --all --app lfa")["failures"][0]["pairs-lost"]
    assert re.fullmatch(
        f"Migration to use-asla Not safe as it stands Audit {severities.count('error')} errors?, "
        f"{severities.count('warning')} warnings? Worst single failure Cuts off {lost} pairs .*",
        report.text["verdict"])
    for section, command in [("plan", "migration --plan --to use-asla --app lfa"),
                             ("findings", "audit")]:
        assert UNSOUND.run(command, status=1).prose in " ".join(report.text[section].split())
    assert [row[2:] for row in report.rows["stages"]] == [
        ["lfa"], ["advertise-both"], ["advertise-both"], ["legacy"], ["legacy"]]


def test_an_incomplete_database_says_so_on_the_page():
    report = Report(database(w.lsp(1, w.hostname("r1"), w.neighbor(2, 10))))
    assert "Not safe" in report.text["verdict"] and "Database Incomplete" in report.text["verdict"]
    assert "No error" not in report.text["verdict"]
    assert "0000.0000.0002.00-00" in report.text["gaps"]


def test_it_loads_nothing_and_hostnames_stay_text():
    name = '</script><img src="//example.invalid/">&lt;'
    report = Report(database(*(w.lsp(n, w.hostname(name), w.neighbor(3 - n, 10, both(1)))
                               for n in (1, 2))))
    assert "default-src 'none'" in report.source and "url(" not in report.source
    assert all("src" not in attributes and attributes.get("href", "#")[0] == "#"
               for _, attributes in report.tags)
    assert name in report.text["stages"] and name in report.text["nodes"]
    assert any(name in text for text in json.loads(report.text["network"])["texts"])


def test_each_level_and_topology_has_its_views():
    capture = database(*(w.lsp(n, w.neighbor(3 - n, 10, topology=2),
                               w.neighbor(3 - n, 5) * (level == 2), level=level)
                         for n in (1, 2) for level in (1, 2)))
    views = json.loads(Report(capture).text["network"])["views"]
    assert [(view["title"], view["costs"]) for view in views] == [
        ("the IGP (level 2, metric igp)", [5, 5]),
        ("the IGP (level 2, topology 2, metric igp)", [10, 10]),
        ("the IGP (level 1, topology 2, metric igp)", [10, 10])]


def test_a_ring_is_drawn_without_crossings():
    report = Report(network([(n, n % 12 + 1, 10) for n in range(1, 13)]))
    places = [complex(float(each["data-x"]), float(each["data-y"]))
              for _, each in report.tags if each.get("class") == "router"]
    turns = {((places[n - 1] - places[n]) / (places[n - 2] - places[n - 1])).imag > 0
             for n in range(12)}
    assert len(places) == 12 and len(turns) == 1


@pytest.mark.parametrize("options, cause", [("r1 r2", "whole network"), ("--metric te", "--app")])
def test_bad_usage_writes_no_page(options, cause):
    answer = SOUND.run("export --format html " + options, status=2)
    assert cause in answer.errors and answer.text == ""


@pytest.mark.parametrize("options, message", [("html --follow", "only a capture"),
                                              ("dot --to legacy", "not apply to a picture")])
def test_another_formats_option_is_refused(options, message):
    assert message in SOUND.run("export --format " + options, status=2).errors
