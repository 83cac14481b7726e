"""Fits a table's columns to the room that the window has for them."""

from collections.abc import Callable, Sequence

from engine.report.content import Grid

# Pixels.
INDENT, PADDING, TIGHT_PADDING = 14, 22, 17
ROOMY_TEXT, LEAST_TEXT = 220, 130  # the widths down to which words wrap, before and after intervals are stacked
MOST_SPARE = 60  # for a column, where the last one is text and can use the rest


def stacked(text: str) -> str:
    """With the interval under its estimate."""
    return text.replace(" (", "\n(", 1) if " to " in text else text


def _on_two_lines(title: str, advance: Callable[[str], int]) -> str:
    """Broken between words, outside brackets, where that makes it narrowest."""
    cuts = [
        at for at, letter in enumerate(title) if letter == " " and title.count("(", 0, at) == title.count(")", 0, at)
    ]
    broken = (f"{title[:cut]}\n{title[cut + 1 :]}" for cut in cuts)
    return min(broken, key=lambda text: max(map(advance, text.split("\n"))), default=title)


class Columns:
    """Where room is short the headers take two lines, then long text wraps, then intervals go under their estimates."""

    def __init__(
        self, grid: Grid, rows: Sequence[Sequence[str]], advance: Callable[[str], int], room: int, may_stack: bool
    ) -> None:
        self._advance, self._room, self._padding = advance, room, PADDING
        self._texts = [sorted({row[at] for row in rows}, key=len)[-8:] for at in range(len(grid.fields))]
        self._words = [at for at, field in enumerate(grid.fields) if field.kind == "text"]
        self._cells = list(map(self._widest, self._texts))
        self._cells[0] += INDENT * bool(grid.indented)
        self.titles = grid.header
        self._title_widths = [advance(title) for title in self.titles]
        self.stacked: set[int] = set()
        self.wrapped: set[int] = set()
        if self._spare < 0:
            self._break_titles()
        self._wrap_words(ROOMY_TEXT)
        if may_stack:
            self._stack_intervals()
        self._wrap_words(LEAST_TEXT)
        self.widths = self._with_spare_shared()

    def _widest(self, texts: Sequence[str]) -> int:
        return max((self._advance(line) for text in texts for line in text.split("\n")), default=0)

    @property
    def _needed(self) -> list[int]:
        return [width + self._padding for width in map(max, self._cells, self._title_widths)]

    @property
    def _spare(self) -> int:
        return self._room - sum(self._needed)

    def _break_titles(self) -> None:
        self._padding = TIGHT_PADDING
        for at, title in enumerate(self.titles):
            if self._title_widths[at] > self._cells[at]:
                self.titles[at] = _on_two_lines(title, self._advance)
                self._title_widths[at] = self._widest([self.titles[at]])

    def _wrap_words(self, least: int) -> None:
        while self._spare < 0 and (wide := [at for at in self._words if self._cells[at] > least]):
            widest = max(wide, key=self._cells.__getitem__)
            self._cells[widest] -= 4
            self.wrapped.add(widest)

    def _stack_intervals(self) -> None:
        """All of them or none, so that a row reads evenly."""
        if self._spare >= 0:
            return
        for at, texts in enumerate(self._texts):
            if at not in self._words and any(" to " in text for text in texts):
                self._cells[at] = self._widest(list(map(stacked, texts)))
                self.stacked.add(at)
                if self._title_widths[at] > self._cells[at]:
                    lead, bracket, rest = self.titles[at].replace("\n", " ").partition(" (")
                    self.titles[at] = _on_two_lines(lead, self._advance) + bracket.replace(" ", "\n") + rest
                    self._title_widths[at] = self._widest([self.titles[at]])

    def _with_spare_shared(self) -> list[int]:
        widths, spare = self._needed, max(0, self._spare)
        if len(widths) - 1 not in self._words:
            return [width + spare // len(widths) for width in widths]
        share = min(spare // len(widths), MOST_SPARE)
        return [width + share for width in widths[:-1]] + [widths[-1] + spare - share * (len(widths) - 1)]
