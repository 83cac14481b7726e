"""A chart as a native Excel scatter chart. Steps are drawn through their corners, so they are real steps."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np
from openpyxl.chart import ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumFmt, NumRef, NumVal
from openpyxl.chart.label import DataLabelList
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.utils import get_column_letter

from engine.core.chart import Chart, Series
from engine.core.estimate import Array
from engine.report.content import Field, Grid, printable
from engine.report.formats.excel_sheet import SheetWriter, Style

DASHES = ("solid", "dash", "sysDot", "dashDot", "lgDash", "lgDashDotDot", "sysDash")
WIDTH_CM, HEIGHT_CM, ROWS_COVERED = 21, 11.5, 23
EMU_PER_POINT = 12_700


@dataclass(frozen=True, eq=False)
class _Line:
    name: str
    x: Array
    y: Array
    series: Series
    faint: bool = False  # a confidence limit, or an error bar
    named_point: bool = False  # an Excel scatter chart has no axis of names, so they label the points

    @property
    def in_legend(self) -> bool:
        return bool(self.series.label) and not self.faint and not self.named_point


def _lines(chart: Chart) -> list[_Line]:
    lines, named = [], chart.y.label or chart.x.label
    names = dict(chart.y.ticks)
    for series in chart.series:
        named = series.label or named
        if series.style == "guide" and not series.label:
            continue
        if series.style == "segments":  # an empty cell after each pair breaks the line
            x, y = (np.insert(each.astype(float), range(2, each.size, 2), np.nan) for each in (series.x, series.y))
            lines.append(_Line(f"{named}, bars", x, y, series, faint=True))
            continue
        x, y = series.path(series.y)
        if names and not series.is_line:
            lines += [_Line(names.get(y[at], ""), x[[at]], y[[at]], series, named_point=True) for at in range(x.size)]
            continue
        endings = {"censor": ", censored", "area": ", stacked"}
        lines.append(_Line(named + endings.get(series.style, ""), x, y, series))
        if series.band and series.style != "area":
            for side, limit in zip(("lower", "upper"), series.band, strict=True):
                lines.append(_Line(f"{named}, {side} limit", *series.path(limit), series, faint=True))
    return [line for line in lines if line.x.size]


def _title(text: str, size: int = 10) -> Any:
    font = CharacterProperties(sz=100 * size, b=False)
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font), r=[RegularTextRun(rPr=font, t=printable(text))])
    return Title(tx=Text(rich=RichText(p=[paragraph])), overlay=False) if text else None


def _cells(data: SheetWriter, column: int, values: Array) -> Any:
    """The values are stored with the chart too, for previews that do not read the cells."""
    letter = get_column_letter(column)
    points = [NumVal(idx=at, v=value) for at, value in enumerate(values.tolist()) if math.isfinite(value)]
    return NumRef(
        f=f"'{data.native.title}'!${letter}$2:${letter}${values.size + 1}",
        numCache=NumData(ptCount=values.size, pt=points),
    )


def _paler(colour: str) -> str:
    return "".join(f"{round(255 - 0.4 * (255 - part)):02X}" for part in bytes.fromhex(colour))


def _native_series(line: _Line, data: SheetWriter, at: int) -> Any:
    series, colour = line.series, line.series.colour[1:]
    native = XYSeries(
        xVal=AxDataSource(numRef=_cells(data, 2 * at + 1, line.x)),
        yVal=NumDataSource(numRef=_cells(data, 2 * at + 2, line.y)),
        tx=SeriesLabel(v=printable(line.name)),
        smooth=False,
    )
    if series.is_line or line.faint:
        width, dash = (0.75, "solid") if line.faint else (2, DASHES[series.dash % len(DASHES)])
        pen = LineProperties(
            solidFill=_paler(colour) if line.faint else colour, w=round(width * EMU_PER_POINT), prstDash=dash
        )
        native.spPr, native.marker = GraphicalProperties(ln=pen), Marker("none")
        return native
    censor = series.style == "censor"
    look = GraphicalProperties(
        noFill=censor or None, solidFill=None if censor else colour, ln=LineProperties(solidFill=colour)
    )
    native.spPr = GraphicalProperties(ln=LineProperties(noFill=True))
    native.marker = Marker("plus" if censor else "circle", 4 if censor else 6, look)
    if line.named_point:
        hidden = dict.fromkeys(("showVal", "showCatName", "showLegendKey", "showPercent", "showBubbleSize"), False)
        native.dLbls = DataLabelList(dLblPos="t", showSerName=True, **hidden)
    return native


def _set_axes(native: Any, chart: Chart) -> None:
    x, y = native.x_axis, native.y_axis
    for name, axis, own in (("x", x, chart.x), ("y", y, chart.y)):
        axis.title, axis.delete, axis.crosses, axis.majorTickMark = _title(own.label), False, "min", "out"
        axis.numFmt = NumFmt("0%" if own.percent else "General", sourceLinked=False)
        if own.limits:
            axis.scaling.min, axis.scaling.max = own.limits
            if len(ticks := chart.ticks(name)) > 1:  # type: ignore[arg-type]
                axis.majorUnit = abs(ticks[1][0] - ticks[0][0])
    x.axPos, x.majorGridlines, y.delete = "b", None, bool(chart.y.ticks)
    y.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E5E5E5")))


def _write_points(data: SheetWriter, lines: list[_Line], x_label: str) -> None:
    header, number = Style("header", right=True, wrap=True), Style(right=True, number_format="0.0000")
    data.add([(text, header) for line in lines for text in (x_label, line.name)], 3)
    for values in zip_longest(*(axis.tolist() for line in lines for axis in (line.x, line.y)), fillvalue=math.nan):
        data.add([(value, number) if math.isfinite(value) else None for value in values])


def add_chart(sheet: SheetWriter, chart: Chart, new_data_sheet: Callable[[list[float]], SheetWriter]) -> None:
    """Under what the sheet holds so far, with its caption beneath."""
    if not (lines := _lines(chart)):
        return
    data, native = new_data_sheet([16] * (2 * len(lines))), ScatterChart(scatterStyle="lineMarker", varyColors=False)
    _write_points(data, lines, chart.x.label)
    for at, line in enumerate(lines):
        native.series.append(_native_series(line, data, at))
    _set_axes(native, chart)
    native.title, native.roundedCorners = _title(chart.name, 12), False
    native.width, native.height = WIDTH_CM, HEIGHT_CM
    if any(line.in_legend for line in lines):
        native.legend.position, native.legend.overlay = "b", False
        native.legend.legendEntry = [
            LegendEntry(idx=at, delete=True) for at, line in enumerate(lines) if not line.in_legend
        ]
    else:
        native.legend = None
    sheet.native.add_chart(native, f"A{sheet.rows + 2}")
    for _ in range(ROWS_COVERED + 1):
        sheet.add()
    sheet.paragraph(chart.caption, "note")


def risk_grid(chart: Chart) -> Grid | None:
    """The table of those at risk, which an Excel chart cannot hold."""
    if not chart.risk_table:
        return None
    lines = [(group.name, name, counts) for group in chart.risk_table for name, counts in group.lines]
    fields = [Field(f"{group}: {name.lower()}" if group else name, "count") for group, name, _ in lines]
    times = [position for position, _ in chart.ticks("x")]
    return Grid(
        "Number at risk",
        "",
        (Field(chart.x.label, "time"), *fields),
        list(zip(times, *(counts for _, _, counts in lines), strict=True)),
    )
