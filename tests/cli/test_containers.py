"""pcapng, MRT and gzip; several files; instances."""

import bz2
import gzip
import lzma
import pathlib
import shutil
import struct
import subprocess
import tarfile

import pytest

import containers as c
import wire as w
from ctl import SOURCE, Capture, aslactl, database

ONE, TWO, THREE = (w.lsp(n, w.hostname(f"r{n}")) for n in (1, 2, 3))
FAULTS = pathlib.Path(SOURCE.parent / "shared/faults")
NG = c.Pcapng()
NG_START = NG.section() + NG.interface() + NG.packet(w.ethernet(ONE))


def read(octets, *options):
    answer = Capture(octets).run("show database --json", *options)
    return [lsp["hostname"] for lsp in answer.json["lsps"]], answer.errors


def lifetimes(octets):
    return [lsp["lifetime"] for lsp in Capture(octets).json("show database")["lsps"]]


@pytest.mark.skipif(not FAULTS.is_dir(), reason="../shared is absent")
@pytest.mark.parametrize("name", ["half-erspan.pcap", "link-types.pcapng", "snap-lengths.pcapng",
                                  "vxlan.pcap", "plain.pcap.gz", "lsps.mrt"])
def test_as_other_tools_wrote_them(name):
    assert read((FAULTS / f"ring-{name}").read_bytes()) == (["r1", "r2", "r3", "r4"], "")


def test_sections_have_their_own_byte_order_and_interfaces():
    big = c.Pcapng(">")
    octets = (NG_START + NG.block(5, bytes(12)) + NG.block(0xBAD, b"custom") +
              big.section() + big.interface(104, snap=999) + big.interface(1) +
              big.obsolete_packet(w.ethernet(TWO), 1) +
              big.simple_packet(b"\x8f\0\xfe\xfe" + THREE))
    assert read(octets) == (["r1", "r2", "r3"], "")


def pcap_in(order, magic, fraction, *lsps):
    """Frame n comes n times 100 seconds late. The old Linux patches have longer records."""
    octets = struct.pack(order + "IHHiIII", magic, 2, 4, 0, 0, 65535, 1)
    for n, frame in enumerate(map(w.ethernet, lsps)):
        octets += struct.pack(order + "4I", w.EPOCH + 100 * n, fraction, len(frame), len(frame))
        octets += bytes(8 * (magic == 0xA1B2CD34)) + frame
    return octets


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("magic, fraction", [(0xA1B2C3D4, 999_999), (0xA1B23C4D, 999_999_999),
                                             (0xA1B2CD34, 0)])
def test_kinds_of_pcap(order, magic, fraction):
    assert lifetimes(pcap_in(order, magic, fraction, ONE, TWO)) == [1100, 1200]


def test_files_that_were_joined_with_cat():
    files = [w.capture(ONE), w.capture(), pcap_in(">", 0xA1B23C4D, 0, TWO),
             w.pcap([b"\x8f\0\xfe\xfe" + THREE], 104)]
    for joined in (b"".join(files), b"".join(map(gzip.compress, files))):
        assert read(joined) == (["r1", "r2", "r3"], "") and lifetimes(joined) == [1200] * 3
    many = b"".join(w.capture(w.lsp(n, w.tlv(250, bytes(n % 250)))) for n in range(1, 3000))
    assert lifetimes(many) == [1200] * 2999


@pytest.mark.parametrize("pieces", [
    [w.capture(ONE), w.capture(TWO)[24:]], [w.capture(ONE), w.capture(), w.capture(TWO)[24:]],
    [NG_START, NG.section(), NG.interface(), NG.packet(w.ethernet(TWO))], [c.mrt(ONE), c.mrt(TWO)],
    [gzip.compress(w.capture(ONE)), gzip.compress(w.capture(TWO)[24:])],
], ids=["pcap", "two pcaps", "pcapng", "mrt", "gzip"])
def test_a_file_that_is_cut_within_a_record_says_so(pieces):
    for last in range(1, len(pieces)):
        for kept in {1, 7, 8, 12, 17, len(pieces[last]) - 1}:
            cut = b"".join(pieces[:last]) + pieces[last][:kept]
            answer = Capture(cut).run("show database --json")
            assert answer.json["unread"] == 1 and "truncated" in answer.errors


