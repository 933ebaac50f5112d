"""An exported database is trusted no more than its source."""

import shutil
import subprocess

import pytest

import wire as w
from ctl import Capture, database
from printout import DIALECTS, edited, pasted, sample
from test_verdicts import GAPS, WHOLE, snp

STEP = "migration --app lfa --to use-asla"
FORMATS = ["pcap", "mrt"]
NO_ATTRIBUTES = """RP/0/RP0/CPU0:r1#show isis database detail
IS-IS 1 (Level-2) Link State Database
r1.00-00 0x1 0x1 900 /1200 0/0/0
  Hostname: r1
  Metric: 10 IS-Extended r2.00
"""
CUT_SHORT = sample("iosxr").partition("\nr2.00-00")[0] + "\n"


def exported(source, form, *options):
    return Capture(source.run("export --format", form, *options).octets)


def assert_same_answers(source, form="pcap"):
    again = exported(source, form)
    for command in STEP, "check", "show nodes":
        assert again.json(command, status=None) == source.json(command, status=None)
    assert exported(again, form).json(STEP, status=None) == source.json(STEP, status=None)


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("pdus, missing", GAPS.values(), ids=GAPS)
def test_a_missing_lsp_stays_missing(pdus, missing, form):
    assert exported(database(*WHOLE, *pdus), form).json(STEP, status=1)["missing"] == [missing]


@pytest.mark.parametrize("form", FORMATS)
def test_unread_frames_stay_unread(form):
    answer = exported(database(*WHOLE, w.lsp(3)[:-4], w.lsp(4)[:-4]), form).run(
        STEP, "--json", status=1)
    assert answer.json["unread"] == 2 and "exported from a source of which 2" in answer.errors


def test_a_whole_database_is_exported_as_its_lsps_alone():
    source = database(*WHOLE, snp((1, 0, 5, 900), (2, 0, 4, 900), (3, 0, 7, 0)))
    assert exported(source, "pcap").octets[24:] == database(*WHOLE).octets[24:]


def test_a_neighbor_that_an_snp_lists_as_purged_does_not_go_missing():
    assert_same_answers(database(*WHOLE, w.lsp(2, w.neighbor(3, 10), fragment=1),
                                 snp((3, 0, 7, 0))))


@pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")
def test_many_gaps_fill_several_psnps_that_tshark_reads():
    source = database(*WHOLE, w.lsp(3)[:-4], *(snp((n, 0, 1, 900)) for n in range(3, 303)))
    assert_same_answers(source)
    lines = subprocess.run(
        ["tshark", "-r", "-", "-Y", "isis.psnp && !_ws.malformed", "-T", "fields", "-e",
         "frame.len", "-e", "isis.csnp.lsp_id"], input=exported(source, "pcap").octets,
        capture_output=True, check=True).stdout.decode().splitlines()
    assert all(int(line.split("\t")[0]) <= 1514 for line in lines)
    assert sum(line.count("-00") for line in lines) == 300


def test_gaps_keep_their_level():
    level_1 = bytearray(snp((8, 0, 1, 900)))
    level_1[4] = 24
    source = database(*WHOLE, w.lsp(1, level=1), bytes(level_1), snp((9, 0, 1, 900)))
    for level, node in (1, 8), (2, 9):
        missing = [w.node_text(node) + "-00"]
        assert exported(source, "pcap").json("check --level", level)["missing"] == missing
        assert exported(source, "pcap", "--level", level).json("check")["missing"] == missing


def test_gaps_keep_their_instance():
    instance = w.tlv(7, w.number(5, 2), w.number(0, 2))
    listing = bytearray(snp((9, 0, 1, 900)) + instance)
    listing[8:10] = w.number(len(listing), 2)
    again = exported(database(w.lsp(1, instance), bytes(listing)), "pcap")
    assert again.json("check --instance 5")["missing"] == [w.node_text(9) + "-00"]


@pytest.mark.parametrize("dialect", DIALECTS)
def test_what_a_printout_cannot_show_is_kept(dialect, tmp_path):
    source = pasted(sample(dialect))
    assert_same_answers(source)
    (tmp_path / "pasted").write_text(sample(dialect))
    assert exported(source, "mrt").json("diff", tmp_path / "pasted")["changes"] == []
    assert exported(source, "mrt").run("export --format lab").errors == \
        source.run("export --format lab").errors


def test_a_printout_that_is_cut_short_keeps_its_gaps_and_names():
    source = pasted(CUT_SHORT)
    assert "r2" in source.json(STEP, status=1)["names"].values()
    assert_same_answers(source)


def test_a_line_that_was_not_understood_stays_unread():
    source = edited("eos", "Hostname: r1", "Hostname: r1\n      Novelty: 7")
    assert exported(source, "pcap").json(STEP, status=1)["unread"] == 1


@pytest.mark.parametrize("source, words", [
    (database(*WHOLE, *GAPS["newer"][0]), "newer copy of an LSP: 0000.0000.0002.00-00"),
    (database(*WHOLE, *GAPS["requested"][0]), "lacks is left out: 0000.0000.0003.00-00"),
    (database(*WHOLE, *GAPS["fragment 0"][0]), "lacks is left out: 0000.0000.0003.00-00"),
    (pasted(NO_ATTRIBUTES), "link attributes that were not printed"),
    (pasted(CUT_SHORT), "seems cut short"),
], ids=["newer", "requested", "fragment 0", "attributes", "cut short"])
def test_a_twin_lists_what_its_source_lacks(source, words):
    assert words in source.run("export --format lab").text
