"""What engineers type, what they select, and how the answer fits a pipe or a terminal."""

import os
import re
import subprocess

import pytest

import wire as w
from ctl import ASLACTL, SOURCE, aslactl, database, network

N = w.node_text
VALUES = w.asla("S", w.te_metric(5), w.delay(1000), w.max_bandwidth(1e10), w.admin_groups(1, 2),
                w.min_max_delay(900, 1100))
SQUARE = network([(1, 2, 10, VALUES), (2, 4, 10), (1, 3, 10), (3, 4, 10)],
                 {2: w.tlv(134, w.address("198.51.100.2")) + w.prefix("192.0.2.0/24"),
                  3: w.tlv(132, w.address("198.51.100.3"))})


@pytest.mark.parametrize("typed, meant", [
    ("show isis database", "show database"),
    ("SHOW ISIS Database Verbose", "show database --detail"),
    ("sh isis da r1 det", "show database r1 --detail"),
    ("show databases level-1", "show database --level 1"),
    ("show lsdb L2 extensive", "show database --level 2 --detail"),
    ("show ip route brief --root R1", "show routes --root r1"),
    ("show isis topology --root 198.51.100.2", "show spf --root r2"),
    ("show spf --root 198.51.100.3", "show spf --root r3"),
    ("show spf --root 49.0001.0000.0000.0002.00", "show spf --root r2"),
    ("show ted detail --app sr-te --level L2", "show ted --app sr-policy --level 2"),
    ("show ted --APP=RSVP --level level-2", "show ted --app rsvp-te --level 2"),
    ("show ted --app user-1 --app USER_1", "show ted --app user-1"),
    ("paths r1 r2.00 --application SR --metric latency",
     "path r1 r2 --app sr-policy --metric delay"),
    ("ch", "check"),
    ("show isis database level 1", "show database --level 1"),
    ("show isis database r1 LEVEL 2 extensive", "show database r1 --level 2 --detail"),
    ("show ip route isis --root r1", "show routes --root r1"),
    ("show route 192.0.2.4 protocol isis --root r1", "show routes 192.0.2.4 --root r1"),
    ("show isis ipv6 topology --root r1", "show spf --root r1"),
    ("show ted r1 r2 sr-policy", "show ted r1 r2 --app sr-policy"),
    ("show ted database r1 extensive", "show ted r1"),
    ("path 10.0.0.1 10.0.3.4", "path r1 r4"),
])
def test_other_spellings(typed, meant):
    assert SQUARE.json(typed) == SQUARE.json(meant)


@pytest.mark.parametrize("typed, prefixes", [
    ("show ip route", ["192.0.2.1/32", "192.0.2.2/32"]),
    ("show isis route IPv4", ["192.0.2.1/32", "192.0.2.2/32"]),
    ("show ipv6 route", ["2001:db8::1/128", "2001:db8::2/128"]),
    ("show isis route ipv6", ["2001:db8::1/128", "2001:db8::2/128"]),
    ("show ip route 2001:db8::2", ["2001:db8::2/128"]),
])
def test_a_family_selects_its_routes(typed, prefixes):
    pair = database(*(w.lsp(n, w.hostname(f"r{n}"), w.tlv(129, b"\xcc\x8e"), w.neighbor(3 - n, 10),
                            w.prefix(f"192.0.2.{n}/32"), w.prefix(f"2001:db8::{n}/128"))
                      for n in (1, 2)))
    assert [row["prefix"] for row in pair.json(f"{typed} --root r1")["routes"]] == prefixes


@pytest.mark.parametrize("typed, cost", [
    ("show isis ipv6 topology", 70), ("show isis topology ipv6", 70),
    ("show isis ipv4 topology", 10), ("show isis topology", 10)])
def test_a_family_chooses_its_topology(typed, cost):
    pair = database(*(w.lsp(n, w.hostname(f"r{n}"), w.neighbor(3 - n, 10),
                            w.neighbor(3 - n, 70, topology=2)) for n in (1, 2)))
    assert pair.json(f"{typed} r2 --root r1")["nodes"][0]["cost"] == cost
    assert ("topology 2" in pair.run(f"{typed} --root r1").text) == (cost == 70)


@pytest.mark.parametrize("words", ["flex-algo 128", "ALGORITHM 128"])
def test_an_algorithm_in_words(words):
    answer = SQUARE.json(f"show isis topology {words} --root r1", status=1)
    assert answer == SQUARE.json("show spf --algorithm 128 --root r1", status=1)


def test_a_level_is_not_mistaken_for_a_prefix():
    assert SQUARE.json("show isis route level-2 --root r1") == SQUARE.json("show routes --root r1")


