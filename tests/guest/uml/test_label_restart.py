"""Labels and SIDs across a graceful restart."""

from test_restart import routes_untouched, wait_for_end_of_restart


def test_labels_stay_in_the_kernel_and_sids_stay_the_same(lab):
    """b's first link goes, so that SIDs given out afresh would be other ones."""
    net = lab("""defaults = { data-planes = "mpls"; graceful-restart = true; };
        link-defaults = { hello-interval = 1; hello-multiplier = 100; };
        routers = ({ name = "a"; flex-algo = { definitions = ({ algorithm = 128; }); }; },
                   "b", "c", "d");
        links = (["b", "d"], ["a", "b"], { ends = ["b", "c"]; network = "broadcast"; });""")
    net.lab("link", "down", "b-d")

    def state():
        return net.ctl("a", "show", "sids", "b")["sids"], net.exec("b", "ip", "-M", "route").stdout

    before = state()
    assert any(row["kind"] == "adjacency" for row in before[0]) and "17003" in before[1]
    with routes_untouched(net, "b"), routes_untouched(net, "a"):
        net.text("b", "restart")
        wait_for_end_of_restart(net, 1)
        net.lab("stop", "b", "--kill", "--no-wait")
        net.lab("start", "b")
        wait_for_end_of_restart(net, 2)
    assert state() == before
