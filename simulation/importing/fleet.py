"""Makes a game's units of a case's generators."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...network.arrays import Array
from ...network.case import Case, Generator, listing
from ...network.costs import Quadratic
from ...network.errors import InputError
from .options import Options
from .reduction import total_load

Row = dict[str, Any]

FRINGE = "fringe"
INITIAL_SHARE = 0.3
_FREE_RAMP_SHARE = 0.05
# A capacity this many times the whole load stands for "no limit", as pandapower's 1e9 MW does.
_PLACEHOLDER_RATIO = 100
# Without costs in the case, marginal cost rises by this much from this much, in $/MWh.
_ASSUMED_COST = 20.0


def sized_generators(case: Case, options: Options, notes: list[str]) -> list[Generator]:
    """The generators, with a real capacity in place of each placeholder."""
    load = total_load(case)
    unlimited = dict.fromkeys(
        unit.name for unit in case.generators if unit.capacity > _PLACEHOLDER_RATIO * load
    )
    most_sold = load * (1 + options.elasticity)
    if unlimited:
        notes.append(
            f"A Pmax over {_PLACEHOLDER_RATIO} times the load is taken as no limit, and set to "
            f"the {most_sold:,.6g} MW that the markets buy at a price of 0: {listing(unlimited)}."
        )
    return [
        replace(unit, capacity=most_sold) if unit.name in unlimited else unit
        for unit in case.generators
    ]


def unit_costs(units: Sequence[Generator], notes: list[str]) -> list[Quadratic]:
    costs = {unit.name: _cost(unit) for unit in units}
    if unpriced := [unit.name for unit in units if unit.cost is None]:
        notes.append(
            f"Costs are made up where the case has no costs: marginal cost rises from "
            f"{_ASSUMED_COST:g} to {2 * _ASSUMED_COST:g} $/MWh at capacity for {listing(unpriced)}."
        )
    if errors := {name: cost.error for name, cost in costs.items() if cost.error is not None}:
        worst = max(errors, key=errors.__getitem__)
        notes.append(
            f"Piecewise-linear, concave or higher-order costs ({len(errors):,}) are fitted by "
            "convex quadratics, by least squares from Pmin to Pmax. The largest error is "
            f"{errors[worst]:.2%} of the unit's highest cost, for {worst}."
        )
    if free := [name for name, cost in costs.items() if cost.linear == cost.quadratic == 0]:
        notes.append(
            f"The case gives these units no running cost ({len(free):,}): {listing(free)}."
        )
    return list(costs.values())


def mean_cost(units: Sequence[Generator], costs: Sequence[Quadratic]) -> float:
    """The fleet's running cost per MWh at full output."""
    size = np.array([unit.capacity for unit in units])
    linear, quadratic = np.array([(cost.linear, cost.quadratic) for cost in costs]).T
    return float(np.average(linear + quadratic * size / 2, weights=size))


def unit_rows(
    units: Sequence[Generator],
    costs: Sequence[Quadratic],
    owners: Mapping[str, str],
    options: Options,
    notes: list[str],
) -> list[Row]:
    notes += _commitment_notes(units, costs, options)
    notes.append(_ramp_note(options))
    return [
        {"name": unit.name, "firm": owners[unit.name], "node": unit.bus, "capacity": unit.capacity}
        | {"linear_cost": cost.linear, "quadratic_cost": cost.quadratic}
        | (_commitment(unit, cost) if options.must_run else {})
        | _ramps(unit.capacity, options)
        for unit, cost in zip(units, costs, strict=True)
    ]


def fringe_rows(case: Case, shape: Array, options: Options, notes: list[str]) -> list[Row]:
    """Units for the negative loads, which are generation that the case does not dispatch."""
    surplus = {bus.name: -bus.load for bus in case.buses if bus.load < 0}
    if not surplus:
        return []
    total = sum(surplus.values())
    fate = f"costless units of the price-taking firm {FRINGE!r}" if options.fringe else "left out"
    notes.append(
        f"Negative loads ({len(surplus):,}) of {total:,.6g} MW, or {total / total_load(case):.1%} "
        f"of the load, are {fate} (option fringe): bus {listing(surplus)}."
    )
    return [
        {"name": f"{FRINGE}-{bus}", "firm": FRINGE, "node": bus, "capacity": size * shape}
        for bus, size in surplus.items()
        if options.fringe
    ]


def _cost(unit: Generator) -> Quadratic:
    if unit.cost is None:
        return Quadratic(0.0, _ASSUMED_COST, _ASSUMED_COST / unit.capacity)
    lowest = unit.min_output if 0 < unit.min_output < 0.99 * unit.capacity else 0
    try:
        with np.errstate(over="raise", invalid="raise"):
            return unit.cost.as_quadratic(lowest, unit.capacity)
    except (FloatingPointError, ValueError) as error:
        raise InputError(f"the cost of {unit.name} is too large to work with") from error


def _commitment(unit: Generator, cost: Quadratic) -> Row:
    return {"min_output": max(unit.min_output, 0.0), "fixed_cost": cost.fixed}


def _ramps(capacity: float, options: Options) -> Row:
    row: Row = {}
    if options.ramp_limit is not None:
        row["ramp_limit"] = options.ramp_limit * capacity
    if options.ramp_cost:
        row |= {"ramp_free": _FREE_RAMP_SHARE * capacity, "ramp_cost": options.ramp_cost / capacity}
    return row


def _ramp_note(options: Options) -> str:
    limit = (
        "no limit"
        if options.ramp_limit is None
        else f"at most {options.ramp_limit:g} x capacity an hour"
    )
    cost = (
        f"a cost coefficient of {options.ramp_cost:g} / capacity "
        f"beyond {_FREE_RAMP_SHARE:g} x capacity an hour"
        if options.ramp_cost
        else "no cost"
    )
    return f"Ramps are made up: {limit}, and {cost} (options ramp_limit, ramp_cost)."


def _commitment_notes(
    units: Sequence[Generator], costs: Sequence[Quadratic], options: Options
) -> list[str]:
    notes = []
    if storage := [unit.name for unit in units if unit.min_output < 0]:
        notes.append(f"A Pmin below 0 is raised to 0 ({len(storage):,}): {listing(storage)}.")
    floors = [unit.min_output for unit in units if unit.min_output > 0]
    if options.must_run:
        notes.append("Every unit stays on, at Pmin or more, and pays its constant cost.")
    elif floors or any(cost.fixed for cost in costs):
        notes.append(
            f"Units may run down to 0: each Pmin above 0 ({len(floors):,}, {sum(floors):,.6g} MW "
            "in all) and each constant cost is left out (option must_run)."
        )
    return notes
