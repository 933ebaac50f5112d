"""The commands that work on a running lab, and what they take for convergence."""

import os
import pathlib
import pty
import signal
import subprocess
import sys

import pytest

from lab import ASLACTL, SOURCE, run, wait_for

sys.path.append(str(SOURCE / "tests/cli"))
from ctl import read_to_the_end  # noqa: E402

TRIANGLE = """
    link-defaults = { te = { te-metric = 10; }; };
    routers = ("a", "b", "c");
    links = (["a", "b"], ["b", "c"], ["a", "c"]);"""
PAIR = 'routers = ("a", "b"); links = (["a", "b"]);'


def neighbors(net, router):
    return sorted(row["hostname"] for row in net.ctl(router, "show", "neighbors")["neighbors"]
                  if row["state"] == "up")


def ted(net, router, app="sr-policy"):
    links = net.ctl(router, "show", "ted", "--app", app)["links"]
    return {link["from"][13] + link["to"][13]: link for link in links}


def frames(path, display_filter):
    return run("tshark", "-r", path, "-Y", display_filter).stdout.splitlines()


def test_status(lab):
    net = lab(PAIR)
    status = net.status()
    assert status["converged"] and not status["lacks"]
    assert status["links"][0]["ends"][1] == {
        "router": "b", "interface": "eth0", "state": "up", "mtu": 1500,
        "mac": "02:00:00:00:01:02", "ipv4": "10.1.1.2/24", "ipv6": "2001:db8:1::2/64"}
    b = status["routers"][1]
    assert pathlib.Path(f"/proc/{b['pid']}/comm").read_text() == "aslad\n"
    assert "a" in run(ASLACTL, "--socket", b["socket"], "show", "neighbors").stdout.split()
    text = net.lab("status").stdout
    assert f"lab {net.name}: converged" in text and str(b["pid"]) in text and "10.1.1.2/24" in text


def test_exec(lab, tmp_path):
    net = lab(PAIR)
    done = net.exec("b", "sh", "-c", "hostname; pwd; cat; ls /sys/class/net; exit 9",
                    input="typed\n", cwd=tmp_path, check=False)
    assert done.stdout.split() == ["b", str(tmp_path), "typed", "eth0", "lo"]
    assert done.returncode == 9
    assert '"hostname": "a"' in net.exec("b", "aslactl", "--json", "show", "neighbors").stdout
    assert net.exec("b", "no-such-program", check=False).returncode == 127
    assert net.lab("exec", "a", "echo", "-n", "--timeout").stdout == "--timeout"


def test_a_link_goes_down_and_comes_back(lab):
    net = lab(TRIANGLE)
    net.lab("link", "down", "c", "a")
    assert net.routes("a")["10.0.0.3"]["dev"] == "eth0"
    assert [link["state"] for link in net.status()["links"]] == ["up", "up", "down"]
    net.lab("link", "down", "b-c")
    assert "10.0.0.3" not in net.routes("a")
    net.lab("link", "up", "a-c")
    assert net.routes("a")["10.0.0.3"]["dev"] == "eth1"
    assert net.routes("a", 6)["2001:db8::3"]["dev"] == "eth1"
    net.ping("a", "2001:db8:3::2")


def test_one_end_leaves_a_lan(lab):
    net = lab('routers = ("a", "b", "c"); links = (["a", "b", "c"]);')
    net.lab("link", "down", "lan1", "--end", "c")
    assert neighbors(net, "a") == ["b"]
    assert "10.0.0.2" in net.routes("a") and "10.0.0.3" not in net.routes("a")


@pytest.mark.parametrize("how", [[], ["--kill"]])
def test_a_router_stops_and_starts(lab, how):
    net = lab(TRIANGLE)
    net.lab("stop", "c", *how)
    assert neighbors(net, "a") == ["b"]
    assert bool(net.routes("c")) == bool(how), "only SIGKILL leaves the routes behind"
    assert net.router("c")["state"] == "stopped"
    assert "is stopped" in net.aslactl("--router", "c", "show", "neighbors", check=False).stderr
    net.set("--link", "a-c", "te.te-metric=33")
    net.lab("start", "c")
    assert "10.0.0.3" in net.routes("a")
    assert ted(net, "b")["31"]["attributes"]["te-metric"] == 33


