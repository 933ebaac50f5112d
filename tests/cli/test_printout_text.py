"""Text as it is pasted, lines that are not understood, and the limits."""

import gzip
import json
import re
import textwrap

import pytest

from printout import EVERY_DIALECT, contents, edited, pasted, sample


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def paged(prompt):
    return lambda text: "".join(
        (prompt if number % 7 == 6 and line not in ("r1#\n", "<r1>\n") else "") + line
        for number, line in enumerate(text.splitlines(True)))


def cut_at(width):
    return each_line(lambda line: "\n".join(line[at:at + width]
                                            for at in range(0, len(line), width)))


def wrapped_at(width):
    return each_line(lambda line: "\n".join(
        textwrap.wrap(line, width, break_on_hyphens=False, break_long_words=False)))


TRANSPORTS = {
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr-cr-lf": lambda text: text.replace("\n", "\r\r\n"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "bom": lambda text: text.encode("utf-8-sig"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no-final-newline": str.rstrip,
    "twice": lambda text: text + text,
    "padded": each_line(lambda line: line.ljust(100)),
    "indented": each_line(lambda line: "\t" + line),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0"),
    "quoted": each_line(lambda line: "> " + line),
    "logged": each_line(lambda line: "[2025-03-04 10:00:00.123] " + line),
    "coloured": each_line(lambda line: f"\x1b[1;32m{line}\x1b[0m"),
    "fenced": lambda text: f"```text\n{text}```\n",
    "backspaces": paged(" --More-- " + "\b" * 9 + " " * 8 + "\b" * 9),
    "erased": paged("\x1b[7m--More--\x1b[m\x1b[K"),
    "overwritten": paged("---(more 45%)---\r" + " " * 40 + "\r"),
    "pager-lines": paged("Press any key to continue (Q to quit)\n"),
    "logged-by-day": each_line(lambda line: "[Tue Mar 04 10:00:00.123 2025] " + line),
    "logged-bare": each_line(lambda line: "2025-03-04T10:00:00.123Z " + line),
    "logged-by-time": each_line(lambda line: "10:00:00: " + line),
    "latin-1": lambda text: text.replace("  ", "\xa0\xa0").encode("latin-1"),
    "spelt-backspaces": paged(" --More-- " + "^H" * 9 + " " * 8 + "^H" * 9),
    "line-erased": paged(" --More-- \x1b[10D\x1b[2K"),
    "less": paged(":\x1b[K\r\x1b[K"),
    "nul": paged("Press any key to continue (Q to quit)\0\r\0" + " " * 38 + "\r\0"),
    "telnet": lambda text: ("\n" + text).replace("\n", "\r\0\n"),
    "utf-16-after-a-blank": lambda text: ("\r\n" + text).encode("utf-16-le"),
    "cursor-left": paged("  ---- More ----\x1b[42D" + " " * 42 + "\x1b[42D"),
    "banner": lambda text: ("Trying 192.0.2.9...\n*** Keep out ***\nWelcome>\nUsername: me\n"
                            "r1#terminal width 0\nDone\n" + text),
    "titles": paged("\x1b]0;me@host: ~\a\x1b(B\x1b[m"),
    "ssh": lambda text: ("Last login: Tue Mar  4 09:00:00 2025 from 192.0.2.9\n" + text
                         + "Connection to r1 closed.\n"),
    "shell": lambda text: "[me@host ~]$ ssh r1 'show version'\nUptime is 3 weeks\n" + text,
    "configuring": lambda text: "r1(config)#do sh ver\nUptime is 3 weeks\n" + text,
    "other-command": lambda text: "r1#show version\nUptime is 3 weeks\n" + text,
    **{f"cut-at-{width}": cut_at(width) for width in (53, 60, 64, 72, 80)},
    **{f"wrapped-at-{width}": wrapped_at(width) for width in (60, 72, 76)},
}


