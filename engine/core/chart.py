"""Figures as plain data, drawn alike by the window and by every export."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from engine.core.estimate import Array
from engine.core.words import inline, number

# Okabe and Ito's colour-blind-safe set, with its yellow darkened to show on white.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C7A00", "#7A7A7A")
INK = "#222222"  # drawn light on a dark theme
# Dash and gap lengths in line widths, so that curves differ on a grey printer too.
DASHES: tuple[tuple[float, ...], ...] = ((), (5, 2), (1, 2), (5, 2, 1, 2), (9, 3), (5, 2, 1, 2, 1, 2), (2.5, 2.5))
MAX_POINTS = 1000

Line = Literal["line", "steps", "guide", "area"]
Mark = Literal["points", "squares", "rings", "crosses", "censor", "left arrows", "right arrows"]
Style = Line | Mark | Literal["segments"]
Ticks = tuple[tuple[float, str], ...]


@dataclass(frozen=True, eq=False)
class Series:
    """`steps` hold each y until the next x. `segments` join the points in pairs. A `guide` is a thin line.

    An `area` is steps whose band is one layer of a stack, and no interval.
    """

    label: str
    x: Array
    y: Array
    style: Style = "line"
    colour: str = INK
    dash: int = 0
    band: tuple[Array, Array] | None = None
    rows: Array | None = None  # the spreadsheet row behind each point

    @property
    def is_line(self) -> bool:
        return self.style in get_args(Line)

    @property
    def is_stepped(self) -> bool:
        return self.style in ("steps", "area")

    def path(self, y: Array) -> tuple[Array, Array]:
        """The corners of the drawn line through `y`, without the points that have no value."""
        x = self.x
        if self.is_stepped:
            x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
        keep = np.isfinite(x) & np.isfinite(y)
        return x[keep], y[keep]

    def value_at(self, x: float, y: Array) -> float:
        if not self.x.size or not self.x[0] <= x <= self.x[-1]:
            return math.nan
        return float(y[np.searchsorted(self.x, x, side="right") - 1] if self.is_stepped else np.interp(x, self.x, y))

    def band_outline(self) -> tuple[Array, Array]:
        assert self.band is not None
        (x_low, low), (x_high, high) = self.path(self.band[0]), self.path(self.band[1])
        return np.concatenate([x_low, x_high[::-1]]), np.concatenate([low, high[::-1]])


@dataclass(frozen=True)
class Axis:
    label: str
    limits: tuple[float, float] | None = None
    ticks: Ticks = ()  # default: round numbers
    logarithmic: bool = False  # positions are natural logarithms of the values shown
    percent: bool = False
    shown_as: Callable[[float], float] | None = None  # the value at a position, on any other scale

    def text(self, position: float) -> str:
        position = self.shown_as(position) if self.shown_as else position
        if self.percent:
            return f"{100 * position:.1f}%"
        return number(math.exp(min(position, 700)) if self.logarithmic else position, 4)


@dataclass(frozen=True)
class RiskRows:
    """One group's part of the table under a survival figure, a value per tick."""

    name: str
    colour: str
    at_risk: tuple[int, ...]
    censored: tuple[int, ...] = ()
    events: tuple[int, ...] = ()
    competing: tuple[int, ...] = ()
    dash: int = 0

    @property
    def lines(self) -> list[tuple[str, tuple[int, ...]]]:
        """Those that have counts, by name."""
        named = {"At risk": self.at_risk, "Censored": self.censored, "Events": self.events, "Competing": self.competing}
        return [(name, counts) for name, counts in named.items() if counts]


@dataclass(frozen=True)
class TextRow:
    label: str
    texts: tuple[str, ...]
    heading: bool = False
    indented: bool = False
    read_out: str = ""


