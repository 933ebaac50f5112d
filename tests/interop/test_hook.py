"""The spf-hook command."""

import json
import pathlib

import pytest

import probe
from lab import wait_for

NETWORK = """
    defaults = { migration = "asla-only"; };
    routers = ("a", "b");
    links = ({ ends = ["a", "b"]; te = { te-metric = 5; }; });"""


@pytest.fixture
def net(lab):
    return lab(NETWORK)


def set_hook(net, *command, applications=("lfa",), timeout=3600):
    net.set("a", f"""spf-hook = {{ command = {json.dumps([str(word) for word in command])};
                     applications = {json.dumps(applications)}; timeout = {timeout}; }};""")


def set_lfa_metric(net, metric):
    net.set("--link", "a-b", "--end", "a",
            f'te = {{ overrides = ({{ applications = ["lfa"]; te-metric = {metric}; }}); }};')


def recorder(path, then=":"):
    """A command that appends its input to the file as one line."""
    return "sh", "-c", f'echo "$(tr -d "\\n")" >> "$0"; {then}', path


def wait_for_runs(path, count):
    wait_for(lambda: path.exists() and path.read_text().count("\n") >= count, f"{count} runs")
    return [json.loads(line) for line in path.read_text().splitlines()]


def costs(runs):
    return [(run["application"], run["nodes"][1]["cost"]) for run in runs]


def children(net):
    """Zombies included."""
    pid = net.router("a")["pid"]
    return [stat for stat in pathlib.Path("/proc").glob("[0-9]*/stat") if parent_in(stat) == pid]


def parent_in(stat):
    try:
        return int(stat.read_text().rpartition(")")[2].split()[1])
    except OSError:
        return None


def assert_unharmed(net):
    wait_for(lambda: not children(net), "the hook to be reaped")
    assert probe.counters(net, "a")["adjacency-changes"] == 1


def test_it_gets_show_spf_once_for_each_application_that_changed(net, tmp_path):
    record = tmp_path / "runs"
    set_hook(net, *recorder(record), applications=("sr-policy", "lfa"))
    assert wait_for_runs(record, 2) == \
        [net.ctl("a", "show", "spf", "--app", app) for app in ("sr-policy", "lfa")]
    set_lfa_metric(net, 6)
    assert wait_for_runs(record, 3)[2] == net.ctl("a", "show", "spf", "--app", "lfa")

    probe.ip(net, "b", "address add 192.0.2.1/32 dev lo")  # no application's input
    probe.wait_for_route(net, "a", "192.0.2.1", "10.1.1.2")
    net.ctl("a", "reload")
    set_lfa_metric(net, 7)
    assert costs(wait_for_runs(record, 4)) == [("sr-policy", 5), ("lfa", 5), ("lfa", 6), ("lfa", 7)]
    assert_unharmed(net)
    assert probe.counters(net, "a")["hook-runs"] == 4


def test_changes_during_a_slow_run_are_coalesced(net, tmp_path):
    record = tmp_path / "runs"
    set_hook(net, *recorder(record, 'until [ -e "$0.go" ]; do sleep 0.1; done'))
    wait_for_runs(record, 1)
    for metric in (6, 7, 8):
        set_lfa_metric(net, metric)
    assert len(children(net)) == 1
    record.with_suffix(".go").touch()
    assert costs(wait_for_runs(record, 2)) == [("lfa", 5), ("lfa", 8)]
    assert_unharmed(net)


def test_a_run_that_times_out_is_killed_with_its_children(net):
    set_hook(net, "sh", "-c", "trap '' TERM; sleep 1000 & sleep 1000", timeout=0.5)
    probe.wait_for_log(net, "a", "spf-hook for lfa timed out")
    wait_for(lambda: "sleep" not in net.exec("a", "ps", "-e").stdout, "its children to end")
    assert probe.counters(net, "a")["hook-timeouts"] == 1
    assert_unharmed(net)


@pytest.mark.parametrize("script, report", [("exit 3", "failed with exit status 3"),
                                            ("kill -9 $$", "ended by signal 9")])
def test_a_failure_is_reported(net, script, report):
    set_hook(net, "sh", "-c", script)
    probe.wait_for_log(net, "a", report)
    set_lfa_metric(net, 6)
    wait_for(lambda: probe.counters(net, "a")["hook-failures"] == 2)
    assert_unharmed(net)


def test_a_missing_command_is_reported_and_runs_once_it_is_there(net, tmp_path):
    command, record = tmp_path / "later", tmp_path / "runs"
    set_hook(net, command, *recorder(record)[1:])
    probe.wait_for_log(net, "a", f"cannot run {command}: No such file")
    command.symlink_to("/bin/sh")
    net.ctl("a", "reload")
    assert costs(wait_for_runs(record, 1)) == [("lfa", 5)]
    assert_unharmed(net)


def test_it_gets_no_shell_no_socket_and_does_not_outlive_the_daemon(net, tmp_path):
    set_hook(net, "touch", f"{tmp_path}/a b; $HOME")
    wait_for((tmp_path / "a b; $HOME").exists)
    set_hook(net, "sleep", "1000")
    wait_for(lambda: "sleep" in net.exec("a", "ps", "-e").stdout)
    hook, = children(net)
    wait_for(lambda: sorted(fd.name for fd in hook.with_name("fd").iterdir()) == ["0", "1", "2"])
    net.lab("stop", "a")
    wait_for(lambda: "sleep" not in net.exec("a", "ps", "-e").stdout, "the hook to end")
