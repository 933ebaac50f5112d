"""Fixtures of the tests that need namespaces."""

import itertools
import json
import os
import pathlib
import re

import pytest

import judges
from lab import Lab, PATIENCE, run

NUMBERS = itertools.count(1)


def sanitizer_reports(net):
    """Prints every router's log, which pytest shows for a failed test, and searches them."""
    status = net.lab("status", "--json", check=False).stdout
    routers = json.loads(status)["routers"] if status else []
    for router in routers[:10]:  # leaks show only at a clean exit
        if (router["kind"], router["state"]) == ("aslad", "running"):
            net.lab("stop", router["name"], "--no-wait", check=False)
    for router in routers:
        log = pathlib.Path(router["config"]).with_name("log").read_text(errors="replace")
        print(f"--- {router['name']}\n{log[-4000:]}")
        yield from re.findall(r".*(?:Sanitizer|runtime error).*", log)


@pytest.fixture
def frr_10(monkeypatch):
    """The test's FRR routers are of version 10. Otherwise they are the installed 8.4."""
    monkeypatch.setenv("ASLA_FRR", str(judges.frr("10")))


@pytest.fixture(params=["8.4", "10"], ids="frr-{}".format)
def each_frr(request, monkeypatch):
    """Runs the test with each version of FRR, and gives the version."""
    monkeypatch.setenv("ASLA_FRR", str(judges.frr(request.param)))
    return request.param


@pytest.fixture
def lab(tmp_path):
    """Brings labs up, from text or from a Path, and takes them down after the test."""
    if all(run("unshare", how, "true", check=False).returncode for how in ("-n", "-rn")):
        pytest.skip("labs need root or user namespaces")
    started = []

    def start(source, wait=True):
        net = Lab(f"test-{os.getpid()}-{next(NUMBERS)}")
        if not isinstance(source, pathlib.Path):
            (tmp_path / f"{net.name}.lab").write_text(source)
            source = tmp_path / f"{net.name}.lab"
        if '"frr"' in source.read_text() and "ASLA_FRR" not in os.environ:
            judges.frr("8.4")
        net.lab("up", source, "--no-wait")
        started.append(net)
        if wait:
            net.lab("wait", "--timeout", PATIENCE)
        return net

    yield start
    try:
        assert not [report for net in started for report in sanitizer_reports(net)]
    finally:
        for net in started:
            net.lab("down", check=False)
