"""Measured delay against ping on the same link."""

import json
import pathlib
import re
import subprocess

from networks import verdict
from speakers import BUILD

LATENCIES = ("0", "1ms", "5ms", "50ms")
SCRIPT = """sleep 1; "$0" lab exec a -- ping -n -q -c 100 -i 0.05 10.1.1.2
            "$0" --router a --json show interfaces eth0"""


def compare(latency: str) -> bool:
    path = pathlib.Path("/run/delay.lab")
    path.write_text(f"""routers = ("a", "b"); links = ({{ ends = ["a", "b"]; latency = "{latency}";
                        te = {{ measure = {{ interval = "50ms"; period = "2s"; }}; }}; }});""")
    shown = subprocess.run([BUILD / "aslactl", "lab", "run", path, "--", "sh", "-c", SCRIPT,
                            BUILD / "aslactl"], check=True, capture_output=True, text=True).stdout
    pinged = [float(text) / 2 for text in re.findall(r"mdev = ([\d.]+)/([\d.]+)", shown)[0]]
    measured = json.loads(shown[shown.index("{"):])["interfaces"][0]["measured"]
    ours = measured["min-max-delay"][0] / 1000, measured["delay"] / 1000
    print(f"latency {latency}: least and mean, one way: ping {pinged[0]:.3f} and {pinged[1]:.3f} "
          f"ms, aslad {ours[0]:.3f} and {ours[1]:.3f} ms")
    return all([verdict(f"error of the {name} (ms)", abs(own - theirs), max(theirs / 20, 0.2))
                for name, own, theirs in zip(("least", "mean"), ours, pinged)])


def measure() -> bool:
    print()
    return all([compare(latency) for latency in LATENCIES])
