"""The units as `make install` leaves them: aslad.service, with aslad@blue.service next door."""

import re
import time

import pytest

from lab import BUILD, run, wait_for

UNITS = ["aslad", "aslad@blue"]
CAP_NET_ADMIN_RAW_AND_BIND = "0000000000003400"
CONFIG = """net = "49.0001.0000.0000.000%(n)d.00"; hostname = "r%(n)d";
authentication = { algorithm = "hmac-sha-256"; key-file = "isis.key"; };
spf-hook = { command = ["%(hook)s"]; applications = ["sr-policy"]; };
interfaces = ( { name = "eth0"; network = "point-to-point"; hello-interval = 1;
                 te = { te-metric = 7; }; },
               { name = "lo"; passive = true; } );
"""
NETWORK = """ip netns add blue
ip link add eth0 type veth peer name eth0 netns blue
ip address add 10.1.0.1/24 dev eth0; ip -n blue address add 10.1.0.2/24 dev eth0
ip address add 10.0.0.1/32 dev lo; ip -n blue address add 10.0.0.2/32 dev lo
ip link set eth0 up; ip -n blue link set eth0 up; ip -n blue link set lo up
"""


def configured(variable):
    return run("make", "-s", "-C", BUILD, "--no-print-directory",
               f"--eval=show: ; @echo $({variable})", "show").stdout.strip()


def config_path(unit):
    return f"{configured('sysconfdir')}/aslad/{unit.split('@')[-1]}.conf"


def folder(unit):
    return "/run/" + unit.replace("@", "-")


def ask(machine, unit, command):
    return machine.json(f"aslactl --socket {folder(unit)}/aslad.sock --json {command}")


def te_metrics(machine, unit):
    links = ask(machine, unit, "show ted --app lfa")["links"]
    return {link["attributes"]["te-metric"] for link in links}


def wait_for_routes(machine):
    wait_for(lambda: "10.0.0.2 via" in machine.sh("ip route show proto isis")
             and "10.0.0.1 via" in machine.sh("ip -n blue route show proto isis"), "routes")


@pytest.fixture
def installed(machine):
    run("make", "-C", BUILD, "install", f"DESTDIR={machine.root}")
    machine.sh("systemctl daemon-reload")
    return machine


@pytest.fixture
def pair(installed):
    installed.sh(NETWORK + "systemd-sysusers")
    installed.write_secret(f"{configured('sysconfdir')}/aslad/isis.key", "secret\n")
    for n, unit in enumerate(UNITS, 1):
        values = {"n": n, "hook": f"{configured('pkgdatadir')}/save-tree"}
        installed.write_secret(config_path(unit), CONFIG % values)
    installed.sh("systemctl start aslad aslad@blue")
    wait_for_routes(installed)
    return installed


def test_both_form_an_adjacency_and_run_the_hook_with_three_capabilities(pair):
    for unit in UNITS:
        assert [row["state"] for row in ask(pair, unit, "show neighbors")["neighbors"]] == ["up"]
        wait_for(lambda: "neighbours: 1, LSPs: 2" in pair.property(unit, "StatusText"), "a status")
        tree = f"{folder(unit)}/sr-policy.json"
        wait_for(lambda: {node["cost"] for node in pair.json(f"cat {tree}")["nodes"]} == {0, 7},
                 "the hook's tree")
        wait_for(lambda: f"saved {tree}" in pair.journal(unit), "the hook's output")
        pid = pair.property(unit, "MainPID")
        assert pair.sh(f"stat -c %U /proc/{pid}") == "aslad"
        held = re.findall(r"Cap(?:Eff|Prm|Bnd):\s*(\w+)", pair.sh(f"cat /proc/{pid}/status"))
        assert held == [CAP_NET_ADMIN_RAW_AND_BIND] * 3
        assert not pair.journal(unit, "err")


