"""Reads a case from the attributes of a networkx graph."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from numbers import Real
from typing import Any

import networkx as nx

from .case import Branch, Bus, Case, Generator, listing
from .costs import Polynomial
from .errors import InputError

_COSTS = ("fixed_cost", "linear_cost", "quadratic_cost")
_UNIT_ATTRIBUTES = ("capacity", "min_output", "firm", *_COSTS)
_NODE_ATTRIBUTES = ("load", "area", "units", *_UNIT_ATTRIBUTES)
_EDGE_ATTRIBUTES = ("reactance", "limit")
_MAY_BE_INFINITE = ("capacity", "limit")
_NEVER_NEGATIVE = ("capacity", "limit", "quadratic_cost")


def case_from_graph(graph: "nx.Graph[Hashable]") -> Case:
    """Nodes have a ``load`` and a unit's attributes or a list of ``units``; edges are lines."""
    reader = _GraphReader(graph)
    buses, branches, generators = (
        tuple(reader.buses()),
        tuple(reader.branches()),
        tuple(reader.generators()),
    )
    if shared := [name for name, uses in Counter(map(str, graph)).items() if uses > 1]:
        reader.problems.append(f"different nodes have the same name as text: {listing(shared)}")
    if reader.problems:
        raise InputError(*reader.problems)
    return Case(str(graph.name or "graph"), buses, branches, generators, tuple(reader.notes()))


class _GraphReader:
    def __init__(self, graph: "nx.Graph[Hashable]") -> None:
        self.problems: list[str] = []
        self._graph = graph
        self._has_reactances = any("reactance" in edge for *_, edge in graph.edges(data=True))
        self._unused: set[str] = set()

    def buses(self) -> Iterator[Bus]:
        for node, given in self._graph.nodes(data=True):
            self._note_unused(given, _NODE_ATTRIBUTES)
            load = self._number(given, "load", f"node {node!r}", default=0)
            yield Bus(str(node), load, str(given.get("area", 1)))

    def branches(self) -> Iterator[Branch]:
        for start, end, given in self._graph.edges(data=True):
            self._note_unused(given, _EDGE_ATTRIBUTES)
            place = f"edge {start!r}-{end!r}"
            reactance = self._number(given, "reactance", place, None if self._has_reactances else 1)
            limit = self._number(given, "limit", place, default=math.inf)
            yield Branch(str(start), str(end), reactance, limit or math.inf)

    def generators(self) -> Iterator[Generator]:
        for number, (node, unit) in enumerate(self._units(), start=1):
            place = f"node {node!r}, unit gen-{number}"
            fixed, linear, quadratic = (self._number(unit, cost, place, 0) for cost in _COSTS)
            yield Generator(
                f"gen-{number}",
                str(node),
                self._number(unit, "capacity", place),
                self._number(unit, "min_output", place, default=0),
                Polynomial((fixed, linear, quadratic / 2)) if unit.keys() & _COSTS else None,
                None if unit.get("firm") is None else str(unit["firm"]),
            )

    def notes(self) -> Iterator[str]:
        if self._graph.number_of_edges() and not self._has_reactances:
            yield "No edge has a 'reactance', so all lines have the same."
        if self._graph.is_directed():
            yield "Each directed edge is a line that carries power both ways."
        if self._unused:
            yield f"These attributes are not used: {', '.join(sorted(self._unused))}."

    def _units(self) -> Iterator[tuple[Hashable, Mapping[str, Any]]]:
        for node, given in self._graph.nodes(data=True):
            if given.keys() & _UNIT_ATTRIBUTES:
                yield node, given
            units = given.get("units", ())
            if not isinstance(units, list | tuple) or not all(
                isinstance(u, Mapping) for u in units
            ):
                self.problems.append(f"node {node!r}: 'units' must be a list of dictionaries")
                continue
            for unit in units:
                self._note_unused(unit, _UNIT_ATTRIBUTES)
                yield node, unit

    def _note_unused(self, given: Mapping[str, Any], known: tuple[str, ...]) -> None:
        self._unused.update(str(key) for key in given if key not in known)

    def _number(
        self, given: Mapping[str, Any], key: str, place: str, default: float | None = None
    ) -> float:
        value = default if given.get(key) is None else given[key]
        if value is None:
            fault = "is missing"
        elif not isinstance(value, Real | float) or math.isnan(value):
            fault = f"must be a number, not {value!r}"
        elif math.isinf(value) and key not in _MAY_BE_INFINITE:
            fault = "must be finite"
        elif value < 0 and key in _NEVER_NEGATIVE:
            fault = "cannot be negative"
        else:
            return float(value)
        self.problems.append(f"{place}: {key!r} {fault}")
        return math.nan
