import math
import pickle
import tomllib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gridnash.simulation import Scenario
from gridnash.simulation.scenario.loading import parse


def test_defaults_and_shorthands(data):
    data["units"][0] |= {"ramp_up_limit": math.inf, "node": 3.0}
    data["lines"][0]["limit"] = data["markets"][0]["sales_cap"] = math.inf
    scenario = Scenario.from_dict(data)
    coal, wind = scenario.units
    assert (coal.node, coal.ramp_up_limit, coal.ramp_down_limit) == ("3", math.inf, None)
    assert (wind.min_output, wind.ramp_limit, wind.initial_output) == (0, None, None)
    assert scenario.lines[0].limit is None
    assert scenario.markets[0].sales_cap is None
    assert [(firm.behaviour, firm.parameters) for firm in scenario.firms] == [
        ("cournot", {}),
        ("conjectural", {"conjecture": 0.5}),
    ]


def test_lines_get_unique_names_and_make_a_grid(data):
    twin = {"from": "south", "to": "3", "reactance": 1.5}
    data["lines"] += [twin, twin | {"name": "south-3#2", "reactance": 0.375}]
    scenario = Scenario.from_dict(data | {"hub": "south"})
    assert scenario.nodes == ("north", "south", "3")
    assert scenario.line_names == ("north-south", "south-3", "south-3#3", "south-3#2")
    grid = scenario.build_grid()
    assert grid.limit.tolist() == [1300, math.inf, math.inf, math.inf]
    # Susceptances of 2, 2/3 and 8/3 share a transfer as 3 : 1 : 4.
    assert grid.flows(np.array([[0, 0, 8.0]]))[0] == pytest.approx([0, 3, 1, 4])


def test_numpy_values_are_accepted_and_the_data_is_not_shared(data):
    expected = Scenario.from_dict(data)
    data["periods"] = np.int64(2)
    data["markets"][0] |= {"price_intercept": np.array([60, 80.5]), "slope": np.float32(0.25)}
    data["units"][1]["node"] = np.int32(3)
    scenario = Scenario.from_dict(data)
    data["markets"][0]["price_intercept"][0] = 0
    scenario.to_dict()["units"].clear()
    scenario.firms[1].parameters.clear()
    assert scenario == expected
    with pytest.raises(ValueError, match="frozen"):
        scenario.periods = 3


def test_source_is_kept_by_pickling_but_is_not_compared_or_saved(data):
    first, second = Scenario.from_dict(data, "first.toml"), Scenario.from_dict(data, "second.toml")
    assert len({first, second}) == 1
    assert first != Scenario.from_dict(data | {"step_hours": 2})
    assert "first" not in first.to_toml()
    clone = pickle.loads(pickle.dumps(first))
    assert (clone, clone.source) == (first, "first.toml")


def test_the_file_holds_only_what_differs_from_the_defaults(data):
    verbose = data | {"step_hours": 1, "firms": [{"name": "Müller", "behaviour": "cournot"}]}
    verbose["firms"].append(data["firms"][1])
    saved = tomllib.loads(Scenario.from_dict(verbose).to_toml())
    data["firms"][1]["behaviour"] = "conjectural"
    assert saved == data


def test_summaries_are_short_and_escaped(data):
    scenario = Scenario.from_dict(data | {"name": "<b>"})
    size = "3 nodes, 2 lines, 2 markets, 2 firms, 2 units, 2 periods of 1 h"
    assert repr(scenario) == f"<Scenario '<b>': {size}>"
    assert "&lt;b&gt;" in scenario._repr_html_()


names = st.sampled_from(["=1+1", "<b>", "$x^$", "../x", 'a"b\\', "x.csv", "scenario"]) | st.text(
    st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8
)
amounts = st.floats(0, 1e30)


@given(name=names, series=st.lists(amounts, min_size=1, max_size=4), cost=amounts)
def test_saving_loses_nothing(name, series, cost):
    unit = {"name": name, "firm": name, "node": name, "capacity": series, "fixed_cost": -cost}
    market = {"node": name, "price_intercept": cost, "slope": 1 / 3}
    scenario = Scenario(
        format=1,
        name=name,
        periods=len(series),
        markets=[market | {"sales_cap": [math.inf, *series[1:]]}],
        firms=[{"name": name}],
        units=[unit],
    )
    reread = parse(scenario.to_toml().encode(), "other.toml")
    assert reread == scenario
    assert list(reread.units[0].capacity) == series
