"""`watch` on running daemons."""

import contextlib
import itertools
import json
import random
import subprocess
import sys
import threading

from lab import ASLACTL, PATIENCE, SOURCE, wait_for

sys.path.append(str(SOURCE / "tests/cli"))
import wire  # noqa: E402
from mirror import Mirror, in_order  # noqa: E402

APPS = ["rsvp-te", "sr-policy", "lfa", "flex-algo", "user-5"]
STAGES = ["legacy", "advertise-both", "use-asla", "asla-only", "legacy-flag"]
NETWORK = """
defaults = { migration = { stage = "use-asla"; }; };
link-defaults = { te = { applications = ["rsvp-te", "sr-policy", "user-5"]; te-metric = 5; }; };
routers = ("a", "b", "c", "d");
links = (["a", "b"], ["b", "c"], ["c", "a"], ["b", "c", "d"]);
"""


@contextlib.contextmanager
def watching(net, router, *options):
    with subprocess.Popen([ASLACTL, "--router", router, "watch", *options], env=net.environment,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as watch:
        try:
            yield watch
        finally:
            watch.terminate()


def disturb(net, rng, links, down):
    link = rng.choice(links)
    action = rng.choice(["value", "value", "stage", "link"])
    if action == "value":
        net.set("--link", link, "--no-wait", rng.choice([
            f"metric={rng.randrange(1, 50)}", f"te.te-metric={rng.randrange(50)}",
            f"te.delay={rng.randrange(5000)}", f"te.srlgs=[{rng.randrange(9)}]",
            f"te.admin-groups=[{rng.randrange(70)}]"]))
    elif action == "stage":
        net.set(rng.choice("abcd"), "--no-wait", "--stage", rng.choice(STAGES))
    else:
        down ^= {link}
        net.lab("link", "down" if link in down else "up", link, "--no-wait")


def test_a_mirror_equals_show_ted_after_churn(lab):
    net = lab(NETWORK)
    links = [link["name"] for link in net.status()["links"]]
    rng, down, lines, mirror = random.Random(1), set(), [], Mirror()

    def mirror_is_true():
        while lines:
            mirror.take(lines.pop(0))
        for app in APPS:
            assert mirror.ted(app) == in_order(net.ctl("a", "show", "ted", "--app", app)["links"])
        assert in_order(mirror.findings) == in_order(net.ctl("a", "check", check=False)["findings"])
        return True

    with watching(net, "a", "--snapshot") as watch:
        reader = threading.Thread(target=lambda: [lines.append(line) for line in watch.stdout])
        reader.start()
        try:
            wait_for(mirror_is_true, "the snapshot")
            net.lab("link", "down", "a-b")
            net.set("a", "--stage", "legacy")
            down.add("a-b")
            for _ in range(40):
                disturb(net, rng, links, down)
            net.wait()
            wait_for(mirror_is_true, "the mirror")
        finally:
            watch.terminate()
            reader.join()
    assert {event["event"] for event in mirror.events} >= \
        {"adjacency", "link", "value", "spf", "reload", "synchronised"}
    assert any(e["event"] == "adjacency" and e["old"] == "up" for e in mirror.events)


# Sends the frames of a file, which are all of one length, at a pace that the receiver can take.
SENDER = """
import socket, sys, time
with socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as link, open(sys.argv[1], "rb") as frames:
    link.bind(("eth0", 0))
    while frame := frames.read(int(sys.argv[2])):
        link.send(frame)
        time.sleep(0.0001)
"""


def test_a_slow_reader_is_told_and_dropped(lab, tmp_path):
    net = lab('routers = ("a", "b"); links = (["a", "b"]);')
    sequences = itertools.count(1)

    def churn_until_dropped():
        frames = [wire.ethernet(wire.lsp(0x99, wire.neighbor(0x98, n), sequence=n,
                                         *[wire.tlv(250, bytes(255))] * 5))
                  for n in itertools.islice(sequences, 2000)]
        (tmp_path / "frames").write_bytes(b"".join(frames))
        net.exec("b", sys.executable, "-c", SENDER, tmp_path / "frames", len(frames[0]))
        return net.ctl("a", "show", "counters")["counters"]["events"]["clients-dropped"] == 1

    with watching(net, "a") as watch:
        assert json.loads(watch.stdout.readline())["event"] == "synchronised"
        wait_for(churn_until_dropped, "the reader to be dropped")
        lines, errors = watch.communicate(timeout=PATIENCE)
    assert json.loads(lines.splitlines()[-1])["event"] == "overrun"
    assert watch.returncode == 2 and "fell behind" in errors
    assert net.ctl("a", "show", "neighbors")["neighbors"][0]["state"] == "up"
