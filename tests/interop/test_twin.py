"""A twin advertises what its original does, or says where it does not."""

import json
import random
import re
import subprocess

import pytest

import judges
from lab import ASLACTL, run
from scripted import wire as w

STAGES = ("legacy", "advertise-both", "use-asla", "asla-only", "legacy-flag")
APPS = ("rsvp-te", "sr-policy", "lfa", "flex-algo", "user-3")


def sources(files):
    return [word for file in files for word in ("--file", file)]


def ask(files, *command):
    return json.loads(run(ASLACTL, *sources(files), "--json", *command, check=False).stdout)


def make_twin(files):
    """The lab file, and its notes as {what: places}."""
    done = run(ASLACTL, *sources(files), "export", "--format", "lab")
    heading = re.sub(r"\n#    ", "", done.stdout.split("\n\n")[0])
    notes = {what: places.split(", ") for what, places in re.findall(r"# - (.*?): (.*)", heading)}
    assert all(f"note: {what}: " in done.stderr for what in list(notes)[:3])
    return done.stdout, notes


def databases(net, folder):
    """Captures that hold every LSP between them, however the lab is divided."""
    names = [router["name"] for router in net.status()["routers"]]
    files = [folder / f"{net.name}-{name}.pcap" for name in names]
    for name, file in zip(names, files):
        with open(file, "wb") as out:
            subprocess.run([ASLACTL, "--router", name, "export", "--format", "pcap"], stdout=out,
                           env=net.environment, check=True)
    return files


def without_lan_number(node):
    return node if node.endswith(".00") else "LAN"


def te_database(files, app, stage="use-asla"):
    """Each value as (level, topology, from, to, address, metric, key, value)."""
    facts = set()
    for link in ask(files, "show", "ted", "--app", app, "--stage", stage)["links"]:
        if link["from"].endswith(".00"):
            values = {**link.get("attributes", {}), "srlgs": link.get("srlgs") or None,
                      "link": True, "rsvp": link.get("rsvp")}
            facts |= {(link["level"], link.get("topology", 0), link["from"],
                       without_lan_number(link["to"]), link.get("local-ipv4"), link["metric"],
                       key, json.dumps(value))
                      for key, value in values.items() if value is not None}
    return facts


def routes(files, root):
    return {route["prefix"]: route["metric"]
            for route in ask(files, "show", "routes", "--root", root, "--no-backups")["routes"]}


def prefix_sids(files):
    return {(lsp["id"][:14], entry["prefix"], sub["algorithm"], sub["index"])
            for lsp in ask(files, "show", "database", "--detail")["lsps"] for tlv in lsp["tlvs"]
            for entry in tlv.get("entries", []) for sub in entry.get("sub-tlvs", [])
            if "prefix" in entry and "index" in sub}


def random_values(dice):
    offered = ["te-metric = %d;" % dice.randrange(100), "delay = %d;" % dice.randrange(9000),
               "admin-groups = %s;" % dice.sample([0, 1, 31, 32, 200], 2),
               "srlgs = %s;" % dice.sample(range(50), 3), "loss = 0.%d;" % dice.randrange(999),
               'min-max-delay = [5, "1ms"]; anomalous = ["min-max-delay"];',
               'available-bandwidth = "%dM";' % dice.randrange(1, 9999),
               "generic-metrics = ({ type = 130; value = %d; });" % dice.randrange(9)]
    return " ".join(dice.sample(offered, dice.randrange(4)))


def random_end(dice, router, stages):
    if dice.random() < 0.15:
        return f'{{ router = "{router}"; }}'
    apps = dice.choice([APPS[:3], APPS[:3], APPS, APPS[1:4], ["any"]])
    own = [app for app in apps
           if app in APPS[3:] or (app != "any" and stages[router] == "asla-only")]
    override = ""
    if own:
        override = 'overrides = ({ applications = ["%s"]; %s });' % (
            dice.choice(own), random_values(dice))
    wide = dice.choice(["", 'max-bandwidth = "10G";', 'max-reservable-bandwidth = "1G";'])
    return (f'{{ router = "{router}"; metric = {dice.choice([10, 10, 7, 300])}; te = {{ '
            f"applications = {json.dumps(list(apps))}; {wide} {random_values(dice)} "
            f"{override} }}; }}")


