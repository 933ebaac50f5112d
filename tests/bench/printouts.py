"""The cost of reading a printout. docs/performance.md gives the method.

printouts.py needs no root. It fails if 10,000 routers take over two seconds of processor time, or
over fifteen times as long as 1,000.
"""

import os
import pathlib
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator

from speakers import BUILD

MOST_SECONDS = 2.0
MOST_RATIO = 15.0
STRIDES = (1, -1, 37, -37)

Link = tuple[int, str, str]


def system(router: int) -> str:
    return f"0000.{router >> 16:04x}.{router & 0xffff:04x}"


def address(router: int, place: int) -> str:
    return f"{10 + place}.{router >> 16}.{router >> 8 & 255}.{router & 255}"


def links(router: int, size: int) -> Iterator[Link]:
    """The far router, and the two addresses. The strides come in opposite pairs."""
    for place, stride in enumerate(STRIDES):
        far = (router - 1 + stride) % size + 1
        yield far, address(router, place), address(far, place ^ 1)


def eos(router: int, size: int) -> str:
    unreserved = "".join(
        "            " + "\t".join(f"TE class {n}: 10.00 Gbps" for n in row) + "\n"
        for row in ((0, 1, 2), (3, 4, 5), (6, 7)))
    return f"""    r{router}.00-00  17  40001  1100  500 L2  {system(router)}.00-00  <>
      NLPID: 0xCC(IPv4)
      Hostname: r{router}
      Area addresses: 49.0001
      Reachability         : {address(router, 4)}/32 Metric: 0 Type: 1 Up
""" + "".join(f"""      IS Neighbor          : r{far}.00 Metric: 10
        IPv4 Neighbor Address: {remote}
        IPv4 Interface Address: {local}
        Adj-sid: 24001 flags: [L V] weight: 0x0
        TE default metric: 20
        Maximum link BW: 10.00 Gbps
        Unreserved BW:
{unreserved}        Application Specific Link Attributes:
          Standard applications: Flex-Algo
            Administrative group (Color): 1
            Min/Max unidirectional link delay: 100/200 us
""" for far, local, remote in links(router, size))


def iosxr(router: int, size: int) -> str:
    unreserved = "".join(f"      [{n}]: 10000000 kbits/sec    [{n + 1}]: 10000000 kbits/sec\n"
                         for n in (0, 2, 4, 6))
    return f"""r{router}.00-00   0x00000011   0x1234   1100 /1200   0/0/0
  Area Address:   49.0001
  NLPID:          0xcc
  Hostname:       r{router}
  Metric: 0          IP-Extended {address(router, 4)}/32
""" + "".join(f"""  Metric: 10         IS-Extended r{far}.00
    Interface IP Address: {local}
    Neighbor IP Address: {remote}
    Physical BW: 10000000 kbits/sec
    Global Pool BW Unreserved:
{unreserved}    Admin. Weight: 20
    Application Specific Link Attributes:
      L flag: 0, SA-Length: 1, UDA-Length: 0
      Standard Applications: 0x10 FLEX-ALGO
      Link Min/Max Delay: 100/200 us
    ADJ-SID: F:0 B:0 V:1 L:1 S:0 P:0 weight:0 Adjacency-sid:24001
""" for far, local, remote in links(router, size))


def frr(router: int, size: int) -> str:
    """Without addresses, so that every system ID must be inferred from the order."""
    return f"""r{router}.00-00   500   0x00000011  0x1234    1100    0/0/0
  Protocols Supported: IPv4
  Area Address: 49.0001
  Hostname: r{router}
  Extended IP Reachability: {address(router, 4)}/32 (Metric: 0)
""" + "".join(f"  Extended Reachability: {system(far)}.00 (Metric: 10)\n"
              for far, _, _ in links(router, size))


def vrp(router: int, size: int) -> str:
    return f"""{system(router)}.00-00   0x00000011 0x1234   1100   500   0/0/0
 SOURCE       r{router}.00
 HOST NAME    r{router}
 NLPID        IPV4
 AREA ADDR    49.0001
+IP-Extended  {address(router, 4)}  255.255.255.255  COST: 0
""" + "".join(f"""+NBR  ID      r{far}.00  COST: 10
   Adj-Sid    24001      F:0 B:0 V:1 L:1 S:0 P:0 Weight: 0
""" for far, _, _ in links(router, size))


def iosxr_in_a_list(router: int, size: int) -> str:
    return "".join(f"    - '{line}'\n" for line in iosxr(router, size).splitlines())


DIALECTS: dict[str, tuple[str, Callable[[int, int], str], str]] = {
    "EOS": ("  IS-IS Level 2 Link State Database\n", eos, "r1#\n"),
    "IOS XR": ("IS-IS core (Level-2) Link State Database\n", iosxr,
               " Total Level-2 LSP count: {}     Local Level-2 LSP count: 1\n"),
    "FRR, no TE": ("IS-IS Level-2 link-state database:\n", frr, "    {} LSPs\n"),
    "Huawei": ("Level-2 Link State Database\n", vrp, "Total LSP(s): {}\n"),
    "XR in Ansible": ("ok: [r1] =>\n  msg:\n  - - IS-IS core (Level-2) Link State Database\n",
                      iosxr_in_a_list, "    - 'Total LSP count: {}'\n"),
}


def measure(dialect: str, size: int, path: pathlib.Path) -> tuple[float, float]:
    """Processor seconds and peak megabytes of a question that needs every router."""
    heading, print_lsp, ending = DIALECTS[dialect]
    with path.open("w") as file:
        file.write(heading)
        file.writelines(print_lsp(router, size) for router in range(1, size + 1))
        file.write(ending.format(size))
    peak = path.with_suffix(".peak")  # by GNU time, or it would be Python's
    command = ["/usr/bin/time", "-q", "-f", "%M", "-o", str(peak), str(BUILD / "aslactl"),
               "--file", str(path), "show", "spf", "--root", "r1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as child:
        assert child.stdout
        rows = sum(line.startswith(b"r") for line in child.stdout)
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0 or rows != size:
        sys.exit(f"{dialect}: {rows} of {size} routers were reached")
    return usage.ru_utime + usage.ru_stime, int(peak.read_text()) / 1024


def compare() -> bool:
    print(f"\n{'printout':14}{'1,000 (s)':>11}{'10,000 (s)':>12}{'ratio':>7}{'file (MB)':>11}"
          f"{'peak (MB)':>11}")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, "printout.txt")
        for dialect in DIALECTS:
            few, _ = measure(dialect, 1_000, path)
            many, peak = measure(dialect, 10_000, path)
            print(f"{dialect:14}{few:11.2f}{many:12.2f}{many / few:7.1f}"
                  f"{path.stat().st_size / 2**20:11.1f}{peak:11.1f}")
            met &= many <= MOST_SECONDS and many / few <= MOST_RATIO
    return met


if __name__ == "__main__":
    sys.exit(0 if compare() else 1)
