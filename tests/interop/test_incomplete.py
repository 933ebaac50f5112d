"""What the daemon's clients get while a neighbour floods more than they, or it, can take in."""

import contextlib
import itertools
import json
import pathlib
import re

import pytest

import probe
import scripted
from lab import wait_for
from scripted import wire
from test_control_socket import WATCH, connect
from test_hook import recorder


@pytest.fixture
def neighbor(lab):
    with contextlib.closing(scripted.Neighbor(lab(probe.PAIR))) as neighbor:
        yield neighbor.greet()


def test_the_hook_is_told_what_is_missing_and_when_it_has_come(neighbor, tmp_path):
    net, runs = neighbor.net, tmp_path / "runs"

    def last_run():
        return json.loads(runs.read_text().splitlines()[-1]) if runs.exists() else {}

    neighbor.flood(scripted.own_lsp(wire.neighbor(9, 10), sequence=50))
    config = pathlib.Path(net.router("a")["config"])
    config.write_text(config.read_text() + f"""
        spf-hook = {{ command = {json.dumps([str(word) for word in recorder(runs)])};
                      applications = ["lfa"]; }};""")
    net.ctl("a", "reload")
    wait_for(lambda: runs.exists() and runs.read_text().endswith("\n"), "a run")
    assert last_run() == net.ctl("a", "show", "spf", "--app", "lfa")
    assert (last_run()["missing"], last_run()["unread"]) == (["0000.0000.0009.00-00"], 0)
    neighbor.flood(wire.lsp(9, wire.area()))
    wait_for(lambda: runs.read_text().count("\n") == 2, "another run")
    assert "missing" not in last_run()


def test_stopped_watchers_share_one_backlog(neighbor):
    """A copy for each would take 160 MB."""
    net, router, sequences = neighbor.net, neighbor.net.router("a"), itertools.count(1)

    def peak():
        text = pathlib.Path(f"/proc/{router['pid']}/status").read_text()
        return int(re.search(r"VmHWM:\s*(\d+)", text)[1]) << 10

    def churn():
        neighbor.send(*(wire.lsp(0x99, *[wire.tlv(250, bytes(255))] * 5, sequence=sequence)
                        for sequence in itertools.islice(sequences, 500)))
        return probe.counters(net, "a")["clients-dropped"] == 40

    before = peak()
    with contextlib.ExitStack() as stack:
        for _ in range(40):
            stack.enter_context(connect(router["socket"], WATCH))
        wait_for(churn, "the watchers to be dropped")
    assert peak() - before < 80 << 20


def test_neighbors_are_selected_by_level(lab):
    net = lab('defaults = { level = "1-2"; };' + probe.PAIR)
    for level in 1, 2:
        rows = net.ctl("a", "show", "neighbors", "--level", level)["neighbors"]
        assert [row["level"] for row in rows] == [level]
