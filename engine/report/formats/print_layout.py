"""What the PDF and Word reports share: numbering, captions and the widths of columns."""

from collections.abc import Callable, Iterator

from engine.report.content import Block, Figure, Grid, Media, Report


def numbered_blocks(report: Report) -> Iterator[tuple[str, Block, str]]:
    """Each block, with the heading that goes above it, if any, and its numbered caption."""
    tables = figures = 0
    for section in report.sections_for(Media.PRINT):
        for at, block in enumerate(section.blocks):
            caption = ""
            if isinstance(block, Grid):
                tables += 1
                caption = f"Table {tables}. {block.title}"
            elif isinstance(block, Figure):
                figures += 1
                title = "" if section.title == "Summary" and block.chart.risk_table else block.chart.title
                caption = " ".join(
                    part for part in (f"Figure {figures}.", title and f"{title}.", block.chart.caption) if part
                )
            yield "" if at else section.title, block, caption


def column_widths(grid: Grid, measure: Callable[[str], float], total: float, padding: float) -> list[float]:
    """Numbers never wrap; text columns share what is left, the longest giving way first."""
    columns = list(zip(*map(grid.texts, grid.rows), strict=True)) or [()] * len(grid.fields)
    least, wanted = [], []
    for field, texts in zip(grid.fields, columns, strict=True):
        longest = sorted(set(texts), key=len)[-20:]
        words = [word for text in (field.title, *longest) for word in text.split()]
        word = max(map(measure, words), default=0) * 1.08  # headers are bold
        least.append(min(word, total / 5) + padding)
        wanted.append(max(word, *map(measure, longest or [""])) + padding + 1)
    if sum(wanted) <= total:
        return [width + (total - sum(wanted)) / len(wanted) for width in wanted]
    low, high = 0.0, total
    for _ in range(30):
        cap = (low + high) / 2
        widths = [max(floor, min(width, cap)) for floor, width in zip(least, wanted, strict=True)]
        low, high = (cap, high) if sum(widths) < total else (low, cap)
    return [width * total / sum(widths) for width in widths]
