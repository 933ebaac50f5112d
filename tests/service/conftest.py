"""Fixtures of the tests that run the units under a real systemd: make check-service."""

import os
import shutil

import pytest

from machine import booted


@pytest.fixture
def machine(tmp_path):
    if os.geteuid() != 0 or not shutil.which("debootstrap"):
        pytest.fail("these tests need root and debootstrap", pytrace=False)
    with booted(tmp_path / "root") as started:
        yield started
        print(started.sh("journalctl --lines 100 --unit 'aslad*'"))
