"""Printouts for the tests: those in printouts/, and ways to read them."""

import pathlib
from typing import Any

from ctl import Capture

DIALECTS = ("eos", "frr", "iosxe", "iosxr", "junos", "sros")
WITHOUT_ATTRIBUTES = ("nxos", "vrp")
EVERY_DIALECT = DIALECTS + WITHOUT_ATTRIBUTES
HOSTNAMES = """r1#show isis hostname
Level  System ID      Dynamic Hostname
     * 0000.0000.0001 r1
 2     0000.0000.0002 r2
"""


def sample(dialect: str) -> str:
    return (pathlib.Path(__file__).with_name("printouts") / f"{dialect}.txt").read_text()


def pasted(text: str | bytes) -> Capture:
    return Capture(text.encode() if isinstance(text, str) else text)


def edited(dialect: str, old: str, new: str) -> Capture:
    assert old in sample(dialect)
    return pasted(sample(dialect).replace(old, new, 1))


def contents(source: Capture, *options: str) -> dict[str, Any]:
    """The whole database, but for what depends on how entries are packed into TLVs."""
    answer = source.json("show database --detail", *options)
    for lsp in answer["lsps"]:
        del lsp["checksum"], lsp["length"]
    return answer
