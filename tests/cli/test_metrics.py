"""export --format prometheus and the alert rules, judged by promtool."""

import collections
import json
import re
import shutil
import subprocess

import pytest

import wire as w
from ctl import SOURCE, database, network
from test_scripted_daemon import END, LSPS, STATUS, ask  # noqa: F401

EXPORT = "export --format prometheus"
MIXED = network([(1, 2, 10, w.te_metric(5)), (2, 3, 10, w.te_metric(5), w.asla("F", flag=True)),
                 (1, 3, 10, w.asla("S", w.delay(1), user=[2]), w.asla("S", w.delay(2))),
                 (3, 4, 10, w.asla("", w.delay(1)))])


def promtool(*arguments, **options):
    if not shutil.which("promtool"):
        pytest.skip("promtool is not installed")
    done = subprocess.run(["promtool", *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def samples(text):
    """As {name: {label values: number}}, once promtool has passed them."""
    promtool("check", "metrics", input=text)
    found = collections.defaultdict(dict)
    for name, labels, value in re.findall(r"(?m)^aslad_(\w+)(.*) (\d+)$", text):
        key = tuple(map(json.loads, re.findall(r'"(?:\\.|[^"\\])*"', labels)))
        assert key not in found[name]
        found[name][key] = int(value)
    return found


def above_zero(counts):
    return {key: count for key, count in counts.items() if count}


def test_the_figures_of_a_file_are_those_of_the_queries():
    found = samples(MIXED.run(EXPORT).text)
    links = MIXED.json("show ted")["links"]
    assert above_zero(found["links"]) == collections.Counter(
        (link["application"], link["source"]) for link in links)
    assert len(found["links"]) == 5 * 5 and found["links"]["user-2", "legacy"] == 0
    assert above_zero(found["routers"]) == collections.Counter(
        pair for row in MIXED.json("show nodes")["nodes"] for pair in row["sends"].items())
    assert found["findings"] == collections.Counter(
        (row["rule"],) for row in MIXED.json("check", status=1)["findings"])
    assert found["database_lsps"] == found["database_routers"] == {("1",): 0, ("2",): 4}
    assert found["database_bytes"]["2",] == sum(
        lsp["length"] for lsp in MIXED.json("show database")["lsps"])
    assert "spf_runs_total" not in found


def test_an_incomplete_database_shows():
    assert samples(MIXED.run(EXPORT).text)["database_missing_lsps"] == {(): 0}
    found = samples(database(w.lsp(1, w.neighbor(2, 10))).run(EXPORT).text)
    assert (found["database_missing_lsps"], found["database_unread"]) == ({(): 1}, {(): 0})


def test_options_narrow_the_figures():
    found = samples(MIXED.run(f"{EXPORT} --app lfa --stage legacy --level 2").text)
    assert above_zero(found["links"]) == {("lfa", "legacy"): 4, ("lfa", "none"): 4}
    assert found["stage_info"] == {("lfa", "legacy"): 1} and len(found["database_lsps"]) == 1
    assert "whole network" in MIXED.run(f"{EXPORT} r1 r2", status=2).errors


def test_a_daemon_adds_its_own_and_labels_stay_text(ask):  # noqa: F811
    name = 'é"} 1\\x0a#{'
    forming = {"system-id": "0000.0000.0003", "hostname": name, "interface": "eth0", "level": 1,
               "state": "initializing"}
    status = {**STATUS, "hostname": name, "neighbors": [*STATUS["neighbors"], forming],
              "counters": {**STATUS["counters"], "events": {"spf-runs": 12}}}
    found = samples(ask(EXPORT, snapshot=[status, *LSPS, END]).text)
    assert found["info"] == {("0000.0000.0001", name): 1}
    assert found["adjacency_up"] == {("eth0", "2", "0000.0000.0002", "r2"): 1,
                                     ("eth0", "1", "0000.0000.0003", name): 0}
    assert found["adjacencies"] == {("1",): 0, ("2",): 1}
    assert found["interface_neighbors"] == {("eth1",): 0}
    assert above_zero(found["alarms_total"]) == {("duplicate-system-id",): 2}
    assert found["alarms_total"]["database-full",] == 0
    assert found["dropped_pdus_total"] == {("bad-checksum",): 3, ("malformed",): 0}
    assert found["spf_runs_total"] == {(): 12}
    assert found["stage_info"]["lfa", "legacy"] == 1
    used = set(re.findall(r"aslad_(\w+)", (SOURCE / "etc/alerts.yml").read_text()))
    assert used - {"findings"} <= found.keys()


def test_a_neighbour_with_two_ports_on_a_lan_is_one_series(ask):  # noqa: F811
    [up] = STATUS["neighbors"]
    forming = {**up, "state": "initializing"}
    status = {**STATUS, "neighbors": [forming, up, up, forming, {**forming, "level": 1}]}
    found = samples(ask(EXPORT, snapshot=[status, *LSPS, END]).text)
    assert found["adjacency_up"] == {("eth0", "2", "0000.0000.0002", "r2"): 1,
                                     ("eth0", "1", "0000.0000.0002", "r2"): 0}
    assert found["adjacencies"] == {("1",): 0, ("2",): 2}


# For each alert: a series, and its values by the minute when all is well and when it is not.
# Further series follow in the same way.
ALERTS = {
    "AsladGone": ("aslad_info", "1x80", "1x60"),
    "AsladMetricsStale": ('node_textfile_mtime_seconds{file="/x/aslad.prom"}', "0+60x80", "0x80"),
    "AsladNoNeighbor": ("aslad_interface_neighbors", "1x78 0 0", "1x70 0x10"),
    "AsladAdjacencyFlapping": ('aslad_events_total{event="adjacency-changes"}', "0x70 40x10",
                               "0+2x80"),
    "AsladAlarm": ("aslad_alarms_total", "3x80", "3x75 4x5"),
    "AsladBadPdus": ('aslad_dropped_pdus_total{reason="authentication"}', "0x75 9x5", "0+1x80"),
    "AsladFindings": ("aslad_findings", "_x75 1x5", "1x80"),
    "AsladLinksLostTheirValues": ('aslad_links{source="none"}', "2x70 9x10", "2x70 9x10",
                                  'aslad_links{source="legacy"}', "7x80", "7x70 0x10"),
}


def test_each_alert_fires_when_it_should_and_not_otherwise(tmp_path):
    rules = SOURCE / "etc/alerts.yml"
    promtool("check", "rules", "--lint-fatal", rules)
    assert re.findall(r"alert: (\w+)", rules.read_text()) == list(ALERTS)
    cases = [{"input_series": [{"series": series, "values": values}
                               for series, values in zip(given[::3], given[1 + firing::3])],
              "interval": "1m",
              "promql_expr_test": [{
                  "expr": f'count(ALERTS{{alertname="{alert}", alertstate="firing"}}) or vector(0)',
                  "eval_time": "80m", "exp_samples": [{"labels": "{}", "value": firing}]}]}
             for alert, given in ALERTS.items() for firing in (0, 1)]
    (tmp_path / "cases.yml").write_text(json.dumps({"rule_files": [str(rules)], "tests": cases}))
    promtool("test", "rules", tmp_path / "cases.yml")
