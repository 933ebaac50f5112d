"""Judges what the test suites left in a build folder.

results.py conformance BUILD   each test that docs/conformance.md names has run
results.py all-ran BUILD       the same with the suites that only CI runs, and nothing was skipped

Without ../shared, the tests that need its outside samples are listed as left out, and excused.
"""

import re
import sys
import xml.etree.ElementTree as xml
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

TOP = Path(__file__).resolve().parents[1]


class Result(NamedTuple):
    file: str
    name: str  # with its parameters, if it has any
    outcome: str  # passed, failed or skipped
    reason: str = ""


def tests_in(file: Path) -> list[str]:
    return re.findall(r"^ *def (test_\w+)", file.read_text(), re.MULTILINE)


def cmocka_results(build: Path) -> Iterator[Result]:
    outcomes = {"OK": "passed", "FAILED": "failed", "SKIPPED": "skipped"}
    for log in sorted(build.glob("sanitized/tests/*/*.log")):
        text = log.read_text(errors="replace")
        pattern = r"^\[ RUN +\] ([^\n]+)\n(.*?)^\[ +(OK|FAILED|SKIPPED) +\] \1$"
        for name, said, outcome in re.findall(pattern, text, re.MULTILINE | re.DOTALL):
            yield Result(log.stem, name, outcomes[outcome], said.strip())
        if re.search(r"^(SKIP|XFAIL) ", text, re.MULTILINE):
            yield Result(log.stem, log.stem, "skipped", "the whole program")


def pytest_results(build: Path, top: Path) -> Iterator[Result]:
    for report in sorted(build.glob("results/*.xml")):
        for case in xml.parse(report).iter("testcase"):
            module, name, skip = case.attrib["classname"], case.attrib["name"], case.find("skipped")
            if skip is None:
                failed = case.find("failure") is not None or case.find("error") is not None
                yield Result(module, name, "failed" if failed else "passed")
            elif module:
                yield Result(module, name, "skipped", skip.get("message", ""))
            else:  # a whole module, which has only that name; its text ends with the reason
                reason = (skip.text or "").rpartition("Skipped: ")[2].rstrip("'\")")
                for test in tests_in(top / (name.replace(".", "/") + ".py")):
                    yield Result(name, test, "skipped", reason)


def named_tests(top: Path) -> set[str]:
    rows = re.findall(r"^\| \d.*", (top / "docs/conformance.md").read_text(), re.MULTILINE)
    return {name for row in rows for name in re.findall(r"`(\w+)`", row.split("|")[3])}


def lacks_samples(result: Result, top: Path) -> bool:
    return bool(re.search(r"\bshared\b", result.reason)) and not (top.parent / "shared").is_dir()


def judge(build: Path, top: Path, strict: bool) -> tuple[list[str], list[str]]:
    """The tests that were left out for lack of samples, and the faults."""
    results = [*cmocka_results(build), *pytest_results(build, top)]
    skipped = [each for each in results if each.outcome == "skipped"]
    left_out = [f"{each.file}: {each.name}" for each in skipped if lacks_samples(each, top)]
    faults = [f"skipped: {each.file}: {each.name}: {each.reason}" for each in skipped
              if strict and not lacks_samples(each, top)]
    known = {each.name.partition("[")[0] for each in results}
    if not strict:
        for suite in "guest", "browser":
            known.update(*map(tests_in, top.glob(f"tests/{suite}/**/test_*.py")))
    faults += [f"docs/conformance.md names {name}, which has not run"
               for name in sorted(named_tests(top) - known)]
    return left_out, faults


def main() -> int:
    if len(sys.argv) != 3 or sys.argv[1] not in ("conformance", "all-ran"):
        sys.exit(__doc__)
    left_out, faults = judge(Path(sys.argv[2]), TOP, sys.argv[1] == "all-ran")
    if left_out:
        print(f"{len(left_out)} tests were left out, for lack of the samples in ../shared:")
        print("".join(f"  {line}\n" for line in left_out), end="")
    print("\n".join(faults) or "Each test that docs/conformance.md names is accounted for.")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
