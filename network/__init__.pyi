from .errors import InputError as InputError
from .grid import Grid as Grid