def test_frames_are_numbered_as_wireshark_does():
    blocks = NG.block(0xBAD, b"custom") + NG.block(4, bytes(4)) + NG.block(0x12345, b"")
    assert "first frame 3" in read(NG_START + blocks + NG.packet(w.ethernet(TWO[:-1])))[1]


def test_each_interface_has_its_own_clock():
    clocks = [b"", NG.option(2, b"eth") + NG.option(9, b"\x09"),
              NG.option(9, b"\x8a") + NG.option(14, NG.pack("q", 1000))]
    ticks = [1000 * 10**6, 1100 * 10**9, 300 * 1024]
    octets = NG.section() + b"".join(NG.interface(options=clock) for clock in clocks)
    octets += b"".join(NG.packet(w.ethernet(lsp), n, ticks[n])
                       for n, lsp in enumerate([ONE, TWO, THREE]))
    assert lifetimes(octets) == [900, 1000, 1200]


@pytest.mark.parametrize("blocks, cause", [
    (NG.interface(147) + NG.packet(b"?", 1), "link type 147"),
    (NG.packet(w.ethernet(THREE), 9), "malformed record"),
    (NG.block(6, NG.pack("5I", 0, 0, 0, 99, 99)), "malformed record"),
    (NG.section() + NG.interface(snap=40) + NG.simple_packet(w.ethernet(THREE), 40) +
     NG.section() + NG.interface(), "snap length"),
], ids=range(4))
def test_reading_goes_on_past_a_bad_packet(blocks, cause):
    names, errors = read(NG_START + blocks + NG.packet(w.ethernet(TWO)))
    assert names == ["r1", "r2"] and "skipped 1 of 3" in errors and cause in errors


GZIPPED = gzip.compress(w.capture(ONE))


@pytest.mark.parametrize("octets, cause", [
    (NG_START + NG.pack("III", 6, 13, 0), "malformed length"),
    (NG_START + NG.pack("III", 6, 1 << 30, 0), "16 MiB"),
    (NG_START + NG.packet(b"x")[:-1] + b"\1", "two lengths"),
    (NG_START + NG.section(version=2), "unknown version"),
    (NG_START + NG.section()[:8] + bytes(20), "header of a section"),
    (NG_START + NG.interface() * 65536, "65536 interfaces"),
    (c.mrt(ONE) + c.mrt(TWO)[:-1], "truncated MRT"),
    (c.mrt(ONE) + c.mrt(TWO)[:5], "truncated MRT"),
    (c.mrt(ONE) + c.mrt(bytes(99), kind=16)[:-1], "truncated MRT"),
    (c.mrt(b"junk") + c.mrt(bytes(70000)) + c.mrt(ONE), "skipped 2 of 3"),
    (GZIPPED[:-3], "truncated gzip"),
    (GZIPPED[:-8] + bytes(8), "damaged gzip"),
    (GZIPPED + b"and more", "damaged gzip"),
], ids=range(13))
def test_damage_is_named(octets, cause):
    names, errors = read(octets)
    assert names == ["r1"] and cause in errors


def test_mrt_among_other_records():
    octets = (c.mrt(bytes(30), kind=16) + c.mrt(ONE) + c.mrt(w.hello(1)) +
              c.mrt(w.number(999_999, 4) + TWO, kind=33, time=w.EPOCH + 99))
    assert read(octets) == (["r1", "r2"], "") and lifetimes(octets)[0] in (1100, 1101)


def test_export_as_mrt():
    secret = w.lsp(3, w.tlv(10, b"\1hunter2"), level=1)
    original = database(TWO, ONE, secret)
    assert original.run("export --format mrt --level 2").octets == c.mrt(ONE) + c.mrt(TWO)
    exported = original.run("export --format mrt").octets
    assert b"hunter2" not in exported and len(lifetimes(exported)) == 3


