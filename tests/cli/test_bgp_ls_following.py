"""bgp-ls behind a daemon that only plays back records."""

import contextlib
import itertools
import json
import random
import socket

import pytest

import wire as w
from controller import (IPV4_PREFIX, LINK, NODE, PATIENCE, STANDARD_APPS, Controller, comparable,
                        speaker)
from ctl import database
from test_scripted_daemon import END, STATUS, SYNCHRONISED, record

LAST = 999  # a router that changes last, to show that all before it has been sent


class Daemon(contextlib.ExitStack):
    def __init__(self, path):
        super().__init__()
        self.path = path
        self.listener = self.enter_context(socket.socket(socket.AF_UNIX))
        self.listener.bind(str(path))
        self.listener.settimeout(PATIENCE)
        self.listener.listen()

    def accept(self, request):
        """The next client that asks for this. Any before it get no answer."""
        while True:
            client = self.enter_context(self.listener.accept()[0])
            client.settimeout(PATIENCE)
            if json.loads(client.recv(1024))["request"] == request:
                return client

    def begin(self, *lsps):
        self.watcher = self.accept("watch")
        self.send(STATUS, *lsps, SYNCHRONISED)

    def send(self, *items):
        self.watcher.sendall(b"".join(map(record, items)))


@pytest.fixture
def daemon(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("daemon") / "s") as listening:
        yield listening


@pytest.fixture
def controller():
    with Controller() as listening:
        yield listening


def router(n, *tlvs, **options):
    return w.lsp(n, w.tlv(134, w.address(f"192.0.2.{n}")), *tlvs, **options)


def changes_after(daemon, session, *items, is_attached=False):
    """What the items cause. A marker is sent twice, since nodes take their turns in a round."""
    session.changes.clear()
    daemon.send(*items)
    for _ in range(2):
        name = str(len(session.messages))
        daemon.send(w.lsp(LAST, w.hostname(name), w.neighbor(1, 1) * is_attached))
        session.read_until(lambda: session.messages[-1].endswith(w.counted(name.encode())))
    return sorted((change, row["from"][13], row.get("to", " " * 14)[13].strip() or
                   row.get("prefix", "")) for change, row in session.changes
                  if row["from"] != w.node_text(LAST))


def test_only_what_changes_is_sent(daemon, controller):
    first = [w.neighbor(2, 10, w.link_ids(1)), w.prefix("10.1.0.0/16")]
    with speaker(controller, "--socket", daemon.path):
        daemon.begin(router(1, *first), router(2, w.neighbor(1, 10)), router(3, w.neighbor(2, 10)))
        session = controller.establish().read_to_end_of_rib()
        assert len(session.rib) == 7 and session.messages[0][24:28] == w.address("192.0.2.1")

        def after(*items):
            return changes_after(daemon, session, *items)

        assert after(router(1, *reversed(first), sequence=2), {"event": "spf"}) == []
        assert after(router(1, first[0], w.prefix("10.1.0.0/16", 5))) == [
            ("announced", "1", "10.1.0.0/16")]
        assert after(router(1, w.neighbor(2, 10, w.link_ids(2)))) == [
            ("announced", "1", "2"), ("withdrawn", "1", "10.1.0.0/16"), ("withdrawn", "1", "2")]
        # The links to a router carry its router ID too, even one that it does not return.
        assert after(w.lsp(2, lifetime=0)) == [
            ("announced", "1", "2"), ("announced", "3", "2"), ("withdrawn", "2", ""),
            ("withdrawn", "2", "1")]
        assert after(w.lsp(2, w.neighbor(1, 10), fragment=1)) == []
        conflict = w.neighbor(2, 10, w.asla("S", w.delay(1)), w.asla("S", w.delay(2)))
        assert after(router(3, conflict)) == [("announced", "3", "2")]
        assert after({"event": "reload", "status": {**STATUS, "rules": "draft-06"}}) == [
            ("announced", "3", "2")]
        assert session.ends_of_rib == 1


def test_routers_that_are_cut_off_are_withdrawn_on_request_and_return(daemon, controller):
    def reached(*items):
        changes_after(daemon, session, *items, is_attached=True)
        return sorted({row["from"] for row, _ in session.objects(NODE, LINK, IPV4_PREFIX)})

    def names(*nodes):
        return sorted(map(w.node_text, (1, LAST, *nodes)))

    lan, overloaded = (2, 1), 0x07
    with speaker(controller, "--socket", daemon.path, "--reachable-only"):
        daemon.begin(router(1, w.neighbor(LAST, 1), w.neighbor(2, 1, topology=2)),
                     router(2, w.neighbor(1, 1, topology=2), w.neighbor(lan, 1), flags=overloaded),
                     w.lsp(lan, w.neighbor(2, 0), w.neighbor(3, 0), w.neighbor(5, 0)),
                     router(3, w.neighbor(lan, 1), w.prefix("10.3.0.0/16")),
                     router(4, w.neighbor(3, 1)), router(5), router(6, level=1))
        session = controller.establish()
        assert reached() == names(2, lan, 3)
        assert reached(router(1, w.neighbor(LAST, 1))) == names()
        assert reached(w.lsp(3, w.neighbor(4, 1), fragment=1)) == names()
        assert reached(w.lsp(1, w.neighbor(2, 1), fragment=1)) == names(2, lan, 3, 4)
        assert len(session.objects(IPV4_PREFIX)) == 1
        assert reached(w.lsp(lan, lifetime=0)) == names(2)


