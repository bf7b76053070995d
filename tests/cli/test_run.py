import json
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from gridnash.simulation import load, load_result

MAIN = "from gridnash.simulation.cli import main; main()"
COLUMNS = {
    "markets": "period node price sales cap_price",
    "sales": "period firm node sales",
    "units": "period unit firm output ramp ramp_value capacity_value",
    "nodes": "period node fee",
    "lines": "period line flow line_price",
    "rounds": "round move cap_violation line_violation iso_regret profit:firm-1",
}
KEYS = "format status rounds profit regret consumer_surplus congestion_rent welfare certificate"


def test_the_papers_game_from_one_command(cli):
    ran = cli("run", "paper")
    assert ran.exit_code == 0
    assert "market 1 (periods 13-23); market 3 (periods 16-20)" in ran.output
    folder = Path("results/paper")
    summary = json.loads((folder / "summary.json").read_text())
    assert {*KEYS.split(), "options", "seed", "version"} <= set(summary)
    assert summary["certificate"]["passed"]
    for name, columns in COLUMNS.items():
        assert set(columns.split()) <= set(pd.read_csv(folder / f"{name}.csv"))
    assert load(folder / "scenario.toml") == load("paper")
    assert (folder / "report.html").exists() and any((folder / "figures").iterdir())


def test_a_cycle_exits_3_and_is_still_written(cli):
    ran = cli("run", "triopoly", "--coordinator", "jacobi", "--plain", "--no-report")
    assert ran.exit_code == 3 and "period 2" in ran.output
    assert load_result("results/triopoly").status == "cycling"


def test_options_reach_the_game(cli):
    start = ("--start", "firm-1=20", "--start", "firm-2=30")
    cli("run", "capped-duopoly", "--cap-rule", "hard", "--plain", *start, "--no-report")
    assert list(load_result("results/capped-duopoly").sales.sales) == pytest.approx([20, 30])
    cli("run", "triopoly", "--behaviour", "*=cartel", "--no-report")
    assert load_result("results/triopoly").mean_price == pytest.approx(55)


def test_a_run_resumes_in_its_own_folder(cli):
    assert cli("run", "paper", "--max-rounds", 5, "--no-report", "--out", "o").exit_code == 3
    assert cli("run", "paper", "--resume", "o", "--no-report", "--out", "o").exit_code == 0
    assert load_result("o").rounds > 5


def test_a_failing_behaviour_keeps_its_rounds(cli):
    Path("own.py").write_text(
        "class Own:\n"
        "    def decide(self, seen):\n"
        "        return seen.best_response(conjecture=1 / (3 - seen.round))\n"
    )
    ran = cli("run", "triopoly", "--behaviour", "firm-2=own.py:Own", "--no-report")
    assert ran.exit_code == 3
    assert "'firm-2' failed in round 3: ZeroDivisionError" in ran.output
    assert "own.py, line 3" in ran.output
    assert load_result("results/triopoly").rounds == 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("capacity", "capcity", "did you mean 'capacity'"),
        ('firm = "firm-1"', 'firm = "firm-9"', "firm-9"),
        ("reactance = 1", "reactance = 0", "reactance"),
        ("reactance = 1", "reactance = nan", "reactance"),
        ("price_intercept = [", "price_intercept = [1, ", "price_intercept"),
        ('firm = "firm-1", node = "1"', 'firm = "firm-1", node = "far"', "far"),
        ("initial_output = 150", "initial_output = 5000", "initial_output"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, old, new, words):
    cli("new", "game.toml", "--from", "paper")
    text = Path("game.toml").read_text()
    assert old in text
    Path("game.toml").write_text(text.replace(old, new))
    ran = cli("run", "game.toml")
    assert ran.exit_code == 2
    assert words in ran.output and "game.toml" in ran.output
    assert not Path("results").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_ctrl_c_saves_the_rounds_so_far(tmp_path):
    (tmp_path / "agents.py").write_text(
        "import time\n"
        "class Slow:\n"
        "    def decide(self, seen):\n"
        "        if seen.round == 4:\n"
        "            print('thinking', flush=True)\n"
        "            time.sleep(600)\n"
        "        return seen.best_response()\n"
    )
    words = ["run", "paper", "--behaviour", "firm-1=agents.py:Slow", "--no-report"]
    with subprocess.Popen(
        [sys.executable, "-c", MAIN, *words],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert process.stdout.readline() == b"thinking\n"
        process.send_signal(signal.SIGINT)
        assert process.wait() == 3
    saved = load_result(tmp_path / "results/paper")
    assert (saved.status, saved.rounds) == ("interrupted", 3)


def test_help_imports_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-c", MAIN, "--help"]
    imported = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "typer" in imported
    assert not any(name in imported for name in ("numpy", "pandas", "pydantic", "matplotlib"))


def test_a_failure_in_round_1_spares_an_earlier_result(cli):
    Path("own.py").write_text("class Own:\n    def decide(self, seen):\n        pass\n")
    cli("run", "triopoly", "--no-report")
    assert cli("run", "triopoly", "--behaviour", "firm-1=own.py", "--no-report").exit_code == 3
    assert load_result("results/triopoly").status == "equilibrium"
