from .behaviours.base import Behaviour as Behaviour
from .behaviours.registry import behaviour_names as behaviour_names
from .control.plan import Plan as Plan
from .observation import Observation as Observation