def test_a_name_comes_before_an_application():
    capture = database(w.lsp(1, w.hostname("lfa")), w.lsp(2, w.hostname("r2")))
    assert [row["hostname"] for row in capture.json("show nodes lfa")["nodes"]] == ["lfa"]


def test_a_name_comes_before_a_habit():
    capture = database(w.lsp(1, w.hostname("l1")), w.lsp(2, w.hostname("det")))
    for name in ("l1", "det"):
        (row,) = capture.json(f"show database {name}")["lsps"]
        assert row["hostname"] == name and "tlvs" not in row


@pytest.mark.parametrize("typed, advice", [
    ("show databse", '"show database"'),
    ("show isis nieghbors", '"show neighbors"'),
    ("show s", '"show status"'),
    ("shwo ted", '"show"'),
    ("routes", '"show routes"'),
    ("show path r1 r2", '"path"'),
    ("show ted --levle 2", '"--level"'),
    ("show ted -app lfa", '"--app"'),
    ("show ted --app sr-polcy", '"sr-policy"'),
    ("show ted --stage use-alsa", '"use-asla"'),
    ("path r1 rr4", '"r4"'),
])
def test_a_near_miss(typed, advice):
    assert f"did you mean {advice}" in SQUARE.run(typed, status=2).errors


FIRST_OPTIONS = """app algorithm to format root metric exclude-any include-any include-all
    exclude-srlg bandwidth priority detail snapshot no-backups level topology stage rules socket
    pcap router json help version""".split()
FIRST_LAB_OPTIONS = """lab link end stage app unset timeout count duration no-wait kill all
    background stop""".split()


def abbreviations(name, names):
    return [name[:n] for n in range(1, len(name))
            if sum(other.startswith(name[:n]) for other in names) == 1]


def outcome(*arguments):
    done = subprocess.run([ASLACTL, *arguments], capture_output=True, stdin=subprocess.DEVNULL,
                          env={**os.environ, "ASLA_LAB": "no-such-lab"})
    # The rest of that message tells which labs run, and other tests start and stop theirs.
    return done.returncode, done.stdout, re.sub(rb"no lab is .*", b"no lab", done.stderr)


@pytest.mark.parametrize("name", FIRST_OPTIONS)
def test_abbreviations_of_the_first_release_keep_their_meaning(name):
    for short in abbreviations(name, FIRST_OPTIONS):
        rest = ["/nowhere", "--socket", "/nowhere/else", "show", "counters"]
        rest = rest[1:] if name in ("detail", "snapshot", "no-backups", "json", "help") else rest
        assert outcome(f"--{short}", *rest) == outcome(f"--{name}", *rest)


@pytest.mark.parametrize("name", FIRST_LAB_OPTIONS)
def test_abbreviations_of_the_first_lab_options_too(name):
    command = next(command for command in ("set", "capture", "stop", "link")
                   if f"--{name}" in aslactl("lab", command, "--help").text.splitlines()[0])
    for short in abbreviations(name, FIRST_LAB_OPTIONS):
        assert (outcome("lab", command, f"--{short}", "1")
                == outcome("lab", command, f"--{name}", "1"))


@pytest.mark.parametrize("command, key, column, rows", [
    ("show database r2", "lsps", "id", [N(2) + "-00"]),
    ("show database r2.00-00", "lsps", "id", [N(2) + "-00"]),
    ("show database r2.00-01", "lsps", "id", []),
    ("show database nobody", "lsps", "id", []),
    ("show database 0000.0000.0009", "lsps", "id", []),
    ("show ted r1 --app lfa", "links", "to", [N(2), N(3)]),
    ("show ted r1 r3 --app lfa", "links", "to", [N(3)]),
    ("show ted r1 r4 --app lfa", "links", "to", []),
    ("show ted nobody", "links", "to", []),
    ("show routes 192.0.2.4 --root r1", "routes", "prefix", ["192.0.2.4/32"]),
    ("show routes 192.0.2.9 --root r1", "routes", "prefix", ["192.0.2.0/24"]),
    ("show routes 192.0.2.4/24 --root r1", "routes", "prefix", ["192.0.2.0/24"]),
    ("show routes 192.0.2.0/25 --root r1", "routes", "prefix", []),
    ("show routes 2001:db8::1 --root r1", "routes", "prefix", []),
    ("show flex-algo 128", "algorithms", "algorithm", []),
    ("show spf r4 --root r1", "nodes", "cost", [20]),
    ("show spf nobody --root r1", "nodes", "cost", []),
])
def test_selection(command, key, column, rows):
    assert [row[column] for row in SQUARE.json(command, status=int(not rows))[key]] == rows


