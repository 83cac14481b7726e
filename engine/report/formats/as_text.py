"""A report for the terminal."""

import textwrap

from engine.report.content import Grid, Media, Report, Text

WIDTH = 100


def _table(grid: Grid) -> list[str]:
    rows = [grid.header, *map(grid.texts, grid.rows)]
    for at in grid.indented:
        rows[at + 1][0] = f"  {rows[at + 1][0]}"
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            text.ljust(width) if field.kind == "text" else text.rjust(width)
            for text, width, field in zip(row, widths, grid.fields, strict=True)
        ).rstrip()
        for row in rows
    ]
    rule = "  ".join("-" * width for width in widths)
    return [grid.title, lines[0], rule, *lines[1:], *textwrap.wrap(grid.note, WIDTH)]


def report_text(report: Report) -> str:
    parts = [f"{report.title}\n{report.subtitle}"]
    chapter = ""
    for section in report.sections_for(Media.TEXT):
        if section.chapter != chapter:
            chapter, heading = section.chapter, section.chapter or section.title
            parts.append(f"\n{heading}\n{'=' * min(len(heading), WIDTH)}")
        for block in section.blocks:
            if isinstance(block, Grid):
                parts.append("\n".join(_table(block)))
            elif isinstance(block, Text):
                parts.append(f"! {block.text}" if block.warning else block.text)
    return "\n\n".join(parts)
