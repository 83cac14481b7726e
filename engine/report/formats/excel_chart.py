"""A chart as a native Excel scatter chart. Steps are drawn through their corners, so they are real steps."""

from itertools import zip_longest
from typing import Any

from engine.core.chart import Chart, Series
from engine.core.estimate import Array
from engine.report.content import printable

DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "long_dash_dot_dot", "square_dot")


def _lines(series: Series, named: str) -> list[tuple[str, tuple[Array, Array], dict[str, Any], bool]]:
    """Each with its name, points, look, and whether the legend lists it."""
    if series.style == "segments":
        return []
    if series.style in ("line", "steps", "guide"):
        look: dict[str, Any] = {
            "line": {"color": series.colour, "width": 2, "dash_type": DASHES[series.dash % len(DASHES)]},
            "marker": {"type": "none"},
        }
    else:
        marker = {
            "type": "plus" if series.style == "censor" else "circle",
            "size": 6,
            "border": {"color": series.colour},
        }
        look = {
            "line": {"none": True},
            "marker": {**marker, "fill": {"none": True} if series.style == "censor" else {"color": series.colour}},
        }
    lines = [
        (f"{named}, censored" if series.style == "censor" else named, series.path(series.y), look, bool(series.label))
    ]
    faint = {"line": {"color": series.colour, "width": 0.75, "transparency": 60}, "marker": {"type": "none"}}
    lines += [
        (f"{named}, {side} limit", series.path(limit), faint, False)
        for side, limit in zip(("lower", "upper"), series.band or (), strict=False)
    ]
    return [line for line in lines if line[1][0].size]


def _title(text: str) -> str:
    """The invisible joiner stops a title such as Sheet!A1 from being taken for a reference."""
    return printable(text).replace("!", "!\u2060")


def add_chart(workbook: Any, sheet: Any, row: int, chart: Chart, data: Any, header: Any) -> None:
    lines, named = [], chart.y.label or chart.x.label
    for series in chart.series:
        named = series.label or named
        lines += _lines(series, named)
    if not lines:
        return
    native = workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    data.set_row(0, 32)
    data.set_column(0, 2 * len(lines), 16, workbook.add_format({"num_format": "0.0000"}))
    for at, (name, (x, y), look, _) in enumerate(lines):
        data.write_string(0, 2 * at, printable(chart.x.label), header)
        data.write_string(0, 2 * at + 1, printable(name), header)
        cells = {
            "name": [data.name, 0, 2 * at + 1],
            "categories": [data.name, 1, 2 * at, x.size, 2 * at],
            "values": [data.name, 1, 2 * at + 1, x.size, 2 * at + 1],
        }
        # Stored with the chart too, for previews that do not read the cells.
        stored = {"name_data": [printable(name)], "categories_data": x.tolist(), "values_data": y.tolist()}
        if names := dict(chart.y.ticks):  # an Excel scatter chart has no axis of names, so they label the points
            look = {
                **look,
                "data_labels": {
                    "value": True,
                    "position": "above",
                    "custom": [{"value": names.get(height, "")} for height in y.tolist()],
                },
            }
        native.add_series({**cells, **stored, **look})
    for index, values in enumerate(zip_longest(*(axis.tolist() for _, points, _, _ in lines for axis in points)), 1):
        for column, value in enumerate(values):
            if value is not None:
                data.write_number(index, column, value)

    plain, grid = {"bold": False, "size": 10}, {"visible": True, "line": {"color": "#E5E5E5"}}
    (left, right), (low, high), ticks = chart.limits("x"), chart.limits("y"), chart.ticks("x")
    spacing = {"major_unit": ticks[1][0] - ticks[0][0]} if chart.x.limits and len(ticks) > 1 else {}
    x_range = {"min": left, "max": right, **spacing} if chart.x.limits else {}
    native.set_x_axis(
        {
            "name": _title(chart.x.label),
            "name_font": plain,
            "num_format": "General",
            "label_position": "low",
            **x_range,
        }
    )
    y_range: dict[str, Any] = {"min": low, "max": min(high, 1)} if chart.y.limits else {}
    y_range |= {"visible": not chart.y.ticks, "crossing": "min"}
    native.set_y_axis(
        {
            "name": _title(chart.y.label),
            "name_font": plain,
            "num_format": "0%" if chart.y.percent else "General",
            "major_gridlines": grid,
            **y_range,
        }
    )
    native.set_title({"name": _title(chart.title), "name_font": {"size": 12}} if chart.title else {"none": True})
    hidden = [at for at, line in enumerate(lines) if not line[3]]
    native.set_legend({"position": "bottom", "delete_series": hidden} if len(hidden) < len(lines) else {"none": True})
    native.set_size({"width": 820, "height": 440})
    sheet.insert_chart(row, 0, native, {"description": printable(chart.caption)})
