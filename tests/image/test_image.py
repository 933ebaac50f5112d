"""Starts an exported topology under podman, in containerlab's order. Run by `make check-image`.

The containers have no network but the veths that are made here, inside their own namespaces.
"""

import json
import os
import pathlib
import shlex
import subprocess
import time

import pytest
import yaml

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ASLAD_BUILD", SOURCE / "build")).resolve()
PODMAN = ["podman", "--runtime", "runc", "--cgroup-manager", "cgroupfs"]
LAB = """defaults = { migration = "use-asla"; }; link-defaults = { te = { te-metric = 5; }; };
    routers = ({ name = "a"; hostname = "it's $a"; }, "b", "c", "d.far");
    links = (["a", "b"], ["b", "c", "d.far"]);"""


def run(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    assert done.returncode == 0, f"{command}: {done.stdout}{done.stderr}"
    return done.stdout


def container(node):
    return f"aslad-test-{os.getpid()}-{node}"


def inside(node, *command):
    return run(*PODMAN, "exec", container(node), *command)


def deploy(topology, pids):
    for name, node in topology["nodes"].items():
        pids[name] = None
        run(*PODMAN, "run", "--detach", "--name", container(name), "--privileged",
            "--pull", "never", "--network", "none", "--ulimit", "nofile=1024:1024",
            "--ulimit", "nproc=1024:1024", node["image"], *shlex.split(node["cmd"]))
        pids[name] = run(*PODMAN, "inspect", "--format", "{{.State.Pid}}", container(name)).strip()
    for link in topology["links"]:
        (a, a_port), (b, b_port) = (end.split(":") for end in link["endpoints"])
        run("nsenter", "--target", pids[a], "--net", "ip", "link", "add", a_port, "mtu", 9500,
            "type", "veth", "peer", "name", b_port, "mtu", 9500, "netns", pids[b])
    for name, node in topology["nodes"].items():
        for command in node["exec"]:
            inside(name, *shlex.split(command))


@pytest.fixture
def deployed(tmp_path):
    (tmp_path / "four.lab").write_text(LAB)
    text = run(BUILD / "aslactl", "--file", tmp_path / "four.lab", "export", "--format",
               "containerlab")
    pids = {}
    try:
        deploy(yaml.safe_load(text)["topology"], pids)
        yield
    finally:
        run(*PODMAN, "rm", "--force", "--ignore", "--time", 0, *map(container, pids))


def test_the_image_is_small():
    size = run(*PODMAN, "image", "inspect", "--format", "{{.Size}}", "localhost/aslad:latest")
    assert int(size) < 25e6


def test_a_topology_converges_and_forwards(deployed):
    deadline = time.monotonic() + 90
    while not all(address in inside(node, "ip", family, "route") for node, family, address in [
            ("a", "-4", "10.0.0.4"), ("a", "-6", "2001:db8::4"), ("d.far", "-4", "10.0.0.1")]):
        assert time.monotonic() < deadline, inside("b", "aslactl", "show", "interfaces")
        time.sleep(0.5)
    inside("a", "ping", "-c", "1", "-w", "10", "-I", "10.0.0.1", "10.0.0.4")
    inside("a", "ping", "-c", "1", "-w", "10", "-I", "2001:db8::1", "2001:db8::4")
    ted = json.loads(inside("d.far", "aslactl", "--json", "show", "ted", "--app", "sr-policy"))
    assert "it's $a" in ted["names"].values()
    assert sum(link["source"] == "asla" for link in ted["links"]) == 5