@pytest.mark.parametrize("unit", UNITS)
def test_a_reload_applies_a_good_file_and_reports_a_bad_one(pair, unit):
    pid = pair.property(unit, "MainPID")
    pair.sh(f"sed -i 's/te-metric = 7/te-metric = 9/' {config_path(unit)}; systemctl reload {unit}")
    for reader in UNITS:
        wait_for(lambda: te_metrics(pair, reader) == {7, 9}, "the new value")

    pair.sh(f"sed -i s/hostname/hostnme/ {config_path(unit)}")
    assert pair.run(f"systemctl reload {unit}", check=False).returncode != 0
    wait_for(lambda: f"{config_path(unit)}:1: unknown key" in pair.journal(unit, "err"), "a cause")
    assert "reload was refused" in pair.property(unit, "StatusText")
    assert pair.property(unit, "SubState") == "running"
    assert pair.property(unit, "MainPID") == pid


@pytest.mark.parametrize("unit", UNITS)
def test_it_comes_back_after_sigkill_and_leaves_no_route_when_stopped(pair, unit):
    pair.sh(f"systemctl kill --signal KILL {unit}")
    wait_for(lambda: pair.property(unit, "NRestarts") == "1"
             and pair.property(unit, "SubState") == "running", "the restart")
    wait_for(lambda: ask(pair, unit, "show neighbors")["neighbors"], "the neighbour")
    wait_for_routes(pair)
    pair.sh(f"systemctl stop {unit}")
    assert pair.property(unit, "Result") == "success"
    wait_for(lambda: not pair.sh("ip route show proto isis; ip -n blue route show proto isis"),
             "the routes to go")


def test_a_restart_keeps_the_routes_and_stamp_gets_its_port(pair):
    for unit in UNITS:
        pair.sh(f"sed -i 's/te-metric = 7;/measure = {{ period = 1; }};/; "
                f"1a graceful-restart = true;' {config_path(unit)}; systemctl reload {unit}")
    for count, command in enumerate(("systemctl restart aslad", "aslactl restart"), 1):
        pair.sh(command)
        wait_for(lambda: pair.journal("aslad").count("the restart is complete") == count, command)
        wait_for(lambda: pair.property("aslad", "SubState") == "running", "the state")
    assert ask(pair, "aslad@blue", "show counters")["counters"]["events"]["adjacency-changes"] == 1
    wait_for(lambda: "measured" in ask(pair, "aslad", "show interfaces")["interfaces"][0], "STAMP")
    pair.sh("systemctl stop aslad")
    assert not pair.sh("ip route show proto isis")


def test_the_watchdog_leaves_a_live_daemon_alone_and_restarts_a_stalled_one(pair):
    time.sleep(1.2 * int(pair.property("aslad", "WatchdogUSec").removesuffix("s")))
    assert [pair.property(unit, "NRestarts") for unit in UNITS] == ["0", "0"]
    pair.sh("systemctl kill --signal STOP aslad")
    wait_for(lambda: pair.property("aslad", "NRestarts") == "1", "the restart")
    assert "Watchdog timeout" in pair.journal("aslad")


def test_only_the_group_can_use_aslactl(pair):
    pair.sh("useradd --groups aslad member; useradd stranger")
    assert "r2" in pair.sh("runuser -u member -- aslactl show neighbors")
    refused = pair.run("runuser -u stranger -- aslactl show neighbors", check=False)
    assert refused.returncode == 2 and "Permission denied" in refused.stderr


def test_a_bad_file_fails_the_start_once(installed):
    assert installed.run("systemctl start aslad", check=False).returncode != 0
    assert installed.property("aslad", "SubState") == "failed"
    assert installed.property("aslad", "ExecMainStatus") == "2"
    wait_for(lambda: config_path("aslad") in installed.journal("aslad"), "the cause")


def test_it_runs_where_nobody_made_its_account(installed):
    installed.sh(f"install -D -m 644 {configured('docdir')}/examples/aslad.conf "
                 f"{config_path('aslad')}; systemctl start aslad; systemctl reload aslad")
    assert "aslad" not in installed.sh("cat /etc/passwd")
    assert installed.sh(f"stat -c %u /proc/{installed.property('aslad', 'MainPID')}") != "0"
    assert "eth0" in installed.sh("aslactl show interfaces")
    wait_for(lambda: "no such interface" in installed.journal("aslad", "warning"), "a warning")
    assert "is running" not in installed.journal("aslad", "warning")