@pytest.mark.parametrize("dialect", EVERY_DIALECT)
def test_the_way_of_pasting_changes_nothing(dialect):
    expected = contents(pasted(sample(dialect)))
    assert [name for name, transport in TRANSPORTS.items()
            if contents(pasted(transport(sample(dialect)))) != expected] == []


@pytest.mark.parametrize("flatten", [each_line(str.strip), lambda text: re.sub(" +", " ", text)],
                         ids=["stripped", "squeezed"])
@pytest.mark.parametrize("dialect", EVERY_DIALECT)
def test_without_indentation_only_what_may_be_in_an_asla_is_unread(dialect, flatten):
    flat = pasted(flatten(sample(dialect)))
    if dialect not in ("iosxr", "sros"):
        assert contents(flat) == contents(pasted(sample(dialect)))
        return
    answer = flat.run("show ted --json")
    assert "it may be in the ASLA or not" in answer.errors and answer.json["unread"] >= 3
    assert not any("te-metric" in row["attributes"] for row in answer.json["links"])


@pytest.mark.parametrize("dialect", EVERY_DIALECT)
def test_an_unknown_line_is_named_and_harms_no_other(dialect):
    lines = sample(dialect).splitlines(True)
    expected = contents(pasted(sample(dialect)))["lsps"]
    first = next(at for at, line in enumerate(lines) if "10.0.0.1" in line)
    for indent in ("", re.match(" *", lines[first])[0]):
        printout = pasted("".join([*lines[:first], indent + "Colour: \x1bmauve\n", *lines[first:]]))
        answer = printout.run("show nodes --json")
        assert f"standard input:{first + 1}: not understood: Colour: \\x1bmauve" in answer.errors
        assert answer.json["unread"] == 1 and contents(printout)["lsps"] == expected
        verdict = printout.json("migration --app rsvp-te --to advertise-both", status=1)
        assert "incomplete" in {row["rule"] for row in verdict["blockers"]}


@pytest.mark.parametrize("dialect", ["iosxr", "junos"])
def test_an_unknown_word_is_never_taken_for_the_tail_of_another_line(dialect):
    lines = sample(dialect).splitlines(True)
    printout = pasted("".join(line + "mauve\n" for line in lines))
    assert printout.json("show database")["unread"] >= len(lines) - 1


def te_metrics(printout):
    return {row["attributes"].get("te-metric") for row in printout.json("show ted")["links"]}


@pytest.mark.parametrize("dialect, old", [
    ("eos", "Application Specific Link Attributes:\n          Standard applications: Flex"),
    ("frr", "Application Specific Link Attributes"), ("sros", "Non-Legacy"),
    ("iosxr", "Application Specific Link Attributes"), ("iosxr", "Standard Applications")])
def test_the_values_of_an_asla_that_is_not_understood_go_nowhere(dialect, old):
    printout = edited(dialect, old, "Strange " + old)
    assert te_metrics(printout) <= {20, None} and printout.json("show ted")["unread"]


def test_an_unknown_header_does_not_give_its_tlvs_to_the_lsp_before():
    printout = edited("iosxr", "0x00000003   0x4321", "three")
    assert contents(printout)["lsps"] == [lsp for lsp in contents(pasted(sample("iosxr")))["lsps"]
                                          if lsp["hostname"] == "r1"]
    assert "input:72: not understood" in printout.run("show database").errors


