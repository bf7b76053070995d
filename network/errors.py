"""Errors. They live in the lowest layer so that every layer can raise them."""

from collections.abc import Iterable
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. Each of ``problems`` names a place and a cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class BehaviourError(RuntimeError):
    """A behaviour raised an exception, or returned something that is not a feasible plan.

    Attributes:
        firm, round, cause: Who failed, when and why.
        result: If it came from ``simulate``, the result of the rounds before.
    """

    def __init__(self, firm: str, round: int, cause: str) -> None:
        super().__init__(firm, round, cause)
        self.firm, self.round, self.cause = firm, round, cause
        self.result: Any = None

    def __str__(self) -> str:
        return f"firm {self.firm!r} failed in round {self.round}: {self.cause}"


class CoordinatorError(BehaviourError):
    """A user's coordinator failed. It stops a run as a firm's failure does."""

    def __str__(self) -> str:
        return f"the coordinator failed in round {self.round}: {self.cause}"


class SolverError(RuntimeError):
    """A numerical solver did not reach an optimum."""


def suggestion(typed: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, or a few of them."""
    names = list(known)
    if nearest := get_close_matches(typed, names, n=1):
        return f"; did you mean {nearest[0]!r}?"
    return f"; choose from {', '.join(names)}" if 0 < len(names) <= 20 else ""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs the {extra!r} extra, as {module} is missing. "
            f'In a clone of gridnash, run: pip install ".[{extra}]"'
        ) from error
