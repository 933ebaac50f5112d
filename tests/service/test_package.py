"""The Debian package, from installation to removal."""

import shutil
import subprocess

from lab import BUILD, SOURCE, wait_for

STATE = "systemctl list-units --plain --no-legend --state=running,waiting 'aslad*'"


def test_the_life_of_the_package(machine):
    subprocess.run([SOURCE / ".ci/debian", BUILD], check=True)
    for package in "aslad", "libasla0":
        shutil.copy(next((BUILD / "debian").glob(f"{package}_*.deb")), machine.root / "srv")

    machine.sh("dpkg --install /srv/*.deb; getent passwd aslad")
    for unit in "aslad", "aslad-bgp-ls", "aslad-metrics.timer":
        assert machine.property(unit, "UnitFileState") == "disabled"
        assert machine.property(unit, "SubState") == "dead"
    machine.sh("test -s /usr/share/aslad/alerts.yml")
    assert not machine.sh("ls /etc/aslad")

    machine.sh("for lab in /usr/share/aslad/labs/*.lab; do "
               "runuser -u nobody -- aslactl lab run $lab -- true; done")
    assert "SR Policy by c" in machine.sh("runuser -u nobody -- /usr/share/aslad/demo aslactl")

    example = machine.sh("cat /usr/share/doc/aslad/examples/aslad.conf")
    machine.write_secret("/etc/aslad/aslad.conf", example)
    machine.write_secret("/etc/aslad/blue.conf", example)
    machine.sh("ip netns add blue; systemctl enable --now aslad; systemctl start aslad@blue")
    machine.sh("sed s/192.0.2.100/127.0.0.1/ /usr/share/doc/aslad/examples/bgp-ls.env "
               ">/etc/aslad/bgp-ls.env; systemctl enable --now aslad-bgp-ls aslad-metrics.timer")
    before = {unit: machine.property(unit, "MainPID")
              for unit in ("aslad", "aslad@blue", "aslad-bgp-ls")}

    machine.sh("dpkg --install /srv/aslad_*.deb")
    for unit, pid in before.items():
        wait_for(lambda: machine.property(unit, "MainPID") not in ("0", pid), "the new daemon")

    machine.sh("dpkg --purge aslad")
    assert not machine.sh(STATE)
    assert not machine.sh("find /etc/systemd -name 'aslad*'")