@dataclass(frozen=True)
class SideTable:
    """The words and numbers beside a forest plot. Row number i stands at the height -i."""

    headers: tuple[str, ...]
    rows: tuple[TextRow, ...]


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    caption: str = ""
    risk_table: tuple[RiskRows, ...] = ()
    aspect: float = 0.56  # height over width in a report
    side_table: SideTable | None = None
    notes: tuple[tuple[str, ...], ...] = ()  # rows of cells, set where the plot is empty; a lone cell spans its row
    notices: tuple[str, ...] = ()  # for the user, not the reader: what was asked for and is not drawn, and why
    legend_title: str = ""
    subject: str = ""  # leads the caption of a figure that has no title
    size_mm: tuple[float, float] | None = None  # saved by itself; default: as in a report

    @property
    def name(self) -> str:
        return self.title or self.subject

    @property
    def band_count(self) -> int:
        return sum(series.band is not None for series in self.series)

    @property
    def shown_rows(self) -> list[tuple[int, TextRow]]:
        """The side table's rows that lie within the axes, each with its height."""
        (low, high), rows = self.limits("y"), self.side_table.rows if self.side_table else ()
        return [(-at, row) for at, row in enumerate(rows) if low < -at < high]

    def texts(self) -> list[str]:
        """All the words that are drawn, the ticks apart."""
        texts = [self.title, self.legend_title, self.x.label, self.y.label, *(series.label for series in self.series)]
        texts += [rows.name for rows in self.risk_table] + [cell for row in self.notes for cell in row]
        if self.side_table:
            texts += self.side_table.headers
            texts += [text for _, row in self.shown_rows for text in (row.label, *row.texts)]
        else:
            texts += [text for _, text in self.y.ticks]
        return [text for text in texts if text]

    def row_text(self, y: float) -> str:
        """What the row of a forest plot at this height shows."""
        return next((row.read_out for height, row in self.shown_rows if abs(y - height) <= 0.5), "")

    def text_at(self, x: float, intervals: bool = True) -> str:
        """What each line shows at this position. An unnamed line speaks only where none has a name."""
        parts = [f"{self.x.label}: {self.x.text(x)}"]
        lines = [series for series in self.series if series.is_line]
        unnamed = [series for series in lines if series.style != "guide"][:1]
        for series in [series for series in lines if series.label] or unnamed:
            y, limits = series.value_at(x, series.y), [series.value_at(x, limit) for limit in series.band or ()]
            if series.style == "area":
                y, limits = y - limits[0], []
            if math.isfinite(y):
                parts.append(f"{inline(series.label or self.y.label)}: {self.y.text(y)}")
                if intervals and limits and math.isfinite(sum(limits)):
                    parts[-1] += f" ({' to '.join(map(self.y.text, limits))})"
        return "   |   ".join(parts)

    def point_text(self, series: Series, index: int) -> str:
        text = f"{self.x.label}: {self.x.text(series.x[index])}"
        if self.y.label:
            text += f"   |   {self.y.label}: {self.y.text(series.y[index])}"
        return text if series.rows is None else f"Row {series.rows[index]} (click to see it)   |   {text}"

    def limits(self, name: Literal["x", "y"]) -> tuple[float, float]:
        axis: Axis = getattr(self, name)
        if axis.limits:
            return axis.limits
        values = np.concatenate([np.zeros(0), *(getattr(series, name) for series in self.series)])
        values = values[np.isfinite(values)]
        if not values.size:
            return 0.0, 1.0
        low, high = float(values.min()), float(values.max())
        margin = 0.04 * (high - low) or 0.1 * abs(high) or 1.0
        return low - margin, high + margin

    def ticks(self, name: Literal["x", "y"]) -> Ticks:
        axis: Axis = getattr(self, name)
        low, high = self.limits(name)
        if axis.ticks:
            return tuple(tick for tick in axis.ticks if low <= tick[0] <= high + 1e-9 * (high - low))
        if axis.logarithmic:
            return log_ticks(low, high)
        values = multiples(low, high, round_step(high - low))
        return tuple((value, f"{100 * value:.6g}%" if axis.percent else number(value, 8)) for value in values)


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def round_step(span: float, most: int = 8) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that cuts `span` into at most `most` parts."""
    if not span > 0:
        return 1.0
    power = 10.0 ** math.floor(math.log10(span / most))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if span / (power * factor) <= most)


def multiples(low: float, high: float, step: float) -> list[float]:
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [float(f"{index * step:.12g}") for index in range(first, last + 1)]


def log_ticks(low: float, high: float) -> Ticks:
    low, high = max(low, -700), min(high, 700)
    decades = (high - low) / math.log(10)
    if decades < 0.9:
        values = multiples(math.exp(low), math.exp(high), round_step(math.exp(high) - math.exp(low), 6))
    else:
        powers = range(math.floor(low / math.log(10)), math.ceil(high / math.log(10)) + 1, math.ceil(decades / 8))
        values = [factor * 10.0**power for power in powers for factor in ((1, 2, 5) if decades < 3.2 else (1,))]
    return tuple(
        (math.log(value), number(value, 6)) for value in values if value > 0 and low <= math.log(value) <= high
    )


def thinned(size: int, most: int = MAX_POINTS) -> Array:
    """Indices of about `most` of `size` ordered points. Both sparse ends are kept whole."""
    if size <= most:
        return np.arange(size)
    end = np.geomspace(1, size // 2, most // 4).astype(int) - 1
    return np.unique(np.concatenate([end, np.linspace(0, size - 1, most // 2).astype(int), size - 1 - end]))
