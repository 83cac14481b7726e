"""Cox's regression, and Fine and Gray's, on complete cases, with the checks that keep their numbers honest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.cohort.cohort import Covariate
from engine.core.errors import FitFailure
from engine.core.estimate import Array
from engine.core.progress import Progress, silent
from engine.core.sample import Feature, Sample
from engine.core.words import counted, inline, listed
from engine.project.labels import Labels
from engine.regression.concordance import concordance
from engine.regression.design import Design, build_design
from engine.regression.fit import Column, CoxFit, CoxTerm, LevelCount
from engine.regression.newton import climb, flat_directions
from engine.regression.partial_likelihood import PartialLikelihood, Point
from engine.regression.proportional import TimeTrend
from engine.regression.setting import Setting
from engine.regression.solution import Solution, robust_score_test
from engine.regression.splines import Curve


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


def _check_levels_have_events(columns: Sequence[Column], labels: Labels) -> None:
    empty = [CoxTerm(column.name, count.level) for column in columns for count in column.levels if not count.events]
    if empty:
        raise Separation(
            f"Separation: there are no events with {_named(empty, labels)}, so its hazard ratio has no finite "
            "estimate. Merge that level with another, or remove the term.",
            empty,
        )


def _check_rank(null: Point, design: Design, setting: Setting) -> None:
    if (flat := flat_directions(null)).size:
        involved = [design.terms[at] for at in np.flatnonzero(np.abs(flat).max(axis=1) > 1e-3)]
        names = _named(involved, setting.labels)
        if len(involved) == flat.shape[1]:
            within = "" if setting.strata is None else " within a stratum"
            raise FitFailure(
                f"{names} {'does' if len(involved) == 1 else 'do'} not vary among the patients at risk{within} when "
                f"events occur. Remove it{' from the terms or from the strata' if within else ''}."
            )
        raise FitFailure(f"The terms {names} are collinear: one is a combination of the others. Remove one of them.")


def _unfitted(whole: Sample, setting: Setting, gaps: dict[str, Array], complete: Array) -> CoxFit:
    """So far it only says who is in the model."""
    sample = setting.sample
    return CoxFit(
        n=sample.patient_count,
        rows=sample.n if sample.clustered else sample.patient_count,
        events=sample.events,
        dropped=whole.patient_count - sample.patient_count,
        dropped_rows=tuple(dict.fromkeys(whole.rows[~complete].tolist())),
        missing=tuple((name, whole.subset(gap).patient_count) for name, gap in gaps.items() if gap.any()),
        ties="efron" if setting.efron else "breslow",
        penalised=setting.penalised,
        robust=setting.robust,
    )


@dataclass(frozen=True, eq=False)
class Solved:
    """What a fit rests on. It is as large as the data, so it is not kept with the results."""

    setting: Setting  # of the complete cases, with their follow-up uncut
    entries: Array  # marks them in the whole sample
    covariates: Sequence[Covariate]
    design: Design
    solution: Solution


@dataclass(frozen=True, eq=False)
class Model:
    """A fit, to which the costlier findings are added as they are wanted."""

    fit: CoxFit
    solved: Solved | None = None  # None if the fit failed

    def _with(self, fit: CoxFit) -> "Model":
        return Model(fit, self.solved)

    def with_tests(self, progress: Progress = silent) -> "Model":
        """Of each covariate as a whole, and of each curve against a straight line."""
        if self.solved is None:
            return self
        design, solution = self.solved.design, self.solved.solution

        def tested(column: Column) -> Column:
            positions = design.positions(column.name)
            progress(positions[0] / len(design.terms), "")
            if column.curve:
                column = replace(column, nonlinear=solution.test(positions[1:]))
            return replace(column, test=solution.test(positions))

        with np.errstate(all="ignore"):
            return self._with(replace(self.fit, columns=tuple(map(tested, self.fit.columns))))

    def with_proportionality(self) -> "Model":
        if self.solved is None:
            return self
        design, trend = self.solved.design, TimeTrend(self.solved.solution)
        columns = tuple(
            replace(column, proportional=trend.test(positions), drift=trend.drift(positions, bool(column.levels)))
            for column in self.fit.columns
            for positions in [design.positions(column.name)]
        )
        return self._with(replace(self.fit, columns=columns, proportional=trend.test(range(len(design.terms)))))

    def with_concordance(self) -> "Model":
        if self.solved is None:
            return self
        point = self.solved.solution.point
        # Summed term by term, so that patients with equal values get exactly equal scores.
        score = sum(coefficient * row for coefficient, row in zip(point.coefficients, point.x, strict=True))
        sets = point.sets
        return self._with(
            replace(self.fit, concordance=concordance(sets.spans, sets.event, sets.count, np.asarray(score)))
        )


def _estimated(fit: CoxFit, design: Design, solution: Solution, null: Point, only: str) -> CoxFit:
    terms = tuple(
        replace(term, coefficient=coefficient, p=p)
        for at, term in enumerate(design.terms)
        if only in ("", term.covariate)
        for coefficient, p in [solution.estimate(at)]
    )
    columns = tuple(
        replace(column, curve=Curve(design.shapes[column.name], *solution.unscaled(design.positions(column.name))))
        if column.name in design.shapes
        else column
        for column in fit.columns
    )
    overall = fit.overall if solution.setting.sample.clustered else solution.test_all(null)
    # Firth's penalty depends on the terms' units, which are the data's own here.
    loglik = solution.peak.height + fit.penalised * float(np.log(solution.scales).sum())
    return replace(fit, terms=terms, columns=columns, loglik=loglik, overall=overall)


def _check_sample(setting: Setting) -> None:
    if setting.subdistribution and Feature.LATE_ENTRY in setting.sample.features:
        raise FitFailure(
            "Fine and Gray's model cannot be combined with late entry, start-stop rows or an exposure that begins "
            "during follow-up. Use the cause-specific ratios, or set a landmark."
        )
    if not setting.sample.events:
        raise FitFailure("There are no events among the patients with complete data.")
    setting.sample.check_expandable()


def fit_model(everyone: Setting, covariates: Sequence[Covariate], progress: Progress = silent, only: str = "") -> Model:
    """The coefficients with their limits, or `only` those of one covariate, and the test of them all."""
    gaps = {covariate.name: np.isnan(covariate.values) for covariate in covariates}
    complete = ~np.any(list(gaps.values()), axis=0)
    setting = everyone.subset(complete)
    if setting is not everyone:
        covariates = [replace(covariate, values=covariate.values[complete]) for covariate in covariates]
    columns = tuple(Column(each.name, _level_counts(each, setting.sample)) for each in covariates)
    fit = replace(_unfitted(everyone.sample, setting, gaps, complete), columns=columns)
    try:
        _check_sample(setting)
        design = build_design(setting, covariates)
        fit = replace(fit, notes=design.notes)
        with np.errstate(all="ignore"):
            pieces, values = design.laid_out(setting)
            null = PartialLikelihood(pieces.sets, values).at(np.zeros(len(values)))
            if setting.sample.clustered:  # it needs no estimates, so it stands even if there are none
                fit = replace(fit, overall=robust_score_test(null))
            if not setting.penalised:
                _check_levels_have_events(columns, setting.labels)
            if fit.events < len(values):
                raise FitFailure(
                    f"Too few events: {counted(fit.events, 'event')} cannot support {len(values)} terms. "
                    "Remove some terms."
                )
            _check_rank(null, design, setting)
            peak = climb(null, setting.penalised, progress=progress)
            if runaway := [design.terms[at] for at in peak.runaway]:
                raise Separation(
                    f"Separation: {_named(runaway, setting.labels)} predicts the order of events perfectly, so its "
                    "hazard ratio has no finite estimate. Remove the term, or merge its levels.",
                    runaway,
                )
            solution = Solution(pieces, peak)
            fit = _estimated(fit, design, solution, null, only)
    except Separation as failure:
        return Model(replace(fit, message=str(failure), separated=failure.terms))
    except FitFailure as failure:
        return Model(replace(fit, message=str(failure)))
    return Model(fit, Solved(setting, complete, covariates, design, solution))


def fit_cox(sample: Sample, covariates: Sequence[Covariate]) -> CoxFit:
    """What R's coxph and cox.zph give between them."""
    return fit_model(Setting(sample), covariates).with_proportionality().with_concordance().fit
