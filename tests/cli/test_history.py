"""Recordings, --at and history."""

import json
import os
import struct

import pytest

import printout
import wire as w
from ctl import Capture, aslactl
from test_scripted_daemon import END, LSPS, STATUS, SYNCHRONISED, ask  # noqa: F401

N = w.node_text
ZONE = {"env": {**os.environ, "TZ": "XXX-2"}}  # where w.EPOCH is 2023-11-15 00:13:20


def timed(*copies):
    """From (seconds after w.EPOCH, LSP)."""
    records = (struct.pack("<IIII", w.EPOCH + int(time), round(time % 1 * 1e6), len(frame),
                           len(frame)) + frame
               for time, frame in ((time, w.ethernet(lsp)) for time, lsp in copies))
    return Capture(w.pcap([]) + b"".join(records))


def router(n, metric=10, *tlvs, **options):
    link = w.neighbor(3 - n, metric, w.addresses(f"10.0.0.{n}", f"10.0.0.{3 - n}"))
    return w.lsp(n, w.hostname(f"r{n}"), link, *tlvs, **options)


RECORDING = timed((0, router(1)), (0, router(2)), (60, router(1, 20, sequence=2)),
                  (61, router(1)), (120.25, router(1, 30, sequence=3)),
                  (200, router(1, 30, sequence=4)),
                  (300, router(2, 10, w.prefix("192.0.2.2/32"), sequence=2)))


def cost(capture, at):
    return capture.json("path r1 r2 --at", at, **ZONE)["cost"]


def events(capture, options=""):
    lines = capture.run(f"history --json {options}").text.splitlines()
    return [(row["time"] - w.EPOCH, row["event"], row["change"]) for row in map(json.loads, lines)
            if row["event"] != "value"]


@pytest.mark.parametrize("at, wanted", {
    "1700000059": 10, "1700000060": 20, "@1700000120.25": 30, "1700000120.2": 20, "start": 10,
    "end": 30, "+59": 10, "+1m": 20, "start+2m1s": 30, "-3m": 20, "end - 179.5s": 30,
    "2023-11-14T22:14:20Z": 20, "2023-11-14T23:14:19+01:00": 10, "2023-11-14 17:15-0500": 20,
    "2023-11-15T00:14:20": 20, "2023-11-15 00:15:20.250": 30, "20231114T221420Z": 20,
    "2023-11-14 22:16 UTC": 30, "00:14": 10, "0:14:20": 20, "22:15Z": 20, "2030-01-01": 30,
}.items())
def test_times_as_people_type_them(at, wanted):
    assert cost(RECORDING, at) == wanted


@pytest.mark.parametrize("at, words", {
    "yesterday": "takes a time", "": "takes a time", "+5x": "takes a time", "25:00": "takes a time",
    "2024-02-30": "takes a time", "9" * 30: "takes a time", "30": "before the first",
    "-1h": "from 2023-11-15 00:13:20.000 to", "00:10": "before the first",
}.items())
def test_times_that_are_refused(at, words):
    assert words in RECORDING.run("show database --at", at, status=2, **ZONE).errors


def test_a_time_of_day_must_be_on_one_day():
    days = timed((0, router(1)), (200_000, router(2)))
    assert "more than one day" in days.run("show database --at 12:00", status=2).errors


def test_only_a_capture_has_a_past(ask):  # noqa: F811
    for command in ("show database --at start", "history"):
        assert "keeps no past" in ask(command, exits=2).errors
        assert "no time stamps" in printout.pasted(printout.sample("eos")).run(
            command, status=2).errors
    assert "running daemon" in RECORDING.run("export --format pcap --follow", status=2).errors


def test_files_in_any_order_are_one_capture(tmp_path):
    (tmp_path / "late").write_bytes(timed((60, router(1, 20, sequence=2))).octets)
    (tmp_path / "early").write_bytes(timed((0, router(1)), (0, router(2))).octets + b"\1\2")
    files = ("--file", tmp_path / "late", "--file", tmp_path / "early", "--json")
    answer = aslactl(*files, "path", "r1", "r2", "--at", "+30")
    assert answer.json["cost"] == 10 and answer.errors.count("reading stopped") == 1
    assert aslactl(*files, "history").json["new"]["metric"] == 20


def test_history_has_changes_but_no_refreshes_or_old_copies():
    assert events(RECORDING) == [(60, "link", "changed"), (120.25, "link", "changed"),
                                 (300, "prefix", "added")]
    assert events(RECORDING, "--at +1m") == events(RECORDING)[:1]
    assert events(RECORDING, "--level 1") == []
    assert events(RECORDING, "--snapshot")[:2] == [(0, "node", "added"), (0, "link", "added")]
    text = RECORDING.run("history", **ZONE).prose
    assert "2023-11-15 00:15:20.250 r1 2 link changed to r2 10.0.0.1 metric 20 -> metric 30" in text
    assert "r1 r2 10.0.0.1 2 2023-11-15 00:15:20.250" in text.split("links that changed most")[1]
    assert text.endswith("r1 2 2023-11-15 00:15:20.250 r2 1 2023-11-15 00:18:20.000")
    assert "prefix" not in RECORDING.run("history r1").text


def test_a_router_expires_or_is_purged_and_starts_again():
    capture = timed((0, router(1, lifetime=100, sequence=9)), (0, router(2, sequence=9)),
                    (150, router(1, 20)), (200, w.lsp(2, lifetime=0, sequence=9)), (300, router(2)))
    assert [event for event in events(capture) if event[1] == "node"] == [
        (100, "node", "removed"), (150, "node", "added"), (200, "node", "removed"),
        (300, "node", "added")]
    assert [len(capture.json("show nodes --at", at)["nodes"])
            for at in ("+99", "+100", "+150", "+200", "end")] == [2, 1, 2, 1, 2]
    assert cost(capture, "end") == 20
    assert "r2 2 node removed" in capture.run("history").prose


def test_a_recording_has_the_events_of_the_watch_and_opens_wherever_it_is_cut(ask):  # noqa: F811
    stream = [STATUS, *LSPS, SYNCHRONISED, router(1, 20, sequence=2),
              router(2, 10, w.capability(w.flex_definition(128)), sequence=2), END]
    answer = ask("export --format pcap --follow", exits=2, watch=stream)
    assert answer.errors == "aslactl: the daemon ended the watch\n"
    assert "r1.00-00 went back" in ask("export --format pcap --follow", exits=2,
                                       watch=[*stream[:-1], LSPS[0], END]).errors

    def timeless(text):
        return [{**row, "time": 0} for row in map(json.loads, text.splitlines()) if "change" in row]

    played = timeless(Capture(answer.octets).run("history --json --stage use-asla").text)
    assert played == timeless(ask("watch --stage use-asla", exits=2, watch=stream).text)
    assert {row["event"] for row in played} >= {"node", "link", "value", "prefix", "definition"}
    for cut in (1, 30, len(w.ethernet(stream[-2])) + 9):
        opened = Capture(answer.octets[:-cut]).run("history")
        assert "reading stopped" in opened.errors and "definition" not in opened.text
        assert "r1" in opened.text
