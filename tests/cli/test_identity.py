"""Two things are never taken for one: routers, links, subnets and instances."""

import pytest

import wire as w
from ctl import aslactl, database

N = w.node_text


def router(n, name, *tlvs, **options):
    return w.lsp(n, w.area(), w.hostname(name), *tlvs, **options)


def star(*names):
    return database(router(1, "core", *(w.neighbor(n + 2, 10) for n in range(len(names)))), *(
        router(n, name, w.neighbor(1, 10)) for n, name in enumerate(names, 2)))


def failures_can_be_typed(capture, root):
    rows = capture.run(f"impact --root {root}").text.splitlines()
    links = [row.split()[1] for row in rows if row.startswith("link")]
    typed = [capture.json(f"show spf --root {root} --fail-link {link}")["failed"] for link in links]
    wanted = capture.json(f"impact --root {root}")["failures"]
    assert [failed["links"] for failed in typed] == [
        [row["what"]] for row in wanted if row["kind"] == "link"] != []
    return links


@pytest.mark.parametrize("names", [("edge", "edge"), ("a,b", "a,b"), ("0000.0000.0003", "x")])
def test_a_name_that_means_another_router_is_shown_with_its_id(names):
    assert f"core,{names[0]}@0000.0000.0002" in failures_can_be_typed(star(*names), "core")
    assert star(*names).json("show nodes")["nodes"][1]["hostname"] == names[0]


def test_a_stale_namesake_is_named():
    capture = database(router(1, "core", w.neighbor(2, 10), w.neighbor(4, 10)),
                       router(2, "edge", w.neighbor(1, 10)), router(3, "edge", w.neighbor(1, 10)),
                       router(4, "other", w.neighbor(1, 10)))
    lines = capture.run("path core edge", status=2).errors.splitlines()
    assert [("unreachable" in line, line.split()[0]) for line in lines[1:]] == [
        (False, "0000.0000.0002"), (True, "0000.0000.0003")]


@pytest.mark.parametrize("tlvs, shown", [
    (w.tlv(242, bytes(5), w.tlv(12, w.address("2001:db8::1"))), "2001:db8::1"),
    (w.tlv(134, bytes(4)) + w.capability(), "192.0.2.1")])
def test_the_router_id_that_is_shown_names_the_router(tlvs, shown):
    (row,) = database(router(1, "r1", tlvs), router(2, "r2")).json("show nodes", shown)["nodes"]
    assert (row["node"], row["router-id"]) == (N(1), shown)


def test_a_link_beside_a_lan_fails_alone():
    capture = database(router(1, "a", w.neighbor(2, 10), w.neighbor((1, 1), 10)),
                       router(2, "b", w.neighbor(1, 10), w.neighbor((1, 1), 50)),
                       w.lsp((1, 1), w.neighbor(1, 0), w.neighbor(2, 0)))
    assert failures_can_be_typed(capture, "b") == ["a,b,metric=10"]
    assert capture.json("path b a --fail-link a,b,metric=10")["cost"] == 50


def test_unnumbered_parallel_links_are_paired_by_their_metrics():
    capture = database(router(1, "a", w.neighbor(2, 10), w.neighbor(2, 20), w.neighbor(2, 20)),
                       router(2, "b", w.neighbor(1, 20), w.neighbor(1, 5), w.neighbor(1, 20)))
    assert failures_can_be_typed(capture, "b") == ["a,b,metric=10"]
    failures = "--fail-link a,b,metric=10 --fail-link a,b,metric=20#2"
    (link,) = capture.json(f"path a b {failures}")["links"]
    assert link["metric"] == 20 and "parallel" not in link


@pytest.mark.parametrize("has_addresses, at_a, at_b, is_lost", [
    (True, "10.0.0.0/8", None, False), (True, "10.1.2.0/24", None, False),
    (True, "10.1.2.0/30", None, True), (True, "10.1.2.0/24", "10.1.2.0/24", True),
    (False, "10.1.2.0/30", "10.1.2.0/30", True), (False, "10.0.0.0/8", "10.0.0.0/8", False)])
def test_a_summary_is_not_taken_for_a_subnet(has_addresses, at_a, at_b, is_lost):
    def end(n, other, prefix):
        ids = w.addresses(f"10.1.2.{n}", f"10.1.2.{other}") if has_addresses else b""
        return router(n, f"r{n}", w.neighbor(other, 10, ids), w.neighbor(3, 10),
                      w.prefix(prefix, 10 if at_b else 0) if prefix else b"")

    capture = database(end(1, 2, at_a), end(2, 1, at_b),
                       router(3, "r3", w.neighbor(1, 10), w.neighbor(2, 10)))
    lost = capture.json("show routes --root r3 --fail-link r1,r2")["lost-prefixes"]
    assert lost == [at_a] * is_lost


def test_verdicts_and_comparisons_keep_to_one_instance(tmp_path):
    seventh = w.lsp(1, w.tlv(7, w.number(7, 2), w.number(0, 2)), w.prefix("10.7.0.0/16"))
    (tmp_path / "both").write_bytes(w.capture(w.lsp(1), seventh))
    (tmp_path / "seventh").write_bytes(w.capture(seventh))
    verdict = aslactl("--file", tmp_path / "both", "check")
    assert "No findings in instance 0." in verdict.text and "7 was not judged" in verdict.text
    assert aslactl("diff", tmp_path / "both", tmp_path / "seventh").text == "No changes.\n"
    assert "--instance" in aslactl("diff", tmp_path / "seventh", tmp_path / "both", status=2).errors
