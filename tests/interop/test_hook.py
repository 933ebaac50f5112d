"""The spf-hook command."""

import json
import pathlib

import pytest

import probe
from lab import wait_for

SAVE_TREE = pathlib.Path(__file__).resolve().parents[2] / "etc/save-tree"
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
    set_hook(net, "sh", "-c", "trap '' TERM; sleep 1000 & sleep 1000", timeout=3)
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


BORDER = """
    defaults = { migration = "asla-only"; multi-topology = true; };
    routers = ({ name = "a"; level = "1-2"; }, { name = "b"; level = "1"; }, "c");
    links = ({ ends = ["a", "b"]; te = { te-metric = 5; }; },
             { ends = ["a", "c"];
               te = { applications = ["lfa", "flex-algo"]; te-metric = 9; }; });"""


def saved(folder, name):
    path = folder / f"{name}.json"
    return json.loads(path.read_text()) if path.exists() else {}


def test_it_runs_for_every_level_and_topology_under_a_name_of_its_own(lab, tmp_path):
    net = lab(BORDER)
    set_hook(net, "sh", SAVE_TREE, tmp_path)
    views = {"lfa": ("2", "0"), "lfa.topology-2": ("2", "2"),
             "lfa.level-1": ("1", "0"), "lfa.level-1.topology-2": ("1", "2")}

    def all_are_current():
        return all(saved(tmp_path, name) == net.ctl("a", "show", "spf", "--app", "lfa", "--level",
                                                    level, "--topology", topology)
                   for name, (level, topology) in views.items())

    wait_for(all_are_current)
    untouched = (tmp_path / "lfa.json").stat()
    set_lfa_metric(net, 6)
    wait_for(all_are_current)
    assert [saved(tmp_path, name)["nodes"][1]["cost"] for name in views] == [9, 9, 6, 6]
    assert (tmp_path / "lfa.json").stat().st_mtime_ns == untouched.st_mtime_ns


def test_it_runs_when_a_flex_algo_is_defined_changed_and_withdrawn(lab, tmp_path):
    net = lab(BORDER)
    net.set("a", f'spf-hook = {{ command = ["sh", "{SAVE_TREE}", "{tmp_path}"]; }};')
    for metric, cost in (("te", 9), ("igp", 10)):
        net.set("c",
                f'flex-algo = {{ definitions = ({{ algorithm = 200; metric = "{metric}"; }}); }};')
        tree = net.ctl("a", "show", "spf", "--algorithm", "200")
        assert tree["nodes"][1]["cost"] == cost
        wait_for(lambda: saved(tmp_path, "flex-algo.200") == tree)
    net.set("c", "flex-algo = { definitions = (); };")
    wait_for(lambda: "no router defines" in saved(tmp_path, "flex-algo.200").get("reason", ""))
    assert {path.name for path in tmp_path.glob("flex-algo*.json")} == \
        {"flex-algo.200.json", "flex-algo.200.topology-2.json"}
