"""Drives labs from tests. The `lab` fixture of fixtures.py is the way in:

    def test_something(lab):
        net = lab('routers = ("a", "b"); links = (["a", "b"]);')
        assert net.ctl("a", "show", "neighbors")["neighbors"][0]["hostname"] == "b"
        net.ping("a", "10.0.0.2")

docs/labs.md gives the names and addresses that a lab fills in.
"""

import contextlib
import json
import os
import pathlib
import subprocess
import time

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ASLAD_BUILD", SOURCE / "build")).resolve()
ASLACTL = BUILD / "aslactl"
PATIENCE = int(os.environ.get("ASLAD_PATIENCE", 120))


def run(*command, check=True, **options):
    """Runs a command to its end, keeping its output as text. With `check` it must exit 0."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, timeout=2 * PATIENCE, **options)
    assert not check or done.returncode == 0, \
        f"{' '.join(words)} exited {done.returncode}:\n{done.stdout}{done.stderr}"
    return done


def wait_for(condition, what="the condition", timeout=PATIENCE):
    """Returns the first true result of `condition`. An AssertionError in it means not yet."""
    deadline = time.monotonic() + timeout
    while True:
        try:
            result = condition()
            if result:
                return result
        except AssertionError as error:
            result = error
        assert time.monotonic() < deadline, f"timed out waiting for {what}; last: {result}"
        time.sleep(0.05)


class Lab:
    """A running lab. Methods that change it return once it has converged again."""

    def __init__(self, name):
        self.name = name
        self.environment = {**os.environ, "ASLA_LAB": name}

    def aslactl(self, *arguments, **options):
        """Any aslactl command, addressed to this lab; returns the finished process."""
        return run(ASLACTL, *arguments, env=self.environment, **options)

    def lab(self, *arguments, **options):
        """`aslactl lab ...`, as in lab("link", "down", "a-b") or lab("stop", "a", "--kill")."""
        return self.aslactl("lab", *arguments, **options)

    def ctl(self, router, *arguments, check=True):
        """A router's JSON answer. Pass check=False where the answer may be "no"."""
        answer = self.aslactl("--router", router, "--json", *arguments, check=check)
        assert answer.stdout, answer.stderr
        return json.loads(answer.stdout)

    def text(self, router, *arguments, check=True):
        return self.aslactl("--router", router, *arguments, check=check).stdout

    def exec(self, router, *command, **options):
        """Runs a command in a router's network; returns the finished process."""
        return self.lab("exec", router, "--", *command, **options)

    def spawn(self, router, *command, **options):
        """Starts a command in a router's network, as a Popen. It ends with the lab."""
        words = [str(word) for word in (ASLACTL, "lab", "exec", router, "--", *command)]
        return subprocess.Popen(words, env=self.environment, **options)

    def vtysh(self, router, *commands):
        return self.exec(router, "vtysh", *(w for c in commands for w in ("-c", c))).stdout

    def ping(self, router, address):
        """Fails unless the address answers. The ping leaves from the router's loopback."""
        source = self.router(router)["ipv6" if ":" in address else "ipv4"]
        self.exec(router, "ping", "-n", "-c", "1", "-i", "0.2", "-w", "5", "-I", source, address)

    def routes(self, router, family=4):
        """The kernel's IS-IS routes, as `ip -json route` gives them, by destination."""
        shown = self.exec(router, "ip", "-json", f"-{family}", "route", "show", "proto", "isis")
        return {route["dst"]: route for route in json.loads(shown.stdout or "[]")}

    def set(self, *arguments, **options):
        return self.lab("set", *arguments, **options)

    def wait(self):
        self.lab("wait", "--timeout", PATIENCE)

    def status(self):
        return json.loads(self.lab("status", "--json").stdout)

    def router(self, name):
        """Its row of the status: pid, system-id, ipv4, ipv6, config, socket..."""
        return next(row for row in self.status()["routers"] if row["name"] == name)

    def log(self, router):
        return self.lab("log", router).stdout

    @contextlib.contextmanager
    def capture(self, link, path):
        """Captures the link during the `with` block; the file is whole after it."""
        self.lab("capture", link, path, "--background")
        try:
            yield path
        finally:
            self.lab("capture", link, "--stop")

    wait_for = staticmethod(wait_for)
