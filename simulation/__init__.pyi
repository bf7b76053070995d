from .importing.importer import import_case as import_case
from .play.coordinators import Coordinator as Coordinator
from .play.model import MarketModel as MarketModel
from .play.run import simulate as simulate
from .results.result import Result as Result
from .results.storage import load_result as load_result
from .scenario.loading import load as load
from .scenario.schema import Scenario as Scenario
