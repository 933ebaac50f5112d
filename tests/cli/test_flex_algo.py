"""The metrics of RFC 9843, and whose definition counts, as aslactl shows them."""

import wire as w
from ctl import Capture


def generic(kind, value):
    return w.tlv(17, w.number(kind, 1), w.number(value, 3))


def router(number, neighbors, *more, values=b""):
    return w.lsp(number, w.hostname(f"r{number}"),
                 *(w.neighbor(far, 10, w.asla("X", values)) for far in neighbors), *more)


def pair(*definitions, values=b""):
    return Capture(w.capture(router(1, [2], w.capability(*definitions), values=values),
                             router(2, [1])))


def test_generic_metrics_are_shown_and_weigh_paths():
    capture = pair(w.flex_definition(128, metric=200), values=generic(200, 7) + generic(3, 9))
    assert capture.json("show ted --app flex-algo")["links"][0]["attributes"] == \
        {"generic-metrics": [{"type": 3, "value": 9}, {"type": 200, "value": 7}]}
    assert "generic-metrics 3:9,200:7" in capture.run("show ted --app flex-algo").text
    path = capture.json("path r1 r2 --algorithm 128")
    assert (path["metric"], path["cost"]) == ("generic-200", 7)
    assert capture.json("path r1 r2 --app flex-algo --metric bandwidth")["cost"] == 9
    assert capture.json("path r2 r1 --algorithm 128", status=1)["cut-by"] == ["missing-metric"]


def test_the_ways_to_derive_a_bandwidth_metric_are_shown():
    capture = pair(
        w.flex_definition(128, w.tlv(8, b"\x80", w.rate(1e12), w.rate(20e9)), metric=3),
        w.flex_definition(129, w.tlv(9, b"\0", w.rate(10e9), w.number(50, 3)), metric=3),
        values=w.max_bandwidth(100e9))
    assert [(row["metric"], row["constraints"])
            for row in capture.json("show flex-algo")["algorithms"]] == [
        ("bandwidth", {"reference-bandwidth": 1e12, "granularity": 20e9, "interface-group": True}),
        ("bandwidth", {"bandwidth-thresholds": [{"bandwidth": 10e9, "metric": 50}]})]
    assert "bandwidth-thresholds 50 from 10 Gb/s" in capture.run("show flex-algo").prose
    assert "1 Tb/s, granularity 20 Gb/s" in capture.run("show database --detail").prose
    assert [capture.json(f"path r1 r2 --algorithm {n}")["cost"] for n in (128, 129)] == [10, 50]


def test_a_router_that_is_cut_off_loses_the_election():
    capture = Capture(w.capture(
        router(1, [2], w.capability(w.flex_definition(128, priority=1))), router(2, [1]),
        router(3, [2], w.capability(w.flex_definition(128, metric=2, priority=255),
                                    w.flex_definition(129)))))
    assert [row["winner"] for row in capture.json("show flex-algo")["algorithms"]] == \
        [w.node_text(1)]
    for root, winners in (("r2", [(128, 1)]), ("r3", [(128, 3), (129, 3)])):
        assert [(row["algorithm"], row["winner"])
                for row in capture.json("show flex-algo --root", root)["algorithms"]] == \
            [(algorithm, w.node_text(winner)) for algorithm, winner in winners]
    capture.run("show flex-algo --root r1 --algorithm 129", status=1)
    assert "r9" in capture.run("show flex-algo --root r9", status=2).errors
    assert capture.json("path r1 r2 --algorithm 128")["metric"] == "igp"
    assert capture.json("show spf --root r3 --algorithm 128")["metric"] == "te"
    assert "no reachable router" in capture.json("path r1 r2 --algorithm 129", status=1)["reason"]
