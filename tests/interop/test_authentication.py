"""Keys on hellos, LSPs and SNPs."""

import pytest

import probe
from lab import wait_for
from probe import PAIR, frr, key, node


def keyed(lsps, hellos):
    return f"""defaults = {{ authentication = {lsps}; }};
               link-defaults = {{ authentication = {hellos}; }};"""


def assert_no_wrong_key(net, router):
    """FRR sends some SNPs with no key at all, so the count of drops need not be 0."""
    assert "with another" not in net.log(router)
    assert probe.counters(net, router, "dropped")["bad-purge"] == 0


@pytest.mark.parametrize("algorithm", ["clear-text", "hmac-md5"])
def test_frr_accepts_our_keys_and_purges_and_we_accept_its(lab, each_frr, algorithm):
    net = lab(keyed(key(algorithm, "lsp-secret"), key(algorithm, "hello-secret")) + f"""
        routers = ("a", {frr("f")}, "b");
        links = (["a", "f"], {{ ends = ["f", "b"]; network = "broadcast"; }});""")
    probe.wait_for_pings(net, "a", "10.0.0.3", "2001:db8::3")

    def wait_for_purge(system):
        wait_for(lambda: any(name.startswith(system) and row["purged"]
                             for name, row in probe.lsps(net, "a").items()), "the purge")
        probe.assert_equal_databases(net, "a", "f")

    for priority, resigns in ((127, "0000.0000.0003"), (1, "0000.0000.0002")):
        net.set("--link", "f-b", "--end", "f", f"priority={priority}")
        wait_for_purge(resigns)
    for router in "ab":
        assert_no_wrong_key(net, router)

    answers = [net.log("a"), net.aslactl("--router", "a", "reload").stdout]
    for command in ("show database --detail", "show interfaces", "show neighbors", "check"):
        for form in ([], ["--json"]):
            answers.append(net.text("a", *form, *command.split(), check=False))
    exported = net.aslactl("--router", "a", "export", "--format", "pcap", errors="replace").stdout
    assert all(answers[2:]) and exported
    for answer in [*answers, exported]:
        assert "secret" not in answer and b"secret".hex() not in answer.replace(" ", "")


@pytest.mark.parametrize("bits", [1, 224, 256, 384, 512])
def test_hmac_sha(lab, bits):
    keys = key(f"hmac-sha-{bits}", "secret", "key-id = 7;")
    net = lab(keyed(keys, keys) + PAIR)
    net.ping("a", "10.0.0.2")
    assert probe.counters(net, "a", "dropped")["authentication"] == 0

    held = probe.lsps(net, "a")[node(2) + "-00"]["sequence"]
    net.set("b", f"authentication = {key(f'hmac-sha-{bits}', 'other', 'key-id = 7;')};")
    probe.wait_for_problem(net, "a", "level 2 LSPs or SNPs with another key")
    net.lab("stop", "b")  # its purge does not count either
    lsp = probe.lsps(net, "a")[node(2) + "-00"]
    assert (lsp["sequence"], lsp["purged"]) == (held, False)


def test_a_key_is_rolled_over_without_loss(lab, tmp_path):
    (tmp_path / "new.key").write_text("new secret\n")
    old = key("hmac-md5", "old secret")
    new = f'{{ algorithm = "hmac-sha-256"; key-file = "{tmp_path}/new.key"; }}'
    net = lab(keyed(old, old) + PAIR)
    for keys in (f"({old}, {new})", f"({new}, {old})", new):
        for router in "ab":
            net.set(router, f"authentication = {keys};")
            net.set("--link", "a-b", "--end", router, f"authentication = {keys};")
    net.ping("a", "10.0.0.2")
    for router in "ab":
        assert probe.counters(net, router)["adjacency-changes"] == 1
        assert probe.counters(net, router, "dropped")["authentication"] == 0
        assert "secret" not in net.log(router)


def test_frr_changes_its_key_while_we_hold_both(lab, each_frr):
    old, new = key("hmac-md5", "old"), key("hmac-md5", "new")
    net = lab(keyed(old, old) + f'routers = ("a", {frr("f")}); links = (["a", "f"]);')
    net.set("a", f"authentication = ({old}, {new});")
    net.set("f", f"authentication = {new};", "overload=true", "--no-wait")
    wait_for(lambda: probe.lsps(net, "a")[node(2) + "-00"]["overload"], "FRR's new LSP")
    net.set("a", f"authentication = ({new}, {old});")
    probe.assert_equal_databases(net, "a", "f")
    assert probe.counters(net, "a")["adjacency-changes"] == 1
    assert_no_wrong_key(net, "a")
