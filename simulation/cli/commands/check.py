"""``gridnash check``"""

from typing import Annotated

import typer

from ..console import console


def command(
    scenario: Annotated[str, typer.Argument(help="A scenario file or a built-in name.")],
) -> None:
    """Report every problem in a scenario, without playing it."""
    from ...play.feasibility import require_feasible
    from ...play.game import Game
    from ...scenario.loading import load
    from ...scenario.schema import describe_size

    loaded = load(scenario)
    require_feasible(Game(loaded))
    console().print(f"{scenario} is valid and feasible: {describe_size(loaded)}", soft_wrap=True)