@pytest.mark.parametrize("dialect, old, new, why", [
    ("eos", "TE default metric: 20", "TE default metric: 16777216", "beyond what an LSP can hold"),
    ("eos", "r2.00               Metric: 11", "r2.00 Metric: 16777216", "beyond what"),
    ("eos", "TE class 7: 1.00 Mbps", "", "incomplete"),
    ("eos", "10.00 Gbps", "10.00 Gbit", "not understood"),
    ("eos", "RED(2),7", "RED", "not understood"),
    ("eos", "Type: 14", "Type: 25", "does not show what this TLV holds"),
    ("eos", "        Remote link ID: 6\n", "", "incomplete"),
    ("frr", "2 LSPs", "3 LSPs", "fewer LSPs"),
    ("frr", "database detail", "database detail | include Metric", "a filter"),
    ("frr", "database detail", "database detail | uniq", "a filter"),
    ("nxos", "IP Neighbor Address :  10.0.0.2", "Unknown Sub-TLV : Length : 4 Type : 9",
     "not show"),
    ("nxos", "Type :   4", "Type :   3", "does not show what this TLV holds"),
    ("nxos", "    TopoId: 2\n", "", "not understood"),
    ("nxos", "MT-IPv6 Prefx", "MT-IPv7 Prefx", "not understood"),
    ("vrp", "LSP(s): 2", "LSP(s): 3", "fewer LSPs"),
    ("vrp", "lsdb verbose", "lsdb verbose | exclude NBR", "a filter"),
    ("vrp", "SOURCE       r2.00", "SOURCE       0000.0000.0003.00", "incomplete"),
    ("vrp", "Total LSP", "<snip>\nTotal LSP", "not understood"),
    ("iosxr", "Total Level-2 LSP count: 2     Local Level-2 LSP count: 1",
     "Total LSP count: 3 (L1: 0, L2 3, local L1: 0, local L2 1)", "fewer LSPs"),
    ("iosxr", "Length: 8", "Length: 12", "incomplete"),
    ("iosxr", "192.0.2.1/32", "192.0.2.1/33", "not understood"),
    ("iosxr", "    Affinity", "...\n    Affinity", "not understood"),
    ("junos", "  TLVs:\n    Hostname: r2\n    IS extended neighbor: r1.00, Metric: default 10\n",
     "", "breaks off"),
    ("sros", "    Sub TLV Len     : 0", "    Default Metric : 11", "given twice")])
def test_what_cannot_be_read_is_reported(dialect, old, new, why):
    answer = edited(dialect, old, new).run("show database --json")
    assert re.search(rf"^standard input:\d+: .*{why}", answer.errors, re.M)
    assert answer.json["unread"] >= 1


def test_a_checksum_at_the_margin_does_not_swallow_the_lifetime():
    header = "    r1.00-00                              17  4001"
    text = re.sub(r"    r1.00-00 +17  40001", header, sample("eos"))
    assert contents(pasted(wrapped_at(len(header))(text))) == contents(pasted(sample("eos")))


def test_a_header_that_the_router_and_then_a_mailer_have_wrapped():
    text = sample("iosxe").replace("900/1200      0/0/0", "900/1200\n0/0/0")
    assert contents(pasted(text)) == contents(pasted(sample("iosxe")))


@pytest.mark.parametrize("transport", ["cr-cr-lf", "overwritten", "nul"])
def test_carriage_returns_do_not_count_as_lines(transport):
    text = sample("iosxr").replace("Hostname:       r2", "Colour: mauve")
    errors = pasted(TRANSPORTS[transport](text)).run("show nodes").errors
    assert "input:73: not understood: Colour" in errors


def test_a_database_after_another_commands_output_hides_nothing():
    text = sample("iosxr").replace("isis database verbose", "version")
    printout = pasted(text.replace("0x00000011", "seventeen"))
    assert "input:6: not understood" in printout.run("show nodes").errors


def test_two_makers_in_one_file_are_named():
    answer = pasted(sample("eos") + sample("sros")).run("show nodes --json")
    assert re.search(r"as Arista EOS, but line \d+ looks like Nokia SR OS", answer.errors)
    assert answer.json["unread"]


def test_instances_and_levels_are_kept_apart():
    text = sample("iosxr")
    level_1 = text.replace("(Level-2)", "(Level-1)").replace("Weight: 20", "Weight: 21")
    printout = pasted(text + level_1 + text.replace("core", "edge").replace("ght: 20", "ght: 22"))
    for options, expected in (((), {(2, 20), (1, 21)}), (("--instance", "edge"), {(2, 22)})):
        answer = printout.run("show ted --app rsvp-te --json", *options)
        assert {(row["level"], row["attributes"]["te-metric"]) for row in answer.json["links"]
                if row["attributes"]} == expected
        assert ("edge" in answer.errors) == (not options)


