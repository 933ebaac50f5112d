"""The live side of aslactl, against a daemon that only plays back records."""

import contextlib
import json
import random
import socket
import subprocess
import threading

import pytest

import wire as w
from ctl import ASLACTL, Capture, aslactl
from mirror import Mirror, in_order

END = b"E\0\0\0\0"
SYNCHRONISED = {"event": "synchronised"}
STATUS = {
    "system-id": "0000.0000.0001", "hostname": "r1", "pid": 7, "level": "2", "rules": "rfc9479",
    "stages": {"rsvp-te": "legacy", "sr-policy": "use-asla", "lfa": "legacy",
               "flex-algo": "asla-only"},
    "overload": False, "settled": True, "routes-pending": False, "routes": 1,
    "databases": [{"level": 2, "lsps": 2, "digest": "00"}],
    "neighbors": [{"system-id": "0000.0000.0002", "hostname": "r2", "interface": "eth0", "level": 2,
                   "state": "up", "holdtime": 27, "uptime": 600, "ipv4": "10.0.0.2"}],
    "interfaces": [{"name": "eth1", "state": "up", "network": "broadcast", "level": "2",
                    "metric": 10, "mtu": 1500, "addresses": ["10.0.1.1/24"], "neighbors": 0,
                    "dis": {"2": "0000.0000.0001.02"}, "problem": "the areas differ"}],
    "counters": {"received": {"lsp": 4}, "dropped": {"bad-checksum": 3, "malformed": 0}},
    "alarms": [{"alarm": "duplicate-system-id", "message": "a twin", "count": 2}],
    "admin-groups": {"red": 5},
}
VALUES = (w.te_metric(5), w.asla("SF", w.te_metric(6), w.admin_groups(5)))
LSPS = [w.lsp(n, w.hostname(f"r{n}"), w.neighbor(3 - n, 10, *VALUES), w.prefix(f"192.0.2.{n}/32"))
        for n in (1, 2)]


def record(item):
    if item == END:
        return END
    kind, body = (b"L", item) if isinstance(item, bytes) else (b"J", json.dumps(item).encode())
    return kind + w.number(len(body), 4) + body


@pytest.fixture
def ask(tmp_path_factory):
    """Runs a command; the daemon answers each request with the records given under its name."""
    path = tmp_path_factory.mktemp("daemon") / "s"
    script = {}

    def serve():
        while True:
            client, _ = listener.accept()
            with client, client.makefile() as lines:
                line = lines.readline()
                if not line:
                    return
                client.sendall(b"".join(map(record, script[json.loads(line)["request"]])))

    def run(command, exits=0, columns=0, **answers):
        script.update({"status": [STATUS, END], "snapshot": [STATUS, *LSPS, END],
                       "config": [{"error": "unknown request"}, END], **answers})
        return aslactl("--socket", path, *command.split(), status=exits, columns=columns)

    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(path))
        listener.listen()
        server = threading.Thread(target=serve, daemon=True)
        server.start()
        yield run
        with socket.socket(socket.AF_UNIX) as last:
            last.connect(str(path))
        server.join()


def test_status_commands(ask):
    for key in ("neighbors", "interfaces", "counters"):
        assert ask(f"show {key} --json").json[key] == STATUS[key]
    assert "r2 eth0 2 up 27 s 10 min 10.0.0.2" in ask("show neighbors").prose
    assert "problem: the areas differ" in ask("show interfaces").text
    assert "dropped bad-checksum 3" in ask("show counters").prose
    assert "sr-policy use-asla" in ask("show status").prose
    for command in ("show counters", "show status"):
        assert "duplicate-system-id 2 a twin" in ask(command).prose
        assert ask(f"{command} --json").json["alarms"] == STATUS["alarms"]


@pytest.mark.parametrize("command, key", [
    ("show neighbors r2", "neighbors"), ("sh isis adj R2 detail", "neighbors"),
    ("show neighbors eth0", "neighbors"), ("show neighbors 10.0.0.2", "neighbors"),
    ("show neighbors 0000.0000.0002.00", "neighbors"),
    ("show neighbors 49.0001.0000.0000.0002.00", "neighbors"),
    ("show neighbors 192.0.2.2", "neighbors"), ("show interface ETH1", "interfaces"),
])
def test_one_row_of_the_status(ask, command, key):
    other = {"system-id": "0000.0000.0003", "hostname": "r3", "interface": "eth3", "name": "eth3"}
    status = {**STATUS, key: [other, *STATUS[key]]}
    lsp = w.lsp(2, w.tlv(134, w.address("192.0.2.2")))
    answer = ask(f"{command} --json", status=[status, END], snapshot=[status, lsp, END])
    assert answer.json[key] == STATUS[key]


