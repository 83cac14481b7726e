"""One analysis's share of an R script, and its data. The file holds numbers only; the script names the categories."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from engine.cohort.cohort import Cohort, Covariate
from engine.core.estimate import Array
from engine.report import r_syntax as syntax

ROWS_AT_ONCE = 50_000


def _key(covariate: Covariate) -> tuple[str, tuple[str, ...]]:
    """One column may be a number in the model and categories in the baseline table."""
    return covariate.name, covariate.levels


class Script:
    def __init__(self, cohort: Cohort) -> None:
        self.cohort = cohort
        self.paragraphs: list[list[str]] = []
        self.omitted: list[str] = []
        groups = [cohort.group_covariate] if len(cohort.group_names) > 1 else []
        self.variables: dict[str, Covariate] = {}  # by their names in R
        for covariate in {_key(each): each for each in (*groups, *cohort.characteristics)}.values():
            self.variables[syntax.name(covariate.name, self.variables)] = covariate
        self.group = self.name(groups[0]) if groups else ""
        self.has_entry = cohort.sample.entry is not None
        self.outcome = "Surv(entry, time, event)" if self.has_entry else "Surv(time, event)"

    def add(self, heading: str, *lines: str) -> None:
        self.paragraphs.append([*syntax.comment(heading), *lines])

    def omit(self, what_and_why: str) -> None:
        self.omitted.append(f"Not repeated here: {what_and_why}.")

    def name(self, covariate: Covariate) -> str:
        return next(name for name, own in self.variables.items() if _key(own) == _key(covariate))

    @property
    def strata_term(self) -> str:
        return f" + strata({', '.join(map(self.name, self.cohort.strata))})" if self.cohort.strata else ""

    def columns_of(self, covariates: Iterable[Covariate]) -> str:
        return ", ".join(f"d${self.name(covariate)}" for covariate in covariates)

    def complete_cases(self, covariates: Iterable[Covariate]) -> str:
        return f"d[complete.cases({self.columns_of(covariates)}), ]"

    def _columns(self) -> dict[str, Array]:
        sample = self.cohort.sample
        status = (
            sample.event if sample.competing is None else np.where(sample.competing, sample.competing + 1, sample.event)
        )
        own = {
            "id": None if sample.patient is None else sample.patient + 1,
            "entry": sample.entry,
            "time": sample.time,
            "status": status,
            "count": None if sample.one_each else sample.count,
        }
        return {
            **{name: values for name, values in own.items() if values is not None},
            **{name: each.values + bool(each.levels) for name, each in self.variables.items()},
        }

    def write_data(self, path: Path) -> None:
        columns = self._columns()
        with path.open("w", encoding="ascii", newline="\n") as file:
            file.write(",".join(columns) + "\n")
            for start in range(0, self.cohort.sample.time.size, ROWS_AT_ONCE):
                texts = (
                    [f"{value:.15g}" for value in each[start : start + ROWS_AT_ONCE].tolist()]
                    for each in columns.values()
                )
                file.write("".join(",".join(row) + "\n" for row in zip(*texts, strict=True)).replace("nan", "NA"))

    def reading(self, file_name: str) -> list[str]:
        cohort = self.cohort
        causes = ", and 2 or more a competing event" if cohort.competing_names else ""
        unit = f"Times are in {cohort.unit}. " if cohort.unit else ""
        lines = [
            *syntax.comment(f"{unit}A status of 0 is censored, 1 the event{causes}."),
            f"d <- read.csv({syntax.string(file_name)})",
        ]
        if not cohort.sample.one_each:
            lines.append("d <- d[rep(seq_len(nrow(d)), d$count), ]")
        if self.has_entry and not cohort.sample.time.all():
            lines.append("d$entry[d$entry == 0] <- -1  # those present from the start are at risk at time 0 too")
        lines.append("d$event <- d$status == 1")
        for name, each in self.variables.items():
            if each.levels:
                levels = syntax.vector(map(syntax.string, each.levels))
                lines.append(f"d${name} <- factor(d${name}, 1:{len(each.levels)}, {levels})")
        return lines
