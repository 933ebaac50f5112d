"""Packets cross a twin as they cross its original, with the same labels."""

from packets import follow
from probe import ip

NETWORK = """
defaults = { data-planes = ["mpls", "srv6", "ip"]; };
link-defaults = { te = { applications = ["flex-algo"]; admin-groups = [0]; }; };
routers = (
  { name = "a";
    flex-algo = { definitions = ({ algorithm = 128; metric = "igp"; exclude-any = [1]; }); }; },
  { name = "b"; segment-routing = { srgb = [20000, 27999]; }; },
  "c");
links = ({ ends = ["a", "c"]; te = { admin-groups = [1]; }; }, ["a", "b"], ["b", "c"]);
"""


def journeys(net):
    found = follow(net, ("a", "10.0.0.3", "-I", "10.0.0.1"),
                   ("a", "10.0.0.3", "-I", "10.0.0.1", "-m", 128),
                   ("a", "10.128.0.3", "-I", "10.128.0.1"),
                   ("a", "fc00:128:3::1", "-I", "2001:db8::1"))
    return [(each.answered, "".join(each.routers), each.labels) for each in found]


def test_a_twin_forwards_by_labels_locators_and_algorithms_prefixes(lab):
    expected = [(True, "ac", [[]]), (True, "abc", [[21003], []]), (True, "abc", [[], []]),
                (True, "abc", [[], []])]
    original = lab(NETWORK)
    assert journeys(original) == expected
    twin = lab(original.aslactl("--router", "a", "export", "--format", "lab").stdout)
    ip(twin, "c", "address add fc00:128:3::1/128 dev lo")  # no LSP tells of it
    assert journeys(twin) == expected