def test_status_answers_name_their_nodes_without_a_snapshot(ask):
    status = {**STATUS, "hostname": r"a\x1b"}
    for command, names in {"neighbors": {w.node_text(2): "r2"}, "counters": {},
                           "interfaces": {w.node_text((1, 2)): r"a\x1b.02"},
                           "status": {w.node_text(1): r"a\x1b"}}.items():
        answer = ask(f"show {command} --json", status=[status, END], snapshot=[])
        assert answer.json["names"] == names


def test_findings_in_a_watch_have_names_on_request(ask):
    conflict = w.neighbor(2, 1, w.asla("S", w.delay(1)), w.asla("S", w.delay(2)))
    records = [STATUS, w.lsp(1, w.hostname("r1"), conflict), LSPS[1], SYNCHRONISED, END]
    for option, names in ("", None), ("--detail", {w.node_text(1): "r1", w.node_text(2): "r2"}):
        lines = ask(f"watch --snapshot {option}", 2, watch=records).text
        events = map(json.loads, lines.splitlines())
        assert [event.get("names") for event in events if event["event"] == "finding"] == [names]


def test_no_such_row_of_the_status(ask):
    answer = ask("show interfaces eht1 --json", 1)
    assert answer.json == {"interfaces": [], "names": {}} and 'did you mean "eth1"' in answer.errors
    assert ask("show neighbors r9 --json", 1).json == {"neighbors": [], "names": {}}


def test_grep_finds_an_interface_with_its_problem(ask):
    (line,) = [line for line in ask("show interfaces").text.splitlines() if "eth1" in line]
    assert "the areas differ" in line


def test_interfaces_fit_a_usual_terminal(ask):
    port = {**STATUS["interfaces"][0], "network": "point-to-point",
            "addresses": ["10.0.1.1/24", "fe80::211:22ff:fe33:4455/64"]}
    text = ask("show interfaces", columns=80, status=[{**STATUS, "interfaces": [port]}, END]).text
    assert max(map(len, text.splitlines())) <= 80
    assert "fe80::211:22ff:fe33:4455/64" in text and "the areas differ" in text


def test_reload(ask):
    assert ask("reload", reload=[{"reloaded": True, "messages": []}]).text == "Reloaded.\n"
    verdict = {"reloaded": False, "messages": ["a.conf:3: unknown key"]}
    answer = ask("reload --json", 2, reload=[verdict])
    assert answer.json == verdict and answer.errors.startswith("a.conf:3: unknown key\n")


@pytest.mark.parametrize("records, cause", [
    ([{"error": "too many clients"}], "too many clients"),
    ([STATUS, LSPS[0]], "closed the connection"),
    ([STATUS, LSPS[0], {"error": "out of memory"}], "out of memory"),
    ([STATUS, b"junk", END], "cannot be read"),
])
def test_a_broken_snapshot_gives_no_answer(ask, records, cause):
    answer = ask("show database", 2, snapshot=records)
    assert cause in answer.errors and answer.text == ""


def test_defaults_are_the_daemons(ask):
    def cost(options):
        return ask(f"show spf --json --app {options}").json["nodes"][1]["cost"]

    assert [cost("lfa"), cost("sr-policy"), cost("lfa --stage use-asla")] == [5, 6, 6]
    assert "exclude-any" in ask("path r1 r2 --app sr-policy --exclude-any 1,red", 1).text
    assert "blue" in ask("path r1 r2 --app sr-policy --exclude-any blue", 2).errors


def test_admin_groups_are_shown_by_name(ask):
    for command in ("show ted", "path r1 r2", "explain r1 r2"):
        assert "admin-groups red(5)" in ask(f"{command} --app sr-policy").prose


def test_a_daemon_that_refuses_lsps_has_no_whole_database(ask):
    snapshot = [{**STATUS, "refused": 3}, *LSPS, END]
    answer = ask("migration --json --app sr-policy --to asla-only", 1, snapshot=snapshot)
    assert [b["rule"] for b in answer.json["blockers"]] == ["incomplete"]
    assert answer.json["unread"] == 3 and "limits.lsps" in answer.errors


