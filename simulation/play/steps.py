"""How far each agent moves in a round. Every size is relative to the game's own numbers."""

from typing import NamedTuple
import os
import numpy as np

from ...network.arrays import Array
from .game import Game

K = dict(inertia=1.0, fee=2.0, cap=0.5, capped=1.5, floor=0.05, unit=1.0)


class StepSizes(NamedTuple):
    """Attributes:
    inertia: The weight on a change in each unit's output, shape (units,).
    response: A bound on the MW that a $/MWh of fee moves at a node, shape (periods, nodes).
    cap_step: The change in cap price for each MW of excess, shape (periods, markets).
    """

    inertia: Array
    response: Array
    cap_step: Array


def step_sizes(game: Game, *, simultaneous: bool, inertia: bool) -> StepSizes:
    demand, fleet = game.demand, game.fleet
    size = fleet.usable_capacity(demand.size)
    marginal_cost = abs(fleet.linear_cost).mean(axis=0) + fleet.quadratic_cost * size / 2
    typical_cost = np.clip(
        np.average(marginal_cost, weights=size), K["floor"] * demand.price_scale, demand.price_scale
    )
    weight = K["inertia"] * typical_cost / size

    firms = len(game.firms)
    sales_response = (firms / (firms + 1) if simultaneous else 1) / demand.slope
    stiffness = (
        fleet.quadratic_cost + weight if inertia else np.maximum(fleet.quadratic_cost, weight / 10)
    )
    shared = sales_response * np.where(np.isfinite(demand.cap), K["capped"], 1)
    response = (game.at_market @ shared.T).T + K["unit"] * game.at_unit @ (1 / stiffness)
    heaviest = max(firm.cap_weight for firm in game.scenario.firms)
    return StepSizes(weight, K["fee"] * response, K["cap"] / (heaviest * sales_response))
