"""The report of a run."""

from collections.abc import Callable, Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from ..results.result import Result
from ..results.summary import amount, facts, firm_table
from ..scenario.schema import describe_size
from .convergence import plot_convergence
from .network import plot_network
from .page import Block, Heading, Picture, write_page
from .prices import plot_cap_prices, plot_fees, plot_prices
from .quantities import plot_output, plot_ramps, plot_sales

_CHECKS = {
    "firm_regret": "The most that a firm could gain alone, over market revenue",
    "iso_regret": "The most that the ISO could gain at these fees, over market revenue",
    "violation": "The most by which a limit is broken, over peak sales",
    "slack_value": "Prices on unused room in caps and lines, over market revenue",
}
_CAPTIONS = {
    "network": "Each market's price and each line's flow. Places follow the lines, not geography.",
    "prices": "The price that consumers pay in each market.",
    "fees": "What the ISO charges to move power from the hub to each node. Fees differ only when "
    "a line is congested.",
    "cap-prices": "What one more MW under a joint cap is worth to a firm. It is paid to nobody.",
    "sales": "Firms' sales, stacked. Of many markets, those most often at their caps are shown, "
    "and then the largest.",
    "output": "Each firm's output, stacked by node. Of many firms, the largest are shown.",
    "ramps": "A line for each unit, in its node's colour. Of many firms, those that ramp most are "
    "shown.",
    "convergence": "The move is the largest change that a round makes in a price, fee or marginal "
    "cost. A gap in a line is a zero.",
}


def write_report(result: Result, folder: Path) -> None:
    """Write ``report.html`` and ``figures/`` in ``folder``."""
    write_page(folder, result.scenario.name, _blocks(result))


def _blocks(result: Result) -> Iterator[Block]:
    yield result.verdict
    if result.status != "equilibrium":
        yield "What follows is the last state of play. It is not reported as an equilibrium."
    yield {"Game": describe_size(result.scenario), **facts(result)}
    yield firm_table(result)
    if result.rounds:
        yield from _pictures(result)
    else:
        yield "No round was played, so there is nothing to draw."
    yield Heading("The certificate")
    yield _certificate_table(result)
    yield Heading("How it was run")
    yield _settings(result)


def _pictures(result: Result) -> Iterator[Block]:
    scenario = result.scenario
    yield Heading("Prices and the network" if scenario.lines else "Prices")
    figures: dict[str, Callable[[Result], Figure]] = {"prices": plot_prices}
    if scenario.lines:
        figures = {"network": plot_network, **figures, "fees": plot_fees}
    if result.markets["sales_cap"].notna().any():
        figures["cap-prices"] = plot_cap_prices
    yield from (Picture(name, plot(result), _CAPTIONS[name]) for name, plot in figures.items())

    yield Heading("The firms' plans")
    figures = {"sales": plot_sales, "output": plot_output}
    if scenario.periods > 1 or result.units["ramp"].any():
        figures["ramps"] = plot_ramps
    yield from (Picture(name, plot(result), _CAPTIONS[name]) for name, plot in figures.items())

    yield Heading("Convergence")
    yield Picture("convergence", plot_convergence(result), _CAPTIONS["convergence"])


def _certificate_table(result: Result) -> pd.DataFrame:
    limit = result.certificate.tolerance
    values = {check: getattr(result.certificate, key) for key, check in _CHECKS.items()}
    return pd.DataFrame(
        {
            "Check": check,
            "Value": amount(float(f"{value:.2g}")),
            f"At most {limit:g}": "passed" if value <= limit else "failed",
        }
        for check, value in values.items()
    )


def _settings(result: Result) -> dict[str, str]:
    options = {k: v for k, v in result.options.items() if k not in ("behaviours", "own_code")}
    return {
        key.replace("_", " ").capitalize(): ("off", "on")[v] if isinstance(v, bool) else str(v)
        for key, v in (options | {"seed": result.seed, "version": result.version}).items()
    }
