"""Starting, restarting and stopping, judged by the kernel's routes and by packets."""

import contextlib
import os
import pathlib
import re
import signal
import subprocess

import pytest

import probe
from datagrams import fields
from lab import wait_for

PATIENT = "link-defaults = { hello-interval = 1; hello-multiplier = 100; };"
LINE = PATIENT + """routers = (%s, { name = "b"; graceful-restart = true; }, "c");
                    links = (["a", "b"], { ends = ["b", "c"]; network = "broadcast"; });"""


@contextlib.contextmanager
def no_loss(net, router, address):
    """Only the last echo may be cut off by the end."""
    ping = net.spawn(router, "ping", "-n", "-i", "0.01", "-I", net.router(router)["ipv4"], address,
                     stdout=subprocess.PIPE, text=True)
    try:
        lines = [ping.stdout.readline(), ping.stdout.readline()]
        yield
    finally:
        ping.send_signal(signal.SIGINT)
        text = "".join(lines) + ping.stdout.read()
        ping.wait()
    answered = [int(number) for number in re.findall(r"icmp_seq=(\d+) ttl", text)]
    assert len(set(answered)) >= int(re.search(r"(\d+) packets transmitted", text)[1]) - 1 > 0


@contextlib.contextmanager
def routes_untouched(net, router, may_be_replaced=False):
    monitor = net.spawn(router, "ip", "monitor", "route", stdout=subprocess.PIPE, text=True)

    def mark(name):
        probe.ip(net, router, f"route replace blackhole 192.0.2.{name} table 9",
                 f"route del 192.0.2.{name} table 9")

    try:
        os.set_blocking(monitor.stdout.fileno(), False)
        wait_for(lambda: mark(1) or monitor.stdout.readline(), "the monitor")
        os.set_blocking(monitor.stdout.fileno(), True)
        yield
        mark(2)
        for line in monitor.stdout:
            assert "proto isis" not in line or (may_be_replaced and "Deleted" not in line)
            if "192.0.2.2" in line:
                break
    finally:
        monitor.terminate()
        monitor.wait()


def wait_for_end_of_restart(net, count):
    wait_for(lambda: net.log("b").count("the restart is complete") == count, "the restart")
    net.wait()


def test_a_graceful_restart_touches_no_route_and_loses_no_packet(lab, tmp_path):
    net = lab('defaults = { bfd = { interval = "1s"; multiplier = 30; }; };' + LINE % '"a"')
    pid = net.router("b")["pid"]
    with net.capture("a-b", tmp_path / "restart.pcap") as path, no_loss(net, "a", "10.0.0.3"), \
            routes_untouched(net, "b"), routes_untouched(net, "a"):
        assert net.text("b", "restart") == "Restarted.\n"
        wait_for_end_of_restart(net, 1)
        assert net.router("b")["pid"] == pid
        os.kill(pid, signal.SIGUSR2)
        wait_for(lambda: net.router("b")["state"] != "running", "the daemon to end")
        net.lab("start", "b")
        wait_for_end_of_restart(net, 2)
        net.lab("stop", "b", "--kill", "--no-wait")
        net.lab("start", "b")
        wait_for_end_of_restart(net, 3)
    assert probe.counters(net, "a")["adjacency-changes"] == 1
    assert probe.counters(net, "c")["restarts-helped"] >= 3
    signals = set(fields(path, "isis.hello", "isis.hello.source_id", "isis.hello.clv_restart_flags",
                         "isis.hello.clv_restart.neighbor", "_ws.malformed"))
    a, b = "0000.0000.0001", "0000.0000.0002"
    assert signals >= \
        {(b, "0x08", "", ""), (b, "0x01", "", ""), (a, "0x02", b, ""), (b, "0x00", "", "")}
    net.lab("stop", "b")
    assert not net.routes("b") and not net.routes("b", 6)


@pytest.mark.parametrize("repair", ["", 'fast-reroute = "lfa";'])
def test_routes_with_several_hops_are_taken_over(lab, repair):
    """Nexthop objects are made anew, and their routes move over."""
    net = lab(PATIENT + f"""defaults = {{ graceful-restart = true; {repair} }};
              routers = ("a", "b", "c"); links = (["a", "b"], ["b", "c"], ["a", "c"]);""")

    def kernel():
        return [re.sub(r"id \d+", "", net.exec("b", "ip", *what.split()).stdout)
                for what in ("route show proto isis", "-6 route show proto isis")]

    before = kernel()
    with routes_untouched(net, "b", may_be_replaced=bool(repair)):
        net.text("b", "restart")
        wait_for_end_of_restart(net, 1)
    assert kernel() == before


def test_beside_frr_only_what_is_stale_goes(lab, frr_10):
    net = lab(LINE % probe.frr("a"))
    probe.wait_for_pings(net, "c", "10.0.0.1")
    with no_loss(net, "c", "10.0.0.1"), routes_untouched(net, "b"):
        net.text("b", "restart")
        wait_for_end_of_restart(net, 1)
    net.lab("stop", "b", "--kill", "--no-wait")
    probe.ip(net, "c", "address del 10.0.0.3/32 dev lo")
    net.lab("start", "b")
    wait_for_end_of_restart(net, 2)
    assert "10.0.0.1" in net.routes("b") and "10.0.0.3" not in net.routes("b")


def test_a_bad_file_refuses_the_restart_and_a_plain_one_starts_afresh(lab):
    net = lab(probe.PAIR)
    config = pathlib.Path(net.router("a")["config"])
    good = config.read_text()
    config.write_text(good + "frob = 1;")
    refused = net.aslactl("--router", "a", "restart", check=False)
    assert refused.returncode == 2 and "frob" in refused.stderr
    assert "not restarted" in refused.stderr
    assert probe.counters(net, "b")["adjacency-changes"] == 1
    config.write_text(good)
    assert net.ctl("a", "restart")["restarted"]
    net.wait()
    assert probe.counters(net, "b")["adjacency-changes"] == 3 and net.routes("a")


def test_a_transit_router_stops_and_returns_without_loss(lab):
    """The drain allows the others as long as its own long SPF delay."""
    net = lab("""routers = ("a", { name = "b"; spf-delay = { long = "1500ms"; }; }, "c", "d");
                 links = (["a", "b"], ["b", "c"], { ends = ["a", "d"]; metric = 50; },
                          { ends = ["d", "c"]; metric = 50; });""")
    with no_loss(net, "a", "10.0.0.3"):
        net.lab("stop", "b")
        assert probe.gateways(net, "a", "10.0.0.3") == ["10.1.3.2"]
        net.lab("start", "b")
        assert probe.gateways(net, "a", "10.0.0.3") == ["10.1.1.2"]
