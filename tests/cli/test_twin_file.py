"""What a twin's file says. tests/interop/test_twin.py runs twins."""

import re

import pytest

import wire as w
from ctl import aslactl, database, network


def twin(capture):
    answer = capture.run("export --format lab")
    return " ".join(answer.text.split())


def pair(first, second, *tlvs):
    return database(w.lsp(1, w.area(), w.neighbor(2, 10, w.addresses(first, second)), *tlvs),
                    w.lsp(2, w.area(), w.neighbor(1, 10, w.addresses(second, first)), *tlvs))


@pytest.mark.parametrize("first, second, length", [
    ("10.0.0.0", "10.0.0.1", 31), ("10.0.0.1", "10.0.0.2", 30), ("10.0.0.1", "10.0.0.3", 29),
    ("10.0.0.4", "10.0.0.6", 29), ("10.0.0.8", "10.0.0.15", 27), ("10.0.0.1", "10.0.0.255", 23),
    ("2001:db8::4", "2001:db8::7", 125)])
def test_an_unknown_subnet_holds_both_ends_as_hosts_and_is_not_advertised(first, second, length):
    text = twin(pair(first, second, w.tlv(129, b"\xcc\x8e")))
    assert f'"{first}/{length}"' in text and f'"{second}/{length}"' in text
    assert "advertise-prefixes = false" in text


def test_a_summary_is_not_taken_for_a_subnet():
    text = twin(pair("10.0.0.1", "10.0.0.2", w.prefix("10.0.0.0/8", 10), w.prefix("10.9.0.0/24")))
    assert '"10.0.0.1/30"' in text and 'prefix = "10.0.0.0/8"' in text


def test_parallel_unnumbered_links_are_paired_as_in_a_picture():
    text = twin(database(*(w.lsp(n, w.hostname(f"r{n}"), *(w.neighbor(3 - n, m) for m in metrics))
                           for n, metrics in ((1, [15, 20]), (2, [20, 30])))))
    assert '{ router = "r1"; metric = 15; }, { router = "r2"; metric = 30; }' in text
    assert 'ends = ["r1", "r2"]; metric = 20;' in text


def test_an_application_without_the_maximum_bandwidth_gets_none():
    text = twin(network([(1, 2, 10, w.max_bandwidth(1e9), w.delay(5), w.asla("X", w.delay(5)))]))
    assert 'max-bandwidth-except = ["flex-algo"]' in text and "differs" not in text


def test_a_twin_says_little_and_loads_in_silence(tmp_path):
    a, b = 0x100100000001, 0x100100000002
    values = w.reservable(1e9) + w.asla("X", flag=True)
    answer = database(*(w.lsp(n, w.area("49"), w.neighbor(a + b - n, 10, values),
                              *(w.tlv(code) for code in range(60, 80))) for n in (a, b))
                      ).run("export --format lab")
    assert len(answer.errors.splitlines()) == 4
    assert all(f"TLV {code} is left out" in answer.text for code in range(60, 80))
    (tmp_path / "twin.lab").write_text(answer.text)
    assert not aslactl("--file", tmp_path / "twin.lab", "export", "--format", "containerlab").errors


def down(text, metric):
    plain = w.prefix(text, metric)
    return plain[:6] + bytes([plain[6] | 0x80]) + plain[7:]


@pytest.mark.parametrize("hidden, ranges", [
    ([], ["10.0.0.0/17"]),
    ([64], ["10.0.0.0/18", "10.0.65.0/24", "10.0.66.0/23", "10.0.68.0/22", "10.0.72.0/21",
            "10.0.80.0/20", "10.0.96.0/19"])])
def test_many_leaked_prefixes_take_few_ranges(hidden, ranges):
    subnets = [f"10.0.{n}.0/24" for n in range(128)]
    leaked = [down(text, 10) for n, text in enumerate(subnets) if n not in hidden]
    text = twin(database(
        w.lsp(1, w.area(), *leaked, level=1), w.lsp(1, w.area(), w.neighbor(2, 10)),
        w.lsp(2, w.area("49.0002"), w.neighbor(1, 10), *map(w.prefix, subnets + ["10.9.0.0/16"]))))
    assert re.findall(r'"(.*?)"', re.search(r"leak-to-level-1 = \[(.*?)\]", text)[1]) == ranges
    assert "up/down" not in text


def test_routers_of_both_levels_that_carry_nothing_keep_all_but_their_own():
    text = twin(database(*(
        w.lsp(n, w.area(), w.neighbor(n % 4 + 1, 10), w.neighbor((n - 2) % 4 + 1, 10),
              w.prefix(f"192.0.2.{n}/32"), level=level) for n in range(1, 5) for level in (1, 2))))
    assert [re.findall(r"2\.(\d/\d+)", ranges) for ranges in
            re.findall(r"keep-in-area = \[(.*?)\]", text)] == [
        ["2/31", "4/30"], ["0/31", "3/32", "4/30"], ["0/31", "2/32", "4/30"], ["0/30"]]
    assert "prefixes" not in text
