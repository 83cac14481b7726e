"""A kind of section: what each kind of result adds to the list in `analysis_report`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.report.content import Block
from engine.results.results import Results


@dataclass(frozen=True)
class Part:
    id: str  # projects and the command line hold it, so it never changes
    title: str  # short: it names a page in the window too
    blocks: Callable[[Results], Sequence[Block]]  # none where the analysis has nothing of this kind
    in_short_report: Callable[[Results], bool] = lambda results: True
    on_request: bool = False  # it appears only once it is ticked, even in the window and a workbook
    always: bool = False  # it cannot be left out of a report