def random_lab(seed):
    """A backbone with an area behind two of its routers, parallel links and a LAN."""
    dice = random.Random(seed)
    levels = {"a.core": "2", "b": "2", "c": "1-2", "d": "1-2", "e": "1", "f": "1"}
    stages = {name: dice.choice(STAGES) for name in levels}
    extras = ["", "", 'prefixes = ("203.0.113.0/24", { prefix = "fd00::/8"; metric = 5; });',
              'flex-algo = { lab-participation = [128]; definitions = ({ algorithm = 128; '
              'metric = "te"; exclude-any = [1]; }); };',
              'interfaces = ({ name = "lo"; metric = 0; });']
    border = ["", 'leak-to-level-1 = ["10.0.0.0/24"];', 'keep-in-area = ["10.1.0.0/16"];',
              'keep-in-area = ["0.0.0.0/0", "::/0"];']
    routers = [f'{{ name = "{name}"; level = "{level}"; migration = "{stages[name]}"; '
               f'area = "49.000{1 + (level == "2")}"; {dice.choice(extras)} '
               f'{dice.choice(border) if level == "1-2" else ""} }}'
               for name, level in levels.items()]
    pairs = [("a.core", "b"), ("b", "c"), ("a.core", "d"), ("c", "e"), ("d", "f"), ("e", "f"),
             ("c", "d")]
    pairs += [dice.choice(pairs), dice.choice([("a.core", "b", "c"), ("c", "d", "e")])]
    wiring = ["", "", "unnumbered = true;", "ipv6 = false;"]
    links = [f"{{ ends = ({', '.join(random_end(dice, name, stages) for name in pair)}); "
             f"{dice.choice(wiring) if len(pair) == 2 else ''} }}" for pair in pairs]
    return (f"defaults = {{ multi-part = true; multi-topology = {json.dumps(seed % 2 == 1)}; }};\n"
            f"routers = ({', '.join(routers)});\nlinks = ({', '.join(links)});")


@pytest.mark.parametrize("seed", range(6))
def test_a_random_lab_comes_back_through_its_twin(lab, tmp_path, seed):
    net = lab(random_lab(seed))
    original = databases(net, tmp_path)
    text, notes = make_twin(original)
    assert set(notes) <= {"a link has other identifiers", "a LAN has another pseudonode ID"}, text
    twin = databases(lab(text), tmp_path)
    for app in APPS:
        for stage in ("legacy", "use-asla", "asla-only")[:3 if app in APPS[:3] else 1]:
            assert te_database(twin, app, stage) == te_database(original, app, stage), text
    for router in net.status()["routers"]:
        assert routes(twin, router["name"]) == routes(original, router["name"]), text
    assert ask(twin, "show", "flex-algo") == ask(original, "show", "flex-algo")


def random_capture(seed):
    """Any hosts of a subnet, advertised or not; parallel, unnumbered and uneven links; a LAN."""
    dice = random.Random(seed)
    routers = range(1, 8)
    tlvs = {n: [w.area(), w.hostname(f"r{n}"), w.prefix(f"192.0.2.{n}/32")] for n in routers}
    pairs = [(n, dice.randrange(1, n)) for n in routers[1:]]
    for i, pair in enumerate(pairs + [dice.sample(routers, 2) for _ in range(5)]):
        hosts = [f"10.0.{i % 9}.{host}" for host in dice.sample([0, 1, 2, 3, 4, 7, 8, 255], 2)]
        form, has_subnet = dice.randrange(5), dice.random() < 0.3
        for end, router in enumerate(pair):
            ids = [b"", w.link_ids(2 * i + end + 1, 2 * i + 2 - end)][form] if form < 2 else \
                w.addresses(hosts[end], hosts[1 - end])
            metric = dice.choice([10, 10, 3, 25])
            tlvs[router] += [w.neighbor(pair[1 - end], metric, ids),
                             w.prefix(f"10.0.{i % 9}.0/24", metric) * has_subnet]
    members = dice.sample(routers, 3)
    for router, host in zip(members, dice.sample([1, 3, 127, 255], 3)):
        tlvs[router].append(w.neighbor((members[0], 1), dice.randrange(1, 30),
                                       w.tlv(6, w.address(f"10.1.0.{host}"))))
    return w.capture(w.lsp((members[0], 1), *(w.neighbor(n, 0) for n in members)),
                     *(w.lsp(n, *tlvs[n]) for n in routers))


