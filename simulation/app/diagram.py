"""The network in one period, as light SVG."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib import colormaps
from matplotlib.colors import to_hex

from ..figures import readings, style
from ..figures.layout import Layout, free_sides, lay_out
from ..figures.network import MOST_LABELLED
from ..results.result import Result
from ..results.summary import amount
from .markup import render

_WIDTH, _HEIGHT = 360, 250  # the drawing's own units, in which a label is about 14 high
_LABEL_ROOM = 2 * (62 + 45j)
_RAMP = [to_hex(colour) for colour in colormaps[style.COLOUR_MAP](np.linspace(0, 1, 33))]


@dataclass(frozen=True)
class Diagram:
    """Prices at the nodes, flows on the lines, and the limits that are reached."""

    result: Result
    period: int

    @property
    def title(self) -> str:
        return f"The network{readings.in_period(self.result.scenario, self.period)}"

    def html(self) -> Markup:
        result, layout = self.result, lay_out(self.result.scenario)
        labelled = len(layout.nodes) <= MOST_LABELLED
        fitted = _fit(layout, _LABEL_ROOM if labelled else 16 + 16j)
        markets = result.markets[result.markets["period"] == self.period].set_index("node")
        sides = free_sides(layout) if labelled else [0j] * len(layout.nodes)
        low, high = markets["price"].min(), markets["price"].max()
        radius = float(np.clip(44 / np.sqrt(len(layout.nodes)), 1.5, 15))
        return render(
            "diagram.html",
            title=self.title,
            size=(_WIDTH, _HEIGHT),
            labelled=labelled,
            radius=radius,
            lines=list(_lines(fitted, result.lines[result.lines["period"] == self.period], radius)),
            nodes=list(_nodes(fitted, sides, markets.reindex(result.scenario.nodes))),
            scale={"low": _figure(low), "high": _figure(high), "colours": _RAMP[::4]},
        )


def _fit(layout: Layout, margin: complex) -> Layout:
    """The layout in the drawing's units, in which y runs down."""
    x, y = layout.nodes.real, layout.nodes.imag
    centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
    across = (_WIDTH - margin.real) / max(np.ptp(x), 1e-9)
    # A little stretch makes room for the labels on the lines.
    up = min((_HEIGHT - margin.imag) / max(np.ptp(y), 1e-9), across)
    across = min(across, 1.3 * up)
    nodes, lines = (
        (points - centre).real * across - 1j * (points - centre).imag * up for points in layout
    )
    middle = complex(_WIDTH, _HEIGHT) / 2
    return Layout((nodes + middle).round(1), (lines + middle).round(1))


def _lines(layout: Layout, lines: pd.DataFrame, radius: float) -> Iterator[dict[str, Any]]:
    full = readings.at_limit(lines["flow"], lines["limit"])
    largest = lines["flow"].abs().max() or 1
    middles = layout.lines.mean(axis=1)
    rows = zip(layout.lines, lines["line"], lines["flow"], full, strict=True)
    for k, ((start, end), name, flow, is_full) in enumerate(rows):
        # Parallel and crossing lines would have their labels in one place.
        (twins,) = np.nonzero(abs(middles - middles[k]) < 14)
        share = (np.searchsorted(twins, k) + 1) / (len(twins) + 1)
        way = (end - start) * (1 if flow >= 0 else -1)
        yield {
            "name": name,
            "start": start,
            "end": end,
            "label": np.round(start + share * (end - start), 1),
            "angle": round(np.degrees(np.angle(way if way.real >= 0 else -way))),
            "forward": way.real >= 0,
            "flow": amount(float(f"{round(abs(flow), 3):.3g}")),
            "width": round(radius / 3 * (0.3 + abs(flow) / largest) + 1.5 * is_full, 2),
            "full": is_full,
        }


def _nodes(layout: Layout, sides: list[complex], markets: pd.DataFrame) -> Iterator[dict[str, Any]]:
    prices = markets["price"]
    # Prices that are all but equal get one colour.
    spread = max(prices.max() - prices.min(), 0.01 * prices.abs().max()) or 1
    shades = ((prices - prices.min()) / spread * (len(_RAMP) - 1)).round()
    capped = readings.at_limit(markets["sales"], markets["sales_cap"])
    for k, (name, price) in enumerate(prices.items()):
        trades = not np.isnan(price)
        yield {
            "name": name,
            "place": layout.nodes[k],
            "side": sides[k].conjugate(),
            "price": _figure(price) if trades else "",
            "colour": _RAMP[int(shades.iloc[k])] if trades else "white",
            "capped": capped.iloc[k],
        }


def _figure(price: float) -> str:
    return f"${price:,.2f}" if 0.1 <= price < 1e4 else f"${amount(round(price, 6))}"
