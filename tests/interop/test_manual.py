"""The manual's links lead somewhere, and its `console` blocks show what the commands print.

A page's commands run in order. Spacing does not count, and "..." stands for any text."""

import re
import subprocess

import pytest

from lab import BUILD, SOURCE, run, wait_for

PAGES = {path.name: path for path in [SOURCE / "README.md", *sorted(SOURCE.glob("docs/*.md"))]}
# Their numbers are times, measurements or process IDs.
VARYING = re.compile(r"ping|history|show (neighbors|status|bfd|interfaces)|routes .*--algorithm")


def session(page):
    """Each command, with the output that the page shows for it."""
    blocks = re.findall(r"^```console\n(.*?)^```", PAGES[page].read_text(), re.M | re.S)
    text = "".join(blocks).replace("\\\n", "")
    return [tuple(step.split("\n", 1)) for step in re.split(r"^\$ ", text, flags=re.M)[1:]]


def shows(shown, printed, numbers_vary):
    def plain(text):
        text = " ".join(text.split())
        return re.sub(r"(?<![\w.])\d+(\.\d+)?(?![\d.])", "0", text) if numbers_vary else text
    pattern = ".*".join(re.escape(plain(piece)) for piece in shown.split("..."))
    return re.fullmatch(pattern, plain(printed))


@pytest.fixture
def background(tmp_path):
    """Starts `COMMAND > FILE &`, and returns once that has written something."""
    started = []

    def start(command, environment):
        started.append(subprocess.Popen(["sh", "-c", "exec " + command.removesuffix("&")],
                                        env=environment, cwd=tmp_path))
        output = tmp_path / command.split()[-2]
        wait_for(lambda: output.exists() and output.stat().st_size > 100, command)

    yield start
    for process in started:
        process.terminate()
        process.wait()


@pytest.mark.parametrize("page", [page for page in PAGES if session(page)])
def test_the_commands_print_what_the_page_shows(page, lab, background, tmp_path):
    (tmp_path / "etc").symlink_to(SOURCE / "etc")
    environment = {"PATH": f"{BUILD}:/usr/sbin:/usr/bin:/sbin:/bin"}

    def check(command, shown):
        done = run("sh", "-c", command, check=False, env=environment, cwd=tmp_path)
        assert done.returncode in ((0, 1) if shown else (0,)), done
        assert not shown or shows(shown, done.stdout, VARYING.search(command)), done.stdout
        return True

    for command, shown in session(page):
        if command.startswith("aslactl lab up "):
            environment["ASLA_LAB"] = lab(tmp_path / command.split()[-1]).name
        elif command.endswith("&"):
            background(command, environment)
        elif shown and "ASLA_LAB" in environment:
            wait_for(lambda: check(command, shown), command)
        else:
            check(command, shown)
        if command == "aslactl lab down":
            del environment["ASLA_LAB"]


def anchors(path):
    titles = re.findall(r"^#+ (.*)", path.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    links = [(path, name, anchor) for path in PAGES.values()
             for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", path.read_text())]
    assert len(links) > 100
    broken = []
    for path, name, anchor in links:
        target = path.parent / name if name else path
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{path.name}: {name}#{anchor}")
    assert broken == []
