from io import BytesIO

import numpy as np
import pytest
from figures.figure_games import game, lattice
from games import one_market
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex

from gridnash.simulation import InputError, figures, load, simulate
from gridnash.simulation.figures import style

# Two firms with cost 10 sell (P - 10) / 3 each, at the price (P + 20) / 3.
INTERCEPTS = np.array([70.0, 100.0, 130.0])


@pytest.fixture(scope="module")
def rising():
    return simulate(one_market([10, 10], intercept=list(INTERCEPTS), periods=3))


def texts(owner):
    return [text.get_text() for text in owner.texts]


def legend(figure):
    return texts(figure.legends[0])


def test_prices_are_cournots_by_hour(rising):
    (axes,) = figures.plot_prices(rising).axes
    (line,) = axes.lines
    assert list(line.get_xdata()) == [1, 2, 3]
    assert line.get_ydata() == pytest.approx((INTERCEPTS + 20) / 3, rel=1e-5)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Hour", r"Price (\$/MWh)")


def test_a_period_that_is_not_an_hour_is_not_called_one():
    result = simulate(one_market([10], periods=2, step_hours=0.25))
    assert figures.plot_prices(result).axes[0].get_xlabel() == "Period (0.25 h each)"


def test_sales_are_stacked_by_firm(rising):
    figure = figures.plot_sales(rising)
    tops = [area.get_paths()[0].vertices[:, 1].max() for area in figure.axes[0].collections]
    assert tops == pytest.approx([40, 80], rel=1e-5)
    assert legend(figure) == ["firm-1", "firm-2"]
    assert figure.axes[0].get_ylabel() == "Sales (MW)"


def test_ramps_are_the_changes_in_output(rising):
    first, second = figures.plot_ramps(rising).axes
    for axes in (first, second):
        assert axes.lines[0].get_ydata() == pytest.approx([0, 10, 10], rel=1e-4)
    assert first.get_ylabel() == "Ramp rate (MW/h)"


def test_a_ramp_at_its_limit_is_marked():
    scenario = one_market([10], intercept=[100, 100, 100], periods=3, initial_output=0)
    result = simulate(scenario.with_values({"units.*.ramp_limit": 20}))
    (marks,) = figures.plot_ramps(result).axes[0].collections
    # The monopolist climbs towards 45 MW: 20, 40 and then 45.
    assert np.array(marks.get_offsets()) == pytest.approx(np.array([[1, 20], [2, 20]]), rel=1e-5)


@pytest.mark.parametrize(
    ("plot", "lengths", "quantity"),
    [
        ("plot_prices", [50], r"Price (\$/MWh)"),
        ("plot_cap_prices", [15], r"Cap price (\$/MWh)"),
        ("plot_sales", [25, 25], "Sales (MW)"),
        ("plot_output", [25, 25], "Output (MW)"),
    ],
)
def test_one_period_gives_bars(capped, plot, lengths, quantity):
    (axes,) = getattr(figures, plot)(capped).axes
    assert [bar.get_width() for bar in axes.patches] == pytest.approx(lengths, rel=1e-5)
    assert axes.get_xlabel() == quantity


def test_fees_are_those_of_the_congested_duopoly():
    (axes,) = figures.plot_fees(simulate(load("congested-duopoly"))).axes
    widths = [bar.get_width() for bar in axes.patches]
    assert widths == pytest.approx([-1.3933, 1.3933, 0], abs=1e-4)


def test_the_network_marks_the_full_line_and_points_along_its_flow():
    axes = figures.plot_network(simulate(load("congested-duopoly"))).axes[0]
    lines = [drawn for drawn in axes.collections if isinstance(drawn, LineCollection)]
    (full,) = (drawn for drawn in lines if to_hex(drawn.get_color()[0]) == style.RED.lower())
    ((start, end),) = full.get_segments()
    places = {text.get_text(): text for text in axes.texts}
    assert places["Node 1\n24.07 \\$/MWh"].xy == pytest.approx(start)
    assert places["Node 2\n25.93 \\$/MWh"].xy == pytest.approx(end)
    arrow = type(places["25 MW"].get_bbox_patch().get_boxstyle()).__name__
    assert arrow == ("RArrow" if end[0] > start[0] else "LArrow")


@pytest.mark.parametrize("period", [0, 25, 1.5, "noon"])
def test_a_period_outside_the_horizon_is_refused(paper, period):
    with pytest.raises(InputError, match="from 1 to 24"):
        figures.plot_network(paper, period=period)


def test_convergence_is_on_a_log_scale(paper):
    panels = figures.plot_convergence(paper).axes
    assert {axes.get_yscale() for axes in panels} == {"log"}
    assert list(panels[0].lines[0].get_ydata()) == list(paper.history["move"])


def test_a_large_grid_shows_a_spread_and_names_only_its_extremes():
    result = simulate(lattice(6, periods=2), coordinator="direct")
    figure = figures.plot_prices(result)
    prices = result.markets.groupby("node")["price"].mean()
    assert legend(figure) == [
        "All 36 markets",
        "Middle 80%",
        "Median",
        f"Highest: market {prices.idxmax()}",
        f"Lowest: market {prices.idxmin()}",
    ]
    assert len(figures.plot_network(result).axes[0].texts) == 2
    assert "6 of 36 markets" in figures.plot_sales(result).get_suptitle()


def test_firms_beyond_the_colours_are_summed_and_not_dropped():
    result = simulate(game(firms=tuple("abcdefghi")), coordinator="direct")
    figure = figures.plot_sales(result)
    assert legend(figure)[-1] == "4 other firms"
    drawn = sum(bar.get_width() for bar in figure.axes[0].patches)
    assert drawn == pytest.approx(result.markets["sales"].sum())


def test_a_name_that_is_broken_mathematics_is_drawn_as_text():
    figure = figures.plot_sales(simulate(game(firms=("$x^$", "_b"))))
    figure.savefig(BytesIO())
    assert [name.strip("\u200b") for name in legend(figure)] == [r"\$x^\$", "_b"]
