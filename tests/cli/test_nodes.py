"""show nodes, and the names in JSON answers."""

import re

import pytest

import wire
from ctl import database, network
from wire import asla, node_text, te_metric

TRIANGLE = network([(1, 2, 10, te_metric(5)), (2, 3, 10, te_metric(5), asla("S", te_metric(6))),
                    (1, 3, 50, asla("S", te_metric(1)), asla("S", te_metric(2)))])


@pytest.mark.parametrize("command, status", [
    ("show database", 0), ("show database --detail", 0), ("show ted", 0), ("show spf --root r1", 0),
    ("show routes --root r1", 0), ("show flex-algo", 0), ("path r1 r2 --app lfa", 0),
    ("explain r1 r2", 0), ("check", 1), ("migration --app lfa --to asla-only", 1),
])
def test_an_answer_names_the_nodes_that_it_mentions_and_no_others(command, status):
    answer = TRIANGLE.json(command, status=status)
    names = answer.pop("names")
    mentioned = {int(number) for number in re.findall(r"'0000\.0000\.(\d{4})", str(answer))}
    assert names == {node_text(n): f"r{n}" for n in mentioned}


def test_names_cover_lans_stay_text_and_leave_out_the_nameless():
    lan = (1, 2)
    capture = database(wire.lsp(1, wire.hostname(b'a"\x1b\xff'), wire.neighbor(lan, 10)),
                       wire.lsp(lan, wire.neighbor(1, 0), wire.neighbor(2, 0)),
                       wire.lsp(2, wire.neighbor(lan, 10)))
    assert capture.json("show ted")["names"] == {node_text(1): r'a"\x1b\xff',
                                                 node_text(lan): r'a"\x1b\xff.02'}