def test_set(lab):
    net = lab(TRIANGLE)
    pids = [row["pid"] for row in net.status()["routers"]]
    net.set("--all", "--stage", "advertise-both")
    net.set("c", "--stage", "use-asla", "--app", "sr-policy")
    assert ted(net, "c")["12"]["source"] == "asla"
    assert ted(net, "c", "rsvp-te")["12"]["source"] == ted(net, "b")["12"]["source"] == "legacy"
    net.set("--link", "a-b", "te.delay=5ms", "te = { srlgs = [7, 8]; };")
    net.set("--link", "a-b", "--end", "b", "metric=50", "--unset", "te.delay")
    links = ted(net, "c")
    assert (links["12"]["metric"], links["12"]["attributes"], links["12"]["srlgs"]) == \
        (10, {"te-metric": 10, "delay": 5000}, [7, 8])
    assert (links["21"]["metric"], links["21"]["attributes"]) == (50, {"te-metric": 10})
    assert [row["pid"] for row in net.status()["routers"]] == pids


@pytest.mark.parametrize("arguments, message", [
    (["--all", "--stage", "modern"], "advertise-both"),
    (["a", "overlod=true"], 'did you mean "overload"'),
    (["a", "overload = ;"], "'overload = ;': "),
    (["a", "loopback=192.0.2.1"], "'loopback=192.0.2.1': loopback is fixed"),
    (["a", "--unset", "overload"], "is not set"),
    (["--link", "a-b", "mtu=9000"], "fixed when the lab comes up"),
    (["--link", "a-b", "--end", "c", "metric=1"], "c is not on link a-b"),
    (["z", "overload=true"], "it has a, b, c"),
    (["overload=true"], "name a router"),
    (["--all"], "nothing to set"),
    (["--all", "--stage", "legacy"], "c cannot take that"),
])
def test_a_bad_setting_changes_nothing(lab, arguments, message):
    net = lab("""
        defaults = { migration = { stage = "asla-only"; }; };
        routers = ("a", "b", "c");
        links = (["a", "b"], { ends = ("b", { router = "c"; te = { te-metric = 1;
                 overrides = ({ applications = ["lfa"]; te-metric = 2; }); }; }); });""")
    files = [pathlib.Path(row["config"]) for row in net.status()["routers"]]
    before = [file.read_text() for file in files]
    done = net.set(*arguments, check=False)
    assert done.returncode == 2 and message in done.stderr, done.stderr
    assert [file.read_text() for file in files] == before


@pytest.mark.parametrize("arguments, message", [
    (["link", "sideways", "a-b"], "'down' or 'up'"),
    (["link", "down", "a-c"], "it has a-b"),
    (["stop"], "an argument is missing"),
    (["status", "--kill"], "unknown option '--kill'"),
    (["wait", "--timeout"], "needs a value"),
    (["wait", "--timeout", "soon"], "--timeout must be"),
    (["exec", "a"], "command to run is missing"),
    (["capture", "a-b", "--stop"], "no capture"),
    (["capture", "a-b", "/no/such/folder/x.pcap"], "No such file"),
    (["log", "a", "--lab", "another"], "no lab is called 'another'"),
])
def test_bad_usage(lab, arguments, message):
    done = lab(PAIR, wait=False).lab(*arguments, check=False)
    assert done.returncode == 2 and message in done.stderr, done.stderr


def test_capture_in_the_background_outlasts_a_link_that_goes_down(lab, tmp_path):
    net = lab(PAIR)
    with net.capture("a-b", tmp_path / "x.pcap") as path:
        assert "already" in net.lab("capture", "a-b", path, "--background", check=False).stderr
        net.lab("link", "down", "a-b")
        net.lab("link", "up", "a-b")
        net.set("a", "hostname=renamed")
    assert frames(path, 'isis.lsp.hostname == "renamed"')
    assert not frames(path, "_ws.malformed")


def test_capture_of_a_lan_sees_frames_between_any_two_ends(lab, tmp_path):
    net = lab('routers = ("a", "b", "c"); links = (["a", "b", "c"]);')
    with net.capture("lan1", tmp_path / "x.pcap") as path:
        net.ping("b", "10.0.0.3")
    assert frames(path, "icmp.type == 0 && ip.src == 10.0.0.3")


def test_capture_in_the_foreground(lab, tmp_path):
    net = lab(PAIR)
    net.lab("capture", "a-b", tmp_path / "two.pcap", "--count", "2")
    assert len(frames(tmp_path / "two.pcap", "frame")) == 2
    with open(tmp_path / "piped.pcap", "wb") as out, \
            subprocess.Popen([ASLACTL, "lab", "capture", "a-b", "-"], env=net.environment,
                             stdout=out, stderr=subprocess.PIPE, text=True) as capture:
        assert "capturing on a-b" in capture.stderr.readline()
        net.ping("a", "10.0.0.2")
        capture.send_signal(signal.SIGTERM)
        assert capture.wait() == 0
    assert frames(tmp_path / "piped.pcap", "icmp")


KEY = 'authentication = { algorithm = "hmac-md5"; key = "%s"; };'
LAN_IPV4 = 'network = "broadcast"; ipv6 = false;'


