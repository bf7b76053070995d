"""Where to draw a network's nodes and lines. Points are complex numbers."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from ...network.arrays import Array, Indices
from ..scenario.schema import Scenario

Points = NDArray[np.complex128]

_MOST_PAIRS = 100_000
_FEWEST_PIVOTS = 20
_SWEEPS = 120
_PARALLEL_GAP = 0.09  # of a line's length


class Layout(NamedTuple):
    """Points for the nodes (nodes,) and the lines' ends (lines, 2). A line is about 1 long."""

    nodes: Points
    lines: Points


def lay_out(scenario: Scenario) -> Layout:
    """A drawing in which distance follows the number of lines between nodes."""
    number = {node: k for k, node in enumerate(scenario.nodes)}
    ends = tuple((number[line.from_node], number[line.to_node]) for line in scenario.lines)
    return _lay_out(len(number), ends)


def free_sides(layout: Layout) -> list[complex]:
    """For each node, the side on which a label meets least: 1, -1, 1j or -1j for right to down."""
    sides = np.array([1j, -1j, 1, -1])
    starts, ends = layout.lines.T
    along = starts[:, None] + (ends - starts)[:, None] * np.linspace(0, 1, 21)
    taken = np.concatenate([along.ravel(), layout.nodes])
    free = []
    for point in layout.nodes:
        # A label is about twice as wide as it is high.
        centres = point + 0.35 * sides.real + 0.2j * sides.imag
        gaps = taken - centres[:, None]
        chosen = np.hypot(gaps.real / 2, gaps.imag).min(axis=1).round(2).argmax()
        free.append(complex(sides[chosen]))
        taken = np.append(taken, centres[chosen])
    return free


@lru_cache(maxsize=8)
def _lay_out(size: int, ends: tuple[tuple[int, int], ...]) -> Layout:
    if not ends:
        return Layout(np.zeros(size, complex), np.empty((0, 2), complex))
    links = sp.csr_array((np.ones(len(ends)), tuple(np.array(ends, np.int32).T)), (size, size))
    links = links + links.T
    pivots, hops = _spread_pivots(links)
    points = _level(_relax(_project(hops), links, pivots, hops))
    return Layout(points, _side_by_side(points, ends))


def _spread_pivots(links: sp.csr_array) -> tuple[Indices, Array]:
    """Nodes far from each other, and their distances (pivots, nodes) to all nodes."""
    size = links.shape[0]
    pivots, rows, nearest = [], [], np.full(size, np.inf)
    for _ in range(min(size, max(_MOST_PAIRS // size, _FEWEST_PIVOTS))):
        pivots.append(int(nearest.argmax()))
        rows.append(shortest_path(links, method="D", unweighted=True, indices=pivots[-1]))
        nearest = np.minimum(nearest, rows[-1])
    return np.array(pivots), np.array(rows)


def _project(hops: Array) -> Points:
    """A first guess, by the pivot scaling of Brandes and Pich (2006)."""
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    _, strength, directions = np.linalg.svd(centred, full_matrices=False)
    x, y = np.sqrt(strength[:2, None]) * directions[:2]
    points = (x + 1j * y) * hops.max() / np.ptp(x)
    # Twin nodes land on one point, from which nothing would tell them which way to part.
    return points + 0.01 * np.exp(1j * np.arange(len(points)))


def _relax(points: Points, links: sp.csr_array, pivots: Indices, hops: Array) -> Points:
    """Reduce the stress between each node and its neighbours, theirs, and the pivots."""
    size = len(points)
    near, far = links.nonzero(), (links @ links).nonzero()
    far = tuple(side[:: len(far[0]) // _MOST_PAIRS + 1] for side in far)
    node = np.concatenate([near[0], far[0], np.tile(np.arange(size), len(pivots))])
    other = np.concatenate([near[1], far[1], np.repeat(pivots, size)])
    length = np.concatenate([np.ones(len(near[0])), np.full(len(far[0]), 2), hops.ravel()])
    # A pair counts once, at its first and shortest length.
    kept = np.unique(node.astype(np.int64) * size + other, return_index=True)[1]
    kept = kept[node[kept] != other[kept]]
    node, other, length = node[kept], other[kept], length[kept]
    weight = np.where(length > 2, size / len(pivots) / 2 + 0.5, 1) / length**2
    weight /= np.bincount(node, weight)[node]
    share = sp.csr_array((weight, (node, np.arange(len(node)))))
    for _ in range(_SWEEPS):
        gap = points[node] - points[other]
        points = points + 0.7 * (share @ (gap * (length / (abs(gap) + 1e-12) - 1)))
    return points


def _level(points: Points) -> Points:
    """Centre the drawing and lay its long side flat; if it has none, put the first node on top."""
    points = points - points.mean()
    stretch = (points**2).sum()
    if abs(stretch) < 0.01 * (abs(points) ** 2).sum():
        return points * 1j * np.exp(-1j * np.angle(points[0]))
    points = points * np.exp(-0.5j * np.angle(stretch))
    return -points if points[0].real > 0 else points


def _side_by_side(points: Points, ends: tuple[tuple[int, int], ...]) -> Points:
    pairs = [(min(pair), max(pair)) for pair in ends]
    count, seen = Counter(pairs), Counter[tuple[int, int]]()
    shifts = []
    for low, high in pairs:
        place = seen[low, high] - (count[low, high] - 1) / 2
        seen[low, high] += 1
        shifts.append(1j * (points[high] - points[low]) * place * _PARALLEL_GAP / count[low, high])
    return points[np.array(ends)] + np.array(shifts)[:, None]
