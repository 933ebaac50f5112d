"""A live FRR's printout gives the database that an aslad beside it holds."""

import json

import pytest

TE = """te = { te-metric = 5; admin-groups = [1, 31]; max-bandwidth = "1G"; delay = "5ms";
               max-reservable-bandwidth = "800M"; unreserved-bandwidth = "400M";
               min-max-delay = ["1ms", "9ms"]; delay-variation = 30; };"""


@pytest.mark.parametrize("te", [TE, ""], ids=["te", "plain"])
def test_the_printout_agrees_with_the_lsps(lab, te):
    """FRR cuts the two long names alike, and prints no system ID beside any name."""
    net = lab(f"""
        defaults = {{ multi-topology = true; migration = {{ stage = "legacy"; }}; }};
        link-defaults = {{ {te} }};
        routers = ("a", {{ name = "f"; kind = "frr"; }},
                   {{ name = "b"; hostname = "a-long-hostname-1"; }},
                   {{ name = "c"; hostname = "a-long-hostname-2"; }});
        links = (["a", "f"], ["a", "b"], ["f", "b", "c"]);""")

    def agrees():
        printout = net.vtysh("f", "show isis database detail")
        for command in ("show ted --app rsvp-te", "show spf --root a-long-hostname-2 --topology 2"):
            words = ["--json", *command.split()]
            printed = net.aslactl("--file", "-", "--stage", "legacy", *words, input=printout)
            assert printed.stderr == ""
            assert json.loads(printed.stdout) == net.ctl("a", *words)
        return True

    net.wait_for(agrees, "the printout to agree")