@pytest.mark.parametrize("a, b, end_a, end_b, note", [
    ('level = "1";', "", "", "", "share no level"),
    ('level = "1";', 'level = "1"; area = "49.0002";', "", "", "common area"),
    ("", "", KEY % "one", KEY % "two", "hello keys differ"),
    ("", "", KEY % "one", "", "hello keys differ"),
    (KEY % "one", KEY % "two", "", "", "their keys differ"),
    ("", "", 'network = "broadcast";', "", "network types differ"),
    ("", "", LAN_IPV4 + "unnumbered = true;", LAN_IPV4, "share no subnet"),
    ("", "", "mtu = 9000;", "", "MTUs differ"),
    ("", 'net = "49.0001.0000.0000.0001.00";', "", "", "same system ID"),
])
def test_a_mismatch_is_noted_and_not_waited_for(lab, a, b, end_a, end_b, note):
    net = lab(f"""routers = ({{ name = "a"; {a} }}, {{ name = "b"; {b} }});
        links = ({{ ends = ({{ router = "a"; {end_a} }}, {{ router = "b"; {end_b} }}); }});""")
    assert any(note in text for text in net.status()["notes"])
    assert "10.0.0.2" not in net.routes("a")


def test_two_areas_converge_level_by_level(lab):
    net = lab("""
        routers = ({ name = "a"; level = "1"; }, { name = "b"; level = "1-2"; },
                   { name = "c"; level = "1-2"; area = "49.0002"; },
                   { name = "d"; level = "1"; area = "49.0002"; });
        links = (["a", "b"], ["b", "c"], ["c", "d"]);""")
    assert "default" in net.routes("a") and "10.0.0.4" in net.routes("b")
    net.ping("a", "10.0.0.4")


def test_a_time_out_says_which_router_lacks_what(lab):
    net = lab(f"link-defaults = {{ {LAN_IPV4} }};" + PAIR)
    net.lab("stop", "b")
    net.exec("b", "sh", "-c", "ip address flush eth0 && ip address add 192.0.2.1/24 dev eth0")
    net.lab("start", "b", "--no-wait")
    problem = wait_for(lambda: next((row["problem"] for row in net.ctl("a", "show", "interfaces")[
        "interfaces"] if "subnet" in row.get("problem", "")), None))
    done = net.lab("wait", "--timeout", "3", check=False)
    assert done.returncode == 1
    assert f"a has no level-2 adjacency with b on eth0: {problem}" in done.stderr


def test_a_frozen_router_is_named_and_a_terminal_shows_progress(lab):
    net = lab(PAIR)
    pid = net.router("b")["pid"]
    os.kill(pid, signal.SIGSTOP)
    terminal, far_side = pty.openpty()
    done = subprocess.run([ASLACTL, "lab", "wait", "--timeout", "8"], env=net.environment,
                          stderr=far_side)
    os.kill(pid, signal.SIGCONT)
    os.close(far_side)
    shown = read_to_the_end(terminal).decode()
    os.close(terminal)
    assert done.returncode == 1
    assert "of 2 routers ready" in shown and "  b does not answer" in shown


def test_a_router_that_dies_fails_the_wait_with_its_log(lab):
    net = lab(PAIR)
    os.kill(net.router("b")["pid"], signal.SIGKILL)
    wait_for(lambda: net.router("b")["state"] == "exited")
    done = net.lab("wait", check=False)
    assert done.returncode == 1 and "b has exited" in done.stderr
    assert net.log("b").splitlines()[-1] in done.stderr
    net.lab("start", "b")
    assert neighbors(net, "a") == ["b"]


def test_a_ring_of_250_routers(lab):
    names = [f'"r{n}"' for n in range(1, 251)]
    links = [f"[{name}, {names[i - 1]}]" for i, name in enumerate(names)]
    net = lab(f"routers = ({', '.join(names)}); links = ({', '.join(links)});")
    assert len(net.ctl("r250", "show", "database")["lsps"]) == 250
    net.ping("r1", "10.0.0.126")
    net.ping("r1", "2001:db8::126")


def test_a_refusal_speaks_of_the_users_words_and_of_no_hidden_file(lab):
    net = lab('routers = ({ name = "a"; lsp-refresh = 600; }, "b"); links = ({ ends = ["a", "b"];'
              'te = { delay = 100; overrides = ({ applications = ["lfa"]; delay = 200; }); };'
              'migration = "asla-only"; });')
    for words, start in [
            (["a", "level=3"], "'level=3': level must be"),
            (["a", "lsp-lifetime=100"], "router a: lsp-refresh must be"),
            (["--link", "a-b", "--stage", "legacy", "--unset", "migration"], "router a: interface"),
            (["--link", "a-b", "te.delay=soon"], "'te.delay=soon': delay must be"),
            (["a", 'authentication = { algorithm = "rot13"; key = "hunter2"; };'],
             "'authentication...': algorithm must be")]:
        said = net.set(*words, check=False).stderr
        assert said.startswith(start), said
        assert not any(word in said for word in ("/proc", "/run", "hunter2", ":1:"))