def test_a_file_is_never_cut_down_to_what_is_reachable(controller):
    answer = database(router(1)).run(
        f"bgp-ls --peer 127.0.0.1 --port {controller.port} --as 1 --reachable-only", status=2)
    assert "sent whole" in answer.errors


def test_the_choice_of_parts_outlives_the_daemon(daemon, controller):
    parts = [w.neighbor(2, metric, w.link_ids(1)) for metric in (10, 20)]
    with speaker(controller, "--socket", daemon.path, "--parts", "last"):
        for _ in range(2):
            daemon.begin(router(1, *parts), router(2))
            session = controller.establish().read_to_end_of_rib()
            assert [link["metric"] for link in session.ted("lfa")] == [20]
            daemon.watcher.close()
            session.read_to_notification()


def random_lsp(rng, sequence):
    def values():
        makers = [w.te_metric, w.delay, w.admin_groups, w.max_bandwidth,
                  lambda n: w.admin_groups(n, 40)]
        return [make(rng.randrange(1, 4)) for make in rng.sample(makers, rng.randrange(3))]

    def apps():
        return rng.choice(["", "", "R", "S", "RS", "SF", "X", "RSFX"])

    def link(to):
        ids = w.addresses("10.0.0.1", "10.0.0.2")
        aslas = [w.asla(apps(), *values(), flag=rng.random() < .2, user=[33] * (rng.random() < .2))
                 for _ in range(rng.randrange(4))]
        srlgs = [w.app_srlgs(to, apps(), ids, *rng.sample(range(4), rng.randrange(3)),
                             flag=rng.random() < .2) for _ in range(rng.randrange(3))]
        srlgs += [w.legacy_srlgs(to, "10.0.0.1", "10.0.0.2", rng.randrange(4))] * rng.randrange(2)
        return w.neighbor(to, rng.randrange(1, 3), ids, *values(), *aslas,
                          topology=rng.choice([0, 0, 2])) + b"".join(srlgs)

    return w.lsp(rng.randrange(1, 30), *map(link, rng.sample(range(1, 9), rng.randrange(5))),
                 level=rng.randrange(1, 3), fragment=rng.randrange(2), sequence=sequence,
                 lifetime=rng.choice([0, *[900] * 8]))


@pytest.mark.parametrize("seed", range(3))
def test_a_mirror_equals_show_ted_after_churn(daemon, controller, seed):
    rng = random.Random(seed)
    lsps = [random_lsp(rng, sequence) for sequence in range(1, 601)]
    with speaker(controller, "--socket", daemon.path):
        daemon.begin(*lsps[:100])
        session = controller.establish()
        for at in range(100, 600, 5):
            changes_after(daemon, session, *lsps[at:at + 5])
    for app in (*STANDARD_APPS, "user-33", "user-0"):
        shown = database(*lsps).json("show ted --app", app)["links"]
        assert len(shown) > 100 and comparable(session.ted(app)) == comparable(shown), app


@pytest.mark.parametrize("farewell",
                         [END, record({"event": "overrun"}), record(router(1))[:20], b""])
def test_the_session_is_closed_while_the_daemon_is_gone(daemon, controller, farewell):
    with speaker(controller, "--socket", daemon.path) as running:
        daemon.begin(router(1, w.neighbor(2, 10)), router(2))
        session = controller.establish().read_to_end_of_rib()
        daemon.watcher.sendall(farewell)
        daemon.watcher.close()
        assert b"daemon has gone" in session.read_to_notification()
        daemon.begin(router(1))
        session = controller.establish().read_to_end_of_rib()
        assert (len(session.objects(NODE)), session.objects(LINK)) == (1, [])
        assert "the daemon has returned" in running.log


def test_end_of_rib_follows_the_last_router_that_the_daemon_learns(daemon, controller):
    chain = [router(n, w.neighbor(n + 1, 1) * (n < 200)) for n in range(1, 201)]
    with speaker(controller, "--socket", daemon.path):
        daemon.begin(*chain[:50])
        session = controller.establish()
        session.read_until(lambda: len(session.objects(NODE)) == 50)
        daemon.send(*chain[50:])
        assert len(session.read_to_end_of_rib().objects(NODE)) == 200


def test_a_peer_that_does_not_read_holds_up_nothing_and_then_gets_the_present(daemon, controller):
    def generation(metric):
        return [w.lsp(n, *(w.neighbor(to, metric) for to in range(1, 50))) for n in range(1, 101)]

    controller.listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
    with speaker(controller, "--socket", daemon.path):
        daemon.begin(*generation(1))
        session = controller.establish(hold=0)
        for lsps in itertools.islice(itertools.cycle([generation(2), generation(3)]), 100):
            daemon.send(*lsps)
        daemon.send(*generation(4))
        changes_after(daemon, session)
    assert [link["metric"] for link in session.ted("lfa")] == [4] * 4900
    assert len(session.messages) < 5 * 4900, "a backlog of the hundred generations was kept"
