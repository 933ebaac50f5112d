"""SRv6 packets through aslad and FRR: to locators, and by the SIDs of both makes."""

import probe
from lab import wait_for
from packets import ways

# F is an FRR router, and takes no part in algorithm 128. Its way is the shorter.
#
#      .- F -.
#     a       c
#      '- b -'
NETWORK = """
defaults = { data-planes = "srv6"; };
link-defaults = { hello-multiplier = 30; };
routers = ({ name = "a"; flex-algo = { definitions = ({ algorithm = 128; metric = "igp"; }); }; },
           "b", "c", { name = "F"; kind = "frr"; });
links = (["a", "F"], ["F", "c"], { ends = ["a", "b"]; metric = 15; }, ["b", "c"]);
"""


def sid_of(net, number, kind, neighbor=None):
    def find():
        return [row["sid"] for row in net.ctl("a", "show", "sids", probe.node(number))["sids"]
                if (row["kind"], row["algorithm"]) == (kind, 0)
                and (not neighbor or row["neighbor"] == probe.node(neighbor))]
    return wait_for(find, f"an {kind} SID of router {number}")[0]


def test_locators_and_the_sids_of_both_makes(lab, frr_10):
    net = lab(NETWORK)
    policies = {"2001:db8::3": [sid_of(net, 2, "end")], "fc00:0:2::1": [sid_of(net, 4, "end")],
                "2001:db8::4": [sid_of(net, 2, "end-x", 3), sid_of(net, 3, "end-x", 4)]}
    pings = [("a", "fc00:0:3::1"), ("a", "fc00:128:3::1"), ("F", "fc00:0:2::1"),
             *(("a", target) for target in policies)]

    def go(*expected):
        def arrive():
            assert ways(net, *pings) == ["a F c", "a b c", "F c b", *expected]
            return True
        wait_for(arrive, "the pings")

    go("a F c", "a b", "a F")
    probe.ip(net, "a", *(f"route add {target}/128 encap seg6 mode inline segs {','.join(sids)} "
                         "dev eth0 metric 1" for target, sids in policies.items()))
    go("a b c", "a F c b", "a b c F")