@pytest.mark.parametrize("seed", range(3))
def test_the_twin_of_a_random_database_converges_with_its_costs(lab, tmp_path, seed):
    original = tmp_path / "original.pcap"
    original.write_bytes(random_capture(seed))
    text = make_twin([original])[0]
    net = lab(text)
    for n in range(1, 8):
        ours = {route["prefix"]: route["metric"] for route in
                net.ctl(f"r{n}", "show", "routes", "--no-backups")["routes"]}
        assert ours == routes([original], f"r{n}"), text
    net.ping("r1", "192.0.2.7")


def test_a_twin_keeps_segment_routing_tags_and_ip_flex_algo(lab, tmp_path):
    def router(n, level):
        return f"""{{ name = "r{n}"; level = "{level}"; area = "49.000{1 + (level == "2")}";
            prefixes = ({{ prefix = "10.{n}0.0.0/16"; tags = [9, {n}]; }},
                        {{ prefix = "198.51.100.{n}/32"; algorithm = 129; }});
            segment-routing = {{ install = false; srgb = ([{n}000, {n}099], [20000, 20999]);
                srlb = [500, 599];
                sids = ({{ prefix = "10.0.0.{n}/32"; index = {n}; last-hop = "explicit-null"; }},
                        {{ prefix = "10.0.0.{n}/32"; index = 20{n}; algorithm = 128; }});
                locators = ({{ prefix = "fd00:{n}::/48"; metric = 3; }},
                            {{ prefix = "fd00:8{n}::/48"; algorithm = 128; }}); }}; }}"""

    net = lab(f"""defaults = {{ flex-algo = {{ participation = [128]; ip-participation = [129];
            definitions = ({{ algorithm = 128; prefix-metric = true; }},
                           {{ algorithm = 129; }}); }}; }};
        routers = ({router(1, "1")}, {router(2, "1-2")}, {router(3, "2")});
        links = (["r1", "r2"], ["r2", "r3"]);""")
    original = databases(net, tmp_path)
    text, notes = make_twin(original)
    assert list(notes) == ["adjacency SIDs, SRv6 functions and SID depths are not the original's"]
    twin = lab(text)
    for name, file in zip(("r1", "r2", "r3"), original):
        assert twin.ctl(name, "diff", file, check=False)["changes"] == [], text
    twin.ping("r1", "10.0.0.3")
    twin.exec("r1", "ping", "-c", "1", "-w", "5", "-I", "198.51.100.1", "198.51.100.2")


def test_a_twin_is_short_and_has_the_stage_of_each_router_but_no_key(lab, tmp_path):
    net = lab("""defaults = { migration = "advertise-both";
                              authentication = { algorithm = "clear-text"; key = "hunter2"; }; };
        link-defaults = { metric = 100; te = { max-bandwidth = "10G"; delay = "2ms"; }; };
        routers = ("a", "b", { name = "c"; migration = "legacy"; hostname = "c \\"${x}\\"\\n"; });
        links = (["a", "b"], ["b", "c"], { ends = ["a", "c"]; te = { delay = "5ms"; }; });""")
    done = net.aslactl("--router", "a", "export", "--format", "lab")
    assert "hunter2" not in done.stdout + done.stderr
    assert "authentication is left out: a, b, c" in done.stdout
    assert [done.stdout.count(word) for word in ("10G", "2ms", "5ms", "metric = 100")] == [1] * 4
    twin = lab(done.stdout)
    assert [router["stage"] for router in twin.status()["routers"]] == \
        ["advertise-both", "advertise-both", "legacy"]
    assert twin.ctl("a", "show", "nodes")["names"] == net.ctl("a", "show", "nodes")["names"]


