"""Reloading, by signal and by aslactl."""

import os
import pathlib
import signal

import probe
from lab import wait_for
from probe import PAIR, node

NETWORK = "link-defaults = { metric = 21; };" + PAIR


def metric_seen(net):
    return probe.link(net, "b", "lfa", node(1), node(2))["metric"]


def test_sighup_and_aslactl_apply_the_file(lab):
    net = lab(NETWORK)
    path = pathlib.Path(net.router("a")["config"])
    text = path.read_text()
    path.write_text(text.replace("= 21", "= 22"))
    os.kill(net.router("a")["pid"], signal.SIGHUP)
    wait_for(lambda: metric_seen(net) == 22)
    path.write_text(text.replace("= 21", "= 23"))
    assert net.ctl("a", "reload")["reloaded"]
    wait_for(lambda: metric_seen(net) == 23)

    net.wait()
    sequence = probe.lsps(net, "a")[node(1) + "-00"]["sequence"]
    net.ctl("a", "reload")
    net.wait()
    assert probe.lsps(net, "a")[node(1) + "-00"]["sequence"] == sequence
    events = probe.counters(net, "a")
    assert (events["reloads"], events["adjacency-changes"]) == (3, 1)


def test_a_bad_file_changes_nothing_and_says_why(lab):
    net = lab(NETWORK)
    router = net.router("a")
    path = pathlib.Path(router["config"])
    text = path.read_text()
    path.write_text('hostnme = "x";\n' + text.replace("= 21", "= 22"))
    cause = 'aslad.conf:1: unknown key "hostnme"'
    os.kill(router["pid"], signal.SIGHUP)
    probe.wait_for_log(net, "a", cause)
    refused = net.aslactl("--router", "a", "reload", check=False)
    assert refused.returncode == 2 and cause in refused.stderr
    net.wait()
    status = net.status()
    assert status["converged"] and "the aslad.conf of a has errors" in status["notes"][0]
    assert [router["state"] for router in status["routers"]] == ["running"] * 2
    path.unlink()
    refused = net.aslactl("--router", "a", "reload", check=False)
    assert refused.returncode == 2 and "No such file" in refused.stderr

    path.write_text(text)
    net.wait()
    assert metric_seen(net) == 21
    events = probe.counters(net, "a")
    assert (events["reloads-refused"], events["adjacency-changes"]) == (3, 1)
    net.ping("a", "10.0.0.2")


def test_system_id_level_and_network_type_can_change(lab):
    net = lab(PAIR)
    net.set("a", 'net="49.0001.0000.0000.0009.00"')
    assert [row["system-id"] for row in probe.neighbors(net, "b")] == ["0000.0000.0009"]
    assert probe.lsps(net, "b")[node(1) + "-00"]["purged"]
    net.set("--all", 'level="1"')
    assert not probe.lsps(net, "a", level=2)
    net.set("--link", "a-b", "network=broadcast")
    assert list(probe.interface(net, "a")["dis"]) == ["1"]
    net.ping("b", "10.0.0.1")
    net.ping("b", "2001:db8::1")


def test_a_listener_that_gave_way_returns_with_another_system_id(lab):
    net = lab("""routers = ("a", "b", { name = "ear"; listen-only = true; });
                 links = (["a", "b"], ["b", "ear"]);""")
    net.set("ear", 'net="49.0001.0000.0000.0001.00"', "--no-wait")
    probe.wait_for_problem(net, "ear", "this listener gives way")
    net.set("ear", 'net="49.0001.0000.0000.0009.00"', "--no-wait")
    wait_for(lambda: probe.neighbors(net, "ear"), "the listener's adjacency")
