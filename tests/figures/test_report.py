import re
from html import unescape

import matplotlib
import pytest
from figures.figure_games import HOSTILE, hostile

from gridnash.simulation import MarketModel, load, simulate


def pictures(folder):
    return {path.name for path in (folder / "figures").iterdir()}


@pytest.mark.filterwarnings("error")
def test_a_report_stands_alone_and_keeps_names_as_text(tmp_path):
    settings = dict(matplotlib.rcParams)
    folder = simulate(hostile(periods=3)).save(tmp_path / "out")
    page = (folder / "report.html").read_text(encoding="utf-8")

    names = "network prices fees cap-prices sales output ramps convergence"
    assert pictures(folder) == {f"{n}.{kind}" for n in names.split() for kind in ("png", "pdf")}
    links = re.findall(r'(?:src|href)="(.{5})', page)
    assert len(links) > 8
    assert set(links) == {"data:"}
    assert "<script" not in page
    assert "<b>" not in page
    assert all(name in unescape(page) for name in HOSTILE[:4])
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert dict(matplotlib.rcParams) == settings


def test_a_report_draws_only_what_the_game_has_and_admits_a_cycle(tmp_path):
    folder = simulate(load("triopoly"), coordinator="jacobi", plain=True).save(tmp_path / "out")
    drawn = {name.partition(".")[0] for name in pictures(folder)}
    assert drawn == {"prices", "sales", "output", "convergence"}
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "period 2" in page
    assert "not reported as an equilibrium" in page


def test_a_report_of_no_rounds_says_so(tmp_path):
    folder = MarketModel(load("triopoly")).result().save(tmp_path / "out")
    assert "No round was played" in (folder / "report.html").read_text(encoding="utf-8")
