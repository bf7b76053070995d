from .behaviours.base import Behaviour as Behaviour
from .behaviours.registry import behaviour_names as behaviour_names
from .control.plan import Plan as Plan
from .firm import BehaviourError as BehaviourError
from .observation import Observation as Observation
