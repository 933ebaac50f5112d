"""What tests need from outside the project. Each function skips the test where it is absent."""

import os
import pathlib

import pytest

SHARED = pathlib.Path(__file__).resolve().parents[3] / "shared"
CACHE = pathlib.Path(os.environ.get("XDG_CACHE_HOME") or pathlib.Path.home() / ".cache")
DEBIAN_13 = pathlib.Path(os.environ.get("ASLAD_JUDGES") or CACHE / "aslad/debian-13").resolve()
FRR_FOLDERS = {"8.4": pathlib.Path("/usr/lib/frr"), "10": DEBIAN_13 / "frr"}


def frr(version: str) -> pathlib.Path:
    """The folder of the programs of FRR "8.4" or "10"."""
    if not (FRR_FOLDERS[version] / "isisd").exists():
        pytest.skip(f"FRR {version} is absent; ./bootstrap check fetches it")
    return FRR_FOLDERS[version]


def program(name: str) -> pathlib.Path:
    """Debian 13's tshark, gobgpd, gobgp, bird or birdc."""
    if not (DEBIAN_13 / "bin" / name).exists():
        pytest.skip(f"Debian 13's {name} is absent; tests/judges/fetch fetches it")
    return DEBIAN_13 / "bin" / name


def sample(name: str) -> pathlib.Path:
    """A file or folder among the outside samples, which a lone clone does not have."""
    if not SHARED.is_dir():
        pytest.skip("../shared is absent")
    return SHARED / name
