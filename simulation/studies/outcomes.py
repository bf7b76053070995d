"""The figures by which a study reports a run."""

from ..results.result import Result
from ..scenario.fields import UNPRINTABLE

FAILED = "failed"
EQUILIBRIUM = "equilibrium"
AT_REST = (EQUILIBRIUM, "settled")
TOTALS = ("mean_price", "consumer_surplus", "congestion_rent", "welfare")

_LONGEST_REASON = 400


def averaged_rounds(result: Result) -> int:
    """How many of the last rounds stand for the run: one, unless chance kept it moving."""
    return result.averages["rounds"] if result.averages and result.status not in AT_REST else 1


def mean_figures(result: Result, rounds: int) -> dict[str, float]:
    """The totals, ``profit:FIRM`` and ``sales:FIRM``, and their sums, over the last ``rounds``."""
    means = result.history.tail(rounds).mean()
    figures = {column: float(means[column]) for column in TOTALS}
    for figure in ("profit", "sales"):
        by_firm = {f"{figure}:{firm}": float(means[f"{figure}:{firm}"]) for firm in result.profit}
        figures |= {figure: sum(by_firm.values()), **by_firm}
    return figures


def one_line(reason: object) -> str:
    """A message from users' code, made fit for a cell of a table."""
    text = " ".join(UNPRINTABLE.sub(" ", str(reason)).split())
    if len(text) <= _LONGEST_REASON:
        return text
    # The end says where it happened.
    return f"{text[: _LONGEST_REASON - 80]} ... {text[-75:]}"
