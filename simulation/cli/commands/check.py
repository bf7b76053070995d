"""``gridnash check``"""

from typing import Annotated

import typer

from ..console import console


def command(
    scenario: Annotated[str, typer.Argument(help="A scenario file or a built-in name.")],
) -> None:
    """Report every problem in a scenario, without playing it."""
    from ...play.model import MarketModel
    from ...scenario.loading import load
    from ...scenario.schema import describe_size

    loaded = load(scenario)
    MarketModel(loaded)  # refuses all that a run would refuse
    console().print(f"{scenario} is valid and feasible: {describe_size(loaded)}", soft_wrap=True)
