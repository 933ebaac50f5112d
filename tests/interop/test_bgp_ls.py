"""bgp-ls on running daemons, with GoBGP and the test controller as its peers."""

import contextlib
import json
import random
import shutil
import subprocess
import sys
import types

import pytest

import judges
from lab import ASLACTL, SOURCE, wait_for
from test_watch import APPS, NETWORK, disturb

sys.path.append(str(SOURCE / "tests/cli"))
import wire as w  # noqa: E402
from controller import NODE, Controller, comparable, speaker  # noqa: E402
from test_bgp_ls_encoding import SRV6  # noqa: E402

GOBGPD = """
[global.config]
as = 4200000001
router-id = "192.0.2.254"
port = 1790
local-address-list = ["%(address)s"]
[[neighbors]]
[neighbors.config]
neighbor-address = "%(address)s"
peer-as = %(system)d
auth-password = "secret"
[neighbors.transport.config]
passive-mode = true
[neighbors.timers.config]
hold-time = 30
keepalive-interval = 10
[[neighbors.afi-safis]]
[neighbors.afi-safis.config]
afi-safi-name = "ls"
"""


@contextlib.contextmanager
def gobgpd(net, folder, program="gobgpd", **settings):
    """In the network of router d, and there only on the loopback."""
    if not shutil.which("gobgpd"):
        pytest.skip("GoBGP is not installed")
    (folder / "gobgpd.toml").write_text(GOBGPD % settings)
    with net.spawn("d", program, "--config-file", folder / "gobgpd.toml", "--pprof-disable",
                   "--api-hosts", "127.0.0.1:50051") as process:
        try:
            yield
        finally:
            process.terminate()


def held_by_gobgpd(net):
    """When its session came up, and how many nodes, links and prefixes it has."""
    def gobgp(*words):
        return json.loads(net.exec("d", "gobgp", "--host", "127.0.0.1", "--json", *words).stdout)

    # In this order: a table with routes in it proves that the session has a time by then.
    rib = gobgp("global", "rib", "-a", "ls")
    neighbors = gobgp("neighbor")
    assert neighbors, "it answers before it has read all of its file"
    [neighbor] = neighbors
    return neighbor["timers"]["state"].get("uptime"), [
        sum(f"{{ {kind}" in key for key in rib) for kind in ("NODE", "LINK", "PREFIX")]


def in_database(net):
    shown = net.ctl("a", "show", "database", "--detail")["lsps"]
    lsps = [lsp for lsp in shown if not lsp["purged"]]
    prefixes = {(lsp["id"][:17], entry["prefix"]) for lsp in lsps for tlv in lsp["tlvs"]
                for entry in tlv.get("entries", []) if "prefix" in entry}
    links = net.ctl("a", "show", "ted", "--app", "lfa")["links"]
    return [sum(lsp["id"].endswith("-00") for lsp in lsps), len(links), len(prefixes)]


@pytest.mark.parametrize("address, system", [("127.0.0.1", 4200000001), ("::1", 64500)],
                         ids=["ibgp-ipv4", "ebgp-ipv6"])
def test_gobgpd_counts_the_same_through_failures_and_restarts(lab, tmp_path, address, system):
    def agreement():
        since, counts = held_by_gobgpd(net)
        assert counts == in_database(net)
        return since, counts

    net = lab(NETWORK)
    (tmp_path / "key").write_text("secret\n")
    with contextlib.ExitStack() as first_controller:
        first_controller.enter_context(gobgpd(net, tmp_path, address=address, system=system))
        with speaker(types.SimpleNamespace(address=address, port=1790), "--router", "a",
                     "--peer-as", 4200000001, "--key-file", tmp_path / "key", system=system,
                     prefix=[ASLACTL, "lab", "exec", "d", "--"], env=net.environment) as running:
            since, whole = wait_for(agreement, "the first export")
            assert whole[:2] == [5, 12]
            net.lab("link", "down", "a-b")
            assert wait_for(agreement, "the failure")[1][1] == 10
            net.lab("link", "up", "a-b")
            net.lab("stop", "c")
            wait_for(agreement, "a router to go")
            net.lab("start", "c")
            assert wait_for(agreement, "its return")[0] == since
            net.lab("stop", "a", "--kill", "--no-wait")
            wait_for(lambda: held_by_gobgpd(net)[1] == [0, 0, 0], "an empty table")
            net.lab("start", "a")
            wait_for(agreement, "the daemon's return")
            first_controller.close()
            running.wait_for_log("the peer ended the session: cease")
            with gobgpd(net, tmp_path, address=address, system=system):
                wait_for(agreement, "the controller's return")


