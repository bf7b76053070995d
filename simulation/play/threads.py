"""Keeps linear algebra on one thread while a game is played."""

import functools
from collections.abc import Callable
from typing import ParamSpec, TypeVar

import scipy.linalg  # noqa: F401 - loads SciPy's own BLAS, so that the controller finds it
from threadpoolctl import ThreadpoolController

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

_controller = functools.cache(ThreadpoolController)


def one_thread(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
    """Threads slow matrices this small, and would make the last digits depend on their number."""

    @functools.wraps(function)
    def limited(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Value:
        with _controller().limit(limits=1, user_api="blas"):
            return function(*args, **kwargs)

    return limited
