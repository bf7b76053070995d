"""Chooses where each round starts, and with what step sizes."""

import numpy as np

from ...agents.board import Board
from ...network.arrays import Array
from .cast import Cast
from .extrapolation import Extrapolator
from .game import Game
from .rebalancing import rebalance
from .state import StateSpace
from .steps import StepSizes

# Play has stalled if a stretch of this many rounds does not cut the move by this factor.
_STRETCH = 20
_PROGRESS = 5


class Pace:
    """Extrapolates between rounds, and changes the step sizes when play stalls.

    Attributes:
        start: The board from which the next round is played.
        state: The same as a vector in ``space``.
    """

    def __init__(
        self, game: Game, cast: Cast, steps: StepSizes, start: Board, *, extrapolate: bool
    ) -> None:
        self._game, self._cast, self._steps, self._extrapolate = game, cast, steps, extrapolate
        self._stretch_start = start
        self._moves: list[float] = []
        self._least_move_before = np.inf
        self._extrapolator: Extrapolator | None = None
        self.state: Array
        self._state_before: Array
        self._restart(start)

    def measure(self, outcome: Board) -> tuple[Array, float]:
        """The outcome as a vector, and the size of the move to it in $/MWh."""
        state = self.space.vector(outcome)
        return state, self.space.in_prices(state - self.state)

    def follow(self, outcome: Board, state: Array, move: float, *, may_rebalance: bool) -> None:
        """Set the next start from a round's outcome, as ``measure`` saw it."""
        stretch_start = self._stretch_start
        stalled = may_rebalance and self._stalled(outcome, move)
        if stalled and self._retune(stretch_start, outcome, state):
            self._announce_steps()
            self._restart(outcome)
        elif self._extrapolator is None:
            self._state_before, self.start, self.state = self.state, outcome, state
        else:
            self.state = self._extrapolator.next_start(self.state, state)
            self.start = self.space.board(self.state, like=outcome)

    def _stalled(self, outcome: Board, move: float) -> bool:
        self._moves.append(move)
        if len(self._moves) < _STRETCH or (self._extrapolator and self._extrapolator.leaping):
            return False
        before, self._least_move_before = self._least_move_before, min(self._moves)
        self._stretch_start, self._moves = outcome, []
        return self._least_move_before > before / _PROGRESS

    def _retune(self, before: Board, after: Board, state: Array) -> bool:
        """Change the step sizes, if that may help."""
        swinging = np.linalg.norm(state - self._state_before) < np.linalg.norm(state - self.state)
        if self._extrapolator is None and swinging:
            return self._steps.slow_down()
        rebalance(self._game, self._steps, before, self.start, after)
        return True

    def _announce_steps(self) -> None:
        game, steps = self._game, self._steps
        for name, firm in self._cast.firms.items():
            firm.inertia = steps.inertia[:, game.owned[name]]
            firm.sales_inertia = steps.sales_inertia
        self._cast.regulator.step = steps.cap_step
        self._cast.iso.rule.prepare(game.grid, steps.response)

    def _restart(self, start: Board) -> None:
        self.space = StateSpace(self._game, self._steps, self._cast.iso.rule)
        self.start, self.state = start, self.space.vector(start)
        self._state_before = self.state
        self._extrapolator = Extrapolator(len(self.state)) if self._extrapolate else None