def test_a_watch_says_what_its_snapshot_lacks(ask):
    answer = ask("watch --snapshot", 2, watch=[STATUS, LSPS[0], SYNCHRONISED, END])
    gaps, last = map(json.loads, answer.text.splitlines()[-2:])
    assert (gaps["event"], gaps["missing"], gaps["unread"], last["event"]) == \
        ("incomplete", ["0000.0000.0002.00-00"], 0, "synchronised")
    assert answer.errors.count("the database is incomplete") == 1
    assert "incomplete" in ask("watch", 2, watch=[STATUS, LSPS[0], SYNCHRONISED, END]).errors
    assert "incomplete" not in ask("watch --snapshot", 2,
                                   watch=[STATUS, *LSPS, SYNCHRONISED, END]).text


def test_migration_starts_from_the_daemons_stage(ask):
    assert ask("migration --json --app sr-policy --to asla-only").json["from-stage"] == "use-asla"
    assert ask("migration --json --app sr-policy --to use-asla", 1).json["from-stage"] == \
        "advertise-both"
    first = ask("migration --json --app lfa --to use-asla", 1).json["blockers"][0]
    assert (first["rule"], first["router"]) == ("skips-stage", "0000.0000.0001")


def test_routes_use_the_daemons_first_hops_and_admit_to_being_pending(ask):
    hop = {"interface": "eth0", "neighbor": 2 << 8, "lan": 0, "metric": 10, "level": 2, "planes": 1,
           "families": 1, "ids": [], "ipv4": "10.0.0.2", "ipv6": ""}
    status = {**STATUS, "first-hops": [hop], "routes-pending": True}
    answer = ask("show routes --json", status=[status, END], snapshot=[status, *LSPS, END])
    assert answer.json["routes"][1]["next-hops"] == \
        [{"node": w.node_text(2), "interface": "eth0", "address": "10.0.0.2"}]
    assert answer.json["routes-pending"] and "still" in answer.errors


def test_export_repairs_the_checksum_of_a_blanked_lsp(ask):
    blanked = w.lsp(1, w.tlv(10, b"\1secret")).replace(b"secret", b"******")
    exported = ask("export --format pcap", snapshot=[STATUS, blanked, END]).octets
    assert len(Capture(exported).json("show database")["lsps"]) == 1


def test_watch_gives_old_and_new_and_ends_on_overrun(ask):
    changed = w.lsp(2, w.neighbor(1, 10, w.asla("S", w.te_metric(9))), sequence=2)
    answer = ask("watch --app sr-policy", 2, watch=[
        STATUS, *LSPS, SYNCHRONISED, LSPS[0], changed, {"event": "spf", "time": 1.7e9 + .25},
        {"event": "overrun"}, END])
    _, node, value, prefix, spf, overrun = map(json.loads, answer.text.splitlines())
    assert (node["event"], node["old"]["hostname"]) == ("node", "r2")
    assert (prefix["prefix"], prefix["change"]) == ("192.0.2.2/32", "removed")
    assert [value[side]["attributes"]["te-metric"] for side in ("old", "new")] == [6, 9]
    assert (value["from"], value["application"]) == (w.node_text(2), "sr-policy")
    assert spf == {"event": "spf", "time": 1.7e9 + .25}
    assert overrun["event"] == "overrun" and "fell behind" in answer.errors


@pytest.mark.parametrize("option, then", [("--snapshot", []), ("--json", [
    {"event": "reload", "status": {**STATUS, "stages": {"lfa": "asla-only"}}}])])
def test_watch_reads_on_while_it_prints_a_whole_database(tmp_path_factory, option, then):
    path = tmp_path_factory.mktemp("daemon") / "s"
    # At worst it takes one socket buffer of news for each pipe of output, so output must abound.
    lsps = [w.lsp(n, w.neighbor(n + 1, 10, *VALUES)) for n in range(1, 8000)]
    news = record({"event": "spf", "padding": "x" * 1000}) * 2000 + END
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(path))
        listener.listen()
        with subprocess.Popen([ASLACTL, "--socket", path, "watch", option],
                              stdout=subprocess.PIPE) as watch, listener.accept()[0] as client:
            client.recv(1024)
            client.sendall(b"".join(map(record, [STATUS, *lsps, SYNCHRONISED, *then])))
            client.setblocking(False)
            while news:
                with contextlib.suppress(BlockingIOError):
                    news = news[client.send(news):]
                assert json.loads(watch.stdout.readline())["event"] != "spf"
            assert watch.stdout.read().count(b'"spf"') == 2000


