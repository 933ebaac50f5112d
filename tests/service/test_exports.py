"""The units that feed others: aslad-bgp-ls.service and aslad-metrics.timer."""

import contextlib
import ctypes
import os
import re
import sys

from lab import SOURCE, wait_for
from test_units import configured, installed, pair  # noqa: F401

sys.path.append(str(SOURCE / "tests/cli"))
from controller import LINK, Controller  # noqa: E402

METRICS = "/var/lib/prometheus/node-exporter"


@contextlib.contextmanager
def network_of(machine):
    """Sockets that are made meanwhile belong to the machine."""
    def enter(namespace):
        assert ctypes.CDLL(None).setns(namespace.fileno(), 0) == 0

    with open(f"/proc/{os.getpid()}/ns/net") as ours, open(f"/proc/{machine.pid}/ns/net") as its:
        enter(its)
        try:
            yield
        finally:
            enter(ours)


def test_bgp_ls_runs_without_privileges_and_outlasts_the_daemon(pair):  # noqa: F811
    with network_of(pair):
        controller = Controller()
    folder = f"{configured('sysconfdir')}/aslad"
    with controller:
        controller.require_key(b"secret")
        pair.write_secret(f"{folder}/bgp-ls.env", f"OPTIONS=--peer 127.0.0.1 --port "
                          f"{controller.port} --as 64500 --key-file {folder}/isis.key\n")
        pair.sh("systemctl start aslad-bgp-ls")
        session = controller.establish().read_to_end_of_rib()
        assert len(session.objects(LINK)) == 2
        pid = pair.property("aslad-bgp-ls", "MainPID")
        status = pair.sh(f"cat /proc/{pid}/status")
        assert set(re.findall(r"Cap\w+:\s*(\w+)", status)) == {"0" * 16}
        assert re.search(r"Uid:\s*(\d+)", status)[1] not in ("0", pair.sh("id -u aslad"))

        pair.sh("systemctl restart aslad")
        assert b"daemon has gone" in session.read_to_notification()
        session = controller.establish().read_to_end_of_rib()
        assert pair.property("aslad-bgp-ls", "MainPID") == pid
        pair.sh("systemctl stop aslad-bgp-ls")
        assert b"stopped" in session.read_to_notification()
    assert pair.property("aslad-bgp-ls", "Result") == "success"


def test_the_timer_keeps_one_whole_file_while_the_daemon_runs(pair):  # noqa: F811
    pair.sh(f"mkdir -p {METRICS}; systemctl start aslad-metrics.timer")
    wait_for(lambda: pair.sh(f"ls {METRICS}") == "aslad.prom", "the file")
    pair.sh("systemctl start aslad-metrics")
    text = pair.sh(f"runuser -u nobody -- cat {METRICS}/aslad.prom")
    assert text.count('aslad_adjacencies{level="2"} 1') == 1
    pair.sh("systemctl stop aslad")
    assert pair.run("systemctl start aslad-metrics", check=False).returncode != 0
    assert not pair.sh(f"ls {METRICS}")
    wait_for(lambda: "no daemon" in pair.journal("aslad-metrics"), "the cause")
