"""Links that end on the host. The "host" is a namespace made here, and its interface a veth."""

import json
import os
import signal
import subprocess

import pytest

from lab import ASLACTL, Lab, PATIENCE, run, wait_for

PAIR = 'routers = ("a", "b"); links = (["a", "b"], { ends = ("a", { outside = "near"; }); });'


class Host(Lab):
    def __init__(self, pid, folder):
        super().__init__("outside")
        self.enter = ["nsenter", "--target", str(pid), "--net"]
        self.file = folder / "outside.lab"

    def aslactl(self, *arguments, **options):
        return run(*self.enter, ASLACTL, *arguments, env=self.environment, **options)

    def ip(self, words):
        return run(*self.enter, "ip", *words.split()).stdout

    def up(self, text, **options):
        self.file.write_text(text)
        return self.lab("up", self.file, "--timeout", PATIENCE, **options)

    def state(self):
        near, = json.loads(self.ip("-details -json address show near"))
        return ({key: near[key] for key in ("ifindex", "address", "mtu", "promiscuity")},
                "UP" in near["flags"], self.ip("maddress show near").count("09:00:2b"),
                [entry["local"] for entry in near["addr_info"] if entry["scope"] == "global"])


@pytest.fixture
def host(tmp_path):
    if os.geteuid() != 0 or run("unshare", "--net", "true", check=False).returncode:
        pytest.skip("an outside link needs root")
    with subprocess.Popen(["unshare", "--net", "sh", "-c", "echo; exec cat"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline()
        made = Host(holder.pid, tmp_path)
        made.ip("link add near type veth peer name far")
        yield made
        made.lab("down", check=False)


def real_router(lab, host, network, address):
    """An FRR in namespaces of its own, at the far end of the veth."""
    real = lab(f"""routers = ({{ name = "real"; kind = "frr"; net = "49.0001.9999.0000.0001.00";
        loopback = ["192.0.2.9"];
        interfaces = ({{ name = "far"; network = "{network}"; hello-interval = 1;
                         hello-multiplier = 10; }}); }});""")
    host.ip(f"link set far netns {real.router('real')['pid']}")
    real.exec("real", "sh", "-c", f"ip address add {address} dev far && ip link set far up")
    return real


def test_a_real_router_joins_the_lab(lab, host):
    real = real_router(lab, host, "point-to-point", "10.1.2.2/24")
    assert "beyond near are not waited for" in host.up(PAIR).stderr
    wait_for(lambda: "10.0.0.2" in real.routes("real") and "192.0.2.9" in host.routes("b"))
    host.ping("b", "192.0.2.9")
    assert host.status()["links"][1]["outside"] == "near"
    host.lab("link", "down", "a", "near")
    assert "192.0.2.9" not in host.routes("b")


def test_a_real_router_joins_a_lan(lab, host):
    real = real_router(lab, host, "broadcast", "10.1.1.1/24")
    host.up('routers = ("a", "b"); links = ({ ends = ({ outside = "near"; }, "a", "b"); });')
    wait_for(lambda: {row.get("hostname") for row in host.ctl("a", "show", "neighbors")["neighbors"]
                      if row["state"] == "up"} == {"b", "real"})
    wait_for(lambda: {"10.0.0.1", "10.0.0.2"} <= set(real.routes("real")))


@pytest.mark.parametrize("was", ["up", "down"])
@pytest.mark.parametrize("ending", ["down", "run", "supervisor killed", "command killed"])
def test_the_interface_is_given_back_as_it_was(host, was, ending):
    for words in (f"link set near mtu 4000 {was}", "link set far mtu 4000 up",
                  "address add 198.51.100.1/24 dev near", "address add fd00::1/64 dev near nodad"):
        host.ip(words)
    before = host.state()
    host.file.write_text(PAIR)
    command = ["lab", "run", str(host.file), "--lab", host.name, "--"]
    if ending == "run":
        assert "mtu 4000" in host.aslactl(*command, "ip", "-n", "a", "link", "show", "eth1").stdout
    elif ending == "command killed":
        with subprocess.Popen([*host.enter, ASLACTL, *command, "sh", "-c", "echo; sleep 600"],
                              stdout=subprocess.PIPE) as running:
            assert running.stdout.readline()
            running.kill()
    else:
        host.up(PAIR)
        assert host.state()[1] and host.state()[3] == before[3]
        if ending == "down":
            host.lab("down")
        else:
            os.kill(host.status()["pid"], signal.SIGKILL)
    if "killed" in ending:
        wait_for(lambda: host.state() == before)
    assert host.state() == before


@pytest.mark.parametrize("before, link, message", [
    ("link delete near", "", "no such interface"),
    ("link set near mtu 1400", "mtu = 1500;", "only 1400"),
    ("link set near master hub", "", "is a port of"),
])
def test_an_interface_that_cannot_serve_is_refused(host, before, link, message):
    host.ip("link add hub type bridge")
    host.ip(before)
    done = host.up(f"link-defaults = {{ {link} }}; {PAIR}", check=False)
    assert done.returncode == 2 and message in done.stderr
    assert not json.loads(host.lab("list", "--json").stdout)["labs"]
