"""Segment routing, on octets built from RFC 7794, 8491, 8667 and 9352, with tshark as the judge."""

import json
import shutil
import subprocess

import pytest

import wire as w
from ctl import SOURCE, Capture, database

SHARED = SOURCE.parent / "shared/captures"
STRUCTURE = w.tlv(1, bytes([32, 16, 16, 0]))


def block(code, flags, *ranges):
    return w.tlv(code, bytes([flags]),
                 *(w.number(size, 3) + w.tlv(1, w.number(first, 3)) for first, size in ranges))


def srv6(behavior, sid, *sub_tlvs):
    return w.number(behavior, 2) + w.address(sid) + w.counted(*sub_tlvs)


def host_prefix(*sub_tlvs):
    return w.tlv(135, w.number(10, 4), b"\x60", w.address("192.0.2.1"), w.counted(*sub_tlvs))


ADJACENCY = w.tlv(31, b"\x74\x05", w.number(0xF00000 | 24001, 3))
LAN_ADJACENCY = w.tlv(32, b"\x88\0", w.number(3, 6), w.number(77, 4))
END_X = w.tlv(43, b"\xa0\x80\x02", srv6(6, "fc00:0:1:e000::", STRUCTURE))
LAN_END_X = w.tlv(44, w.number(3, 6), b"\x40\0\0", srv6(33, "fc00:0:1:e001::"))