@pytest.mark.parametrize("plain", [w.capture(ONE, TWO), NG_START + NG.packet(w.ethernet(TWO)),
                                   c.mrt(ONE) + c.mrt(TWO)], ids=["pcap", "pcapng", "mrt"])
def test_gzip(plain):
    members = gzip.compress(plain[:3]) + gzip.compress(b"") + gzip.compress(plain[3:]) + bytes(99)
    assert read(gzip.compress(plain)) == read(members) == (["r1", "r2"], "")


def test_gzip_of_many_padded_hellos():
    hellos = w.pcap([w.ethernet(w.hello(1) + w.tlv(8, bytes(255)) * 5)] * 40000 + [w.ethernet(ONE)])
    assert read(gzip.compress(hellos, 1)) == (["r1"], "")


@pytest.mark.parametrize("octets, cause", [
    (GZIPPED + gzip.compress(bytes(1 << 22)) * 100, "expands more than 500 times"),
    (gzip.compress(b"\n" * (1 << 22)) * 100, "expands more than 500 times"),
    (gzip.compress(GZIPPED), "gzip inside gzip"),
    (gzip.compress(b""), "empty"),
    (lzma.compress(w.capture(ONE)), "xz -dc"),
    (b"snoop\0\0\0" + bytes(8), "editcap"),
    (bz2.compress(w.capture(ONE), 1), "bzip2 -dc"),
    (gzip.compress(tarfile.TarInfo("a.pcap").tobuf()), "tar archive"),
    (tarfile.TarInfo("a.pcap").tobuf(tarfile.GNU_FORMAT), "tar archive"),
], ids=range(9))
def test_refused(octets, cause):
    answer = Capture(octets).run("show database", status=2)
    assert cause in answer.errors and answer.text == ""


@pytest.mark.skipif(not shutil.which("editcap"), reason="editcap is not installed")
@pytest.mark.parametrize("kind", ["pcapng", "nsecpcap", "modpcap", "netmon1", "netmon2", "snoop",
                                  "ngsniffer", "ngwsniffer_2_0", "observer"])
def test_what_wireshark_saves_is_read_or_named(tmp_path, kind):
    subprocess.run(["editcap", "-F", kind, "-", tmp_path / "saved"], input=w.capture(ONE, TWO),
                   check=True)
    saved = (tmp_path / "saved").read_bytes()
    if "pcap" in kind:
        assert read(saved) == (["r1", "r2"], "")
    else:
        assert "convert it with editcap" in Capture(saved).run("check", status=2).errors


def run_on(tmp_path, files, *options, status=0):
    arguments = []
    for number, octets in enumerate(files):
        (tmp_path / f"f{number}").write_bytes(octets)
        arguments += [("--file", "--pcap")[number % 2], tmp_path / f"f{number}"]
    return aslactl(*arguments, "show", "database", "--json", *options, status=status)


def test_files_are_merged_and_the_newest_copy_wins(tmp_path):
    files = [w.capture(ONE, w.lsp(2, w.hostname("old"))), w.capture(w.hello(1)),
             gzip.compress(c.mrt(w.lsp(2, w.hostname("new"), sequence=2)) + c.mrt(THREE))]
    for order in (files, files[::-1]):
        answer = run_on(tmp_path, order)
        assert [lsp["hostname"] for lsp in answer.json["lsps"]] == ["r1", "new", "r3"]
        assert "f1: no LSPs" in answer.errors
    assert "f1: the file is empty" in run_on(tmp_path, [files[0], b""], status=2).errors


def of_instance(number, topology):
    return w.lsp(1, w.tlv(7, w.number(number, 2), w.number(topology, 2)),
                 w.hostname(f"i{number}t{topology}"), sequence=9)


