"""Each behaviour's textbook result. Demand is 100 - S, and costs are 10."""

import pytest
from games import one_market
from pytest import approx

from gridnash.simulation import InputError, load, simulate


def everyone(behaviour, game, **options):
    return simulate(game, behaviours={"*": behaviour}, **options)


@pytest.mark.parametrize("coordinator", ["gauss-seidel", "jacobi"])
def test_a_cartel_sets_the_monopoly_price_and_each_member_would_cheat(coordinator):
    result = everyone("cartel", load("triopoly"), coordinator=coordinator)
    assert (result.status, result.mean_price) == ("settled", approx(55))
    # A cheat adds half of what its partners sell, and gains the square of that.
    cheating = [((45 - own) / 2) ** 2 for own in result.sales.sales]
    assert list(result.regret.values()) == approx(cheating, rel=1e-5)


def test_a_partial_cartel_acts_as_one_firm():
    result = simulate(load("triopoly"), behaviours={"firm-1": "cartel", "firm-2": "cartel"})
    assert result.mean_price == approx(40)


def test_a_cartel_on_a_network_is_a_monopoly():
    game = load("paper")
    merged = game.to_dict() | {"firms": [{"name": "firm-1"}]}
    merged["units"] = [unit | {"firm": "firm-1"} for unit in merged["units"]]
    monopoly = simulate(type(game).from_dict(merged))
    assert list(everyone("cartel", game).markets.price) == approx(
        list(monopoly.markets.price), rel=1e-5
    )


def test_fictitious_play_converges_where_best_replies_cycle():
    result = everyone("fictitious-play", load("triopoly"), coordinator="jacobi", plain=True)
    assert result.status == "equilibrium"
    assert list(result.sales.sales) == approx([22.5] * 3, rel=1e-4)


@pytest.mark.parametrize("behaviour", ["adaptive", "gradient", "noisy:noise=0"])
def test_cautious_rules_reach_cournot(behaviour):
    coordinator = "gauss-seidel" if "noisy" in behaviour else "jacobi"
    result = everyone(behaviour, load("triopoly"), coordinator=coordinator, plain=True)
    assert (result.status, result.mean_price) == ("equilibrium", approx(32.5))


def test_gradient_play_takes_the_stated_step():
    result = everyone("gradient:step=0.1", one_market([10]), plain=True, max_rounds=2)
    assert list(result.history["sales:firm-1"]) == approx([9, 9 + 0.1 * (90 - 18)])


def test_noisy_firms_average_near_cournot():
    result = everyone("noisy", load("triopoly"), max_rounds=200)
    assert result.status == "round_limit"
    assert result.averages["rounds"] == 50
    assert result.averages["mean_price"] == approx(32.5, abs=1)


@pytest.mark.parametrize("seed", range(2))
def test_imitation_drifts_to_the_competitive_price(seed):
    options = {"coordinator": "jacobi", "max_rounds": 400, "seed": seed}
    result = everyone("imitator:trial_rate=0.1", load("triopoly"), **options)
    assert result.averages["mean_price"] == approx(10, abs=5)


@pytest.mark.parametrize(("behaviour", "share"), [("q-learning", 0.9), ("roth-erev", 0.8)])
def test_a_learning_monopolist_withholds(behaviour, share):
    # Choosing levels at random would earn two thirds of the monopoly profit.
    result = everyone(behaviour, one_market([10]), max_rounds=400)
    assert result.averages["profit"]["firm-1"] > share * 45**2


def test_a_myopic_firm_earns_less_only_when_ramps_bind():
    def profits(limit):
        game = one_market([10], intercept=[50, 150], periods=2, ramp_limit=limit)
        return [everyone(b, game).profit["firm-1"] for b in ("myopic", "cournot")]

    assert profits(10) == approx([20 * 20 + 110 * 30, 0 * 40 + 90 * 50])
    assert profits(99) == approx([20**2 + 70**2] * 2)


def test_a_rival_replies_to_a_fixed_schedule():
    game = one_market([10, 10], periods=2)
    result = simulate(game, behaviours={"firm-1": "fixed:sales=[45,10]"})
    assert result.status == "settled"
    assert list(result.sales.sales) == approx([45, 22.5, 10, 40])


@pytest.mark.parametrize(
    ("schedule", "cause"),
    [
        ("sales=[5,50]", "cannot produce the sales of period 2"),
        ("sales=[1,2,3]", "shape"),
        ("sales=-5", "negative"),
        ("sales=5,output=6", "balance"),
    ],
)
def test_a_bad_schedule_is_refused_before_play(schedule, cause):
    with pytest.raises(InputError, match=f"firm 'firm-1': fixed: .*{cause}"):
        everyone(f"fixed:{schedule}", one_market([10], periods=2, capacity=20))


def test_prices_do_not_swing_when_firms_reply_to_old_beliefs():
    assert everyone("adaptive", load("paper")).status == "equilibrium"


def test_a_broken_cap_is_always_mentioned():
    result = everyone("fixed:sales=40", load("capped-duopoly"), max_rounds=5)
    assert "could still gain" in result.verdict and "broken by 38%" in result.verdict


def test_schedules_may_fill_a_hard_cap_exactly():
    schedules = {"firm-1": "fixed:sales=45", "firm-2": "fixed:sales=5"}
    result = simulate(load("capped-duopoly"), behaviours=schedules, cap_rule="hard")
    assert list(result.sales.sales) == approx([45, 5])
