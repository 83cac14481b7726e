"""The groups' hazard ratios within each level of another column, and whether they differ between its levels."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.estimate import Array
from engine.numerics.chi_square import NO_TEST, ChiSquare
from engine.statistics.regression.fit import CoxFit
from engine.statistics.regression.groups import fit_groups
from engine.statistics.regression.model import CoxTerm
from engine.statistics.regression.newton import FOR_COEFFICIENTS, FOR_HEIGHT, climb
from engine.statistics.regression.setup import Setup
from engine.statistics.regression.solution import Solution


@dataclass(frozen=True, eq=False)
class SubgroupLevel:
    level: str
    fit: CoxFit  # of the group alone
    control: str

    def term(self, group: str) -> CoxTerm:
        """Without an estimate where the level lacks the group, the control, or events in either."""
        found = (term for term in self.fit.terms if (term.level, term.reference) == (group, self.control))
        return next(found, CoxTerm("", group, self.control))


@dataclass(frozen=True, eq=False)
class Subgroup:
    column: str
    levels: tuple[SubgroupLevel, ...]
    interaction: ChiSquare  # of all the groups at once
    interaction_of: Mapping[str, ChiSquare]  # each group, on its patients and the control's alone
    missing: int  # patients who lack the column


def _independent(information: Array, events: int) -> list[int]:
    """The terms that add something to those before them."""
    left, kept = information.copy(), []
    for at in range(len(left)):
        if left[at, at] > 1e-9 * events:
            kept.append(at)
            left -= np.outer(left[at], left[at]) / left[at, at]
    return kept


def _indicators(codes: Array) -> list[Array]:
    return [codes == code for code in np.unique(codes)[1:]]


def _interaction(setup: Setup, groups: Array, levels: Array) -> ChiSquare:
    """An empty cell costs a degree of freedom. One without events leaves the likelihood ratio at its limit."""
    by_group, by_level = _indicators(groups), _indicators(levels)
    if not (by_group and by_level and setup.sample.events):
        return NO_TEST
    values = np.array([*by_group, *by_level, *(group & level for group in by_group for level in by_level)], float)
    null = setup.null(values)
    kept = _independent(null.slope.information, setup.sample.events)
    products = tuple(place for place, at in enumerate(kept) if at >= len(by_group) + len(by_level))
    if not products:
        return NO_TEST
    if len(kept) < len(values):
        null = setup.null(values[kept])
    peak = climb(null, tolerance=FOR_COEFFICIENTS if setup.conventions.robust else FOR_HEIGHT)
    return Solution(setup, peak).test(products)


def subgroup(setup: Setup, group: Covariate, column: Covariate) -> Subgroup:
    known, control = ~np.isnan(column.values), group.levels[group.reference]
    levels = []
    for code, name in enumerate(column.levels):
        if (members := column.values == code).any():
            fit = fit_groups(setup.subset(members), replace(group, values=group.values[members])).fit
            levels.append(SubgroupLevel(name, fit, control))

    def interaction(members: Array) -> ChiSquare:
        if not any(level.fit.terms for level in levels):
            return NO_TEST
        with np.errstate(all="ignore"):
            return _interaction(setup.subset(members), group.values[members], column.values[members])

    overall, others = interaction(known), [code for code in range(len(group.levels)) if code != group.reference]
    of_each = {}
    for code in others:
        with_control = known & np.isin(group.values, (code, group.reference))
        of_each[group.levels[code]] = interaction(with_control) if len(others) > 1 else overall
    return Subgroup(
        column=column.name,
        levels=tuple(levels),
        interaction=overall,
        interaction_of=of_each,
        missing=setup.sample.patient_count - setup.sample.subset(known).patient_count,
    )
