"""Public cases, against PYPOWER and against the figures that their authors publish."""

from importlib import import_module

import numpy as np
import pytest
from pypower.ext2int import ext2int
from pypower.makePTDF import makePTDF

from gridnash.network.errors import InputError
from gridnash.network.matpower.script import read_fields
from gridnash.simulation import import_case, simulate


def assert_same_ptdf(scenario, ppc):
    internal = ext2int(ppc)
    labels = [f"{number:.0f}" for number in internal["order"]["bus"]["i2e"]]
    grid = scenario.build_grid()
    expected = makePTDF(100, internal["bus"], internal["branch"], labels.index(grid.hub))
    np.testing.assert_allclose(-grid.ptdf()[:, grid.positions(labels)], expected, atol=1e-9)


@pytest.mark.parametrize("name", ["case9", "case24_ieee_rts", "case118", "case300"])
def test_ptdfs_of_pypower_dictionaries(name):
    ppc = getattr(import_module(f"pypower.{name}"), name)()
    assert_same_ptdf(import_case(ppc, periods=1).scenario, ppc)


@pytest.mark.parametrize("name", ["case14", "case57"])
def test_ptdfs_of_files_against_pypowers_own_copy(name, public):
    ppc = getattr(import_module(f"pypower.{name}"), name)()
    assert_same_ptdf(import_case(public(name), periods=1).scenario, ppc)


@pytest.mark.parametrize("name", ["case33bw", "case89pegase", "case300"])
def test_ptdfs_with_open_lines_phase_shifters_and_negative_reactance(name, public):
    ppc = read_fields(public(name).read_text(encoding="utf-8"))
    ppc = {table: ppc[table] for table in ("bus", "gen", "branch")}
    assert_same_ptdf(import_case(public(name), periods=1).scenario, ppc)


def test_kilowatts_and_ohms_are_converted(public):
    scenario = import_case(public("case33bw"), profile="flat", reference_price=50).scenario
    load = sum((market.price_intercept - 50) / market.slope for market in scenario.markets)
    assert load == pytest.approx(3.715)
    assert scenario.lines[0].reactance == pytest.approx(0.0470 / (12.66**2 / 10))


def test_arithmetic_inside_a_table(public):
    (unit,) = import_case(public("case533mt_hi"), periods=1).scenario.units
    assert unit.capacity == 50 / 3


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("case30pwl", "largest error is"),
        ("case30Q", "price reactive power"),
        ("case_RTS_GMLC", "DC lines (dcline)"),
        ("case16ci", "3 islands"),
        ("case59", "Costs are made up"),
        ("case14", "No line can congest"),
        ("pglib:case5_3_he", "DC lines (dcbranch)"),
        ("pglib:pglib_opf_case14_ieee__api", "CC BY 4.0"),
    ],
)
def test_odd_cases_say_so_and_reach_an_equilibrium(name, words, public):
    imported = import_case(name if ":" in name else public(name), periods=2)
    assert words in " ".join(imported.notes)
    assert simulate(imported.scenario).status == "equilibrium"


def test_a_misspelt_pglib_name_gets_the_nearest():
    with pytest.raises(InputError, match="did you mean 'case118_ieee'"):
        import_case("pglib:case118")
