"""A table on the clipboard: as text for a spreadsheet, and in a journal's style for Word."""

import html

from PySide6.QtCore import QMimeData

from engine.report.content import Field, Grid

MOST_ROWS_COPIED = 20_000
CUT_SHORT = f"Only the first {MOST_ROWS_COPIED:,} rows were copied. Export to Excel for all of them."
RULE = "solid black 1pt"


def _inert(text: str) -> str:
    """Excel would run pasted text that starts like a formula."""
    text = " ".join(text.split())
    return f" {text}" if text[:1] in ("=", "+", "@") or (text[:1] == "-" and not text[1:2].isdigit()) else text


def _cell(tag: str, text: str, field: Field, styles: list[str], indented: bool) -> str:
    """Word reads styles only on the cell and its paragraph."""
    side = "left" if field.kind == "text" else "right"
    if field.kind == "text" or "(" in text:
        styles = [*styles, 'mso-number-format:"\\@"']  # or Excel takes a level such as 1-2 for a date
    cell = html.escape(";".join(["padding:2pt 5pt", f"text-align:{side}", *styles]))
    shown = html.escape(text).replace(" ", "&nbsp;", text.startswith(" "))
    paragraph = f"font-size:9pt;margin-top:0pt;margin-bottom:0pt;margin-left:{9 * indented}pt"
    nowrap = " nowrap" if tag == "td" and field.kind != "text" else ""
    return f'<{tag}{nowrap} style="{cell}"><p align="{side}" style="{paragraph}">{shown}</p></{tag}>'


def clipboard_data(grid: Grid, rows: slice = slice(None)) -> QMimeData:
    wanted = range(len(grid.rows))[rows]
    chosen = wanted[:MOST_ROWS_COPIED]
    lines = [
        list(map(_inert, texts)) for texts in (grid.header, *map(grid.texts, grid.rows[chosen.start : chosen.stop]))
    ]
    cut = CUT_SHORT if chosen != wanted else ""
    markup = []
    for at, line in enumerate(lines):
        rules = [f"border-{edge}:{RULE}" for edge, ruled in (("top", [0]), ("bottom", [0, len(chosen)])) if at in ruled]
        indented = at > 0 and chosen[at - 1] in grid.indented
        cells = (
            _cell("td" if at else "th", text, field, rules, indented and not column)
            for column, (text, field) in enumerate(zip(line, grid.fields, strict=True))
        )
        markup.append(f"<tr>{''.join(cells)}</tr>")
    notes = "".join(f'<p style="font-size:8pt">{html.escape(_inert(note))}</p>' for note in (grid.note, cut) if note)
    data = QMimeData()
    data.setText("".join("\t".join(line) + "\n" for line in lines) + cut)
    data.setHtml(
        '<meta charset="utf-8"><table cellspacing="0" style="border-collapse:collapse">'
        f"<thead>{markup[0]}</thead>{''.join(markup[1:])}</table>{notes}"
    )
    return data
