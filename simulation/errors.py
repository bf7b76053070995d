"""The errors that a run can raise, gathered from the layers below."""

from ..network.errors import BehaviourError, InputError

__all__ = ["BehaviourError", "InputError"]
