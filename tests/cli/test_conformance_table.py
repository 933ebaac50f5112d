"""docs/conformance.md names tests that exist, and every rule that the code can report.

tests/results.py sees to it that those tests have run; it is tested here."""

import re
from pathlib import Path

import pytest

import results

TOP = Path(__file__).resolve().parents[2]
PAGE = (TOP / "docs/conformance.md").read_text()


def matches(files, pattern):
    return {name for path in TOP.glob(files) for name in re.findall(pattern, path.read_text())}


def test_every_row_names_tests_that_exist():
    run = matches("tests/*/test_*.c", r"TEST\((\w+)\)") | \
        matches("tests/**/test_*.py", r"def (test_\w+)")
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


@pytest.fixture
def clone(tmp_path):
    """A project whose suites have run, with the table and reports of the real forms."""
    files = {
        "docs/conformance.md": "| 1 | x | `in_c`, `test_plain`, `test_sampled`, `test_guest` |",
        "build/sanitized/tests/unit/test_x.log":
            "[ RUN      ] in_c\n[       OK ] in_c\n"
            "[ RUN      ] keyed\nskipped: x/../shared/y.pcap: No such file\n[  SKIPPED ] keyed\n",
        "tests/test_samples.py": "def test_sampled():",
        "tests/guest/uml/test_x.py": "def test_guest():",
        "build/results/programs.xml": """<testsuite>
            <testcase classname="tests.test_x" name="test_plain[1]"/>
            <testcase classname="" name="tests.test_samples"><skipped message="collection skipped"
            >('tests/test_samples.py', 3, 'Skipped: ../shared is absent')</skipped></testcase>
            </testsuite>""",
        "build/results/uml.xml": '<testcase classname="tests.test_x" name="test_guest"/>'}
    for name, text in files.items():
        (tmp_path / "clone" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "clone" / name).write_text(text)
    return tmp_path / "clone"


def test_a_lone_clone_names_what_it_left_out_and_only_that_is_excused(clone):
    left_out = ["test_x: keyed", "tests.test_samples: test_sampled"]
    assert results.judge(clone / "build", clone, True) == (left_out, [])
    (clone / "build/results/qemu.xml").write_text(
        '<testcase classname="m" name="test_y"><skipped message="no FRR"/></testcase>')
    assert results.judge(clone / "build", clone, True) == (left_out, ["skipped: m: test_y: no FRR"])
    (clone.parent / "shared").mkdir()
    left_out, faults = results.judge(clone / "build", clone, True)
    assert (left_out, len(faults)) == ([], 3)


def test_a_named_test_that_did_not_run_is_a_fault(clone):
    (clone / "build/results/uml.xml").unlink()
    assert results.judge(clone / "build", clone, False)[1] == []
    (clone / "build/sanitized/tests/unit/test_x.log").write_text("[ RUN      ] in_c\n")
    assert results.judge(clone / "build", clone, True)[1] == [
        f"docs/conformance.md names {name}, which has not run" for name in ("in_c", "test_guest")]
