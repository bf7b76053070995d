"""The ways of getting from one board to the next."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...agents.board import Board, PublicRound
from .cast import Cast
from .game import Game
from .options import Options


class Round(NamedTuple):
    """A round's outcome.

    Attributes:
        movers: The firms that had a turn.
        random_firms, random_order: Whether a firm, or the coordinator, drew a random number.
        last: True if the process has nothing more to do.
    """

    board: Board
    movers: frozenset[str]
    random_firms: bool = False
    random_order: bool = False
    last: bool = False


@dataclass(frozen=True)
class Setting:
    """What a process is given at the start of a run."""

    game: Game
    cast: Cast
    options: Options
    rng: np.random.Generator


class Process(ABC):
    """The agents' play under a coordinator, or a central algorithm that stands beside it.

    Attributes:
        simultaneous: True if all firms move at once.
        memoryless: True if, with memoryless firms, the next board depends on the last alone.
        extrapolates: True if it extrapolates a state of its own.
        uses_inertia: True if the firms' inertia bears on it.
        max_rounds: The round limit, unless the user sets one.
    """

    simultaneous = False
    memoryless = False
    extrapolates = False
    uses_inertia = False
    max_rounds = 2000

    def prepare(self, setting: Setting) -> None:
        """Start a run. Raise ``InputError`` if the setting does not suit."""
        self.setting = setting

    @abstractmethod
    def advance(self, board: Board, number: int, history: tuple[PublicRound, ...]) -> Round:
        """Play round ``number`` from ``board``."""
