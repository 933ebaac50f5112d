"""What the tests of the daemon share: ways to look at a lab, and to change it from outside."""

import json
import os
import re
import shutil
import signal

import pytest

from lab import run, wait_for

EVERY_VALUE = """
    te-metric = 5; admin-groups = [1, 31]; max-bandwidth = "1G"; srlgs = [7, 8];
    max-reservable-bandwidth = "800M"; unreserved-bandwidth = "400M"; delay = "5ms"; loss = 3;
    min-max-delay = ["1ms", "9ms"]; delay-variation = 30; residual-bandwidth = "100M";
    available-bandwidth = "200M"; utilized-bandwidth = "300M";"""
RSVP_VALUES = {"max-reservable-bandwidth": 8 * 10**8, "unreserved-bandwidth": [4 * 10**8] * 8}
SHARED_VALUES = {
    "te-metric": 5, "admin-groups": [1, 31], "max-bandwidth": 10**9, "delay": 5000, "loss": 3,
    "min-max-delay": [1000, 9000], "delay-variation": 30, "residual-bandwidth": 10**8,
    "available-bandwidth": 2 * 10**8, "utilized-bandwidth": 3 * 10**8}
PAIR = 'routers = ("a", "b"); links = (["a", "b"]);'


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def frr(name, settings=""):
    return f'{{ name = "{name}"; kind = "frr"; {settings} }}'


def key(algorithm, secret, more=""):
    return f'{{ algorithm = "{algorithm}"; key = "{secret}"; {more} }}'


def node(number):
    return f"0000.0000.{number:04}.00"


def ip(net, router, *commands):
    net.exec(router, "ip", "-batch", "-", input="".join(f"{line}\n" for line in commands))


def kernel_routes(net, router, *selector, family=4):
    shown = net.exec(router, "ip", "-json", f"-{family}", "route", "show", *selector)
    return json.loads(shown.stdout or "[]")


def gateways(net, router, destination):
    """Those of the kernel's IS-IS route, sorted; none if there is no such route."""
    route = net.routes(router, 6 if ":" in destination else 4).get(destination)
    return sorted(hop.get("gateway", "") for hop in route.get("nexthops", [route])) if route else []


def wait_for_route(net, router, destination, *through):
    def arrived():
        assert gateways(net, router, destination) == sorted(through)
        return True
    wait_for(arrived, f"{router}'s route to {destination}")


def wait_for_pings(net, router, *addresses):
    """Convergence does not cover zebra, which may still be writing its routes."""
    for address in addresses:
        wait_for(lambda: net.ping(router, address) or True, f"{router} to reach {address}")


def wait_for_log(net, router, text):
    wait_for(lambda: text in net.log(router), f"'{text}' in the log of {router}")


def counters(net, router, group="events"):
    return net.ctl(router, "show", "counters")["counters"][group]


def alarms(net, router):
    return [row["alarm"] for row in net.ctl(router, "show", "counters")["alarms"]]


def interface(net, router, name="eth0"):
    rows = net.ctl(router, "show", "interfaces")["interfaces"]
    return next(row for row in rows if row["name"] == name)


def wait_for_problem(net, router, text):
    def shown():
        assert text in interface(net, router).get("problem", "")
        return True
    wait_for(shown, f"{router} to show '{text}'")


def neighbors(net, router):
    """Those that are up."""
    return [row for row in net.ctl(router, "show", "neighbors")["neighbors"]
            if row["state"] == "up"]


def lsps(net, router, level=2):
    """By ID, purges included."""
    return {row["id"]: row for row in net.ctl(router, "show", "database")["lsps"]
            if row["level"] == level}


def links(net, router, app):
    return net.ctl(router, "show", "ted", "--app", app)["links"]


def link(net, router, app, origin, target):
    found, = (row for row in links(net, router, app)
              if (row["from"], row["to"]) == (origin, target))
    return found


def frr_lsp(net, router, name):
    """FRR's printout of an LSP such as a.00-00."""
    return net.vtysh(router, f"show isis database detail {name}")


def assert_equal_databases(net, ours, theirs):
    """Compares the live LSPs of an aslad with those of an FRR, by sequence and checksum."""
    def equal():
        rows = net.ctl(ours, "show", "database")["lsps"]
        printed = re.findall(r"\.(\w\w-\w\w) .* 0x(\w{8}) +0x(\w{4}) +\d+ ",
                             net.vtysh(theirs, "show isis database"))
        assert sorted((tail, int(sequence, 16), int(checksum, 16))
                      for tail, sequence, checksum in printed) == \
            sorted((row["id"][-5:], row["sequence"], row["checksum"])
                   for row in rows if not row["purged"])
        return printed
    wait_for(equal, f"equal databases on {ours} and {theirs}")


class Frozen:
    """The router's process stands still during the `with` block."""

    def __init__(self, net, router):
        self.pid = net.router(router)["pid"]

    def __enter__(self):
        os.kill(self.pid, signal.SIGSTOP)
        wait_for(lambda: "(stopped)" in run("cat", f"/proc/{self.pid}/status").stdout)

    def __exit__(self, *_):
        os.kill(self.pid, signal.SIGCONT)


def dissect(path):
    """Each frame as tshark reads it: field name to values. No frame may be malformed."""
    def collect(pairs):
        fields = {}
        for name, value in pairs:
            for inner, values in (value if isinstance(value, dict) else {name: [value]}).items():
                fields.setdefault(inner, []).extend(values)
        return fields

    frames = json.loads(run("tshark", "-n", "-r", path, "-T", "json").stdout,
                        object_pairs_hook=collect)
    frames = [frame for frame in frames if "isis.type" in frame]
    for frame in frames:
        assert "_ws.malformed" not in frame, frame
        assert "8388608" not in frame.get("_ws.expert.severity", []), frame  # an error
    return frames
