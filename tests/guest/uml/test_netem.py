"""Latency by netem, where the build machine's kernel may have only the relay."""

from lab import run
from test_lab_wires import (  # noqa: F401
    test_latency_delays_each_way_and_changes_without_a_break,
    test_links_that_began_without_latency_get_one)


def test_no_relay_runs(lab):
    net = lab('routers = ("a", "b"); links = ({ ends = ["a", "b"]; latency = "5ms"; });')
    shown = run("nsenter", "--net", "--target", net.status()["pid"], "tc", "qdisc").stdout
    assert shown.count("delay 5ms") == 2
    assert "aslactl-relay" not in run("ps", "-e").stdout
