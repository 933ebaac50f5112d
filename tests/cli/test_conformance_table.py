"""docs/conformance.md names tests that exist, and every rule that the code can report."""

import re
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PAGE = (TOP / "docs/conformance.md").read_text()


def matches(files, pattern):
    return {name for path in TOP.glob(files) for name in re.findall(pattern, path.read_text())}


def test_every_row_names_tests_that_are_run():
    run = matches("tests/unit/test_*.c", r"TEST\((\w+)\)") | \
        matches("tests/*/test_*.py", r"def (test_\w+)")
    rows = re.findall(r"^\| \d.*", PAGE, re.MULTILINE)
    assert len(rows) > 100
    for row in rows:
        named = set(re.findall(r"`(\w+)`", row.split("|")[3]))
        assert named and named <= run, row


def test_every_rule_is_listed():
    rules = matches("lib/te/*.c", r'finding_report\([^"]*"([a-z-]+)"')
    assert len(rules) > 15
    assert [rule for rule in rules if f"`{rule}`" not in PAGE] == []


def test_every_rule_that_is_listed_is_provoked():
    tests = "".join((TOP / f"tests/unit/test_{name}.c").read_text()
                    for name in ("check", "receive_rules"))
    rules = re.findall(r"^\| `([a-z0-9-]+)`", PAGE, re.MULTILINE)
    assert len(rules) > 20 and [rule for rule in rules if rule not in tests] == []
