"""Textbook results that must arise from play. Demand is 100 - S, and costs are 10."""

import mesa
import pytest
from games import one_market
from pytest import approx

from gridnash.simulation import BehaviourError, Coordinator, InputError, MarketModel, load, simulate


def sales(result):
    return list(result.sales.sales)


def test_one_step_is_one_round_of_exact_replies():
    model = MarketModel(one_market([10, 10]), plain=True)
    assert isinstance(model, mesa.Model) and len(model.agents) == 4
    model.step()
    model.step()
    history = model.datacollector.get_model_vars_dataframe()
    assert list(history["sales:firm-1"]) == approx([45, 33.75])
    assert list(history["sales:firm-2"]) == approx([22.5, 28.125])
    assert model.result().status == "interrupted"


def test_simultaneous_replies_converge_with_two_firms():
    result = simulate(one_market([10, 10]), coordinator="jacobi", plain=True)
    assert result.status == "equilibrium"


@pytest.mark.parametrize("firms", [3, 4, 7])
def test_simultaneous_replies_cycle_with_more_unless_damped(firms):
    game, options = one_market([10] * firms), {"coordinator": "jacobi", "plain": True}
    cycle = simulate(game, **options)
    assert (cycle.status, cycle.cycle_period) == ("cycling", 2)
    assert cycle.rounds < 20 and not cycle.certificate.passed
    damped = simulate(game, damping=(firms - 3) / (firms + 1) + 0.1, **options)
    assert damped.status == "equilibrium"
    assert sales(damped) == approx([90 / (firms + 1)] * firms, rel=1e-5)


def test_too_little_damping_does_not_help():
    result = simulate(one_market([10] * 7), coordinator="jacobi", plain=True, damping=0.4)
    assert result.status == "cycling"


def test_a_slow_spiral_is_not_a_cycle():
    result = simulate(load("triopoly"), coordinator="jacobi", plain=True, damping=0.01)
    assert result.status == "equilibrium"


@pytest.mark.parametrize("coordinator", ["gauss-seidel", "random", "asynchronous:probability=0.3"])
def test_other_orders_converge_where_jacobi_cycles(coordinator):
    result = simulate(load("triopoly"), coordinator=coordinator, plain=True)
    assert result.status == "equilibrium"
    assert sales(result) == approx([22.5] * 3, rel=1e-5)


def test_the_seed_sets_the_order():
    def path(seed):
        return list(simulate(load("triopoly"), coordinator="random", seed=seed).history.move)

    assert path(1) == path(1) != path(2)


class Backwards(Coordinator):
    def turns(self, firms, rng):
        return [[firm] for firm in reversed(firms)]


@pytest.mark.parametrize(
    ("options", "outcome"),
    [
        ({}, [40, 10]),
        ({"coordinator": Backwards()}, [10, 40]),
        ({"start": {"firm-1": 20, "firm-2": 30}}, [20, 30]),
    ],
)
def test_under_a_hard_cap_history_picks_the_equilibrium(options, outcome):
    result = simulate(load("capped-duopoly"), cap_rule="hard", plain=True, **options)
    assert result.status == "equilibrium"
    assert sales(result) == approx(outcome, abs=1e-4)


def test_cap_weights_pick_the_equilibrium():
    result = simulate(load("capped-duopoly").with_values({"firms.firm-2.cap_weight": 2}))
    assert result.status == "equilibrium"
    assert sales(result) == approx([30, 20])


def test_the_round_limit_is_no_equilibrium():
    result = simulate(load("paper"), max_rounds=5)
    assert (result.status, result.rounds) == ("round_limit", 5)
    assert not result.certificate.passed


def test_runaway_play_diverges():
    result = simulate(load("triopoly"), coordinator="fixed-point:step=5")
    assert result.status == "diverged"


def test_the_papers_step_rule_stops_far_from_equilibrium():
    result = simulate(load("paper"), coordinator="fixed-point:step=1/k,tolerance=0.5")
    assert result.status == "settled"
    assert abs(result.markets.price / simulate(load("paper")).markets.price - 1).max() > 0.1


def test_resuming_plain_play_repeats_one_long_run(tmp_path):
    game = load("congested-duopoly")
    simulate(game, plain=True, damping=0.2, max_rounds=4).save(tmp_path, report=False)
    resumed = simulate(game, resume=tmp_path, max_rounds=5)
    whole = simulate(game, plain=True, damping=0.2, max_rounds=9)
    assert list(resumed.history["round"]) == list(range(1, 10))
    assert list(resumed.history.welfare) == approx(list(whole.history.welfare))


def test_ctrl_c_keeps_the_rounds_so_far():
    def interrupt(model):
        if model.round == 3:
            raise KeyboardInterrupt

    result = simulate(load("paper"), on_round=interrupt)
    assert (result.status, len(result.history)) == ("interrupted", 3)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"coordinator": "jacobl"}, "did you mean 'jacobi'"),
        ({"coordinator": "asynchronous:probability=2"}, "probability"),
        ({"damping": 1}, "damping"),
        ({"cap_rule": "soft"}, "cap_rule"),
        ({"fee_rule": "raffle"}, "unknown fee rule"),
        ({"start": {"firm-9": 1}}, "firm-9"),
        ({"start": {"firm-1": -5}}, "negative"),
        ({"behaviours": "cartel"}, "dictionary"),
        ({"start": {"firm-1": [1, 2]}}, "shape"),
        ({"coordinator": "direct", "behaviours": {"firm-1": "cartel"}}, "knows only"),
        ({"coordinator": "direct", "cap_rule": "hard"}, "hard cap"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        simulate(load("triopoly"), **options)


def test_looking_at_the_result_does_not_disturb_play():
    watched = simulate(load("paper"), max_rounds=6, on_round=MarketModel.result)
    assert watched.history.equals(simulate(load("paper"), max_rounds=6).history)


class Tiring(Coordinator):
    rounds_left = 2

    def turns(self, firms, rng):
        rng.shuffle(firms)
        self.rounds_left -= 1
        return firms if self.rounds_left >= 0 else ["nobody"]


def test_a_failing_coordinator_keeps_the_rounds():
    with pytest.raises(BehaviourError, match=r"coordinator failed in round 3.*'nobody'") as caught:
        simulate("triopoly", coordinator=Tiring)
    assert caught.value.result.rounds == 2
