"""Cox's regression, and Fine and Gray's, on complete cases, with the checks that keep their numbers honest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.core.features import Feature
from engine.core.progress import Progress, silent
from engine.core.sample import Sample
from engine.core.tally import count_before
from engine.core.words import counted, inline, listed
from engine.project.labels import Labels
from engine.statistics.regression.concordance import concordance
from engine.statistics.regression.design import learn_design
from engine.statistics.regression.fit import CoxFit, FittedColumn, LevelCount
from engine.statistics.regression.model import CoxTerm, Design
from engine.statistics.regression.newton import climb, flat_directions
from engine.statistics.regression.partial_likelihood import Point
from engine.statistics.regression.proportional import TimeTrend
from engine.statistics.regression.setup import Setup
from engine.statistics.regression.solution import Solution, robust_score_test


class Separation(FitFailure):
    def __init__(self, message: str, terms: Sequence[CoxTerm]) -> None:
        super().__init__(message)
        self.terms = tuple(terms)


def _named(terms: Sequence[CoxTerm], labels: Labels) -> str:
    def name(term: CoxTerm) -> str:
        level = f"={labels.level(term.covariate, term.level)}" if term.level else ""
        return inline(labels.column(term.covariate) + level) + (f" {term.period}" if term.period else "")

    return listed(dict.fromkeys(map(name, terms)))


def _level_counts(covariate: Covariate, sample: Sample) -> tuple[LevelCount, ...]:
    if not covariate.levels:
        return ()
    codes = covariate.values.astype(int)
    rows = patients = np.bincount(codes, sample.count)
    if sample.patient is not None:
        once = np.unique(sample.patient * rows.size + codes, return_index=True)[1]
        patients = np.bincount(codes[once], sample.count[once])
    events = np.bincount(codes, sample.count * sample.event)
    return tuple(
        LevelCount(
            level=covariate.levels[code],
            n=int(patients[code]),
            rows=int((rows if sample.clustered else patients)[code]),
            events=int(events[code]),
        )
        for code in np.flatnonzero(rows)
    )


def _check_levels_have_events(columns: Sequence[FittedColumn], labels: Labels) -> None:
    empty = [CoxTerm(column.name, count.level) for column in columns for count in column.levels if not count.events]
    if empty:
        raise Separation(
            f"Separation: there are no events with {_named(empty, labels)}, so its hazard ratio has no finite "
            "estimate. Merge that level with another, or remove the term.",
            empty,
        )


def _check_rank(null: Point, design: Design, setup: Setup) -> None:
    if (flat := flat_directions(null)).size:
        involved = [design.terms[at] for at in np.flatnonzero(np.abs(flat).max(axis=1) > 1e-3)]
        names = _named(involved, setup.labels)
        if len(involved) == flat.shape[1]:
            within = "" if setup.strata is None else " within a stratum"
            raise FitFailure(
                f"{names} {'does' if len(involved) == 1 else 'do'} not vary among the patients at risk{within} when "
                f"events occur. Remove it{' from the terms or from the strata' if within else ''}."
            )
        raise FitFailure(f"The terms {names} are collinear: one is a combination of the others. Remove one of them.")


def _unfitted(whole: Sample, setup: Setup, gaps: dict[str, Array], complete: Array) -> CoxFit:
    """So far it only says who is in the model."""
    sample = setup.sample
    return CoxFit(
        n=sample.patient_count,
        rows=sample.n if sample.clustered else sample.patient_count,
        events=sample.events,
        dropped=whole.patient_count - sample.patient_count,
        dropped_rows=tuple(dict.fromkeys(whole.rows[~complete].tolist())),
        missing=tuple((name, whole.subset(gap).patient_count) for name, gap in gaps.items() if gap.any()),
        conventions=setup.conventions,
    )


@dataclass(frozen=True, eq=False)
class Solved:
    """What a fit rests on. It is as large as the data, so it is not kept with the results."""

    setup: Setup  # of the complete cases, with their follow-up uncut
    entries: Array  # marks them in the whole sample
    covariates: Sequence[Covariate]
    design: Design
    solution: Solution


@dataclass(frozen=True, eq=False)
class Fitting:
    """A fit, to which the costlier findings are added as they are wanted."""

    fit: CoxFit
    solved: Solved | None = None  # None if the fit failed

    def _with(self, **findings: Any) -> "Fitting":
        return Fitting(replace(self.fit, **findings), self.solved)

    def with_tests(self, progress: Progress = silent) -> "Fitting":
        """Of each covariate as a whole, and of each curve against a straight line."""
        if self.solved is None:
            return self
        design, solution = self.solved.design, self.solved.solution

        def tested(column: FittedColumn) -> FittedColumn:
            positions = design.positions(column.name)
            progress(positions[0] / len(design.terms), "")
            if column.curve:
                column = replace(column, nonlinear=solution.test(positions[1:]))
            return replace(column, test=solution.test(positions))

        with np.errstate(all="ignore"):
            return self._with(columns=tuple(map(tested, self.fit.columns)))

    def with_proportionality(self) -> "Fitting":
        if self.solved is None:
            return self
        design, trend = self.solved.design, TimeTrend(self.solved.solution)
        columns = tuple(
            replace(column, proportional=trend.test(positions), drift=trend.drift(positions, bool(column.levels)))
            for column in self.fit.columns
            for positions in [design.positions(column.name)]
        )
        return self._with(columns=columns, proportional=trend.test(range(len(design.terms))))

    def with_concordance(self) -> "Fitting":
        if self.solved is None:
            return self
        point = self.solved.solution.point
        # Summed term by term, so that patients with equal values get exactly equal scores.
        score = sum(coefficient * row for coefficient, row in zip(point.coefficients, point.x, strict=True))
        sets = point.sets
        return self._with(concordance=concordance(sets.spans, sets.event, sets.count, np.asarray(score)))

    def with_baseline(self) -> "Fitting":
        if self.solved is None or self.fit.model is None:
            return self
        return self._with(model=replace(self.fit.model, baseline=self.solved.solution.baseline()))


def _laid_out(setup: Setup, design: Design, values: Array) -> tuple[Setup, Array]:
    """The entries and values to fit, with follow-up cut wherever a period ends."""
    if not design.cuts.size:
        return setup, values
    pieces, source = setup.cut_at(design.cuts)
    return pieces, values[:, source] * design.in_force()[:, count_before(design.cuts, pieces.sample.time)]


def _estimated(fit: CoxFit, design: Design, solution: Solution, null: Point, only: str) -> CoxFit:
    terms = tuple(
        replace(term, coefficient=coefficient, p=p)
        for at, term in enumerate(design.terms)
        if only in ("", term.covariate)
        for coefficient, p in [solution.estimate(at)]
    )
    return replace(
        fit,
        model=solution.model(design),
        terms=terms,
        columns=tuple(replace(column, curve=design.shapes.get(column.name)) for column in fit.columns),
        loglik=solution.point.unscaled_height,
        overall=fit.overall if fit.conventions.clustered else solution.test_all(null),
    )


def _check_sample(setup: Setup) -> None:
    if setup.subdistribution and Feature.LATE_ENTRY in setup.sample.features:
        raise FitFailure(
            "Fine and Gray's model cannot be combined with late entry, start-stop rows or an exposure that begins "
            "during follow-up. Use the cause-specific ratios, or set a landmark."
        )
    if not setup.sample.events:
        raise FitFailure("There are no events among the patients with complete data.")
    setup.sample.check_expandable()


def fit_model(everyone: Setup, covariates: Sequence[Covariate], progress: Progress = silent, only: str = "") -> Fitting:
    """The coefficients with their limits, or `only` those of one covariate, and the test of them all."""
    gaps = {covariate.name: np.isnan(covariate.values) for covariate in covariates}
    complete = ~np.any(list(gaps.values()), axis=0)
    setup = everyone.subset(complete)
    if setup is not everyone:
        covariates = [replace(covariate, values=covariate.values[complete]) for covariate in covariates]
    columns = tuple(FittedColumn(each.name, _level_counts(each, setup.sample)) for each in covariates)
    fit = replace(_unfitted(everyone.sample, setup, gaps, complete), columns=columns)
    try:
        _check_sample(setup)
        design, notes = learn_design(setup, covariates)
        fit = replace(fit, notes=notes)
        with np.errstate(all="ignore"):
            pieces, values = _laid_out(setup, design, design.matrix(covariates))
            null = pieces.null(values)
            if setup.sample.clustered:  # it needs no estimates, so it stands even if there are none
                fit = replace(fit, overall=robust_score_test(null))
            if not setup.conventions.penalised:
                _check_levels_have_events(columns, setup.labels)
            if fit.events < len(values):
                raise FitFailure(
                    f"Too few events: {counted(fit.events, 'event')} cannot support {len(values)} terms. "
                    "Remove some terms."
                )
            _check_rank(null, design, setup)
            peak = climb(null, progress=progress)
            if runaway := [design.terms[at] for at in peak.runaway]:
                raise Separation(
                    f"Separation: {_named(runaway, setup.labels)} predicts the order of events perfectly, so its "
                    "hazard ratio has no finite estimate. Remove the term, or merge its levels.",
                    runaway,
                )
            solution = Solution(pieces, peak)
            fit = _estimated(fit, design, solution, null, only)
    except Separation as failure:
        return Fitting(replace(fit, message=str(failure), separated=failure.terms))
    except FitFailure as failure:
        return Fitting(replace(fit, message=str(failure)))
    return Fitting(fit, Solved(setup, complete, covariates, design, solution))
