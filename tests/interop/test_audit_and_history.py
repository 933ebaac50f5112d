"""audit and recordings, of running daemons."""

import json
import subprocess

import pytest

from lab import ASLACTL, SOURCE, run, wait_for

EXAMPLES = sorted((SOURCE / "etc/labs").glob("*.lab"))


def findings(net, router):
    rows = net.ctl(router, "audit", check=False)["findings"]
    return [(row["rule"], row["severity"]) for row in rows if row["severity"] != "note"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_examples_are_sound(lab, path):
    net = lab(path)
    if "measure =" in path.read_text():
        wait_for(lambda: not findings(net, "a"), "the first measurements")
    else:
        assert findings(net, "a") == []


def test_a_lab_is_asked_how_it_reads_and_can_be_recorded(lab, tmp_path):
    net = lab("""
        defaults = { migration = { stage = "use-asla"; }; };
        link-defaults = { te = { applications = ["sr-policy"]; te-metric = 1; }; };
        routers = ("a", { name = "b"; migration = { stage = "asla-only"; }; }, "c");
        links = (["a", "b"], { ends = ["a", "c"]; te = { te-metric = 20; }; },
                 { ends = ["b", "c"]; te = { te-metric = 90; }; });
    """)
    assert findings(net, "c") == []
    path = tmp_path / "recording.pcap"

    def history():
        done = run(ASLACTL, "--file", path, "history", "--json", check=False)
        return [row for row in map(json.loads, done.stdout.splitlines()) if row["event"] == "link"]

    with path.open("wb") as out, subprocess.Popen(
            [ASLACTL, "--router", "c", "export", "--format", "pcap", "--follow"], stdout=out,
            env=net.environment) as recorder:
        try:
            wait_for(lambda: path.stat().st_size, "the snapshot")
            net.set("--link", "a-b", "metric=77")
            wait_for(lambda: len(history()) == 2, "both directions")
        finally:
            recorder.kill()
    costs = [json.loads(run(ASLACTL, "--file", path, "--json", "path", "a", "b", "--at",
                            at).stdout)["cost"] for at in ("start", str(history()[1]["time"]))]
    assert costs == [10, 20]
    net.set("a", "--stage", "advertise-both")
    assert findings(net, "c") == [("loop", "error")]  # a takes the IGP metric from b to c
