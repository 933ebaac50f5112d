"""docs/conformance.md names tests that exist, and every rule that the code can report."""

import re
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PAGE = (TOP / "docs/conformance.md").read_text()


def matches(files, pattern):
    return {name for path in TOP.glob(files) for name in re.findall(pattern, path.read_text())}


def test_every_row_names_tests_that_are_run():
    run = matches("tests/unit/test_*.c", r"\bTEST\((\w+)\)")
    rows = re.findall(r"^\| \d[ ,.].*", PAGE, re.MULTILINE)
    assert len(rows) > 40
    for row in rows:
        named = set(re.findall(r"`(\w+)`", row.split("|")[3]))
        assert named and named <= run, row


def test_every_rule_is_listed():
    rules = matches("lib/te/*.c", r'finding_report\([^"]*"([a-z-]+)"')
    assert len(rules) > 15
    assert [rule for rule in rules if f"`{rule}`" not in PAGE] == []
