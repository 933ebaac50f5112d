"""A printout that was cut short is never safe, although every line of it is understood."""

import pytest

from printout import DIALECTS, edited, pasted, sample

STEP = "migration --app lfa --to advertise-both"


def is_incomplete(printout):
    return "incomplete" in {row["rule"] for row in printout.json(STEP, status=None)["blockers"]}


def before(dialect, mark):
    return sample(dialect).rsplit(mark, 1)[0]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_wherever_the_last_lsp_is_cut(dialect):
    lines = sample(dialect).splitlines(True)
    header = next(at for at, line in enumerate(lines) if "r2.00-00 " in line)
    link = max(at for at, line in enumerate(lines) if "Metric" in line)
    assert not is_incomplete(pasted(sample(dialect)))
    assert [end for end in range(header, link + 2)
            if not is_incomplete(pasted("".join(lines[:end])))] == []


@pytest.mark.parametrize("text, sign", [
    (before("iosxr", " Total"), "closing line"),
    (before("iosxr", " Total") + "RP/0/RP0/CPU0:r1#\n", "closing line"),
    (before("junos", "  No queued"), "closing line"),
    (before("junos", "{master}") + "---(more 80%)---", "pager"),
    (before("junos", "    IS extended") + "  No queued transmissions\n", "lacks a link"),
    (before("vrp", "Total"), "closing line"),
    (before("nxos", "    Digest"), "closing line"),
    (before("sros", "Level (2)"), "closing line"),
    (before("frr", "    2 LSPs"), "closing line"),
    (before("eos", "r1#"), "among an LSP's links"),
    (before("eos", "      IS Neighbor"), "lacks a link"),
    (before("iosxe", "r1#") + "  IP Address: 192.0.2.2\n --More-- ", "pager"),
    (before("iosxe", "r1#") + " --More-- " + "\b" * 9 + "r1#\n", "pager"),
    (sample("iosxr").replace("verbose", "r1.00-00 verbose"), "names one LSP"),
    (sample("iosxe").replace("Link State Database:", "LSP r1.00-00"), "names one LSP")],
    ids=lambda value: value if len(value) < 30 else "")
def test_each_sign_is_named(text, sign):
    answer = pasted(text).run("check", status=None)
    assert "incomplete after line" in answer.errors and sign in answer.errors
    assert "No findings" not in answer.text
    assert is_incomplete(pasted(text))
    assert not pasted(text).json("show nodes").get("unread")


@pytest.mark.parametrize("text", [
    before("eos", "r1#") + "      Reachability : 192.0.2.2/32 Metric: 0 Type: 1 Up\n",
    before("iosxe", "r1#") + "  IP Address: 192.0.2.2\n(END)",
    before("sros", "Level (2)").replace("Used Len  : 60", "Used Len  : 44"),
    before("junos", "{master}"),
    before("iosxr", " Total") + sample("iosxr"),
    sample("iosxr").replace("verbose", "r1.00-00 verbose") + sample("iosxr")],
    ids=["no-prompt", "end-of-pager", "right-length", "closed", "again", "then-all"])
def test_what_is_no_sign(text):
    assert pasted(text).run("show nodes").errors == ""


def test_the_user_may_vouch_for_it():
    printout = edited("iosxr", " Total Level-2 LSP count: 2     Local Level-2 LSP count: 1", "")
    verdict = printout.json(STEP, "--assume-complete", status=None)
    assert "incomplete" not in {row["rule"] for row in verdict["blockers"]}