def test_the_links_of_an_srlg_go_down_and_come_back_together(lab):
    net = lab("""defaults = { migration = "asla-only"; }; routers = ("a", "b", "c", "d");
        links = ({ ends = ["a", "b"]; te = { srlgs = [7, 8]; }; },
                 { ends = ("b", { router = "c"; te = {
                       overrides = ({ applications = ["lfa"]; srlgs = [7]; }); }; }); },
                 { ends = ["a", "d"]; te = { srlgs = [9]; }; },
                 { ends = ("b", "c", { router = "d"; te = { srlgs = [7]; }; }); });""")

    def down():
        return {(link["name"], end["router"]) for link in net.status()["links"]
                for end in link["ends"] if end["state"] == "down"}

    for refused in (["--srlg", "7", "--srlg", "6"], ["--srlg", "x"], ["a-b", "--srlg", "7"], []):
        assert net.lab("link", "down", *refused, check=False).returncode == 2
    assert not down()
    assert net.lab("link", "down", "--srlg", "7").stderr.splitlines() == [
        "link a-b is down", "link b-c is down", "link lan1 is down at d"]
    assert down() == {("a-b", "a"), ("a-b", "b"), ("b-c", "b"), ("b-c", "c"), ("lan1", "d")}
    assert "10.0.0.2" not in net.routes("a")
    net.lab("link", "up", "--srlg", "7")
    assert not down() and "10.0.0.2" in net.routes("a")


def test_a_time_out_cuts_a_look_short_however_many_routers_are_silent(lab):
    net = lab(f"routers = {[f'r{n}' for n in range(12)]};".replace("'", '"'))
    pids = [router["pid"] for router in net.status()["routers"]]
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    done = net.lab("wait", "--timeout", "0", check=False)
    for pid in pids:
        os.kill(pid, signal.SIGCONT)
    assert done.returncode == 1
    assert "was not asked before the time ran out" in done.stderr.splitlines()[-1]


def test_links_and_stages_are_spelt_as_freely_as_routers(lab):
    net = lab('routers = ("PE1", "P1"); links = (["PE1", "P1"]);')
    net.lab("link", "DOWN", "p1", "pe1")
    assert neighbors(net, "P1") == []
    net.lab("link", "u", "pe1-p1")
    net.lab("set", "--all", "--stage", "adv")
    assert neighbors(net, "P1") == ["PE1"]
    assert net.ctl("P1", "show", "status")["stages"]["lfa"] == "advertise-both"


def test_links_are_completed(lab):
    net = lab(PAIR)
    for typed, offered in (("link", ["down", "up"]), ("link down", ["a-b"]), ("capture", ["a-b"]),
                           ("set --link", ["a-b"]), ("link up a-b", [])):
        words = net.aslactl("--complete", "lab", *typed.split()).stdout.split()
        assert [word for word in words if not word.startswith("-")] == offered


def test_routers_are_named_in_any_case_and_completed(lab):
    net = lab('routers = ("paris", "Nice", "NICE"); links = (["paris", "Nice"], ["Nice", "NICE"]);')
    assert net.ctl("PARIS", "show", "status")["hostname"] == "paris"
    assert net.ctl("NICE", "show", "status")["hostname"] == "NICE"
    assert net.aslactl("--router", "nice", "show", "status", check=False).returncode == 2
    assert "did you mean 'paris'?" in net.lab("log", "pariss", check=False).stderr
    for command in "stop", "log", "exec", "set":
        assert "paris" in net.aslactl("--complete", "lab", command).stdout.split()
    assert "paris" not in net.aslactl("--complete", "lab", "stop", "Nice").stdout.split()


def test_set_names_the_routers_that_it_takes_back_a_stage(lab):
    net = lab("""routers = ("a", { name = "b"; migration = { stage = "use-asla"; }; }, "c");
                 links = (["a", "b"], ["b", "c"]);""")
    assert net.set("--all", "--stage", "advertise-both").stderr == \
        "note: b has gone back from use-asla to advertise-both\n"
    assert net.set("c", "--stage", "use-asla", "--app", "lfa").stderr == ""
    assert net.set("--all", "--stage", "advertise-both", "--app", "lfa").stderr == \
        "note: c has gone back from use-asla to advertise-both\n"
    assert net.set("--all", "--stage", "use-asla").stderr == ""
    assert net.set("--link", "a-b", "--stage", "legacy").stderr == "".join(
        f"note: {name} has gone back from {stage} to legacy\n"
        for name in "ab" for stage in ("use-asla", "advertise-both"))
