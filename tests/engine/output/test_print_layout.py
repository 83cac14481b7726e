"""What the Word, PDF and text reports share."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.core.estimate import Estimate
from engine.report.content import Field, Figure, Grid, Report, Section, Text
from engine.report.forest import ForestRow, forest_chart
from engine.report.formats.as_text import report_text
from engine.report.formats.print_layout import TEXT_WIDTH, Heading, PrintedFigure, printed_items, unbroken
from engine.report.formats.print_tables import NO_BREAK, PADDING, PrintedTable, printed_tables

LEVELS = Grid("Levels", "", (Field("Term"),), [("Stage",), ("II",)], indented=frozenset({1}))


def measure(text, size, bold):
    return len(text) * size * (0.6 if bold else 0.55)


def wide(columns, title="Parameter (95% CI)"):
    fields = (Field("Group"), *[Field(title, "ratio")] * columns)
    return Grid("Wide", "", fields, [("Levamisole and fluorouracil", *[Estimate(0.69, 0.55, 0.87)] * columns)], "Note")


@settings(max_examples=40)
@given(st.integers(1, 30), st.sampled_from(["p", "Parameter (95% CI)", "Subdistribution hazard ratio"]))
def test_any_table_fits_the_page_with_every_column_and_no_broken_word(columns, title):
    parts = list(printed_tables(wide(columns, title), 1, measure, TEXT_WIDTH))
    assert sum(len(part.header) - 1 for part in parts) == columns
    assert [part.note for part in parts] == [""] * (len(parts) - 1) + ["Note"]
    for part in parts:
        assert sum(part.widths) <= TEXT_WIDTH + 1e-6
        for header, cell, width in zip(part.header, part.rows[0], part.widths, strict=True):
            assert all(measure(word, part.size, True) <= width - 2 * PADDING for word in header.split("\n"))
            assert all(measure(word, part.size, False) <= width - 2 * PADDING for word in cell.split(" "))


@pytest.mark.parametrize("long", ["Kaplan-Meier", "a long sentence that takes all the room that there is " * 3])
def test_no_word_breaks_in_a_font_wider_than_ours(long):
    fields = (Field("Item"), Field("Model"), Field("Topic"), *[Field("Entering", "count")] * 5)
    (table,) = printed_tables(Grid("T", "", fields, [("7", "Exponential", long, *[1] * 5)]), 1, measure, TEXT_WIDTH)
    room = [width - 2 * PADDING for width in table.widths]
    wider = 1.15  # about DejaVu Sans against Arial
    assert all(wider * measure(word, table.size, True) <= own for word, own in zip(table.header, room, strict=True))
    assert wider * measure("Exponential", table.size, False) <= room[1]


def test_an_interval_goes_under_its_estimate_only_when_it_must():
    ((roomy,), (tight,)) = (list(printed_tables(wide(columns), 1, measure, TEXT_WIDTH)) for columns in (4, 5))
    assert measure(roomy.rows[0][1], roomy.size, False) <= roomy.widths[1] - 2 * PADDING
    assert roomy.rows[0][1] == "0.69 (0.55 to 0.87)"
    assert tight.rows[0][1] == f"0.69 (0.55{NO_BREAK}to{NO_BREAK}0.87)"


def test_headers_break_alike_and_never_at_a_hyphen():
    fields = (
        Field("Characteristic"),
        *(Field(f"{name} (n = 304)", "count") for name in ("Obs", *["Levamisole + 5-FU"] * 3)),
    )
    (table,) = printed_tables(Grid("", "", fields, [("1-2", -1, 2, 3, 4)]), 1, measure, TEXT_WIDTH)
    assert table.header[1:3] == ["Obs\n(n = 304)", "Levamisole + 5-FU\n(n = 304)"]
    assert table.rows[0][:2] == ["1-2", "\u22121"]


def test_intervals_in_a_sentence_stay_on_one_line():
    text = unbroken("It was 0.69 (95% CI 0.55 to 0.87; p = 0.002) from 1 to 5 years.")
    assert text.replace(NO_BREAK, "~") == "It was 0.69 (95%~CI~0.55~to~0.87; p~=~0.002) from 1 to 5 years."


def two_chapters():
    forest = Figure(forest_chart("Forest", "", (), [ForestRow(str(at), Estimate(2, 1, 3)) for at in range(50)]))
    sections = (Section("Summary", (Text("Mind", True), LEVELS, forest), chapter=name) for name in ("Death", "Relapse"))
    return Report("Title", "", tuple(sections))


def test_numbers_run_through_the_chapters_and_a_long_forest_loses_no_row():
    items = list(printed_items(two_chapters(), measure))
    assert [item for item in items if isinstance(item, Heading)] == [
        Heading("Death", 1),
        Heading("Summary", 2),
        Heading("Relapse", 1, new_page=True),
        Heading("Summary", 2),
    ]
    assert [item.number for item in items if isinstance(item, PrintedTable)] == [1, 2]
    figures = [item for item in items if isinstance(item, PrintedFigure)]
    assert [(figure.number, figure.continued) for figure in figures] == [(1, False), (1, True), (2, False), (2, True)]
    assert [row.label for figure in figures[:2] for _, row in figure.chart.shown_rows] == list(map(str, range(50)))


def test_the_text_report_has_chapters_and_indents_levels():
    lines = report_text(two_chapters()).splitlines()
    assert lines[lines.index("Relapse") + 1] == "======="
    assert lines.count("  II") == lines.count("! Mind") == 2
