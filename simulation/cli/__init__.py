"""The ``gridnash`` command."""

from .application import main

__all__ = ["main"]
