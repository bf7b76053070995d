"""Makes linear demand curves of a case's fixed loads."""

from ...network.arrays import Array
from ...network.case import Case
from .fleet import Row
from .options import Options

_MARKUP = 1.5
_PRICE_WITHOUT_COSTS = 45.0


def market_rows(
    case: Case, shape: Array, mean_cost: float, options: Options, notes: list[str]
) -> list[Row]:
    """A market at each load, which buys just that load at the reference price."""
    price, origin = _reference_price(mean_cost, options)
    notes.append(
        f"Demand is made up: it is linear, and meets each load with an elasticity of "
        f"{options.elasticity:g} at {price:.4g} $/MWh, {origin} "
        "(options elasticity, reference_price)."
    )
    loads = [bus for bus in case.buses if bus.load > 0]
    steady = (shape == shape[0]).all()
    rows: list[Row] = [
        {
            "node": bus.name,
            "price_intercept": price * (1 + 1 / options.elasticity),
            "slope": price / options.elasticity / (bus.load * (shape[0] if steady else shape)),
        }
        for bus in loads
    ]
    if options.sales_cap is not None:
        capped = range(0, len(loads), options.cap_every)
        for position in capped:
            rows[position]["sales_cap"] = options.sales_cap * loads[position].load
        notes.append(
            f"Sales are capped at {options.sales_cap:g} x the peak load in {len(capped):,} of "
            f"{len(loads):,} markets (options sales_cap, cap_every)."
        )
    elif options.cap_every > 1:
        notes.append("No market is capped: cap_every has no effect without sales_cap.")
    return rows


def _reference_price(mean_cost: float, options: Options) -> tuple[float, str]:
    if options.reference_price is not None:
        return options.reference_price, "as given"
    if mean_cost > 0:
        return _MARKUP * mean_cost, f"which is {_MARKUP:g} x the fleet's mean cost"
    return _PRICE_WITHOUT_COSTS, "a guess, as the fleet's mean cost is not above 0"
