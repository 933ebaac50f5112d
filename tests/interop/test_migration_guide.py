"""Every command of docs/migration.md does what the guide says."""

import re

from lab import BUILD, SOURCE, run


def test_the_guides_commands(lab, tmp_path):
    guide = (SOURCE / "docs/migration.md").read_text()
    blocks = re.findall(r"^```sh\n(.*?)^```", guide, re.M | re.S)
    first, *lines, last = "".join(blocks).splitlines()
    assert first.startswith("aslactl lab up ") and last == "aslactl lab down"
    net = lab(SOURCE / first.split()[-1])
    environment = {**net.environment, "PATH": f"{BUILD}:{net.environment['PATH']}"}
    output = {}
    for line in lines:
        done = run("sh", "-c", line, check=False, env=environment, cwd=tmp_path)
        stated = re.search(r"# exits (\d)", line)
        assert done.returncode == (int(stated[1]) if stated else 0), done
        output[line] = done.stdout
    blockers = next(text for line, text in output.items() if "# exits 1" in line)
    assert re.search(r"^d .*no ASLA", blockers, re.M), blockers
    assert "cost 20" in output["aslactl --router a path a d --app rsvp-te"]
    assert "cost 40" in output["aslactl --router a path a d --app sr-policy"]


def test_the_rehearsal_from_a_printout(lab, tmp_path):
    guide = (SOURCE / "docs/migration.md").read_text()
    (tmp_path / "etc").symlink_to(SOURCE / "etc")
    *lines, last = "".join(re.findall(r"^```shell\n(.*?)^```", guide, re.M | re.S)).splitlines()
    assert last == "aslactl lab down"
    environment = {"PATH": f"{BUILD}:/usr/bin:/bin"}
    paths = []
    for line in lines:
        if line.startswith("aslactl lab up "):
            environment["ASLA_LAB"] = lab(tmp_path / line.split()[-1]).name
            continue
        done = run("sh", "-c", line, check=False, env=environment, cwd=tmp_path)
        assert done.returncode == line.endswith("# exits 1"), done
        paths += re.findall(r"cost (\d+)", done.stdout)[:1]
    assert paths == ["8", "8"]
