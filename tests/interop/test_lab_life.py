"""How labs begin and end: `lab run`, several at once, other users, and nothing left behind."""

import json
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile

import pytest

from lab import ASLACTL, BUILD, Lab, run, wait_for

PAIR = 'routers = ("a", "b"); links = (["a", "b"]);'
# Each router refuses one of its two neighbours, for which the lab waits in vain.
NEVER_CONVERGES = """defaults = { limits = { lan-neighbors = 1; }; };
                     routers = ("a", "b", "c"); links = (["a", "b", "c"]);"""
NOBODY = 65534


@pytest.fixture
def pair(tmp_path):
    path = tmp_path / f"pair-{os.getpid()}.lab"
    path.write_text(PAIR)
    return path


def labs():
    return {row["name"]: row["pid"] for row in json.loads(
        run(ASLACTL, "--json", "lab", "list").stdout)["labs"]}


def processes_of(supervisor):
    """Every process in the supervisor's pid namespace."""
    namespace = os.readlink(f"/proc/{supervisor}/ns/pid")
    found = []
    for entry in pathlib.Path("/proc").glob("[0-9]*"):
        try:
            if os.readlink(entry / "ns/pid") == namespace:
                found.append(int(entry.name))
        except OSError:
            continue
    return found


def is_alive(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def heed_ctrl_c():
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def host_state():
    mounts = pathlib.Path("/proc/self/mounts").read_text().splitlines()
    return (pathlib.Path("/proc/sys/net/ipv4/ip_forward").read_text(),
            sorted(os.listdir("/sys/class/net")), os.path.exists("/run/aslactl-lab"),
            [line for line in mounts if line.startswith("lab ") or "/run/netns/a " in line])


def test_run_keeps_the_callers_folder_and_streams(pair):
    script = "pwd; cat; readlink -f $(command -v aslactl); echo made > file; exit 42"
    done = run(ASLACTL, "lab", "run", pair.name, "--", "sh", "-c", script, cwd=pair.parent,
               input="typed\n", check=False)
    assert done.stdout.split() == [str(pair.parent), "typed", str(ASLACTL)]
    assert (done.returncode, done.stderr) == (42, "")
    assert (pair.parent / "file").read_text() == "made\n"
    assert pair.stem not in labs()


def test_run_passes_on_death_by_a_signal(pair):
    done = run(ASLACTL, "lab", "run", pair, "--", "sh", "-c", "kill -USR1 $$", check=False)
    assert done.returncode == 128 + signal.SIGUSR1


def test_commands_under_run_address_their_own_lab(lab, pair):
    other = lab('routers = ("a");')
    script = """set -e
        aslactl lab exec a -- aslactl --router b --json show neighbors
        aslactl lab capture a-b x.pcap --background
        aslactl lab stop b; aslactl lab start b
        ip netns exec a ping -c 1 10.0.0.2"""
    done = other.lab("run", pair, "--", "sh", "-c", script, cwd=pair.parent)
    assert '"hostname": "a"' in done.stdout and "1 received" in done.stdout
    assert "0000.0000.0002" in run(ASLACTL, "--pcap", pair.parent / "x.pcap", "--json", "show",
                                   "database").stdout


@pytest.mark.parametrize("victim, number", [
    ("aslactl", signal.SIGTERM), ("aslactl", signal.SIGKILL), ("group", signal.SIGINT),
    ("supervisor", signal.SIGKILL), ("supervisor", signal.SIGTERM)])
def test_nothing_is_left_behind(pair, victim, number):
    before = host_state()
    script = "setsid sleep 999 & aslactl lab capture a-b x --background; echo ready; exec sleep 999"
    with subprocess.Popen([ASLACTL, "lab", "run", pair, "--", "sh", "-c", script], cwd=pair.parent,
                          stdout=subprocess.PIPE, start_new_session=True,
                          preexec_fn=heed_ctrl_c) as runner:
        assert runner.stdout.readline() == b"ready\n"
        supervisor = labs()[pair.stem]
        members = processes_of(supervisor)
        during = host_state()
        os.kill({"aslactl": runner.pid, "group": -runner.pid, "supervisor": supervisor}[victim],
                number)
        assert runner.wait() != 0
    assert len(members) >= 6
    wait_for(lambda: not any(map(is_alive, members)), "the lab's processes to end")
    assert pair.stem not in labs()
    assert before == during == host_state()


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_lab_that_is_still_coming_up_ends_with_its_starter(tmp_path, number):
    path = tmp_path / f"slow-{os.getpid()}.lab"
    path.write_text(NEVER_CONVERGES)
    with subprocess.Popen([ASLACTL, "lab", "up", path]) as starter:
        supervisor = wait_for(lambda: labs().get(path.stem))
        starter.send_signal(number)
        assert starter.wait() == -number
    wait_for(lambda: not is_alive(supervisor), "the supervisor to end")


def test_a_lab_that_does_not_converge_is_taken_down(tmp_path):
    path = tmp_path / f"lan-{os.getpid()}.lab"
    path.write_text(NEVER_CONVERGES)
    done = run(ASLACTL, "lab", "run", path, "--timeout", "0", "--", "echo", "ran", check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert "has not converged" in done.stderr
    assert path.stem not in labs()


def test_down_ends_what_was_started_by_exec(lab):
    net = lab(PAIR)
    with net.spawn("a", "sh", "-c", "echo ready; sleep 1000", stdout=subprocess.PIPE) as command:
        command.stdout.readline()
        members = processes_of(net.status()["pid"])
        net.lab("down")
        assert not any(map(is_alive, members))
        assert command.wait() == 128 + signal.SIGKILL
    assert net.lab("status", check=False).returncode == 2


def test_two_labs_from_one_file(pair):
    first, second = Lab(pair.stem), Lab(pair.stem + "-2")
    try:
        for net in first, second:
            assert f"lab {net.name}: 2 routers and 1 link" in run(ASLACTL, "lab", "up", pair).stdout
        unsure = run(ASLACTL, "--router", "a", "show", "neighbors", check=False)
        assert unsure.returncode == 2 and "ASLA_LAB" in unsure.stderr
        assert "running already" in first.lab("up", pair, check=False).stderr
        run(ASLACTL, "lab", "link", "down", "a-b", "--lab", first.name)
        assert "10.0.0.2" not in first.routes("a") and "10.0.0.2" in second.routes("a")
        assert "b" in run(ASLACTL, "--router", f"{second.name}/a", "show",
                          "neighbors").stdout.split()
    finally:
        for net in first, second:
            net.lab("down", check=False)


@pytest.fixture
def stranger():
    """Runs aslactl as an unprivileged user, from a tree laid out as an installation is."""
    with tempfile.TemporaryDirectory() as name:
        prefix = pathlib.Path(name)
        prefix.chmod(0o777)
        for folder, program in ("bin", "aslactl"), ("sbin", "aslad"):
            (prefix / folder).mkdir()
            shutil.copy(BUILD / program, prefix / folder)
        (prefix / "pair.lab").write_text(PAIR)
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}

        def aslactl(*arguments, before=(), **options):
            return run(*before, prefix / "bin/aslactl", *arguments, cwd=prefix, **user, **options)

        if run("unshare", "--user", "true", check=False, **user).returncode:
            pytest.skip("this system does not allow user namespaces")
        aslactl.prefix = prefix
        yield aslactl


def test_every_command_works_without_root(stranger):
    name = f"plain-{os.getpid()}"
    stranger("lab", "up", "pair.lab", "--lab", name)
    try:
        for command in (["capture", "a-b", "x.pcap", "--background"], ["link", "down", "a-b"],
                        ["link", "up", "a-b"], ["stop", "b"], ["start", "b"],
                        ["set", "a", "hostname=renamed"], ["capture", "a-b", "--stop"], ["status"]):
            stranger("lab", *command, "--lab", name)
        stranger("lab", "exec", "a", "--lab", name, "--", "ping", "-c", "1", "10.0.0.2")
        assert "renamed" in stranger("--router", f"{name}/b", "show", "neighbors").stdout
        assert "renamed" in stranger("--pcap", "x.pcap", "show", "database").stdout
    finally:
        stranger("lab", "down", "--lab", name)


def test_frr_works_without_root(stranger):
    if not os.path.exists("/usr/lib/frr/isisd"):
        pytest.skip("FRR is not installed")
    (stranger.prefix / "frr.lab").write_text(PAIR.replace('"b")', '{ name = "b"; kind = "frr"; })'))
    done = stranger("lab", "run", "frr.lab", "--", "aslactl", "lab", "exec", "b", "--", "vtysh",
                    "-c", "show ip route isis")
    assert "10.0.0.1/32" in done.stdout


@pytest.mark.skipif(os.geteuid() != 0, reason="it takes root to be two users")
def test_a_lab_belongs_to_its_user(lab, stranger):
    net = lab(PAIR)
    assert net.name not in stranger("lab", "list").stdout
    assert stranger("lab", "down", "--lab", net.name, check=False).returncode == 2
    refused = stranger("--socket", net.router("a")["socket"], "show", "neighbors", check=False)
    assert "Permission denied" in refused.stderr


def test_a_clear_message_where_user_namespaces_are_not_allowed(stranger):
    forbid = 'echo 0 > /proc/sys/user/max_user_namespaces; exec setpriv --bounding-set -all "$@"'
    done = stranger("lab", "up", "pair.lab", check=False,
                    before=["unshare", "--map-root-user", "sh", "-c", forbid, "sh"])
    assert done.returncode == 2
    assert "does not let you make the user namespace" in done.stderr and "sysctl" in done.stderr


def test_a_large_lab_has_its_routes_when_its_command_starts(tmp_path):
    if all(run("unshare", how, "true", check=False).returncode for how in ("-n", "-rn")):
        pytest.skip("labs need root or user namespaces")
    path = tmp_path / f"large-{os.getpid()}.lab"
    names = ", ".join(f'"r{n}"' for n in range(251))
    path.write_text(f'routers = ({names}); links = (["r0", "r1"], ["r1", "r250"]);')
    done = run(ASLACTL, "lab", "run", path, "--",
               "ip", "-n", "r0", "route", "show", "proto", "isis")
    assert {line.split()[0] for line in done.stdout.splitlines()} == \
        {"10.0.0.2", "10.0.0.251", "10.1.2.0/24"}


def test_a_lab_of_another_version_can_be_ended(pair):
    run(ASLACTL, "lab", "up", pair)
    with open(f"/proc/{labs()[pair.stem]}/root/run/aslactl-lab/plan", "w") as plan:
        plan.write("[[], []]")
    status = run(ASLACTL, "lab", "status", "--lab", pair.stem, check=False)
    run(ASLACTL, "lab", "down", "--lab", pair.stem)
    assert "another version" in status.stderr and pair.stem not in labs()