def test_gobgpd_takes_inter_as_links_and_opaque_attributes(lab, tmp_path):
    generic = w.tlv(17, w.number(0x80000001, 4))
    (tmp_path / "key").write_text("secret\n")
    (tmp_path / "lsps.pcap").write_bytes(w.capture(w.lsp(
        1, w.capability(w.tlv(25, bytes(2))), w.inter_as(64501, "192.0.2.9", 5, generic),
        w.neighbor(2, 1, w.asla("R", w.delay(1))))))
    net = lab('routers = ("d");')
    with gobgpd(net, tmp_path, address="127.0.0.1", system=4200000001), speaker(
            types.SimpleNamespace(address="127.0.0.1", port=1790), "--file", tmp_path / "lsps.pcap",
            "--key-file", tmp_path / "key", system=4200000001,
            prefix=[ASLACTL, "lab", "exec", "d", "--"], env=net.environment):
        wait_for(lambda: held_by_gobgpd(net)[1] == [1, 2, 0], "the export")


@pytest.mark.parametrize("is_new, options", [(False, ["--omit", "srv6-sids"]), (True, [])])
def test_gobgpd_takes_srv6(lab, tmp_path, is_new, options):
    """GoBGP 3.10 turns the whole family off when it meets an NLRI that it does not know."""
    def accepted():
        neighbors = json.loads(net.exec("d", "gobgp", "-u", "127.0.0.1", "-j", "neighbor").stdout)
        return neighbors and neighbors[0]["afi_safis"][0]["state"].get("accepted")

    (tmp_path / "key").write_text("secret\n")
    (tmp_path / "lsps.pcap").write_bytes(w.capture(SRV6))
    net = lab('routers = ("d");')
    with gobgpd(net, tmp_path, judges.program("gobgpd") if is_new else "gobgpd",
                address="127.0.0.1", system=4200000001), speaker(
            types.SimpleNamespace(address="127.0.0.1", port=1790), "--file", tmp_path / "lsps.pcap",
            "--key-file", tmp_path / "key", *options, system=4200000001,
            prefix=[ASLACTL, "lab", "exec", "d", "--"], env=net.environment):
        wait_for(lambda: accepted() == 5 + 2 * is_new, "the export")


LISTENER = """
import socket, controller
with socket.create_server(("::", 1790), family=socket.AF_INET6) as listener:
    print(flush=True)
    session = controller.Session(listener.accept()[0])
    session.send(controller.open_message(), controller.message(controller.KEEPALIVE))
    session.read()
    reach = session.read_to_end_of_rib().path[14][1]
    print(reach[4:4 + reach[3]].hex())
"""


@pytest.mark.parametrize("loopback, hops", [('"2001:db8::4"', ["2001:db8::4", "fe80::1"]),
                                            ('"10.0.0.4"', ["fe80::1"])])
def test_a_link_local_next_hop_follows_a_global_one(lab, loopback, hops):
    net = lab(f'routers = ({{ name = "d"; loopback = [{loopback}]; }});')
    net.exec("d", "ip", "address", "add", "fe80::1/64", "dev", "lo", "nodad")
    with net.spawn("d", sys.executable, "-Bc", LISTENER, cwd=SOURCE / "tests/cli",
                   stdout=subprocess.PIPE, text=True) as listener:
        listener.stdout.readline()
        with speaker(types.SimpleNamespace(address="fe80::1%lo", port=1790), "--file",
                     SOURCE / "etc/frr-printout.txt", prefix=[ASLACTL, "lab", "exec", "d", "--"],
                     env=net.environment) as running:
            assert listener.stdout.readline().strip() == b"".join(map(w.address, hops)).hex()
            assert ("no global IPv6 address" in running.log) == (len(hops) == 1)


def test_a_router_that_is_cut_off_is_withdrawn_on_request(lab):
    def mirror_has(count):
        return len(session.read_until(session.is_quiet).objects(NODE)) == count

    net = lab('routers = ("a", "b", "c"); links = (["a", "b"], ["b", "c"]);')
    with Controller() as controller, \
            speaker(controller, "--router", "a", "--reachable-only", env=net.environment):
        session = controller.establish(hold=0).read_to_end_of_rib()
        assert mirror_has(3)
        net.lab("link", "down", "b-c")
        wait_for(lambda: mirror_has(2), "the withdrawal")
        net.lab("link", "up", "b-c")
        wait_for(lambda: mirror_has(3), "its return")


def test_a_mirror_equals_show_ted_after_churn(lab):
    net = lab(NETWORK)
    links = [link["name"] for link in net.status()["links"]]
    rng, down = random.Random(2), set()

    def mirror_is_true():
        session.read_until(session.is_quiet)
        for app in APPS:
            shown = net.ctl("a", "show", "ted", "--app", app, "--stage", "use-asla")["links"]
            assert comparable(session.ted(app)) == comparable(shown)
        return True

    with Controller() as controller, speaker(controller, "--router", "a", env=net.environment):
        session = controller.establish(hold=0).read_to_end_of_rib()
        for _ in range(3):
            for _ in range(12):
                disturb(net, rng, links, down)
            net.wait()
            wait_for(mirror_is_true, "the mirror")
    assert session.ends_of_rib == 1 and "withdrawn" in dict(session.changes)
