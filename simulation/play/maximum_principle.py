"""Optimality conditions in controls, adjoints and multipliers (the paper's section 3)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...agents.board import Board
from ...agents.control.plan import Plan
from ...agents.firm import Firm
from ...network.arrays import Array
from .game import Game
from .steps import StepSizes


class Point(NamedTuple):
    """The unknowns, or a value for each of them.

    Attributes:
        sales: Shape (firms, periods, markets).
        ramp: Shape (periods, units). With no initial output, a unit ramps freely from zero.
        power_value: The multiplier on each firm's balance, shape (periods, firms).
        output_price: On capacity and on minimum output, shape (2, periods, units).
        cap_price: Shape (periods, markets).
        line_price: On each direction's limit, shape (2, periods, lines).
    """

    sales: Array
    ramp: Array
    power_value: Array
    output_price: Array
    cap_price: Array
    line_price: Array

    def vector(self) -> Array:
        return np.concatenate([part.ravel() for part in self])


class Conditions:
    """At an equilibrium, each entry of ``ascent`` is zero or pushes against its bound."""

    def __init__(self, game: Game, firms: Mapping[str, Firm]) -> None:
        self._game, fleet = game, game.fleet
        self._conjecture = np.array([firm.conjecture for firm in firms.values()])[:, None, None]
        self._cap_weight = next(iter(firms.values())).cap_weight
        self._owns = np.array([np.isin(range(len(fleet.names)), u) for u in game.owned.values()])
        self._is_ramp = np.ones(fleet.capacity.shape, dtype=bool)
        self._is_ramp[0] = ~np.isnan(fleet.initial_output)
        self._zero = Point(
            sales=np.zeros((len(firms), *game.demand.slope.shape)),
            ramp=np.zeros(fleet.capacity.shape),
            power_value=np.zeros((game.periods, len(firms))),
            output_price=np.zeros((2, *fleet.capacity.shape)),
            cap_price=np.zeros(game.demand.slope.shape),
            line_price=np.zeros((2, game.periods, len(game.grid.lines))),
        )
        self._ends = np.cumsum([part.size for part in self._zero])[:-1]
        up, down = np.where(self._is_ramp, fleet.ramp_limit[:, None], np.inf)
        self._lower = self._spread(0, -down, -np.inf, 0, 0, 0)
        self._upper = self._spread(np.inf, up, np.inf, np.inf, np.inf, np.inf)

    def ascent(self, vector: Array) -> Array:
        """Marginal profits of the controls, and by how much each multiplier's limit is broken."""
        game, point = self._game, self._point(vector)
        demand, fleet, board = game.demand, game.fleet, self.board(vector)
        output, flow = self._output(point), game.grid.flows(game.withdrawal(board))
        marginal_revenue = (
            demand.price(board.total_sales) - self._conjecture * demand.slope * point.sales
        )
        charge = board.fee[:, demand.columns] + self._cap_weight * point.cap_price
        output_value = (
            point.power_value @ self._owns
            + board.fee[:, fleet.columns]
            - (fleet.linear_cost + fleet.quadratic_cost * output)
            - (point.output_price[0] - point.output_price[1])
        )
        # A ramp now raises all later outputs, so the adjoint runs back from the last period.
        adjoint = game.step_hours * output_value[::-1].cumsum(axis=0)[::-1]
        past_band = np.maximum(np.array([point.ramp, -point.ramp]) - fleet.ramp_free[:, None], 0)
        wear_up, wear_down = self._is_ramp * fleet.ramp_cost[:, None] * past_band
        ascent = Point(
            sales=marginal_revenue - charge - point.power_value.T[:, :, None],
            ramp=adjoint - wear_up + wear_down,
            power_value=point.sales.sum(axis=2).T - output @ self._owns.T,
            output_price=np.array([output - fleet.capacity, fleet.min_output - output]),
            cap_price=board.total_sales - demand.cap,
            line_price=np.array([flow, -flow]) - game.grid.limit,
        )
        return np.nan_to_num(ascent.vector(), nan=np.nan, neginf=0)  # no limit, so no price

    def project(self, vector: Array) -> Array:
        return np.clip(vector, self._lower, self._upper)

    def step_scale(self) -> Array:
        """For each unknown, about the step that would meet its own condition."""
        game, fleet = self._game, self._game.fleet
        steps = StepSizes(game, simultaneous=True, inertia=True)
        stiffness = fleet.quadratic_cost + steps.nominal_inertia
        periods_left = np.arange(game.periods, 0, -1)
        # Ramps in two periods both move the outputs after the later one.
        overlap = periods_left * (game.periods - (periods_left - 1) / 2)
        ramp_stiffness = game.step_hours**2 * np.outer(overlap, stiffness)
        sales = 1 / ((len(game.firms) + self._conjecture) * game.demand.slope)
        limited = np.flatnonzero(np.isfinite(game.grid.limit))
        relief = np.zeros((game.periods, len(game.grid.lines)))
        relief[:, limited] = steps.response @ game.grid.ptdf(limited).T ** 2
        return self._spread(
            sales,
            1 / (ramp_stiffness + fleet.ramp_cost.max(axis=0)),
            1 / (sales.sum(axis=2).T + self._owns @ (1 / stiffness)),
            stiffness,
            1 / (self._cap_weight * sales.sum(axis=0)),
            1 / np.where(relief > 0, relief, steps.response.mean()),
        )

    def start(self, board: Board) -> Array:
        """The unknowns at ``board``. With nothing planned yet, units stay as they are."""
        game, output = self._game, self._game.output(board)
        ramp = np.diff(output, axis=0, prepend=[np.nan_to_num(game.fleet.initial_output)])
        point = self._zero._replace(
            sales=np.array([plan.sales for plan in board.plans.values()]),
            ramp=ramp / game.step_hours if output.any() else self._zero.ramp,
            cap_price=board.cap_price,
            line_price=np.array([board.line_price, -board.line_price]),
        )
        return self.project(point.vector())

    def board(self, vector: Array) -> Board:
        game, point = self._game, self._point(vector)
        output = self._output(point)
        plans = {
            name: Plan(sales, output[:, units])
            for sales, (name, units) in zip(point.sales, game.owned.items(), strict=True)
        }
        return game.board(plans, point.line_price[0] - point.line_price[1], point.cap_price)

    def _output(self, point: Point) -> Array:
        start = np.nan_to_num(self._game.fleet.initial_output)
        return start + self._game.step_hours * point.ramp.cumsum(axis=0)

    def _point(self, vector: Array) -> Point:
        parts = zip(np.split(vector, self._ends), self._zero, strict=True)
        return Point(*(part.reshape(like.shape) for part, like in parts))

    def _spread(self, *values: Array | float) -> Array:
        return Point(
            *(like + value for like, value in zip(self._zero, values, strict=True))
        ).vector()
