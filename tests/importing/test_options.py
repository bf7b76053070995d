import re

import numpy as np
import pytest
from pypower.api import case9, case30
from scipy.optimize import linprog

from gridnash.network.errors import InputError
from gridnash.simulation import import_case, simulate


def owners_of(case, **options):
    return [unit.firm for unit in import_case(case, **options).scenario.units]


def test_demand_meets_the_load_with_the_given_elasticity(ppc):
    market = import_case(ppc, elasticity=0.25, profile=[3, 6]).scenario.markets[0]
    price = 1.5 * (120 * 16 + 80 * 30) / 200
    sold = (market.price_intercept - price) / np.array(market.slope)
    assert sold == pytest.approx([20, 40])
    assert price / (sold * market.slope) == pytest.approx([0.25, 0.25])


def test_a_week_repeats_the_day(ppc):
    day, week = (import_case(ppc, periods=n).scenario.markets[0].slope for n in (None, 168))
    assert week == 7 * day


def test_ramps_and_caps(ppc):
    scenario = import_case(ppc, ramp_limit=0.5, ramp_cost=60, sales_cap=0.9, cap_every=2).scenario
    unit = scenario.units[0]
    assert (unit.ramp_limit, unit.ramp_cost, unit.initial_output) == (60, 0.5, 36)
    assert [market.sales_cap for market in scenario.markets] == [36, None]
    free = import_case(ppc, ramp_limit=None, ramp_cost=0).scenario.units[0]
    assert (free.ramp_limit, free.ramp_cost, free.initial_output) == (None, 0, None)


@pytest.mark.parametrize(
    "text",
    ["1.5\n3\n", "MW\n1.5\n\n3\n", "\ufeffLoad\n\nHour;Load (MW)\n1;1,5\n2;3,0\n"],
)
def test_profile_files(ppc, tmp_path, text):
    (path := tmp_path / "load.csv").write_text(text, encoding="utf-8")
    assert import_case(ppc, profile=path).scenario == import_case(ppc, profile=[1, 2]).scenario


def test_ownership_rules(ppc):
    assert owners_of(case9(), firms=2) == ["firm-1", "firm-1", "firm-2"]  # 250, 300 and 270 MW
    assert owners_of(ppc, firms=9) == ["firm-1", "firm-2"]
    assert owners_of(ppc, owners="area") == ["area-1", "area-2"]
    assert owners_of(ppc, owners="bus") == ["bus-30", "bus-10"]
    assert owners_of(ppc, owners={2: "=1+1", "*": "rest"}) == ["rest", "=1+1"]


@pytest.mark.parametrize(
    "text", ["unit,firm\ngen-2,B\n1,A\n", "Owners\n\n Owner ; Bus \nB;10,0\n\nA;30\n"]
)
def test_ownership_tables(ppc, tmp_path, text):
    (path := tmp_path / "owners.csv").write_text(text, encoding="utf-16")
    assert owners_of(ppc, owners=path) == ["A", "B"]


def test_all_faults_of_an_ownership_table_come_at_once(ppc, tmp_path):
    (path := tmp_path / "owners.csv").write_text("unit,firm\n1,A\n1,B\ngen2,C\n")
    with pytest.raises(InputError, match=r"(?s)row 3.*already.*row 4.*'gen-2'.*no owner for gen-2"):
        import_case(ppc, owners=path)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"firms": 0, "elasticity": np.nan}, "(?s)firms: .*elasticity: "),
        ({"firms": 2, "owners": "area"}, "not both"),
        ({"owners": "areas"}, "did you mean 'area'"),
        ({"profile": [1, 0]}, "period 2"),
        ({"profile": "days"}, "did you mean 'day'"),
        ({"periods": 10**9}, "periods: "),
        ({"island": 7}, "no bus '7'"),
    ],
)
def test_bad_options(ppc, options, cause):
    with pytest.raises(InputError, match=cause):
        import_case(ppc, **options)


def test_a_huge_game_is_refused_before_it_is_built():
    with pytest.raises(InputError, match="200,000 periods"):
        import_case("pglib:case118_ieee", periods=200_000)


def test_a_start_that_the_lines_cannot_carry_is_freed(ppc):
    imported = import_case(ppc, line_scale=0.01, periods=2)
    assert "could not meet the limits" in " ".join(imported.notes)
    assert simulate(imported.scenario).status == "equilibrium"


def test_must_run_units_that_the_lines_cannot_carry_are_refused(ppc):
    ppc["gen"][0, 9] = 110
    with pytest.raises(InputError, match="infeasible"):
        import_case(ppc, must_run=True)


def test_the_congestion_warning_agrees_with_a_linear_program():
    def warning(scale):
        notes = import_case(case30(), profile="flat", line_scale=scale).notes
        return re.search(r"No line can congest.* ([\d.]+)%", " ".join(notes))

    scenario = import_case(case30(), profile="flat").scenario
    grid = scenario.build_grid()
    ptdf = grid.ptdf()[:, grid.positions(row.node for row in scenario.markets + scenario.units)]
    bounds = [(0, market.price_intercept / market.slope) for market in scenario.markets]
    bounds += [(-unit.capacity, 0) for unit in scenario.units]
    fullest = max(
        -linprog(sign * row / limit, A_eq=np.ones((1, len(row))), b_eq=[0], bounds=bounds).fun
        for row, limit in zip(ptdf, grid.limit, strict=True)
        for sign in (1, -1)
    )
    assert warning(0.999 * fullest) is None
    assert float(warning(2 * fullest)[1]) == 50
