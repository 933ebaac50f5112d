"""Printouts within Ansible's output, which Python's own JSON and YAML writers make here."""

import json
import re
import textwrap

import pytest
import yaml

from printout import EVERY_DIALECT, HOSTNAMES, contents, pasted, sample
from test_printout_text import TRANSPORTS

VERSION = "It's \"r1\", up 3 weeks\n\tLast SPF by r1.00-00"
RECAP = "\nPLAY RECAP *****\nr1 : ok=2 changed=0 unreachable=0 failed=0\n"


def output(dialect):
    """Without the command and the last prompt, as a module returns it."""
    return "\n".join(sample(dialect).splitlines()[1:-1]).strip()


def result(*outputs):
    return {"changed": False, "stdout": list(outputs),
            "stdout_lines": [each.split("\n") for each in outputs]}


def as_json(value, host="r1", indent=4):
    return f"ok: [{host}] => {json.dumps(value, indent=indent)}\n"


def as_yaml(value, item="", **options):
    body = textwrap.indent(yaml.dump(value, **{"width": 1000, **options}), "  ")
    return f"ok: [r1] => {item and f'(item={item}) => '}\n{body}"


def as_block(text):
    return ("changed: [r1] => changed=true\n  stdout:\n  - |-\n" + textwrap.indent(text, "    ")
            + "\n  stdout_lines: <omitted>\n")


def played(*results):
    return ("\nPLAY [all] *****\n\nTASK [look] *****\nok: [r1]\n" + as_json({"msg": VERSION})
            + "\nTASK [debug] *****\n" + "".join(results) + RECAP)


FORMS = {
    "json": lambda text: played(as_json({"out": result(VERSION, text, "")})),
    "json-stdout": lambda text: played(as_json({"out.stdout": [text]})),
    "json-lines": lambda text: played(as_json({"msg": [text.split("\n")]})),
    "one-line": lambda text: played(as_json(result(text), indent=None)),
    "two-routers": lambda text: played(as_json(result(text)), as_json(result(text), "r2")),
    "yaml": lambda text: played(as_yaml(result(VERSION, text))),
    "yaml-lines": lambda text: played(as_yaml({"msg": ["look", [text.split("\n")], "done"]})),
    "yaml-folded": lambda text: played(as_yaml({"DB.stdout[0]": text}, width=50)),
    "yaml-folded-lines": lambda text: played(as_yaml({"msg": text.split("\n")}, width=50)),
    "yaml-block": lambda text: played(as_block(text)),
    "ad-hoc": lambda text: f"r1 | SUCCESS => {json.dumps(result(text), indent=4)}\n",
    "ad-hoc-raw": lambda text: f"r1 | CHANGED | rc=0 >>\n{text}\nr2 | FAILED | rc=1 >>\nNo\n",
    "callback": lambda text: json.dumps({"plays": [{"hosts": {"r1": result(text)}}]}, indent=4),
    "saved": lambda text: json.dumps(result(text)),
    "saved-yaml": lambda text: yaml.dump({**result(text), "warnings": []}),
    "saved-lines": lambda text: json.dumps([text.split("\n")]),
    "saved-by-python": lambda text: repr([text.split("\n")]),
    "log-path": lambda text: re.sub("^(?=ok|TASK|PLAY)", "2025-03-04 10:00:00,123 p=7 u=me | ",
                                    played(as_json(result(text))), flags=re.M),
}


@pytest.mark.parametrize("dialect", EVERY_DIALECT)
def test_every_form_gives_what_the_router_printed(dialect):
    def read(text):
        printout = pasted(text)
        answer = printout.run("show database --json")
        return answer.json, answer.errors
    expected = read(sample(dialect))
    assert [name for name, form in FORMS.items() if read(form(output(dialect))) != expected] == []


@pytest.mark.parametrize("form", ["json-stdout", "json-lines", "yaml-lines", "yaml-block"])
def test_the_way_of_pasting_changes_nothing(form):
    log, expected = FORMS[form](output("eos")), pasted(sample("eos")).json("show database")
    assert [name for name, transport in TRANSPORTS.items()
            if pasted(transport(log)).json("show database") != expected] == []


