"""What goes into an exported report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReportSettings:
    sections: tuple[str, ...] | None = None  # ids; None gives a short document, or a whole workbook
    left_out: tuple[str, ...] = ()  # the names of the analyses that are not ticked
    identifiers: bool = False  # list each patient's identifier beside the data used
