"""The two studies in ``gridnash.runs``."""

from pathlib import Path

import pandas as pd
import pytest
import typer
from games import one_market
from pytest import approx
from typer.testing import CliRunner

from gridnash.runs import damping, ramping_value


@pytest.fixture
def script(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(module, *words):
        application = typer.Typer()
        application.command()(module.main)
        return CliRunner().invoke(application, list(words), catch_exceptions=False)

    return run


def test_damping_converges_exactly_above_the_threshold(script):
    assert script(damping, "--firms", "5", "--steps", "4", "--jobs", "1").exit_code == 0
    runs = pd.read_csv("runs/out/damping/runs.csv")
    failures = runs.loc[runs.status != "equilibrium", ["firms", "damping"]]
    assert len(runs) == 16
    assert failures.to_numpy().tolist() == [[3, 0], [4, 0], [5, 0], [5, 0.25]]
    assert Path("runs/out/damping/figures/damping.png").exists()
    assert damping.Damping(runs).plot().axes[0].get_xlim() == (1.5, 5.5)


def test_ramping_gains_match_a_game_in_which_the_limits_always_bind(script):
    one_market([10, 10], initial_output=0, ramp_limit=5).save("game.toml")
    assert script(ramping_value, "--scenario", "game.toml").exit_code == 0
    gains = pd.read_csv("runs/out/ramping_value/gains.csv", index_col=["firm", "factor"])
    parties = ["profit:firm-1", "profit:firm-2", "consumer_surplus"]
    # Each sells 5 MW at a margin of 80 before; 10 MW at 70 if both double; at 75 if one does.
    assert list(gains.loc[("*", 2), parties]) == approx([300, 300, 150])
    assert list(gains.loc[("firm-1", 2), parties]) == approx([350, -25, 62.5])
    assert Path("runs/out/ramping_value/figures/ramping-value.png").exists()


def test_the_ramping_study_needs_a_ramp_limit(script):
    run = script(ramping_value, "--scenario", "triopoly")
    assert run.exit_code == 2
    assert "no unit has a ramp limit" in run.output
