"""Anderson acceleration (Anderson, 1965; Walker and Ni, 2011) with a safeguard."""

import numpy as np

from ...network.arrays import Array

K = dict(memory=20, growth=1.5, ridge=1e-10, keep=0)


class Extrapolator:
    """Guesses where play is heading from its last few moves.

    It proposes the mix of recent outcomes whose moves come nearest to cancelling. If the move from
    a guess is much longer than the one before, it goes back to the outcome that it had skipped.
    """

    def __init__(self, size: int) -> None:
        M = K["memory"]
        self._move_changes = np.empty((M, size))
        self._outcome_changes = np.empty((M, size))
        self._gram = np.empty((M, M))
        self._count = 0
        self._last: tuple[Array, Array, float] | None = None

    def next_start(self, start: Array, outcome: Array) -> Array:
        move = outcome - start
        length = float(np.linalg.norm(move))
        if self._last is None:
            self._last = (outcome, move, length)
            return outcome
        last_outcome, last_move, last_length = self._last
        if self._count and length > K["growth"] * last_length:
            self._count, self._last = 0, None
            return last_outcome
        self._last = (outcome, move, length)
        M = K["memory"]
        slot = self._count % M
        self._count += 1
        used = min(self._count, M)
        self._move_changes[slot], self._outcome_changes[slot] = (
            move - last_move,
            outcome - last_outcome,
        )
        changes = self._move_changes[:used]
        self._gram[slot, :used] = self._gram[:used, slot] = changes @ changes[slot]
        gram = self._gram[:used, :used]
        ridge = K["ridge"] * (gram.diagonal() + length**2) + 1e-300
        weights = np.linalg.solve(gram + np.diag(ridge), changes @ move)
        return outcome - weights @ self._outcome_changes[:used]