def random_lsp(rng, sequence):
    def value():
        return rng.choice([w.te_metric, w.delay, w.admin_groups, w.reservable])(rng.randrange(3))

    def link():
        to, ids = rng.randrange(1, 4), rng.choice([b"", w.link_ids(1), w.link_ids(2)])
        aslas = [w.asla(rng.choice(["", "R", "SF", "X"]), value(), flag=rng.random() < .2,
                        user=[sequence // 50] * (rng.random() < .2))
                 for _ in range(rng.randrange(3))]
        srlgs = w.app_srlgs(to, "F", ids, rng.randrange(3)) * rng.randrange(2)
        return w.neighbor(to, rng.randrange(1, 3), ids, value(), *aslas) + srlgs

    return w.lsp(rng.randrange(1, 4), *(link() for _ in range(rng.randrange(4))),
                 w.capability(w.tlv(30)) * rng.randrange(2), level=rng.randrange(1, 3),
                 fragment=rng.randrange(2), sequence=sequence, lifetime=rng.choice([0, *[900] * 6]))


@pytest.mark.parametrize("seed", range(5))
def test_a_mirror_equals_show_ted_and_check_after_churn(ask, seed):
    rng = random.Random(seed)
    lsps = [random_lsp(rng, sequence) for sequence in range(1, 200)]
    later = {**STATUS, "rules": "draft-06", "stages": {**STATUS["stages"], "lfa": "asla-only"}}
    answer = ask("watch --snapshot", 2, watch=[
        STATUS, *lsps[:20], SYNCHRONISED, *lsps[20:190], {"event": "reload", "status": later},
        *lsps[190:], END])
    mirror = Mirror()
    for line in answer.text.splitlines():
        mirror.take(line)
    assert (mirror.events[0]["event"], mirror.events[0]["new"]) == ("adjacency", "up")
    assert mirror.links
    for app in (*STATUS["stages"], "user-0", "user-2"):
        ted = ask(f"show ted --json --app {app}", snapshot=[later, *lsps, END]).json
        assert mirror.ted(app) == in_order(ted["links"])
    findings = ask("check --json", int(bool(mirror.findings)),
                   snapshot=[later, *lsps, END]).json["findings"]
    assert in_order(mirror.findings) == in_order([f for i, f in enumerate(findings)
                                                  if f not in findings[:i]])


def lsp_for_the_level(rng, node, sequence):
    """Some of what the findings about a whole level rest on, and nothing wrong in itself."""
    other = node % 3 + 1
    parts = [w.neighbor(other, 10, w.link_ids(1), w.te_metric(rng.randrange(2))),
             w.neighbor(other, 10, w.link_ids(1), w.delay(rng.randrange(2)))]
    ipv6_link = w.neighbor(other, rng.randrange(1, 3), topology=2)
    ipv6_apart = w.tlv(229, b"\0\0\0\2") + rng.randrange(2) * ipv6_link
    return w.lsp(node, w.hostname(f"r{node}{rng.choice('aaab')}"), *parts[:rng.randrange(1, 3)],
                 w.capability(w.tlv(30)) * rng.randrange(2),
                 rng.choice([b"", ipv6_apart, w.prefix("2001:db8::/32")]), sequence=sequence,
                 lifetime=rng.choice([0, *[900] * 9]))


def test_one_lsp_keeps_the_findings_of_the_level_true(ask):
    rng = random.Random(1)
    for _ in range(100):
        before = [lsp_for_the_level(rng, node, 1) for node in (1, 2, 3)]
        change = lsp_for_the_level(rng, rng.randrange(1, 4), 2)
        mirror = Mirror()
        for line in ask("watch --snapshot --app lfa", 2,
                        watch=[STATUS, *before, SYNCHRONISED, change, END]).text.splitlines():
            mirror.take(line)
        findings = ask("check --json", int(bool(mirror.findings)),
                       snapshot=[STATUS, *before, change, END]).json["findings"]
        assert in_order(mirror.findings) == in_order(findings)