def test_selection_across_a_lan():
    lan = database(*(w.lsp(n, w.hostname(f"r{n}"), w.neighbor((1, 1), 10)) for n in (1, 2)),
                   w.lsp((1, 1), w.neighbor(1, 0), w.neighbor(2, 0)))
    assert [row["to"] for row in lan.json("show ted r2 r1 --app lfa")["links"]] == [N((1, 1))]
    assert len(lan.json("show database r1")["lsps"]) == 2
    assert len(lan.json("show database r1.01")["lsps"]) == 1


def test_in_a_pipe_a_row_is_one_line():
    lines = SQUARE.run("show ted r1 r2").text.splitlines()
    (line,) = [line for line in lines if line.startswith("r1") and "sr-policy" in line]
    assert "te-metric 5" in line and "min-max-delay" in line
    (line,) = [line for line in SQUARE.run("show routes --root r1").text.splitlines()
               if "192.0.2.4" in line]
    assert "r2" in line and "r3" in line


@pytest.mark.parametrize("columns", [60, 80, 200])
def test_a_terminal_is_filled(columns):
    command = "show ted r1 r2 --app sr-policy"
    piped, shown = SQUARE.run(command), SQUARE.run(command, columns=columns)
    assert max(map(len, shown.text.splitlines())) <= columns
    assert (shown.text == piped.text) == (columns == 200) and "900 us to 1.1 ms" in shown.prose


def test_the_igp_path_and_its_equals():
    answer = SQUARE.json("path r1 r4")
    assert (answer["application"], answer["metric"], answer["cost"]) == (None, "igp", 20)
    assert sorted(way["hops"] for way in [answer, *answer["alternatives"]]) == [
        [N(1), N(2), N(4)], [N(1), N(3), N(4)]]
    assert "attributes" not in answer["links"][0]
    assert "At the same cost: HOPS LINKS r1, r" in SQUARE.run("path r1 r4").prose
    assert SQUARE.json("path r1 r4 --app sr-policy")["alternatives"] == []


def test_the_igp_stays_in_the_area():
    pair = database(*(w.lsp(n, w.neighbor(3 - n, 100 // level), level=level)
                      for n in (1, 2) for level in (1, 2)))
    assert pair.json(f"path {N(1)} {N(2)}")["cost"] == 100


def test_alternatives_are_bounded_and_have_no_loops():
    ladder = network([(n, n + 1, 10) for n in range(1, 30) for _ in range(2)])
    answer = ladder.json("path r1 r30")
    assert len({str(way["links"]) for way in [answer, *answer["alternatives"]]}) == 17
    assert answer["more-alternatives"]
    free = network([(a, b, 0) for a in range(1, 5) for b in range(1, a)]).json("path r1 r4")
    assert len(free["alternatives"]) == 4 and "more-alternatives" not in free


@pytest.mark.parametrize("typed, offered", [
    ("path r", ["r1", "r2"]),
    ("path r1 r2 r", []),
    ("sh isis database r", ["r1", "r2"]),
    ("show spf --root 0", ["0000.0000.0003"]),
    ("impact --fail-link r1,r", ["r1,r1", "r1,r2"]),
    ("check r", []),
])
def test_completion_of_routers(typed, offered, tmp_path):
    (tmp_path / "net").write_bytes(w.capture(
        w.lsp(1, w.hostname("r1")), w.lsp(2, w.hostname("r2")), w.lsp(3, w.hostname("r$(id)"))))
    script = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _aslactl; echo "${COMPREPLY[@]}"'
    done = subprocess.run(["bash", "-c", script, SOURCE / "etc/aslactl.bash", ASLACTL, "--file",
                           tmp_path / "net", *typed.split()],
                          capture_output=True, text=True, check=True)
    assert sorted(done.stdout.split()) == offered


@pytest.mark.parametrize("typed", ["undebug all", "no debug isis", "NO DEBUG"])
def test_other_ways_to_end_debugging(typed):
    assert aslactl(*typed.split(), "--help").text == aslactl("debug", "off", "--help").text


def test_no_heading_stands_over_nothing():
    assert SQUARE.run("show ted r1 r4", status=1).text == "No links.\n"


def test_an_unknown_router_is_sent_to_the_list_of_routers():
    assert "show nodes lists them" in SQUARE.run("show ted elsewhere", status=1).errors


@pytest.mark.parametrize("option, warning", [
    ("--exclude-any 0x5", "0x5 in --exclude-any is read as bit number 5; a mask would be 0,2"),
    ("--exclude-any 0x7ff", "a mask would be 0,1,2,3,4,5,6,7,8,9,10"),
    ("--bandwidth 1000", "read as 1000 bits per second; give a unit, as in 1G or 1M"),
    ("--exclude-any 5 --exclude-srlg 0x5 --bandwidth 1k", ""),
])
def test_a_doubtful_constraint_says_how_it_was_read(option, warning):
    errors = SQUARE.run(f"path r1 r2 --app sr-policy {option}").errors
    assert warning in errors and bool(errors) == bool(warning)
