"""The analysed columns as a data frame. The file holds numbers only; the script gives categories their names."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from engine.cohort.cohort import Cohort, Covariate
from engine.core.estimate import Array
from engine.report.r_script import syntax

ROWS_AT_ONCE = 50_000


def _key(covariate: Covariate) -> tuple[str, tuple[str, ...]]:
    """One column may be a number in the model and categories in the baseline table."""
    return covariate.name, covariate.levels


@dataclass(frozen=True, eq=False)
class Frame:
    cohort: Cohort
    variables: dict[str, Covariate]  # by their names in R

    @classmethod
    def of(cls, cohort: Cohort) -> "Frame":
        groups = [cohort.group_covariate] * (len(cohort.group_names) > 1)
        used = (*groups, *cohort.covariates, *cohort.strata, *cohort.subgroups, *cohort.described)
        variables: dict[str, Covariate] = {}
        for covariate in {_key(each): each for each in used}.values():
            variables[syntax.name(covariate.name, variables)] = covariate
        return cls(cohort, variables)

    def name(self, covariate: Covariate) -> str:
        return next(name for name, own in self.variables.items() if _key(own) == _key(covariate))

    @property
    def has_entry(self) -> bool:
        return self.cohort.sample.entry is not None

    @property
    def has_counts(self) -> bool:
        return not self.cohort.sample.one_each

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
            "count": sample.count if self.has_counts else None,
        }
        return {
            **{name: values for name, values in own.items() if values is not None},
            **{name: each.values + bool(each.levels) for name, each in self.variables.items()},
        }

    def write(self, path: Path) -> None:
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
        causes = ", and 2 or more a competing event" * bool(cohort.competing_names)
        unit = f"Times are in {cohort.unit}. " * bool(cohort.unit)
        lines = [
            *syntax.comment(f"{unit}A status of 0 is censored, 1 the event{causes}."),
            f"d <- read.csv({syntax.string(file_name)})",
        ]
        if self.has_counts:
            lines.append("d <- d[rep(seq_len(nrow(d)), d$count), ]")
        if self.has_entry and not cohort.sample.time.all():
            lines.append("d$entry[d$entry == 0] <- -1  # those present from the start are at risk at time 0 too")
        lines.append("d$event <- d$status == 1")
        for name, each in self.variables.items():
            if each.levels:
                levels = syntax.vector(map(syntax.string, each.levels))
                lines.append(f"d${name} <- factor(d${name}, 1:{len(each.levels)}, {levels})")
        return lines
