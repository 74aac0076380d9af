"""The quick ways to the lanes give what the slow ones do."""

import numpy as np
import pytest
import searoute

from linerplan.case.columns import CANALS
from linerplan.sea.known_ports import main_ports
from linerplan.sea.lane_miles import lane_miles
from linerplan.sea.lanes import lanes
from linerplan.sea.narrows import Waters
from linerplan.sea.routes import by_lanes


def test_the_lanes_read_from_file_are_those_of_searoutes_graph():
    graph, net = searoute.setup_M(), lanes()
    points = list(map(tuple, net.points.tolist()))
    assert points == list(graph)
    theirs = list(graph.edges(data="weight"))
    assert len(net.tail) == 2 * (len(theirs) + 1)  # Each way, and the Kiel Canal.
    ours = [(points[a], points[b]) for a, b in zip(net.tail, net.head, strict=True)]
    assert ours[: len(theirs)] == [(a, b) for a, b, _ in theirs]
    assert 1.852 * net.miles[: len(theirs)] == pytest.approx([km for *_, km in theirs], abs=1e-5)


@pytest.mark.parametrize("closed", [(), ("kiel",), CANALS, ("bosporus",)])
def test_both_searches_give_the_same_miles(closed):
    world = tuple(port.point for port in main_ports())
    for origin in world[::90]:
        for points in (world, world[:3]):  # With few ports, the search stops early.
            expected = by_lanes(origin, points, Waters(frozenset(closed)))[0]
            np.testing.assert_array_equal(lane_miles(origin, points, closed), expected)
