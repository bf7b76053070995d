"""A grid under the DC power-flow approximation."""

from collections.abc import Hashable, Iterable

import networkx as nx
import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import SuperLU, splu

from .arrays import Array, Indices, read_only
from .errors import InputError

# A pivot this small beside the susceptances that made it is rounding error.
_SINGULAR_PIVOT = 1e-12


class Grid:
    """Nodes and lines, and the flows that transfers from the hub cause.

    Each line is ``(name, from, to, reactance, limit)``, with ``math.inf`` for no limit. Flows are
    positive from ``from`` to ``to``. All of them come from one sparse factorisation, so the dense
    PTDF matrix is never formed unless it is asked for.

    Attributes:
        graph: A networkx multigraph whose edges are keyed by line name.
        nodes, lines: Names, in the order of the arrays' columns.
        limit: Each line's limit in MW, shape (lines,).
    """

    def __init__(
        self,
        nodes: Iterable[str],
        lines: Iterable[tuple[str, str, str, float, float]] = (),
        hub: str | None = None,
    ) -> None:
        self._rows = tuple(lines)
        self.nodes = tuple(nodes)
        self.lines = tuple(row[0] for row in self._rows)
        self.hub = self.nodes[0] if hub is None else hub
        self.limit = read_only([row[4] for row in self._rows])
        self.graph: nx.MultiGraph[Hashable] = nx.MultiGraph()
        self.graph.add_nodes_from(self.nodes)
        for name, start, end, reactance, limit in self._rows:
            self.graph.add_edge(start, end, name, start=start, reactance=reactance, limit=limit)
        self._check()

        self._position = {node: k for k, node in enumerate(self.nodes)}
        self._spokes = np.delete(np.arange(len(self.nodes)), self._position[self.hub])
        self._incidence = self._build_incidence()
        susceptance = np.array([1 / row[3] for row in self._rows])
        self._angle_to_flow = (
            self._incidence[:, self._spokes].multiply(susceptance[:, None]).tocsr()
        )
        self._flow_to_angle = self._angle_to_flow.T.tocsr()
        self._factor = self._factorise() if self._spokes.size else None
        self._ptdf_rows: dict[int, Array] = {}

    def __reduce__(self) -> tuple[type["Grid"], tuple[object, ...]]:
        return Grid, (self.nodes, self._rows, self.hub)  # a factorisation cannot be pickled

    def positions(self, nodes: Iterable[str]) -> Indices:
        """The column of each named node."""
        return np.array([self._position[node] for node in nodes], dtype=np.intp)

    def flows(self, withdrawal: Array) -> Array:
        """Flows (periods, lines) when the hub supplies each ``withdrawal`` (periods, nodes)."""
        if self._factor is None:
            return np.zeros((len(withdrawal), len(self.lines)))
        angle = self._factor.solve(-withdrawal[:, self._spokes].T)
        return (self._angle_to_flow @ angle).T

    def fees(self, line_price: Array) -> Array:
        """The cost (periods, nodes) of a transfer from the hub, given each line's price."""
        fee = np.zeros((len(line_price), len(self.nodes)))
        if self._factor is not None and line_price.any():
            fee[:, self._spokes] -= self._factor.solve(self._flow_to_angle @ line_price.T).T
        return fee

    def ptdf(self, lines: Iterable[int] | None = None) -> Array:
        """Flow per MW sent from the hub and withdrawn at a node, shape (lines, nodes).

        ``lines`` picks rows by position. MATPOWER's PTDFs are for injection: the opposite sign.
        """
        wanted = list(range(len(self.lines)) if lines is None else map(int, lines))
        if missing := [line for line in wanted if line not in self._ptdf_rows]:
            unit_prices = np.zeros((len(missing), len(self.lines)))
            unit_prices[range(len(missing)), missing] = 1
            self._ptdf_rows.update(zip(missing, self.fees(unit_prices), strict=True))
        return np.array([self._ptdf_rows[line] for line in wanted]).reshape(-1, len(self.nodes))

    def flow_equations(self) -> tuple[sp.csr_array, sp.csr_array]:
        """Kirchhoff's laws as sparse matrices, for solvers: ``(inflow, angle_to_flow)``.

        Withdrawals by node are ``inflow @ flow``, and ``flow = angle_to_flow @ angle`` for some
        angles at the nodes other than the hub, scaled so that the entries are near one.
        """
        scale = np.median(abs(self._angle_to_flow.data)) if self._angle_to_flow.nnz else 1.0
        return -self._incidence.T.tocsr(), self._angle_to_flow / scale

    def _check(self) -> None:
        problems = [f"line {row[0]!r} has zero reactance" for row in self._rows if row[3] == 0]
        if unlisted := list(self.graph)[len(self.nodes) :]:
            problems.append(f"lines end at nodes that are not listed: {unlisted}")
        if self.hub not in self.graph:
            problems.append(f"the hub {self.hub!r} is not a node")
        else:
            reached = nx.node_connected_component(self.graph, self.hub)
            problems += [
                f"node {node!r} is disconnected: no path of lines joins it to node {self.hub!r}"
                for node in self.nodes
                if node not in reached
            ]
        if problems:
            raise InputError(*problems)

    def _build_incidence(self) -> sp.csr_array:
        ends = self.positions(node for row in self._rows for node in row[1:3])
        count = len(self.lines)
        entries = (np.tile([1.0, -1.0], count), (np.repeat(np.arange(count), 2), ends))
        return sp.csr_array(entries, shape=(count, len(self.nodes)))

    def _factorise(self) -> SuperLU:
        laplacian = (self._incidence[:, self._spokes].T @ self._angle_to_flow).tocsc()
        cancelled = InputError("negative reactances cancel the others, so flows are undetermined")
        try:
            factor = splu(laplacian, permc_spec="MMD_AT_PLUS_A")
        except RuntimeError as error:
            raise cancelled from error
        gross = np.asarray(abs(self._angle_to_flow).sum(axis=0)).ravel()
        if (abs(factor.U.diagonal()[factor.perm_c]) < _SINGULAR_PIVOT * gross).any():
            raise cancelled
        return factor