@pytest.mark.parametrize("dialect, heading, vrf, tag", [
    ("eos", "IS-IS Instance:", "default", "core"), ("sros", "Rtr Base", "Base", "0"),
    ("nxos", "IS-IS Process:", "default", "core"),
    ("frr", "Area core:", "no VRF is printed", "core")])
def test_one_tag_in_two_vrfs_is_two_instances(dialect, heading, vrf, tag):
    text = sample(dialect).split("\nr1#")[0] + "\n"  # one command prints both
    other = text[text.index(heading):].replace(vrf, "blue", 1).replace("r1", "r9")
    printout = pasted(text + other)
    first = printout.run("show database")
    second = printout.run("show database", "--instance", tag + ":2")
    assert f"{tag}:2" in first.errors
    assert "r1.00" in first.text and "r9.00" not in first.text
    assert "r9.00" in second.text and "r1.00" not in second.text


def test_a_printout_without_its_heading_says_which_level_it_took():
    answer = pasted("r1.00-00" + sample("iosxr").split("r1.00-00")[1]).run("show database")
    assert "input:1: no heading gives the level" in answer.errors


@pytest.mark.parametrize("text, why", [
    (sample("eos") + "x" * 4097, "at most 4096 octets"),
    ("\n" * 8_000_001, "at most 8000000 lines"),
    ("Dear all,\nplease find the database attached.\n", "known router's printout"),
    (sample("eos") + "\0", "NUL")], ids=["long-line", "many-lines", "prose", "binary"])
def test_refusals(text, why):
    assert why in pasted(text).run("check", status=2).errors


def test_what_stands_before_the_first_prompt_is_no_banner_if_it_is_of_a_database():
    tail = "  Metric: 10 IS-Extended r7.00\n    Colour: mauve\n"
    assert pasted(tail + sample("iosxr")).json("show nodes")["unread"] == 2
    failed = "r1#show isis database level 1 verbose\n% Timed out\n"
    assert pasted(failed + sample("iosxr")).json("show nodes")["unread"] == 1


H3C = """<r1>display isis lsdb verbose
                        Database information for IS-IS(1)
LSPID                 Seq Num      Checksum      Holdtime      Length  ATT/P/OL
0000.0000.0001.00-00* 0x00000011   0x123         1100          80      0/0/0
 Source       0000.0000.0001.00
 NLPID        IPv4
 Area address 49.0001
 +NBR  ID
     0000.0000.0002.00                Cost: 10
"""


@pytest.mark.parametrize("text, name, remedy", [
    (H3C, "H3C", "a capture"), (H3C.split("OL\n")[1], "H3C", "listen-only aslad"),
    ("ok: [r1] => " + json.dumps({"stdout": [H3C]}), "H3C", "a capture"),
    ("| Level Number | Lsp Id |\n| 2 | 0000.0000.0001.00-00 |\n", "SR Linux", "a capture"),
    (json.dumps({"areas": [{"lsp": {"id": "r1.00-00"}, "att-p-ol": "0/0/0"}] * 200}), "FRR's JSON",
     "`show isis database detail`"),
    (json.dumps({"areas": [{"pduLen": 80, "attPOl": "0/0/0"}]}, indent=2), "FRR's JSON", "detail"),
    (json.dumps({"ietf-isis:isis": {"database": {}}}), "YANG data of the IETF", "a capture"),
    (json.dumps({"lsp": [{"lsp-id": "0000.0000.0001.00-00", "remaining-lifetime": 9}]}, indent=1),
     "YANG data of the IETF", "a capture"),
    ("me@r1> show isis database extensive | display xml\n<rpc-reply>\n"
     "  <isis-database-information>\n", "Junos's XML", "`show isis database extensive`")],
    ids=lambda value: value if len(value) < 30 else "")
def test_a_form_that_is_not_read_is_named_in_one_message(text, name, remedy):
    (message,) = pasted(text).run("check", status=2).errors.splitlines()
    assert name in message.split("which is not read")[0] and remedy in message
