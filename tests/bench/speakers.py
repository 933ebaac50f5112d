"""The two speakers, each in a network namespace, and what can be seen of them from outside."""

import ctypes
import os
import pathlib
import re
import shutil
import socket
import subprocess

from workload import wire

BUILD = pathlib.Path(os.environ.get("ASLAD_BUILD", "build")).resolve()
FRR = pathlib.Path("/usr/lib/frr")
FETCH = pathlib.Path(__file__).resolve().parents[1] / "judges/fetch"
CLONE_NEWNET = 0x40000000
RTMGRP_IPV4_ROUTE = 0x40


def ip(*words: str) -> None:
    subprocess.run(["ip", *words], check=True)


def make_link(name: str, subnet: int, near: str | None, far: str) -> None:
    """A veth pair. The near end, .1, is in that namespace or in ours; the far end is .2."""
    ip("link", "add", "near", "type", "veth", "peer", "name", name, "netns", far)
    ip("link", "set", "near", "name", name, *(["netns", near] if near else []))
    for host, namespace in enumerate((near, far), 1):
        inside = ["-n", namespace] if namespace else []
        ip(*inside, "address", "add", f"192.168.{subnet}.{host}/24", "dev", name)
        ip(*inside, "link", "set", name, "up")


class Speaker:
    """It has a namespace from the start, and processes from `start` on."""

    make = ""

    def __init__(self, system: int) -> None:
        self.name = f"{self.make.lower()}{system}"
        self.net = f"49.0001.{wire.system_text(system)}.00"
        self.folder = pathlib.Path("/run") / self.name
        self.folder.mkdir()
        self.processes: list[subprocess.Popen[bytes]] = []
        ip("netns", "add", self.name)

    def start(self, interfaces: list[str]) -> None:
        raise NotImplementedError

    def launch(self, *command: object) -> None:
        with open(self.folder / "log", "ab") as log:
            self.processes.append(subprocess.Popen(
                ["nsenter", f"--net=/run/netns/{self.name}", *map(str, command)],
                stdout=log, stderr=log))

    def stop(self) -> None:
        for process in self.processes:
            process.kill()
            process.wait()
        ip("netns", "delete", self.name)
        shutil.rmtree(self.folder)

    def megabytes(self) -> float:
        """Private memory: RssAnon, over all its processes."""
        texts = (pathlib.Path(f"/proc/{p.pid}/status").read_text() for p in self.processes)
        return sum(int(re.findall(r"RssAnon:\s*(\d+)", text)[0]) for text in texts) * 1024 / 1e6

    def processor_seconds(self) -> float:
        """User and system time of all its threads, from the scheduler's nanosecond count."""
        files = (file for process in self.processes
                 for file in pathlib.Path(f"/proc/{process.pid}/task").glob("*/schedstat"))
        return sum(int(file.read_text().split()[0]) for file in files) / 1e9

    def kernel_prefixes(self) -> int:
        if any(process.poll() is not None for process in self.processes):
            raise RuntimeError(f"{self.make} ended:\n{(self.folder / 'log').read_text()[-2000:]}")
        text = pathlib.Path(f"/proc/{self.processes[0].pid}/net/fib_triestat").read_text()
        return int(re.findall(r"Prefixes:\s*(\d+)", text)[0])

    def is_backed_up(self) -> bool:
        """Whether a packet socket of the default size would soon overflow."""
        rows = pathlib.Path(f"/proc/{self.processes[0].pid}/net/packet").read_text().splitlines()
        return any(int(row.split()[6]) > 120_000 for row in rows[1:])

    def route_monitor(self) -> socket.socket:
        libc = ctypes.CDLL(None)
        with open("/proc/self/ns/net") as ours, open(f"/run/netns/{self.name}") as theirs:
            libc.setns(theirs.fileno(), CLONE_NEWNET)
            monitor = socket.socket(socket.AF_NETLINK, socket.SOCK_RAW, socket.NETLINK_ROUTE)
            libc.setns(ours.fileno(), CLONE_NEWNET)
        monitor.bind((0, RTMGRP_IPV4_ROUTE))
        return monitor


class Aslad(Speaker):
    """On its default settings, unless `extra` gives some for each interface, or `top` others."""

    make = "aslad"

    def start(self, interfaces: list[str], extra: str = "", top: str = "") -> None:
        listed = ", ".join(f'{{ name = "{name}"; network = "point-to-point"; {extra} }}'
                           for name in interfaces)
        (self.folder / "conf").write_text(f'net = "{self.net}"; {top} interfaces = ({listed});\n')
        self.launch(BUILD / "aslad", "--config", self.folder / "conf", "--socket", self.socket)

    @property
    def socket(self) -> str:
        return str(self.folder / "socket")


class Frr(Speaker):
    """zebra and isisd on their fastest timers. With no SPF back-off at all, FRR runs SPF for each
    LSP and takes many minutes to load; so after the first run it has aslad's."""

    make = "FRR"
    daemons = ["zebra", "isisd"]

    def program(self, name: str) -> list[object]:
        """With the options that only this version takes."""
        return [name] if name == "vtysh" else [FRR / name, "-f", "/dev/null"]

    def start(self, interfaces: list[str], extra: str = "", top: str = "") -> None:
        """`extra` has lines for each interface, and `top` lines that follow "router isis"."""
        pathlib.Path("/run/frr").mkdir(exist_ok=True)
        for folder in ("/run/frr", self.folder):
            shutil.chown(folder, "frr", "frr")
        lines = ["router isis 1", " lsp-gen-interval 1", f" net {self.net}",
                 " is-type level-2-only", " metric-style wide",
                 " spf-delay-ietf init-delay 0 short-delay 50 long-delay 250 holddown 1000"
                 " time-to-learn 500", top]
        for name in interfaces:
            lines += [f"interface {name}", " ip router isis 1", " isis network point-to-point",
                      " isis hello-interval 1", " isis hello-multiplier 30",
                      " isis csnp-interval 1", " isis psnp-interval 1", extra]
        (self.folder / "conf").write_text("\n".join(lines) + "\n")
        for daemon in self.daemons + ["bfdd"] * ("bfd" in extra):
            self.launch(*self.program(daemon), "-N", self.name, "-P", 0,
                        "-i", self.folder / f"{daemon}.pid", "-z", self.folder / "zserv",
                        "--vty_socket", self.folder)
            while not (self.folder / f"{daemon}.vty").exists():
                if self.processes[-1].poll() is not None:
                    raise RuntimeError((self.folder / "log").read_text())
                os.sched_yield()
        self.vtysh("-f", self.folder / "conf")

    def vtysh(self, *words: object) -> str:
        command = [*self.program("vtysh"), "--vty_socket", self.folder, *words]
        return subprocess.run([*map(str, command)], check=True, capture_output=True,
                              text=True).stdout


class Frr10(Frr):
    """Debian 13's FRR 10.3. Its memory includes mgmtd, without which it cannot be configured."""

    make = "FRR10"
    daemons = ["mgmtd", "zebra", "isisd"]

    def program(self, name: str) -> list[object]:
        folder = subprocess.run([FETCH], check=True, stdout=subprocess.PIPE, text=True).stdout
        return [pathlib.Path(folder.strip(), "frr", name)]
