"""Finds a coordinator by name, or in a user's file."""

import copy
import inspect

from ...agents.recipe import Recipe
from ...network.errors import InputError
from .coordinators import Asynchronous, Coordinator, GaussSeidel, Jacobi, RandomOrder
from .direct import Direct
from .fixed_point import FixedPoint
from .process import Process
from .rounds import AgentPlay

COORDINATORS: dict[str, type[Coordinator] | type[Process]] = {
    "gauss-seidel": GaussSeidel,
    "jacobi": Jacobi,
    "random": RandomOrder,
    "asynchronous": Asynchronous,
    "fixed-point": FixedPoint,
    "direct": Direct,
}

CoordinatorChoice = Coordinator | type[Coordinator] | Recipe | str


def make_process(choice: CoordinatorChoice) -> Process:
    if isinstance(choice, str):
        choice = Recipe.parse(choice)
    if isinstance(choice, Recipe):
        made = choice.build("coordinator", COORDINATORS, "turns")
    else:
        made = choice() if inspect.isclass(choice) else copy.deepcopy(choice)
    if isinstance(made, Process):
        return made
    if not callable(getattr(made, "turns", None)):
        raise InputError(f"{choice!r} is not a coordinator: it has no turns method")
    return AgentPlay(made)


def label(choice: object) -> str:
    """How a result names a coordinator or a behaviour."""
    if isinstance(choice, str | Recipe):
        return str(choice)
    return (choice if inspect.isclass(choice) else type(choice)).__name__
