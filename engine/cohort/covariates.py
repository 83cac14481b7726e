"""Columns that describe the patients: groups, strata, model terms and the rows of the baseline table."""

from dataclasses import dataclass, replace

import numpy as np

from engine.cohort.cohort import Covariate
from engine.cohort.problems import Findings
from engine.columns.values import FEWEST_MEASURED
from engine.core.errors import InputError
from engine.core.estimate import Array
from engine.core.words import listed, quoted, row_list
from engine.project.labels import Labels
from engine.project.roles import Described, Term
from engine.table.categories import MOST_LEVELS, level_key, read_categories
from engine.table.cells import has_no_value
from engine.table.headers import holds_dates
from engine.table.numbers import read_numbers


def arranged(name: str, codes: Array, levels: tuple[str, ...], labels: Labels) -> Covariate:
    """The levels that occur, in the project's order, with its control as the reference. A code of -1 is missing."""
    settings, present = labels.of(name), np.flatnonzero(np.bincount(codes + 1, minlength=len(levels) + 1)[1:])
    rank = {level_key(level): at for at, level in enumerate(settings.order)}
    order = sorted(present.tolist(), key=lambda code: rank.get(level_key(levels[code]), len(rank)))
    lookup = np.full(len(levels) + 1, np.nan)
    lookup[order] = np.arange(len(order))
    keys = [level_key(levels[code]) for code in order]
    control = level_key(settings.control)
    return Covariate(
        name, lookup[codes], tuple(levels[code] for code in order), keys.index(control) if control in keys else 0
    )


@dataclass(frozen=True, eq=False)
class CovariateReader:
    findings: Findings
    source: Array  # the row of the table for each entry of the sample
    labels: Labels
    decimal: str

    def with_reference(self, covariate: Covariate, level: str, hint: str) -> Covariate:
        """`level` may be given as the data have it, or by its label."""
        name, table = covariate.name, self.findings.table
        if not level:
            control = self.labels.of(name).control
            if control and covariate.levels and level_key(control) != level_key(covariate.levels[covariate.reference]):
                self.findings.note(
                    f"No patient here has the control level {quoted(control)} of {quoted(name)}, so "
                    f"{quoted(covariate.levels[0])} takes its place."
                )
            return covariate
        wanted = level_key(table.shown_as(name, level) if name in table.names else level)
        for names in (covariate.levels, [self.labels.level(name, each) for each in covariate.levels]):
            if wanted in (keys := [level_key(each) for each in names]):
                return replace(covariate, reference=keys.index(wanted))
        raise InputError(
            f"{quoted(name)} has no level {quoted(level)} among these patients. "
            f"Choose {listed(map(quoted, covariate.levels), last='or')}.",
            hint=hint,
        )

    def categories(self, name: str, most: int = MOST_LEVELS) -> Covariate:
        table = self.findings.table
        found = read_categories(table, table.find(name), self.findings.usable, most)
        self.findings.note(found.note)
        return arranged(name, found.codes[self.source], found.names, self.labels)

    def _numbers(self, name: str, purpose: str, insist: bool = False) -> Array | None:
        """A value for each entry; None if the column is one of categories."""
        findings, table, usable = self.findings, self.findings.table, self.findings.usable
        column, numbers = table.column(name), read_numbers(table, table.find(name), self.decimal)
        values = numbers.comparable(usable)
        unread = np.flatnonzero(usable & np.isnan(values))
        text = unread[~column.take(unread).map(has_no_value, bool)]
        if text.size:
            distinct = np.unique(values[usable & ~np.isnan(values)]).size
            # A slip in a column of measurements must not turn each measurement into a category.
            if not ((text.size <= usable.sum() / 4 and distinct > 6) or (insist and distinct)):
                if distinct:
                    findings.note(
                        f"{quoted(name)} is treated as categories, because row {table.rows[text[0]]} holds "
                        f"{quoted(column[text[0]])}."
                    )
                return None
            findings.note(
                f"{quoted(name)} is not a number in {row_list(table.rows[text])} ({quoted(column[text[0]])}), which "
                f"counts as missing in {purpose}."
            )
        findings.note(numbers.note)
        return values[self.source]

    def _refuse_dates(self, name: str, purpose: str) -> None:
        if holds_dates(self.findings.table.column(name)):
            raise InputError(
                f"The column {quoted(name)} holds dates, which cannot be {purpose}. Use a number, such as age, instead."
            )

    def term(self, term: Term, control: str = "") -> Covariate:
        name = term.column
        self._refuse_dates(name, "a Cox term")
        values = None if term.categorical else self._numbers(name, "the Cox model")
        if values is None:
            found = self.with_reference(self.categories(name), term.reference or control, "Correct --reference.")
            return replace(found, term=term)
        if term.reference:
            raise InputError(
                f"{quoted(name)} is a number, so it has no reference level. Make it categorical first.",
                hint="Use --factor.",
            )
        return Covariate(name, values, term=term)

    def described(self, described: Described) -> Covariate:
        name, summary = described.column, described.summary
        self._refuse_dates(name, "summarised in the baseline table")
        values = None if summary == "categories" else self._numbers(name, "the baseline table", insist=bool(summary))
        if values is None and summary not in ("", "categories"):
            raise InputError(f"{quoted(name)} holds no numbers, so it has no {summary}. Describe it as categories.")
        if values is None or (not summary and _has_few_values(values)):
            return self.categories(name)
        return Covariate(name, values)


def _has_few_values(values: Array) -> bool:
    # The first rows settle most columns, which spares sorting a million.
    return all(np.unique(part[~np.isnan(part)]).size < FEWEST_MEASURED for part in (values[:200], values))