def locator(text, *sub_tlvs, algorithm=0, topology=0, more=b""):
    address, bits = text.split("/")
    return w.tlv(27, w.number(topology, 2), bytes(5), bytes([algorithm, int(bits)]),
                 w.address(address)[:(int(bits) + 7) // 8], w.counted(*sub_tlvs), more)


EVERYTHING = w.lsp(
    1, w.hostname("a"),
    w.capability(block(2, 0x80, (16000, 8000), (500, 100)), block(22, 0, (15000, 1000)),
                 w.tlv(23, bytes([1, 10, 41, 3, 99, 7])), w.tlv(24, b"\xc8"), w.tlv(25, b"\x40\0")),
    w.neighbor(2, 10, w.link_ids(1, 2), w.tlv(15, b"\1\6"), ADJACENCY, END_X),
    w.neighbor(2, 10, w.link_ids(1, 2), LAN_ADJACENCY, LAN_END_X),
    host_prefix(w.tlv(1, w.words([5, 6])), w.tlv(3, b"\x60\x80", w.number(101, 4)),
                w.tlv(4, b"\x68"), w.tlv(6, b"\x80", w.number(9, 4)),
                w.tlv(11, w.address("192.0.2.9")), w.tlv(12, w.address("2001:db8::9"))),
    w.tlv(27, b"\0\2", w.number(7, 4), b"\x80\x81\x30\xfc\0\0\0\0\1",
          w.counted(w.tlv(5, b"\0", srv6(19, "fc00:0:1::", STRUCTURE)))),
    locator("fc00:0:1:e000::/64", algorithm=128), locator("fc00:0:1:e001::/64"),
    # The first example of RFC 8667 2.4.6.
    w.tlv(149, b"\0\0\0\4\x20", w.address("192.0.2.1"), w.tlv(3, b"\0\0", w.number(1, 4))),
    w.tlv(150, b"\0\2\xc8\0\0\1\x20\x20\x01\x0d\xb8", w.tlv(1, w.number(999, 3))))


def items(nested):
    for item in nested:
        yield item
        for key in ("tlvs", "sub-tlvs", "entries"):
            yield from items(item.get(key, []))


def decoded(capture):
    return list(items(capture.json("show database --detail")["lsps"]))


def test_the_text():
    text = database(EVERYTHING).run("show database --detail").prose
    for line in [
        "segment-routing (2): srgb 16000 to 23999, 500 to 599; mpls-ipv4",
        "sr-local-block (22): srlb 15000 to 15999",
        "node-msd (23) base-mpls-imposition (1): 10 max-segments-left (41): 3 unknown (99): 7",
        "mapping-server-preference (24): 200 srv6 (25): oam",
        "link-msd (15) base-mpls-imposition (1): 6",
        "adjacency-sid (31): label 24001; weight 5; backup; persistent",
        "lan-adjacency-sid (32): index 77; neighbor 0000.0000.0003; weight 0; ipv6; set",
        "sid fc00:0:1:e000::; behavior 6; endpoint End.X; algorithm 128; weight 2; backup; pers",
        "tags (1): 5,6 prefix-sid (3): index 101; algorithm 128; node; no-php",
        "prefix-flags (4): readvertised; node; anycast",
        "flex-algo-metric (6): algorithm 128; metric 9",
        "source-router-id (11): 192.0.2.9 source-router-id (12): 2001:db8::9",
        "srv6-locators (27): topology 2 locator fc00:0:1::/48; metric 7; algorithm 129; down",
        "endpoint End.DT4 sid-structure (1): block 32; node 16; function 16; argument 0",
        "sid-binding (149): prefix 192.0.2.1/32; range 4 prefix-sid (3): index 1; algorithm 0",
        "topology 2; prefix 2001:db8::/32; range 1; mirror; attached sid-label (1): label 999",
    ]:
        assert line in text
    assert "hex" not in text and "MALFORMED" not in text and "ignored" not in text


def test_what_gave_hex_keeps_it():
    kept = [item for item in decoded(database(EVERYTHING)) if "hex" in item]
    assert all(w.tlv(item["type"], bytes.fromhex(item["hex"])) in EVERYTHING for item in kept)
    assert {item["type"] for item in kept} == {1, 2, 3, 4, 5, 6, 11, 12, 15, 22, 23, 24, 25, 27, 31,
                                               32, 43, 44, 149, 150}


def test_links_have_the_sids_of_all_parts_and_nodes_their_blocks():
    invalid = w.tlv(31, b"\x20\0", w.number(5, 3))
    capture = database(EVERYTHING, w.lsp(2, w.neighbor(1, 10, invalid)))
    ours, theirs = capture.json("show ted --app lfa")["links"]
    assert ours["adjacency-sids"] == [
        {"label": 24001, "weight": 5, "backup": True, "persistent": True},
        {"index": 77, "neighbor": w.node_text(3), "weight": 0, "ipv6": True, "set": True}]
    assert [sid["sid"] for sid in ours["srv6-sids"]] == ["fc00:0:1:e000::", "fc00:0:1:e001::"]
    assert "adjacency-sids" not in theirs
    assert "ignored for its V-flag" in capture.run("show database --detail").prose
    one, two = capture.json("show nodes")["nodes"]
    assert one["srgb"] == [{"first": 16000, "last": 23999, "size": 8000},
                           {"first": 500, "last": 599, "size": 100}]
    assert one["srlb"][0]["first"] == 15000 and "srgb" not in two


def end_x(*sub_tlvs):
    return w.tlv(43, b"\0\x80\0", srv6(5, "fc00:0:1:e000::", *sub_tlvs))


HOME = locator("fc00:0:1::/48", algorithm=128)
BAD_SIZE = bytes(8)


@pytest.mark.parametrize("link, locators, counts", [
    (w.neighbor(2, 1, end_x(STRUCTURE)), HOME, True),
    (w.neighbor(2, 1, end_x()), HOME + HOME + locator("fc00:0:1::/48", topology=2), True),
    (w.neighbor(2, 1, end_x()), locator("fc00:0:1:e000::/128", algorithm=128), True),
    (w.neighbor(2, 1, end_x()), locator("fc00:0:1:c000::/50", algorithm=128), True),
    (w.neighbor(2, 1, end_x(), topology=2), locator("fc00::/7", algorithm=128, topology=2), True),
    (w.bundle(2, [7], end_x()), locator("fc00::/7", algorithm=128, topology=2), True),
    (w.inter_as(64500, "192.0.2.9", 1, end_x()), HOME, True),
    (w.neighbor(2, 1, end_x()), b"", False),
    (w.neighbor(2, 1, end_x()), locator("fc00:0:1:c000::/51", algorithm=128), False),
    (w.neighbor(2, 1, end_x()), locator("fc00:0:1::/48"), False),
    (w.neighbor(2, 1, end_x(), topology=2), HOME, False),
    (w.neighbor(2, 1, end_x()), HOME + locator("fc00:0:1::/48"), False),
    (w.neighbor(2, 1, end_x()), locator("fc00:0:1::/48", algorithm=128, more=BAD_SIZE), False),
    (w.neighbor(2, 1, end_x(STRUCTURE, STRUCTURE)), HOME, False),
    (w.neighbor(2, 1, end_x(w.tlv(1, bytes([64, 64, 1, 0])))), HOME, False),
], ids=range(15))
def test_an_end_x_sid_needs_a_locator_of_its_own_router(link, locators, counts):
    capture = database(w.lsp(1, link), w.lsp(1, locators, fragment=1), w.lsp(2, HOME))
    [sid] = [item for item in decoded(capture) if "sid" in item]
    [row] = capture.json("show ted --app lfa")["links"]
    assert ("ignored" not in sid) == ("srv6-sids" in row) == counts


def test_so_it_does_on_a_path():
    capture = database(w.lsp(1, w.neighbor(2, 1, end_x()), HOME),
                       w.lsp(2, w.neighbor(1, 1), w.neighbor(3, 1, end_x())),
                       w.lsp(3, w.neighbor(2, 1)))
    path = capture.json("path --app lfa --metric igp", w.system_text(1), w.system_text(3))
    assert ["srv6-sids" in link for link in path["links"]] == [True, False]


def test_an_end_sid_lies_in_the_locator_that_lists_it():
    def end(sid):
        return w.tlv(5, b"\0", srv6(1, sid))

    capture = database(w.lsp(
        1, locator("fc00:1::/32", end("fc00:1::1"), end("fc00:2::1")), locator("fc00:2::/32"),
        locator("fc00:3::/32", end("fc00:3::1")), locator("fc00:3::/32", algorithm=128),
        host_prefix(end("fc00:1::2"))))
    assert [item.get("sid") or item["locator"] for item in decoded(capture) if "ignored" in item] \
        == ["fc00:2::1", "fc00:3::/32", "fc00:3::1", "fc00:3::/32", "fc00:1::2"]
    text = capture.run("show database --detail").prose
    assert "End; ignored for lack of a locator" in text and "hex" not in text


@pytest.mark.parametrize("tlv", [
    w.capability(block(2, 0)), w.capability(block(2, 0, (16, 0))), w.capability(w.tlv(2)),
    w.capability(w.tlv(22, b"\0\0\0\1\1\4abcd")), w.capability(w.tlv(23, b"\1")),
    w.capability(w.tlv(24)), w.capability(w.tlv(25, b"\0")),
    w.neighbor(2, 1, w.tlv(31, bytes(4))), w.neighbor(2, 1, w.tlv(32, bytes(5))),
    w.neighbor(2, 1, w.tlv(43, END_X[2:-1])), host_prefix(w.tlv(3, bytes(7))),
    host_prefix(w.tlv(11, bytes(16))), w.tlv(149, b"\0\0\0\1\x21", bytes(5)),
    w.tlv(27, bytes(10)), w.tlv(27, bytes(8), b"\x81", bytes(18)), w.tlv(27, b"\0"),
], ids=range(16))
def test_malformed(tlv):
    [item] = [item for item in decoded(database(w.lsp(1, tlv))) if "malformed" in item]
    assert "hex" in item


def values(found, names, key):
    return [item[key] for item in found if item.get("name") in names and key in item]


def flags(found, names, key):
    return [int(key in item) for item in found if item.get("name") in names]


def as_tshark_has_them(found):
    adjacency, end_x = ("adjacency-sid", "lan-adjacency-sid"), ("srv6-end-x-sid",
                                                                "srv6-lan-end-x-sid")
    ranges = [part for item in found for part in item.get("srgb", []) + item.get("srlb", [])]
    depths = sum(values(found, ("node-msd", "link-msd"), "entries"), [])
    locators = [item for item in found if "locator" in item]
    bound = [id(sub) for subs in values(found, ("sid-binding", "mt-sid-binding"), "sub-tlvs")
             for sub in subs]
    found = [item for item in found if id(item) not in bound]
    return {
        "sid.sli_label": values(found, ("prefix-sid", *adjacency), "label"),
        "sid.sli_index": values(found, ("prefix-sid", *adjacency), "index"),
        "adj_sid.weight": values(found, adjacency, "weight"),
        "adj_sid.flags.f": flags(found, adjacency, "ipv6"),
        "adj_sid.flags.b": flags(found, adjacency, "backup"),
        "adj_sid.flags.s": flags(found, adjacency, "set"),
        "ext_ip_reachability.prefix_sid.flags.n": flags(found, ["prefix-sid"], "node"),
        "ext_ip_reachability.prefix_sid.flags.p": flags(found, ["prefix-sid"], "no-php"),
        "prefix_attribute.flags.r": flags(found, ["prefix-flags"], "readvertised"),
        "prefix_attribute.flags.n": flags(found, ["prefix-flags"], "node"),
        "sr_cap.label": [part["first"] for part in ranges],
        "sr_cap.range": [part["size"] for part in ranges],
        "sr_cap.v_flag": flags(found, ["segment-routing"], "mpls-ipv6"),
        "igp_msd_type": [depth["type"] for depth in depths],
        "igp_msd_value": [depth["value"] for depth in depths],
        "sl_binding.range": values(found, ["sid-binding"], "range"),
        "srv6_cap.flags.o": flags(found, ["srv6"], "oam"),
        "srv6_locator.locator": [item["locator"].split("/")[0] for item in locators],
        "srv6_locator.algorithm": [item["algorithm"] for item in locators],
        "srv6_end_sid.sid": values(found, ["srv6-end-sid"], "sid"),
        "srv6_end_sid.endpoint_function": values(found, ["srv6-end-sid"], "behavior"),
        "srv6_endx_sid.sid": values(found, end_x, "sid"),
        "srv6_endx_sid.endpoint_function": values(found, end_x, "behavior"),
        "srv6_endx_sid.weight": values(found, end_x, "weight"),
        "srv6_endx_sid.flags.b": flags(found, end_x, "backup"),
    }


def assert_tshark_agrees(capture):
    ours = as_tshark_has_them(decoded(capture))
    command = ["tshark", "-n", "-r", "-", "-T", "json", *(f"-eisis.lsp.{name}" for name in ours)]
    done = subprocess.run(command, input=capture.run("export --format pcap").octets,
                          capture_output=True, check=True)
    frames = [frame["_source"]["layers"] for frame in json.loads(done.stdout)]
    theirs = {name: [text if ":" in text else int(text, 0)
                     for frame in frames for text in frame.get(f"isis.lsp.{name}", [])]
              for name in ours}
    assert ours == theirs and any(ours.values())


@pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")
class TestAgainstTshark:
    def test_our_own_octets(self):
        # tshark 4.0 reads only the first range of a block.
        lsp = EVERYTHING[27:].replace(EVERYTHING[30:32 + EVERYTHING[31]], w.capability(
            block(2, 0x40, (16000, 8000)), block(22, 0, (15000, 1000)), w.tlv(23, b"\1\x0a\x29\3"),
            w.tlv(25, b"\x40\0")))
        assert_tshark_agrees(database(w.lsp(1, lsp)))

    @pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
    @pytest.mark.parametrize("name", ["frr-flex-algo.pcap", "public/goisis-frr-srv6.pcap",
                                      "public/tcpdump-isis_sr.pcapng"])
    def test_other_implementations(self, name):
        assert_tshark_agrees(Capture((SHARED / name).read_bytes()))
