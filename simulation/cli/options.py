"""Options that several commands share."""

import re
from pathlib import Path
from typing import Annotated, Any

import typer

from ...network.errors import InputError

ScenarioArgument = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A scenario file, or a name from gridnash list.")
]
CoordinatorOption = Annotated[
    str | None,
    typer.Option(
        "--coordinator",
        metavar="NAME",
        help="gauss-seidel (the default), jacobi, random, asynchronous, fixed-point, direct, or "
        "FILE.py:Class. Parameters follow as :key=value,...",
    ),
]
BehaviourOption = Annotated[
    list[str] | None,
    typer.Option(
        "--behaviour",
        metavar="FIRM=SPEC",
        help="Swap a firm's behaviour for NAME[:key=value,...] or FILE.py:Class. * is every firm.",
    ),
]
PlainOption = Annotated[
    bool, typer.Option("--plain", help="Textbook best replies: no inertia, no extrapolation.")
]
InertiaOption = Annotated[
    bool | None,
    typer.Option("--inertia/--no-inertia", help="Hold replies back by a cost on changing plans."),
]
ExtrapolationOption = Annotated[
    bool | None,
    typer.Option(
        "--extrapolation/--no-extrapolation", help="Start each round where play is heading."
    ),
]
DampingOption = Annotated[
    float | None,
    typer.Option("--damping", help="The share of its last plan that a firm keeps, below 1."),
]
CapRuleOption = Annotated[
    str | None,
    typer.Option(
        "--cap-rule",
        metavar="price|hard",
        help="A common price on each cap (the default), or the room under it as a limit.",
    ),
]
FeeRuleOption = Annotated[
    str | None,
    typer.Option(
        "--fee-rule", metavar="NAME", help="projection (the default), tatonnement or auction."
    ),
]
MaxRoundsOption = Annotated[
    int | None, typer.Option("--max-rounds", help="The most rounds to play; by default 2000.")
]
SeedOption = Annotated[int | None, typer.Option("--seed", help="The random seed; by default 0.")]
ReportOption = Annotated[
    bool, typer.Option("--report/--no-report", help="Draw the figures and report.html.")
]


def given(**options: Any) -> dict[str, Any]:
    """The options that the user typed, so that the library's defaults hold for the rest."""
    return {key: value for key, value in options.items() if value is not None}


def by_firm(settings: list[str] | None, firms: list[str], option: str) -> dict[str, str]:
    """Read ``FIRM=VALUE`` settings. A firm's name may itself hold ``=``, and * is every firm."""
    chosen: dict[str, str] = {}
    for setting in settings or []:
        known = [firm for firm in firms if setting.startswith(f"{firm}=")]
        firm = max(known, key=len, default=setting.partition("=")[0])
        value = setting[len(firm) + 1 :]
        if not value:
            raise InputError(f"{option} {setting!r}: should have the form FIRM=VALUE")
        if firm == "*" and not known:
            chosen = dict.fromkeys(firms, value) | chosen
        else:
            chosen[firm] = value
    return chosen


def default_folder(scenario: str, suffix: str = "") -> Path:
    """A folder named after the file that the user typed, never after text inside it."""
    return Path("results", re.sub(r"[^\w-]+", "-", Path(scenario).stem) + suffix)