def test_values_stay_in_their_kind_of_tlv(lab, tmp_path):
    net = lab("""defaults = { migration = "asla-only"; }; routers = ("a", "b"); links = ({ ends = (
        { router = "a"; te = { carrier = "neighbor-attributes"; te-metric = 5; srlgs = [3]; }; },
        { router = "b"; te = { delay = 4; };
          members = ({ id = 1; te = { max-bandwidth = "10G"; }; }, { id = 2; }); }); });""")
    original = databases(net, tmp_path)
    text, notes = make_twin(original)
    assert not notes and '"neighbor-attributes"' in text
    twin = databases(lab(text), tmp_path)
    assert ask(twin, "show", "ted", "--app", "lfa") == ask(original, "show", "ted", "--app", "lfa")
    assert ask(twin, "diff", original[0])["changes"] == []


def test_what_cannot_be_reproduced_is_listed(lab, tmp_path):
    net = lab('routers = ("a", "b", "c"); links = (["a", "b"], ["b", "c"]);')
    net.lab("stop", "c", "--kill", "--no-wait")
    net.lab("link", "down", "b-c")
    net.exec("a", "sh", "-c", f"aslactl export --format pcap >{tmp_path}/a.pcap")
    text, notes = make_twin([tmp_path / "a.pcap"])
    assert notes == {"a link that is advertised in one direction only is left out": ["c>b"]}
    assert len(lab(text).status()["links"]) == 1
    for words, message in [(["--level", "1"], "no router"), (["a", "b"], "only --level")]:
        done = net.aslactl("--router", "a", "export", "--format", "lab", *words, check=False)
        assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def is_excused(fact, notes, names):
    """Whether the notes name the link of a TE fact, and the way in which it differs."""
    _, _, near, far, _, _, key, _ = fact
    start = f"{names[near]}>{'' if far == 'LAN' else names.get(far, far[:-3])}"
    return any((key in what or "left out" in what or "TE values" in what) and
               any(place.startswith(start) for place in places) for what, places in notes.items())


@pytest.mark.parametrize("name", [
    "captures/frr-legacy-te.pcap", "captures/frr-flex-algo.pcap", "captures/frr-hmac-md5.pcap",
    "faults/prefix-twice.pcap",
    "printouts/eos-eantc2024-flex-algo.database.txt", "printouts/eos-eantc2024-ipv6.database.txt",
    "printouts/eos-eantc2025-multi-part.database.txt", "printouts/eos-eantc2025-srlg.database.txt"])
def test_the_twin_of_a_real_network_differs_only_as_listed(lab, tmp_path, name):
    original = [judges.sample(name)]
    text, notes = make_twin(original)
    net = lab(text)
    twin = databases(net, tmp_path)
    names = {row["system-id"] + ".00": row["name"] for row in net.status()["routers"]}
    for app in APPS:
        theirs, ours = ({fact[:4] + (None,) + fact[5:] for fact in te_database(files, app)}
                        for files in (original, twin))
        assert not [fact for fact in theirs ^ ours if not is_excused(fact, notes, names)], text
    listed = {prefix for what, places in notes.items() if "subnet" in what or "left out" in what
              for prefix in re.findall(r"\((\S+/\d+)\)", " ".join(places))}
    if any("attached bit" in what for what in notes):
        listed |= {"0.0.0.0/0", "::/0"}
    if "flex-algo" in name:
        assert "max-bandwidth" not in " ".join(what for what in notes if "flex-algo" in what)
        unannounced = {("0010.0010.0005", "10.0.0.5/32", 131, 1305)}
        assert prefix_sids(twin) == prefix_sids(original) - unannounced != set()
    for root in sorted(names)[::4]:
        different = routes(original, root).items() ^ routes(twin, root).items()
        assert {prefix for prefix, _ in different} <= listed, text


def test_every_shared_database_has_a_twin_that_loads_in_silence(tmp_path):
    made = 0
    for path in [*judges.sample("").glob("ca*s/**/*.pcap"),
                 *judges.sample("printouts").glob("*.txt")]:
        done = run(ASLACTL, "--file", path, "export", "--format", "lab", check=False)
        assert (done.returncode, bool(done.stdout)) in ((0, True), (2, False)), (path, done.stderr)
        if done.stdout:
            made += 1
            (tmp_path / "twin.lab").write_text(done.stdout)
            assert not run(ASLACTL, "--file", tmp_path / "twin.lab", "export", "--format",
                           "containerlab").stderr, path
    assert made > 50
