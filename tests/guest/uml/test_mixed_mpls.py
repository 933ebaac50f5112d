"""Labelled packets through aslad and FRR, each of which pushes, swaps and pops the other's."""

from lab import wait_for
from packets import follow

# The upper way is the shorter, and its first link is red. Capitals are FRR routers.
#
#      .- B -- c -.
#     a            F
#      '- D -- e -'
NETWORK = """
defaults = { level = "1"; data-planes = "mpls"; admin-group-names = { red = 1; }; };
link-defaults = { te = { applications = ["flex-algo"]; admin-groups = [0]; }; };
routers = (
  { name = "a";
    flex-algo = { definitions = ({ algorithm = 128; metric = "igp"; exclude-any = ["red"]; }); }; },
  { name = "B"; kind = "frr"; segment-routing = { srgb = [20000, 27999]; }; },
  { name = "c"; segment-routing = { srgb = [30000, 37999]; }; },
  { name = "D"; kind = "frr"; },
  { name = "e"; segment-routing = { srgb = [40000, 47999]; }; },
  { name = "F"; kind = "frr"; });
links = ({ ends = ["a", "B"]; te = { admin-groups = ["red"]; }; }, ["B", "c"], ["c", "F"],
         { ends = ["a", "D"]; metric = 20; }, ["D", "e"], ["e", "F"]);
"""


def assert_journeys(net, pings, expected):
    """zebra may still be writing its labels when the lab has converged."""
    def arrive():
        found = [(each.answered, "".join(each.routers), each.labels)
                 for each in follow(net, *pings)]
        assert found == [(True, *each) for each in expected]
        return True
    wait_for(arrive, "the pings")


def test_each_algorithm_has_its_own_labels_and_way(lab, frr_10):
    """For algorithm 0 an aslad pushes no label by itself, and FRR does."""
    net = lab(NETWORK)
    pings = [("a", "10.0.0.6", "-I", "10.0.0.1"), ("a", "10.0.0.6", "-I", "10.0.0.1", "-m", 128),
             ("F", "10.0.0.1", "-I", "10.0.0.6")]
    upper, back = ("aBcF", [[], [30006], []]), ("FcBa", [[30001], [20001], []])
    assert_journeys(net, pings, [upper, ("aDeF", [[17006], [41006], []]), back])
    net.set("--link", "a-B", "te.admin-groups=[0]")
    assert_journeys(net, pings, [upper, ("aBcF", [[21006], [31006], []]), back])
    net.lab("link", "down", "B-c")
    assert_journeys(net, pings, [("aDeF", [[], [40006], []]), ("aDeF", [[17006], [41006], []]),
                                 ("FeDa", [[40001], [16001], []])])