def test_instances_are_kept_apart():
    octets = w.capture(of_instance(7, 0), of_instance(8, 1), of_instance(8, 2), ONE)
    names, errors = read(octets)
    assert names == ["r1"] and errors.endswith("--instance chooses another: 7, 8/1, 8/2\n")
    assert read(octets, "--instance", 7) == (["i7t0"], "")
    assert read(octets, "--instance", 0) == read(octets, "--instance", "default") == (["r1"], "")
    assert read(octets, "--instance", "8/2")[0] == ["i8t2"]
    names, errors = read(octets, "--instance", 8)
    assert names == ["i8t1"] and "8/2" in errors
    refusal = Capture(octets).run("check --instance 9", status=2).errors
    assert 'no instance "9"; it has: 7, 8/1, 8/2, 0' in refusal


def test_without_a_default_instance_the_first_is_read():
    assert read(w.capture(of_instance(8, 0), of_instance(7, 0)))[0] == ["i8t0"]


def test_instances_stay_apart_across_files(tmp_path):
    answer = run_on(tmp_path, [w.capture(of_instance(7, 0)), w.capture(ONE)])
    assert [lsp["hostname"] for lsp in answer.json["lsps"]] == ["r1"] and ": 7" in answer.errors


@pytest.mark.parametrize("frame", [
    *(w.ethernet(w.lsp(1, *tlvs, w.hostname("void"), sequence=9)) for tlvs in [
        [w.tlv(7, bytes(4))], [w.tlv(7)], [w.tlv(7, b"\0\7")], [w.tlv(7, b"\0\7\0\1\0\2")],
        [w.tlv(7, b"\0\7\0\1"), w.tlv(7, b"\0\10\0\1")],
        [w.tlv(7, b"\0\7\0\1"), w.neighbor(2, 1, topology=2)]]),
    bytes.fromhex("01005e900003") + w.ethernet(w.lsp(1, sequence=9, lifetime=0))[6:],
], ids=range(7))
def test_what_rfc_8202_ignores_is_in_no_instance(frame):
    names, errors = read(w.pcap([w.ethernet(ONE), frame]))
    assert names == ["r1"] and "RFC 8202" in errors and "--instance" not in errors


def test_an_instance_is_gathered_from_every_file(tmp_path):
    def fragment(number, instance):
        return w.lsp(1, w.tlv(7, instance), fragment=number)

    first, second = b"\0\10\0\1", b"\0\10\0\2"
    files = [w.capture(fragment(0, first), fragment(5, second)),
             w.capture(fragment(6, second), fragment(1, first))]
    for options in ([], ["--instance", 8]):
        lsps = run_on(tmp_path, files, *options).json["lsps"]
        assert [lsp["id"][-2:] for lsp in lsps] == ["00", "01"]
    psnp = bytes.fromhex("8311 0100 1b01 0000 0023") + bytes(7) + w.tlv(9, TWO[10:26])
    answer = run_on(tmp_path, [w.capture(psnp, of_instance(7, 0)), w.capture(ONE)])
    assert answer.json["missing"] == [w.node_text(2) + "-00"]


def test_an_instance_is_exported_to_its_own_address():
    exported = database(of_instance(7, 0)).run("export --format pcap").octets
    assert exported[40:46].hex() == "01005e900003" and read(exported) == (["i7t0"], "")


def test_too_many_instances():
    names, errors = read(w.capture(*(of_instance(n, 0) for n in range(1, 300))))
    assert names == ["i1t0"] and "first 256 instances" in errors


def test_the_only_topology_is_used():
    def pair(*topologies):
        return database(*(w.lsp(n, w.hostname(f"r{n}"), w.tlv(229, b"\0\2\0\3"),
                                *(w.neighbor(3 - n, 10 + t, topology=t) for t in topologies))
                          for n in (1, 2)))

    assert pair(2).json("path r1 r2 --app lfa --metric igp")["cost"] == 12
    pair(2).run("path r1 r2 --app lfa --metric igp --topology 0", status=1)
    pair(2, 3).run("path r1 r2 --app lfa --metric igp", status=1)
