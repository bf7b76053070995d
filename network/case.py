"""A power-flow case as its source gives it, before anything is assumed to make a game of it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from .costs import CostCurve

_LISTED = 5


@dataclass(frozen=True)
class Bus:
    name: str
    load: float = 0.0
    area: str = "1"
    in_service: bool = True


@dataclass(frozen=True)
class Branch:
    """A line or transformer. ``reactance`` is the DC model's, so it includes the tap."""

    start: str
    end: str
    reactance: float
    limit: float = math.inf
    in_service: bool = True

    def __str__(self) -> str:
        return f"{self.start}-{self.end}"


@dataclass(frozen=True)
class Generator:
    name: str
    bus: str
    capacity: float
    min_output: float = 0.0
    cost: CostCurve | None = None
    firm: str | None = None
    in_service: bool = True


@dataclass(frozen=True)
class Case:
    """``notes`` say what the source held that this does not."""

    name: str
    buses: tuple[Bus, ...]
    branches: tuple[Branch, ...]
    generators: tuple[Generator, ...]
    notes: tuple[str, ...] = ()


def listing(things: Iterable[object]) -> str:
    """The first few of ``things`` and how many are left, for a message."""
    names = [str(thing) for thing in things]
    rest = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return ", ".join(names[:_LISTED]) + rest
