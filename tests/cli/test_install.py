"""What `make install` leaves, tried from a staging folder outside the checkout."""

import os
import pathlib
import re
import subprocess

import pytest

import wire

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ASLAD_BUILD", SOURCE / "build")).resolve()
UNITS = ["aslad.service", "aslad@.service", "aslad-bgp-ls.service", "aslad-metrics.service"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def install(stage):
    run("make", "-C", BUILD, "install", f"DESTDIR={stage}")


def find(stage, pattern):
    [path] = [path for path in stage.rglob(pattern) if path.is_file()]
    return path


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stage")
    install(folder)
    return folder


@pytest.mark.parametrize("name", [
    "man8/aslad.8", "man8/aslactl.8", "man5/aslad.conf.5", "bash-completion/completions/aslactl",
    "sysusers.d/aslad.conf", "examples/aslad.conf", "aslad/save-tree", "examples/bgp-ls.env",
    "examples/printout.txt",
    "aslad/alerts.yml"])
def test_it_is_installed(stage, name):
    assert find(stage, name).stat().st_size


def test_no_configuration_is_put_in_force(stage):
    default = re.search(r"default /(\S+\.conf)", run(find(stage, "sbin/aslad"), "--help"))[1]
    assert not (stage / default).exists()


def test_uninstall_leaves_no_file(tmp_path):
    install(tmp_path)
    run("make", "-C", BUILD, "uninstall", f"DESTDIR={tmp_path}")
    assert not [path for path in tmp_path.rglob("*") if not path.is_dir()]


@pytest.mark.parametrize("name", sorted(path.name for path in SOURCE.glob("etc/labs/*")))
def test_an_installed_lab_converges_on_the_installed_daemon(stage, name):
    status = 'for process in /proc/[0-9]*; do readlink "$process/exe"; done; true'
    programs = run(find(stage, "bin/aslactl"), "lab", "run", find(stage, f"labs/{name}"), "--lab",
                   f"installed-{os.getpid()}-{name[:6]}", "--", "sh", "-c", status, cwd=stage)
    assert str(find(stage, "sbin/aslad")) in programs.splitlines()


def test_the_installed_demo_runs(stage):
    shown = run(find(stage, "aslad/demo"), find(stage, "bin/aslactl"), cwd=stage)
    assert "SR Policy by c" in shown


def test_the_library_is_versioned_and_exports_its_header_alone(stage):
    library = find(stage, "libasla.so")
    assert re.search(r"SONAME\s+libasla\.so\.0\n", run("objdump", "-p", library))
    declared = re.findall(r"(?m)^(?!typedef)\w.*?\b(asla_\w+)\(", find(stage, "asla.h").read_text())
    assert set(run("nm", "--dynamic", "--defined-only", "-j", library).split()) == set(declared)


def test_the_example_builds_against_the_installed_library(stage, tmp_path):
    pkgconfig = find(stage, "libasla.pc").parent
    environment = {**os.environ, "PKG_CONFIG_PATH": str(pkgconfig),
                   "PKG_CONFIG_SYSROOT_DIR": str(stage), "LD_LIBRARY_PATH": str(pkgconfig.parent)}
    flags = run("pkg-config", "--cflags", "--libs", "libasla", env=environment).split()
    flags += set(re.findall(r"-fsanitize=\S+", (BUILD / "Makefile").read_text()))
    run("cc", "-Wall", "-Werror", find(stage, "examples/tree.c"), *flags, "-o", tmp_path / "tree")

    # The direct link from r1 to r3 is the fastest, but the example's hook penalises its group.
    links = {frozenset((1, 2)): [wire.delay(10)], frozenset((2, 3)): [wire.delay(20)],
             frozenset((1, 3)): [wire.delay(1), wire.admin_groups(0)]}
    lsps = [wire.lsp(near, wire.hostname(f"r{near}"),
                     *(wire.neighbor(far, 10, wire.asla("S", *links[frozenset((near, far))]))
                       for far in (1, 2, 3) if far != near)) for near in (1, 2, 3)]
    (tmp_path / "lsps.pcap").write_bytes(wire.capture(*lsps))
    with open(tmp_path / "lsps.pcap") as capture:
        tree = run(tmp_path / "tree", "r1", stdin=capture, env=environment)
    assert tree.splitlines()[1:] == ["r2: 10 by r1", "r3: 30 by r2"]


@pytest.mark.parametrize("unit", [*UNITS, "aslad-metrics.timer"])
def test_systemd_accepts_the_unit(stage, unit, tmp_path):
    """It also looks for the programs and the man pages, so those are pointed into the stage."""
    staged = tmp_path / unit.replace("@", "@blue")
    text = find(stage, unit).read_text()
    staged.write_text(re.sub(r"(?m)^(Exec\w+=)(?!\+)", rf"\1{stage}", text))
    environment = {**os.environ, "MANPATH": str(find(stage, "aslad.8").parents[1])}
    assert run("systemd-analyze", "verify", "--recursive-errors=no", staged, env=environment) == ""


@pytest.mark.parametrize("unit", UNITS)
def test_the_unit_is_exposed_no_more_than_2_0(stage, unit):
    verdict = run("systemd-analyze", "security", "--offline=true", find(stage, unit))
    assert float(re.search(r"Overall exposure level for \S+: ([\d.]+)", verdict)[1]) <= 2.0


def test_the_template_differs_from_the_unit_only_in_its_places(stage):
    plain, template = (set(find(stage, unit).read_text().splitlines()) for unit in UNITS[:2])
    assert {line.split("=")[0] for line in plain ^ template} == {
        "Description", "ExecStart", "ExecReload", "RuntimeDirectory", "NetworkNamespacePath"}
