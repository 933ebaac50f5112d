"""A throwaway Debian machine with a running systemd, driven through nsenter."""

import contextlib
import json
import os
import pathlib
import signal
import subprocess

from lab import BUILD, SOURCE, run, wait_for

PACKAGES = ("systemd,dbus,iproute2,libconfig9,libev4,libjansson4,libnettle8,libnl-3-200,"
            "libnl-route-3-200,libpcap0.8")
ENVIRONMENT = {"PATH": "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"}


def pristine_root():
    """Fetched once, and kept in the build folder."""
    root = BUILD / "service-root"
    if not root.exists():
        partial = root.with_suffix(".partial")
        run("rm", "-rf", "--one-file-system", partial)
        mirror = os.environ.get("DEBIAN_MIRROR", "").split()
        subprocess.run(["unshare", "--mount", "debootstrap", "--variant=minbase",
                        f"--include={PACKAGES}", "bookworm", partial, *mirror], check=True)
        partial.rename(root)
    return root


@contextlib.contextmanager
def new_cgroup():
    """One below our own, so that our limits still hold."""
    top = run("findmnt", "-n", "-t", "cgroup2", "-o", "TARGET").stdout.split()[0]
    own = pathlib.Path("/proc/self/cgroup").read_text().split("0::")[1].strip()
    cgroup = pathlib.Path(top + own) / f"aslad-test-{os.getpid()}"
    cgroup.mkdir()
    try:
        yield cgroup
    finally:
        wait_for(lambda: "populated 0" in (cgroup / "cgroup.events").read_text(), "the shutdown")
        for folder, _, _ in os.walk(cgroup, topdown=False):
            os.rmdir(folder)


@contextlib.contextmanager
def booted(root):
    run("cp", "-a", pristine_root(), root)
    with new_cgroup() as cgroup:
        boot = subprocess.Popen([SOURCE / "tests/service/boot", root, cgroup],
                                stdin=subprocess.DEVNULL)
        try:
            yield Machine(root, boot.pid)
        finally:
            boot.send_signal(signal.SIGKILL)
            boot.wait()
    run("rm", "-rf", "--one-file-system", root)


class Machine:
    def __init__(self, root, boot_pid):
        self.root = root
        self.pid = wait_for(lambda: run("pgrep", "-x", "-P", boot_pid, "systemd").stdout.strip(),
                            "systemd")
        wait_for(lambda: self.sh("systemctl is-active multi-user.target"), "the end of the boot")

    def run(self, script, **options):
        """Runs shell commands as the machine's root, and returns the finished process."""
        return run("nsenter", "--all", "--target", self.pid, "sh", "-ec", script, env=ENVIRONMENT,
                   **options)

    def sh(self, script):
        return self.run(script).stdout.strip()

    def json(self, script):
        return json.loads(self.sh(script))

    def write_secret(self, path, text):
        """Only root and the service's group can read it."""
        self.run(f"install -D -m 640 -g aslad /dev/null {path}; cat >{path}", input=text)

    def property(self, unit, name):
        return self.sh(f"systemctl show --value --property {name} {unit}")

    def journal(self, unit, priority="debug"):
        return self.sh(f"journalctl --sync; journalctl -o cat -p {priority} -u {unit}")
