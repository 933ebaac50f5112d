"""The benchmark. docs/performance.md gives the method.

run.py [PART...]: all parts run by default, but for million. It needs root, and runs in namespaces
of its own, which end with it.
"""

import os
import pathlib
import random
import subprocess
import sys
import time

import bgp_ls
import delay
import flooding
import foreign_routes
import forwarding
import liveness
import networks
import printouts
import report
import sweep
import twin
import whole_network
from speakers import BUILD, FRR


def run_lab(size: int, links: list[tuple[int, int]], defaults: str = "") -> float:
    """Seconds until it is up, converged and gone; infinite if it does not converge."""
    path = pathlib.Path("/run/bench.lab")
    routers = ", ".join(f'"r{n}"' for n in range(size))
    pairs = ", ".join(f'["r{a}", "r{b}"]' for a, b in links)
    path.write_text(f"defaults = {{ {defaults} }}; routers = ({routers}); links = ({pairs});\n")
    start = time.monotonic()
    done = subprocess.run([BUILD / "aslactl", "lab", "run", path, "--timeout", "5min", "--",
                           "true"])
    return time.monotonic() - start if done.returncode == 0 else float("inf")


def ring(size: int) -> list[tuple[int, int]]:
    return [(n, (n + 1) % size) for n in range(size)]


def labs() -> bool:
    print()
    rings = {size: run_lab(size, ring(size)) for size in (100, 250)}
    for size, seconds in rings.items():
        print(f"A ring of {size} routers, up, converged and gone: {seconds:.1f} s")
    order = random.Random(1).sample(range(1000), 1000)
    seconds = run_lab(1000, ring(1000) + list(zip(order[::2], order[1::2])),
                      'install-routes = "loopbacks";')
    print(f"1,000 routers of degree 3, with loopback routes: {seconds:.1f} s (target: 120 s)")
    return max(seconds, *rings.values()) <= 120


def enter_namespaces() -> None:
    if os.environ.get("ASLAD_BENCH_INSIDE"):
        for folder in ("/run", "/var/tmp", *filter(os.path.isdir, ["/var/lib/frr"])):
            subprocess.run(["mount", "-t", "tmpfs", "tmpfs", folder], check=True)
        return
    os.environ["ASLAD_BENCH_INSIDE"] = "1"
    os.execvp("unshare", ["unshare", "--net", "--mount", "--pid", "--mount-proc", "--kill-child",
                          sys.executable, *sys.argv])


PARTS = {"compare": networks.compare, "scale": networks.scale, "flooding": flooding.compare,
         "foreign": foreign_routes.compare, "printouts": printouts.compare, "queries": sweep.sweep,
         "labs": labs, "bgp-ls": bgp_ls.measure, "twin": twin.measure,
         "report": report.measure, "delay": delay.measure, "liveness": liveness.measure,
         "algorithms": forwarding.algorithms, "failures": forwarding.failures,
         "redistribution": forwarding.redistribution, "whole": whole_network.measure,
         "million": networks.million}


def main() -> int:
    parts = sys.argv[1:] or [part for part in PARTS if part != "million"]
    if set(parts) - set(PARTS):
        sys.exit(f"{__doc__}\nThe parts: {', '.join(PARTS)}")
    if os.geteuid() != 0 or ({"compare", "flooding"} & set(parts) and not (FRR / "isisd").exists()):
        sys.exit("The benchmark needs root, and FRR: run `sudo ./bootstrap bench`.")
    enter_namespaces()
    return 0 if all([PARTS[part]() for part in parts]) else 1


if __name__ == "__main__":
    sys.exit(main())
