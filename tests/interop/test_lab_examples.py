"""The example labs do what their comments say, and so does the demo."""

import re
import shlex

import pytest

import probe
from lab import ASLACTL, SOURCE, run, wait_for
from packets import ways

EXAMPLES = SOURCE / "etc/labs"


def hops(net, app, *options):
    path = net.ctl("a", "path", "a", "d", "--app", app, *options)
    return "".join(" abcd"[int(hop[13])] for hop in path["hops"])


def sources(net, router):
    links = net.ctl(router, "show", "ted", "--app", "sr-policy")["links"]
    return {int(link["from"][13]): link["source"] for link in links}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.lab")), ids=lambda path: path.stem)
def test_the_commands_to_try(lab, path):
    lines = re.findall(r"^#   aslactl (.*)", path.read_text(), re.M)
    assert lines[0] == f"lab up {path.name}" and lines[-1] == "lab down"
    net = lab(path)
    for line in lines[1:-1]:
        expected = 2 if "# refused" in line else 1 if "# not safe" in line else 0
        done = net.aslactl(*shlex.split(line, comments=True), check=False)
        assert done.returncode == expected, f"{line}\n{done.stdout}{done.stderr}"


def test_legacy_router(lab):
    net = lab(EXAMPLES / "legacy-router.lab")
    assert sources(net, "a") == {1: "asla", 2: "asla", 3: "asla", 4: "legacy"}
    net.set("a", "--stage", "asla-only")
    assert sources(net, "a")[4] == "none"


def test_legacy_router_as_frr(lab):
    text = (EXAMPLES / "legacy-router.lab").read_text()
    net = lab(text.replace('name = "old";', 'name = "old"; kind = "frr";'))
    assert sources(net, "a") == {1: "asla", 2: "asla", 3: "asla", 4: "legacy"}


def test_l_flag(lab):
    net = lab(EXAMPLES / "l-flag.lab")
    assert sources(net, "c") == {1: "legacy-flag", 2: "legacy-flag", 3: "asla"}
    net.set("a", "--stage", "legacy")
    assert sources(net, "c")[1] == "none"


def test_per_application(lab):
    net = lab(EXAMPLES / "per-application.lab")
    assert (hops(net, "rsvp-te"), hops(net, "sr-policy")) == ("abd", "acd")
    assert hops(net, "user-0", "--include-any", "gold") == "ad"


def test_multi_part(lab):
    net = lab(EXAMPLES / "multi-part.lab")
    for n in 0, 15:
        link = net.ctl("c", "show", "ted", "--app", f"user-{n}")["links"][0]
        assert link["attributes"]["te-metric"] == 100 + n
    net.set("c", "multi-part=false")
    assert net.ctl("c", "show", "status")["alarms"]


def test_flex_algo(lab):
    net = lab(EXAMPLES / "flex-algo.lab")

    def first_hops(algorithm):
        nodes = net.ctl("a", "show", "spf", "--algorithm", algorithm)["nodes"]
        return next(node["first-hops"] for node in nodes if node["node"] == "0000.0000.0004.00")

    assert (first_hops(128), first_hops(129)) == (["0000.0000.0003.00"], ["0000.0000.0002.00"])
    net.set("--link", "a-c", 'te.min-max-delay=["50ms", "60ms"]')
    assert first_hops(128) == ["0000.0000.0002.00"]


def test_forwarding(lab):
    net = lab(EXAMPLES / "forwarding.lab")
    pings = [("a", form.format(algorithm)) for algorithm in (0, 128, 129)
             for form in ("10.{}.0.4", "2001:db8:0:{}::4")]
    assert wait_for(lambda: ways(net, *pings)) == ["a d"] * 2 + ["a c d"] * 2 + ["a b d"] * 2
    net.set("--link", "a-c", 'te.min-max-delay=["50ms", "60ms"]')
    assert wait_for(lambda: ways(net, *pings)) == ["a d"] * 2 + ["a b d"] * 4


def test_measured_delay(lab):
    net = lab(EXAMPLES / "measured-delay.lab")
    wait_for(lambda: ways(net, ("a", "10.128.0.4")) == ["a c d"], "the quick way")
    net.set("--link", "a-c", "latency=40ms")
    wait_for(lambda: ways(net, ("a", "10.128.0.4")) == ["a b d"], "the other way")
    assert 40000 <= probe.interface(net, "a", "eth1")["measured"]["min-max-delay"][1]


def test_the_demo(tmp_path):
    done = run(SOURCE / "etc/demo", ASLACTL, cwd=tmp_path)
    assert done.stderr == ""
    assert re.findall(r"^== ([a-z-]+):", done.stdout, re.M) == \
        ["legacy", "advertise-both", "use-asla", "asla-only"]
    for app in "rsvp-te", "sr-policy":
        assert re.findall(rf"^ +{app} +from (\S+) .*te-metric 10 ", done.stdout, re.M) == \
            ["legacy", "legacy", "asla", "asla"]
    assert done.stdout.count("asla (16)") == 3 and done.stdout.count("te-metric (18)") == 6
    rsvp, sr_policy = (set(part.split("RSVP-TE goes")[0].split())
                       for part in done.stdout.split("$ aslactl --router a path")[1:])
    assert "b" in rsvp - sr_policy and "c" in sr_policy - rsvp
    assert re.findall(r"there and back by (.*), in \d+ ms", done.stdout) == \
        ["the direct link", "c", "b"]
