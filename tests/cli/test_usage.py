"""The command line: help, completion and refusals."""

import re
import subprocess

import pytest

from ctl import ASLACTL, SOURCE, aslactl, network

PAIR = network([(1, 2, 10)])


def commands():
    listing = aslactl("--help").text.split("Commands:\n")[1].split("\n\n")[0]
    return [re.split(r"\s{2,}", line.strip())[0] for line in listing.splitlines()]


def test_every_command_has_help_and_is_in_the_man_page():
    manual = (SOURCE / "docs/aslactl.8").read_text().replace("\\-", "-")
    assert {"show ted", "path", "watch", "reload", "lab run"} <= set(commands())
    for command in commands():
        text = aslactl(*command.split(), "--help").text
        assert text.startswith("Usage: aslactl") and command in text.splitlines()[0]
        assert text == aslactl("help", *command.split()).text
        assert command in manual
        assert [option for option in re.findall(r"--[a-z-]+", text) if option not in manual] == []


def test_version():
    assert re.fullmatch(r"aslactl \d+\.\d+\.\d+\n", aslactl("--version").text)


def test_options_may_stand_anywhere():
    wanted = PAIR.json("path r1 r2 --app lfa")
    assert PAIR.run("--app=LFA --json path r1 r2").json == wanted
    assert PAIR.run("path --json R1 --app lfa 0000.0000.0002").json == wanted


@pytest.mark.parametrize("command, cause", [
    ("", "Usage"),
    ("show", "show ted"),
    ("show tad", 'unknown command "show tad"'),
    ("fly", 'unknown command "fly"'),
    ("check --frob", "unknown option --frob"),
    ("check -x", "unknown option -x"),
    ("show ted --app", "--app needs a value"),
    ("show ted --app user-64", "user-63"),
    ("show ted --app lfa --app rsvp-te", "twice"),
    ("show ted --stage later", "advertise-both"),
    ("show ted --level 3", "from 1 to 2"),
    ("show ted --detail", "does not take --detail"),
    ("check r1", "takes no arguments"),
    ("check a b c d e f g", "too many"),
    ("check --socket nowhere", "only one of"),
    ("show neighbors", "needs a running daemon"),
    ("watch", "needs a running daemon"),
    ("reload", "needs a running daemon"),
    ("lab list", "only --json"),
    ("show spf", "give --root"),
    ("show routes", "give --root"),
    ("show spf --root r9", 'no router is named "r9"'),
    ("show spf --root 0000.0000.0009", "no live LSP"),
    ("show spf --root r1 --level 1", "not at level 1"),
    ("show spf --root r1 --metric delay", "give --app"),
    ("show spf --root r1 --algorithm 127", "from 128 to 255"),
    ("show spf --root r1 --algorithm 128 --metric te", "from the definition"),
    ("show spf --root r1 --algorithm 128 --app lfa", "not for lfa"),
    ("path r1 --app lfa", "FROM and TO"),
    ("path r1 r2 --app lfa --priority 1", "rsvp-te only"),
    ("path r1 r2 --app lfa --bandwidth lots", "--bandwidth"),
    ("path r1 r2 --app lfa --exclude-any red", "no names"),
    ("path r1 r2 --app lfa --exclude-any 1,,2", 'not ""'),
    ("path r1 r2 --app lfa --include-all 2048", "2047"),
    ("path r1 r2 --app lfa --exclude-srlg 4294967296", "4294967295"),
    ("path r1 r2 --app lfa --exclude-srlg 1.5", "1.5"),
    ("migration --app lfa", "needs --to"),
    ("migration --app flex-algo --to legacy", "no stage legacy"),
    ("export", "needs --format"),
    ("export --format dot --radius 1", "needs --around"),
    ("export --format pcap --topology 2", "whole LSPs"),
])
def test_refusal_names_the_cause(command, cause):
    answer = PAIR.run(command, status=2)
    assert cause in answer.errors and answer.text == ""


def test_no_daemon(tmp_path):
    errors = aslactl("--socket", tmp_path / "none", "show", "database", status=2).errors
    assert f"no daemon at {tmp_path}/none" in errors


def test_a_failed_write_is_an_error():
    with open("/dev/full", "wb") as full:
        done = subprocess.run([ASLACTL, "--pcap", "-", "show", "ted"], input=PAIR.octets,
                              stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and b"cannot write" in done.stderr


@pytest.mark.parametrize("typed, offered", [
    ("mi", ["migration"]),
    ("--pcap x show s", ["status", "spf"]),
    ("path a b --exc", ["--exclude-any", "--exclude-srlg"]),
    ("show ted --stage leg", ["legacy", "legacy-flag"]),
    ("show ted --stage = leg", ["legacy", "legacy-flag"]),
    ("show neighbors --p", []),
    ("lab ca", ["capture"]),
    ("lab stop a --k", ["--kill"]),
])
def test_completion(typed, offered):
    script = ('. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _aslactl;'
              'echo "${COMPREPLY[@]}"')
    done = subprocess.run(["bash", "-c", script, SOURCE / "etc/aslactl.bash", ASLACTL,
                           *typed.split()], capture_output=True, text=True, check=True)
    assert done.stdout.split() == offered
