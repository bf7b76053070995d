"""Charts as light SVG, which takes a few milliseconds where matplotlib takes hundreds.

Places are percentages of the plot, so a chart fills any box while its text keeps its size.
"""

import math
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from markupsafe import Markup
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ...network.arrays import Array
from .markup import render

_TICKS = 5
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Series(NamedTuple):
    """Points to draw. ``name`` is left out of the legend if empty; ``look`` is a CSS class."""

    name: str
    x: ArrayLike
    y: ArrayLike
    colour: str
    kind: Literal["line", "area", "dots"] = "line"
    look: str = ""


@dataclass(frozen=True)
class Axis:
    """``spans`` holds values that it covers whatever the data. ``floor`` makes it logarithmic."""

    title: str
    spans: tuple[float, ...] = ()
    whole: bool = False
    floor: float | None = None


@dataclass(frozen=True)
class Chart:
    """``marks`` are places on the x axis, each drawn as an upright line."""

    title: str
    x: Axis
    y: Axis
    series: list[Series]
    marks: list[float] = field(default_factory=list)
    note: str = ""

    def html(self) -> Markup:
        across = _Scale(self.x, [series.x for series in self.series])
        up = _Scale(self.y, [series.y for series in self.series])
        shapes = [
            (series, list(zip(across.place(series.x), up.place(series.y, flip=True), strict=True)))
            for series in self.series
        ]
        return render(
            "chart.html",
            chart=self,
            shapes=shapes,
            marks=across.place(self.marks),
            x_ticks=list(across.ticks().items()),
            y_ticks=list(up.ticks(flip=True).items()),
        )


class _Scale:
    def __init__(self, axis: Axis, data: list[ArrayLike]) -> None:
        self._axis = axis
        values = self._linear(np.hstack([axis.spans, *data]))
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if values.size else (0.0, 0.0)
        if high - low <= 1e-9 * abs(high):
            high = low + (1 if axis.floor else abs(low) / 10 or 1)
        whole = axis.whole or axis.floor is not None
        locator = MaxNLocator(_TICKS, steps=[1, 2, 5, 10], integer=whole)
        ticks = np.asarray(locator.tick_values(low, high))
        self._low, self._high = (low, high) if axis.whole else (ticks[0], ticks[-1])
        self._ticks = ticks[(ticks >= self._low) & (ticks <= self._high)]

    def place(self, values: ArrayLike, *, flip: bool = False) -> list[float]:
        return self._percent(self._linear(values), flip)

    def ticks(self, *, flip: bool = False) -> dict[float, str]:
        return dict(
            zip(self._percent(self._ticks, flip), map(self._label, self._ticks), strict=True)
        )

    def _linear(self, values: ArrayLike) -> Array:
        floor, array = self._axis.floor, np.asarray(values, dtype=float)
        return array if floor is None else np.log10(np.maximum(array, floor))

    def _percent(self, values: Array, flip: bool) -> list[float]:
        share = np.clip(np.nan_to_num((values - self._low) / (self._high - self._low)), 0, 1)
        return (100 * (1 - share if flip else share)).round(2).tolist()

    def _label(self, tick: float) -> str:
        if self._axis.floor is None:
            return f"{round(tick, 9 - math.floor(math.log10(self._high - self._low))) + 0.0:,g}"
        power = round(tick)
        return (
            f"{10.0**power:,g}" if -2 <= power <= 3 else "10" + str(power).translate(_SUPERSCRIPTS)
        )
