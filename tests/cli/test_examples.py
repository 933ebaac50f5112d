"""Every configuration and lab that etc/, the manual and the man pages show must load."""

import os
import pathlib
import re
import subprocess

import pytest

SOURCE = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("ASLAD_BUILD", SOURCE / "build")).resolve()
MAN_PAGES = sorted(SOURCE.glob("docs/*.[1-8]"))
NET = 'net = "49.0001.0000.0000.0001.00";\n'
INTERFACES = 'interfaces = ( { name = "eth0"; } );\n'


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=240, **options)


def blocks():
    for path in [*SOURCE.glob("*.md"), *SOURCE.glob("docs/*.md"), *MAN_PAGES]:
        text = path.read_text()
        is_man = path in MAN_PAGES
        pattern = r"^\.EX()\n(.*?)^\.EE" if is_man else r"^ *```(\w*)\n(.*?)^ *```"
        for match in re.finditer(pattern, text, re.MULTILINE | re.DOTALL):
            body = match[2].replace(r"\-", "-").replace(r"\(dq", '"') if is_man else match[2]
            line = text.count("\n", 0, match.start()) + 1
            yield f"{path.name}:{line}", match[1], body


def examples():
    """A block is an example if it is marked as one, or opens with a setting."""
    for path in [*SOURCE.glob("etc/*.conf"), *SOURCE.glob("etc/labs/*")]:
        yield path.name, path.read_text()
    for place, language, body in blocks():
        if language in ("conf", "lab") or (not language and re.match(r"(#.*\n)*[a-z-]+ = ", body)):
            yield place, body


def has(key, text):
    return re.search(rf"^\s*{key} =", text, re.MULTILINE)


EXAMPLES = dict(sorted(examples()))
LABS = [place for place, text in EXAMPLES.items() if has("routers", text)]
CONFIGURATIONS = [place for place in EXAMPLES if place not in LABS]


def test_examples_are_found_in_every_kind_of_file():
    assert {"aslad.conf", "configuration.md", "aslad.conf.5"} \
        <= {place.split(":")[0] for place in CONFIGURATIONS}
    assert {"migration.lab", "labs.md"} <= {place.split(":")[0] for place in LABS}


def check(text, folder):
    """A fragment gets the two required settings, and a key file that it names is made."""
    text += ("" if has("net", text) else NET) + ("" if has("interfaces", text) else INTERFACES)
    (folder / "isis.key").write_text("secret\n")
    (folder / "isis.key").chmod(0o600)
    (folder / "example.conf").write_text(text)
    done = run(BUILD / "aslad", "--check", "--config", folder / "example.conf")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("place", CONFIGURATIONS)
def test_a_configuration_loads(place, tmp_path):
    check(EXAMPLES[place], tmp_path)


def test_the_settings_that_are_commented_out_load_too(tmp_path):
    text, count = re.subn(r"^( *)# ([a-z-]+ = )", r"\1\2", EXAMPLES["aslad.conf"], flags=re.M)
    assert count
    check(text, tmp_path)


@pytest.mark.parametrize("place", LABS)
def test_a_lab_starts(place, tmp_path):
    (tmp_path / "example.lab").write_text(EXAMPLES[place])
    done = run(BUILD / "aslactl", "lab", "run", tmp_path / "example.lab", "--no-wait", "--lab",
               f"example-{os.getpid()}-{LABS.index(place)}", "--", "true")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", MAN_PAGES, ids=lambda page: page.name)
def test_a_man_page_renders_without_warnings(page):
    done = run("groff", "-man", "-t", "-k", "-ww", "-Tutf8", page)
    assert (done.returncode, done.stderr) == (0, "")
    assert "SEE ALSO" in re.sub(r"\x1b\[\d+m|.\x08", "", done.stdout)


def test_the_daemons_man_page_names_every_option():
    options = set(re.findall(r"--[a-z]+", run(BUILD / "aslad", "--help").stdout))
    page = (SOURCE / "docs/aslad.8").read_text().replace(r"\-", "-")
    assert options == set(re.findall(r"--[a-z]+", page))


def test_the_example_hook_saves_the_tree(tmp_path):
    environment = {**os.environ, "ASLAD_APPLICATION": "lfa"}
    assert run(SOURCE / "etc/save-tree", tmp_path, input="{}\n", env=environment).returncode == 0
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"lfa.json": "{}\n"}