@pytest.mark.parametrize("form", ["json-lines", "yaml-lines"])
def test_quotes_keep_the_indentation_that_the_log_has_lost(form):
    log = re.sub("(?m)^ +", "", FORMS[form](output("iosxr")).replace("- done", ""))
    assert contents(pasted(log)) == contents(pasted(sample("iosxr")))


@pytest.mark.parametrize("form", ["json", "json-lines", "yaml-lines", "yaml-block"])
def test_an_unread_line_is_named_once_by_its_number_in_the_log(form):
    log = FORMS[form](output("iosxr").replace("Hostname:       r2", "Colour: 'mauve' é"))
    answer = pasted(log).run("show nodes --json")
    number = log[:log.index("Colour")].count("\n") + 1
    assert f"input:{number}: not understood: Colour: 'mauve' " in answer.errors
    assert answer.json["unread"] == 1


@pytest.mark.parametrize("form", ["json-stdout", "json-lines", "yaml-lines", "yaml-block"])
def test_a_log_that_breaks_off_is_incomplete(form):
    log = FORMS[form](output("eos"))
    assert "incomplete after" in pasted(log[:log.rindex("IS Neighbor")].rstrip(" -'\"")).run(
        "show nodes").errors


def test_an_elision_in_a_list_is_unread():
    for form in ("json-lines", "yaml-lines"):
        log = re.sub("(?m)^.*Hostname: +r2.*$", "...", FORMS[form](output("iosxr")))
        assert pasted(log).json("show nodes")["unread"] == 1


def test_the_command_is_taken_from_the_item():
    def errors(item, text):
        return pasted(as_yaml({"msg": text.split("\n")}, item) + RECAP).run("show nodes").errors
    plain = re.sub("(?m)^(    |.*SRLG).*\n", "", output("iosxr"))
    assert errors("show isis database verbose", plain) == ""
    assert "shows no link attributes" in errors("show isis database detail", plain)
    assert "a filter" in errors("show isis database verbose | exclude Affinity", output("iosxr"))


def test_a_first_line_that_was_wrapped():
    log = as_yaml({"msg": output("eos").split("\n")}, "show isis\ndatabase") + RECAP
    assert contents(pasted(log)) == contents(pasted(sample("eos")))


def test_one_of_several_commands_vouches_for_no_output():
    commands = ["show isis database detail", "show isis database verbose r9"]
    plain = re.sub("(?m)^(    |.*SRLG).*\n", "", output("iosxr"))
    log = as_json({"invocation": {"commands": commands}, **result(plain, "")})
    assert "shows no link attributes" in pasted(log).run("show nodes").errors


def test_a_table_of_hostnames_from_another_task_gives_the_ids():
    log = played(as_json(result(output("iosxr"))), as_yaml(result(HOSTNAMES.split("\n", 1)[1])))
    assert contents(pasted(log)) == contents(pasted(HOSTNAMES + sample("iosxr")))


def test_another_makers_database_is_an_instance_of_its_own():
    log = pasted(played(as_json(result(output("eos"))), as_json(result(output("iosxr")), "r2")))
    assert "--instance chooses another: core@r2" in log.run("show nodes").errors
    for options, dialect in (((), "eos"), (("--instance", "core@r2"), "iosxr")):
        assert contents(log, *options) == contents(pasted(sample(dialect)))


def test_a_database_of_an_unknown_router_is_named():
    log = played(as_json(result(output("eos"))),
                 as_yaml({"msg": ["Of r9.00-00", "nothing"]}, "show isis database"))
    assert "no database of a known router" in pasted(log).run("show nodes").errors


def test_a_log_without_a_database_is_refused():
    (message,) = pasted(played()).run("check", status=2).errors.splitlines()
    assert "a log of Ansible" in message


def test_a_long_list_of_other_values_does_no_harm():
    log = as_json({"facts": ["a", *range(100_000)], **result(output("eos"))}, indent=None)
    assert contents(pasted(log)) == contents(pasted(sample("eos")))
