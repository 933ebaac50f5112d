"""What --fail-link and --fail-node foretell is what a lab then does."""

import os

import pytest

TWICE_JOINED = """
    link-defaults = { te = { te-metric = 10; }; };
    routers = ("a", "b", "c", "d");
    links = ({ name = "one"; ends = ["a", "b"]; }, { name = "two"; ends = ["a", "b"]; },
             ["b", "c"], ["a", "c"], ["c", "d"]);"""


def routes(net, router, *options):
    return net.ctl(router, "show", "routes", "--no-backups", *options)["routes"]


def test_routes_after_one_of_two_links_fails(lab):
    net = lab(TWICE_JOINED)
    (link,) = [link for link in net.status()["links"] if link["name"] == "one"]
    address = link["ends"][1]["ipv4"].split("/")[0]
    foretold = {name: routes(net, name, "--fail-link", f"a,b,{address}") for name in "abd"}
    assert foretold["a"] != routes(net, "a")
    net.lab("link", "down", "one")
    assert {name: routes(net, name) for name in "abd"} == foretold


@pytest.mark.parametrize("link", ["in-x", "x-core", "in-far"])
def test_routes_across_levels(lab, link):
    """x and y are the borders of an area, and y's way into it is long."""
    net = lab("""
        link-defaults = { te = { te-metric = 10; }; };
        routers = ({ name = "in"; level = "1"; }, { name = "far"; level = "1"; },
                   { name = "x"; level = "1-2"; }, { name = "y"; level = "1-2"; },
                   { name = "core"; area = "49.0002"; });
        links = (["in", "x"], { ends = ["in", "y"]; metric = 50; }, ["in", "far"], ["x", "core"],
                 ["y", "core"]);""")
    foretold = routes(net, "y", "--fail-link", link.replace("-", ","), "--root", "core")
    inside = routes(net, "y", "--fail-link", link.replace("-", ","), "--root", "in")
    net.lab("link", "down", link)
    for root, wanted in (("core", foretold), ("in", inside)):
        assert routes(net, "y", "--root", root) == wanted


def test_a_lab_is_suggested_where_there_is_no_daemon(lab):
    if os.path.exists("/run/aslad/aslad.sock"):
        pytest.skip("this machine runs a daemon")
    net = lab('routers = ("a", "b"); links = (["a", "b"]);')
    done = net.aslactl("show", "neighbors", check=False)
    assert done.returncode == 2 and "add --router a" in done.stderr
    assert net.aslactl("--complete", "--router").stdout.split() == ["a", "b"]
    assert "b" in net.aslactl("--complete", "--router", "a", "show", "neighbors").stdout.split()
