"""FRR and aslad together, with a LAN, two areas, both families and keys, through four faults.

    inner -- west ==+== core -- east -- leaf
               |    |            |
               |  spare          |
               '-----------------'
"""

import os
import re

import pytest

import probe
from probe import frr, key

ROUTERS = ("inner", "west", "core", "spare", "east", "leaf")
NETWORK = f"""
    defaults = {{ authentication = {key("hmac-md5", "lsps")}; lsp-refresh = 600;
                  flooding = {{ retransmit-interval = 1; }}; }};
    link-defaults = {{ authentication = {key("hmac-md5", "hellos")}; csnp-interval = 1; }};
    routers = ({frr("inner", 'level = "1";')},
               {{ name = "west"; level = "1-2"; }},
               {frr("core")},
               "spare",
               {{ name = "east"; level = "1-2"; area = "49.0002"; }},
               {{ name = "leaf"; level = "1"; area = "49.0002"; }});
    links = (["inner", "west"],
             {{ ends = ("west", {{ router = "core"; priority = 100; }}, "spare"); }},
             ["core", "east"], {{ ends = ["west", "east"]; metric = 50; }}, ["east", "leaf"]);"""
# Packet sockets read before an ingress hook, and a sender learns of a drop at egress. So a fifth of
# the IS-IS frames are made unrecognisable instead. Pings are spared, to tell about the routes.
LOSS = """
    table netdev loss_%(name)s {
        chain out { type filter hook egress device %(name)s priority 0;
                    @ll,112,16 0xfefe numgen random mod 5 0 counter @ll,112,16 set 0; }
    }
"""


def ping_everywhere(net, without=None):
    """One ping for each pair and family: its answer tries the way back."""
    present = {name: number for number, name in enumerate(ROUTERS, 1) if name != without}
    for name, own in list(present.items())[:-1]:
        script = "; ".join(f"ping -nq -c 1 -w 2 -I {block}{own} {block}{other}"
                           for other in present.values() if other > own
                           for block in ("10.0.0.", "2001:db8::"))
        net.wait_for(lambda: net.exec(name, "sh", "-ec", script), f"the pings from {name}")


@probe.needs("nft")
@pytest.mark.skipif(os.geteuid() != 0, reason="nftables rewrites frames only for root")
def test_pings_return_after_each_fault(lab, each_frr):
    net = lab(NETWORK)
    ping_everywhere(net)

    net.lab("link", "down", "core-east")
    ping_everywhere(net)
    assert probe.gateways(net, "west", "10.0.0.6") == ["10.1.4.2"]
    net.lab("link", "up", "core-east")

    assert probe.interface(net, "spare")["dis"]["2"].startswith("0000.0000.0003")
    net.lab("stop", "core", "--kill")
    ping_everywhere(net, without="core")
    net.lab("start", "core")
    ping_everywhere(net)

    net.lab("stop", "west", "--kill", "--no-wait")
    net.lab("start", "west")
    ping_everywhere(net)

    for end in (end for link in net.status()["links"] for end in link["ends"]):
        net.exec(end["router"], "nft", "-f", "-", input=LOSS % {"name": end["interface"]})
    for name in ("west", "east"):
        net.lab("stop", name, "--no-wait")
        net.lab("start", name, "--no-wait")
    net.wait()
    ping_everywhere(net)
    net.wait_for(lambda: re.search("packets [1-9]", net.exec("west", "nft", "list ruleset").stdout))
