"""The errors that a run can raise, gathered from the layers below."""

from ..agents.firm import BehaviourError
from ..network.errors import InputError

__all__ = ["BehaviourError", "InputError"]
