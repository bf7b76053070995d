"""One round of the agents' play."""

from collections.abc import Sequence
from dataclasses import replace

from ...agents.board import Board, PublicRound
from ...agents.recipe import explain
from ...network.errors import CoordinatorError
from .coordinators import Coordinator
from .process import Process, Round


class AgentPlay(Process):
    """Firms reply in the coordinator's order; then the ISO and the regulator move their prices."""

    uses_inertia = True

    def __init__(self, coordinator: Coordinator) -> None:
        self._coordinator = coordinator
        self.simultaneous = getattr(coordinator, "simultaneous", False)
        self.memoryless = getattr(coordinator, "memoryless", False)

    def advance(self, board: Board, number: int, history: tuple[PublicRound, ...]) -> Round:
        order_before, firms_before = self._generator_states()
        turns = self._turns(number)
        board = self.play_round(board, turns, number, history)
        order_after, firms_after = self._generator_states()
        return Round(
            board,
            movers=frozenset(name for turn in turns for name in turn),
            random_firms=firms_after != firms_before,
            random_order=order_after != order_before,
        )

    def play_round(
        self,
        last: Board,
        turns: Sequence[Sequence[str]],
        number: int,
        history: tuple[PublicRound, ...],
    ) -> Board:
        game, (firms, iso, regulator) = self.setting.game, self.setting.cast
        board = last
        for movers in turns:
            plans = {name: firms[name].move(board, number, history, movers) for name in movers}
            board = board.with_plans(plans)
        fee, line_price = iso.set_fees(game.withdrawal(board), game.withdrawal(last), last)
        cap_price = regulator.move_cap_price(last.cap_price, board.total_sales, last.total_sales)
        return replace(board, fee=fee, line_price=line_price, cap_price=cap_price)

    def _turns(self, number: int) -> list[list[str]]:
        names, rng = self.setting.game.firms, self.setting.rng
        try:
            given = list(self._coordinator.turns(list(names), rng))
            turns = [[turn] if isinstance(turn, str) else list(turn) for turn in given]
            unknown = {name for turn in turns for name in turn}.difference(names)
        except Exception as error:
            raise CoordinatorError("", number, explain(error)) from error
        if unknown:
            raise CoordinatorError("", number, f"it gave a turn to unknown firm {unknown.pop()!r}")
        return turns

    def _generator_states(self) -> tuple[object, list[object]]:
        firms = self.setting.cast.firms.values()
        return (
            self.setting.rng.bit_generator.state,
            [firm.generator.bit_generator.state for firm in firms],
        )
