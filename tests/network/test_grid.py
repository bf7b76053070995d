import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridnash.network import Grid
from gridnash.network.errors import InputError


def grid_of(*lines, nodes="abc", hub=None):
    rows = [(f"line-{k}", *line, math.inf) for k, line in enumerate(lines)]
    return Grid(nodes, rows, hub)


@st.composite
def meshes(draw):
    size = draw(st.integers(2, 8))
    node = st.integers(0, size - 1)
    tree = [(draw(st.integers(0, k - 1)), k) for k in range(1, size)]
    chords = draw(st.lists(st.tuples(node, node).filter(lambda ends: ends[0] != ends[1])))
    lines = [(str(i), str(j), draw(st.floats(0.01, 10))) for i, j in tree + chords]
    return lines, [str(k) for k in range(size)], str(draw(node))


def test_a_triangle_sends_two_thirds_the_short_way():
    grid = grid_of(("a", "b", 1), ("b", "c", 1), ("a", "c", 1), hub="c")
    assert grid.ptdf() * 3 == pytest.approx(np.array([[-1, 1, 0], [-1, -2, 0], [-2, -1, 0]]))


@pytest.mark.parametrize(("second", "shares"), [(3, [0.75, 0.25]), (-3, [1.5, -0.5])])
def test_parallel_lines_share_by_susceptance(second, shares):
    grid = grid_of(("a", "b", 1), ("a", "b", second), nodes="ab")
    assert grid.flows(np.array([[0.0, 1.0]]))[0] == pytest.approx(shares)


def test_one_node_has_no_flows_and_no_fee():
    grid = Grid(["only"])
    assert grid.flows(np.ones((2, 1))).shape == (2, 0)
    assert grid.fees(np.zeros((2, 0))).tolist() == [[0], [0]]


@given(meshes())
def test_flows_obey_both_of_kirchhoffs_laws(mesh):
    lines, nodes, hub = mesh
    grid = grid_of(*lines, nodes=nodes, hub=hub)
    withdrawal = np.random.default_rng(0).normal(size=len(nodes))
    withdrawal -= withdrawal.mean()
    incidence = np.array([[(n == end) - (n == start) for n in nodes] for start, end, _ in lines])
    flow = grid.flows(withdrawal[None])[0]
    drop = flow * [line[2] for line in lines]
    assert incidence.T @ flow == pytest.approx(withdrawal, abs=1e-9)
    assert incidence @ np.linalg.lstsq(incidence, drop)[0] == pytest.approx(drop, abs=1e-9)
    assert grid.flow_equations()[0] @ flow == pytest.approx(withdrawal, abs=1e-9)


@given(meshes())
def test_fees_collect_what_the_lines_charge(mesh):
    lines, nodes, hub = mesh
    grid = pickle.loads(pickle.dumps(grid_of(*lines, nodes=nodes, hub=hub)))
    rng = np.random.default_rng(0)
    withdrawal, price = rng.normal(size=(3, len(nodes))), rng.normal(size=(3, len(lines)))
    fee = grid.fees(price)
    assert (fee * withdrawal).sum() == pytest.approx((price * grid.flows(withdrawal)).sum())
    assert not fee[:, nodes.index(hub)].any()


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([("a", "b", 1)], "'c' is disconnected"),
        ([("a", "b", 1), ("b", "c", 0)], "zero reactance"),
        ([("a", "b", 1), ("b", "c", 1), ("c", "d", 1)], "not listed"),
        ([("a", "b", 0.1), ("b", "c", 0.2), ("a", "c", -0.3)], "cancel"),
    ],
)
def test_a_grid_without_unique_flows_is_refused(lines, cause):
    with pytest.raises(InputError, match=cause):
        grid_of(*lines)
