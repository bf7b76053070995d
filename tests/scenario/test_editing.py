import numpy as np
import pytest

from gridnash.simulation import Scenario


@pytest.fixture
def scenario(data):
    data["units"][1] |= {"ramp_up_limit": 10, "ramp_down_limit": 20}
    return Scenario.from_dict(data, "game.toml")


def ramp_limits(scenario):
    return [(u.ramp_limit, u.ramp_up_limit, u.ramp_down_limit) for u in scenario.units]


def test_values_are_set_in_a_copy(scenario):
    changed = scenario.with_values(
        {
            "step_hours": 2,
            "markets.3.sales_cap": np.array([30, 40]),
            "lines.north-south.limit": None,
            "firms.Acme Inc..conjecture": 2,
        }
    )
    assert (changed.step_hours, changed.markets[1].sales_cap) == (2, (30, 40))
    assert (changed.lines[0].limit, scenario.lines[0].limit) == (None, 1300)
    assert changed.firms[1].parameters == {"conjecture": 2}
    assert changed.source == "game.toml"


def test_slope_and_quantity_intercept_replace_each_other(scenario):
    changed = scenario.with_values({"markets.3.slope": 2, "markets.north.quantity_intercept": 9})
    assert [(m.slope, m.quantity_intercept) for m in changed.markets] == [(None, 9), (2, None)]
    steeper = scenario.scaled({"markets.*.slope": 2})
    assert [(m.slope, m.quantity_intercept) for m in steeper.markets] == [(0.5, None), (None, 1000)]


def test_ramp_values_take_effect_in_every_spelling(scenario):
    assert ramp_limits(scenario.with_values({"units.*.ramp_limit": 5})) == [(5, None, None)] * 2
    both = scenario.with_values({"units.*.ramp_up_limit": 3, "units.*.ramp_limit": 5})
    assert ramp_limits(both) == [(5, 3, None)] * 2
    halved = scenario.scaled({"units.*.ramp_limit": 0.5})
    assert ramp_limits(halved) == [(20, None, None), (None, 5, 10)]
    upwards = scenario.scaled({"units.*.ramp_up_limit": 0.5})
    assert ramp_limits(upwards) == [(40, 20, None), (None, 5, 20)]


def test_a_new_behaviour_drops_the_old_parameters(scenario):
    takers = scenario.with_values({"firms.*.behaviour": "price-taker"})
    assert [firm.parameters for firm in takers.firms] == [{}, {}]
    assert scenario.with_values({"firms.Acme Inc..behaviour": "conjectural"}) == scenario
    back = takers.with_values({"firms.*.conjecture": 3, "firms.*.behaviour": "conjectural"})
    assert [firm.parameters for firm in back.firms] == [{"conjecture": 3}] * 2


def test_scaling_covers_lists_and_defaults_but_leaves_absent_values(scenario):
    factors = {"lines.*.limit": 0.5, "markets.*.price_intercept": 2, "firms.Müller.cap_weight": 3}
    changed = scenario.scaled(factors)
    assert [line.limit for line in changed.lines] == [650, None]
    assert [market.price_intercept for market in changed.markets] == [(120, 161), 180]
    assert [firm.cap_weight for firm in changed.firms] == [3, 1]


@pytest.mark.parametrize(
    ("method", "path", "value", "message"),
    [
        ("with_values", "step_hour", 1, "did you mean 'step_hours'?"),
        ("with_values", "unit.*.capacity", 1, "did you mean 'units'?"),
        ("with_values", "units.capacity", 1, "such as units.*.capacity"),
        ("with_values", "units.col.capacity", 1, "did you mean 'coal'?"),
        ("with_values", "units.*.capacty", 1, "did you mean 'capacity'?"),
        ("with_values", "firms.Müller.cap_wieght", 1, "did you mean 'cap_weight'?"),
        ("with_values", "units.coal.capacity", -1, "('coal'), capacity: must be at least 0"),
        ("with_values", "units.coal.capacity", None, "capacity: is missing"),
        ("scaled", "markets.3.sales_cap", 2, "no sales_cap to scale"),
        ("scaled", "units.*.ramp_cost", 2, "no ramp_cost to scale"),
        ("scaled", "units.*.node", 2, "a name cannot be scaled"),
        ("scaled", "firms.*.behaviour", 2, "only numbers"),
        ("scaled", "markets.*.slope", 0, "must be above 0"),
        ("scaled", "lines.*.limit", "half", "the factor must be a number"),
    ],
)
def test_bad_changes_are_refused(scenario, refused, method, path, value, message):
    (problem,) = refused(getattr(scenario, method), {path: value})
    assert message in problem
