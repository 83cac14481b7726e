"""The options that hold for every regression of an analysis, and the set-up that they make."""

from engine.cohort.cohort import Cohort
from engine.core.features import ANY_FOLLOW_UP, Feature
from engine.project.plan import Plan
from engine.results.results import Results
from engine.results.step import Offer
from engine.statistics.regression.setup import Setup


def _has_a_regression(cohort: Cohort) -> bool:
    return bool(cohort.covariates) or len(cohort.group_names) > 1


_NO_MODEL = "With neither groups nor terms there is no regression, for Firth's penalty or ties to apply to."
_NO_EFFECT = "The strata have no effect, because there are neither groups to compare nor a Cox model."
_NO_PENALTY = "Firth's penalty cannot be combined with clustered errors, so it is not applied."
FITTING = Offer(
    "regression",
    ANY_FOLLOW_UP,
    lacks=lambda cohort: "" if _has_a_regression(cohort) else _NO_MODEL,
    asked=lambda cohort, plan: plan.firth or plan.ties != Plan().ties,
)
FIRTH = Offer(
    "penalty",
    Feature.COMPETING | Feature.LATE_ENTRY | Feature.CHANGING_GROUPS | Feature.PIECES,
    {Feature.RECURRENT | Feature.CLUSTERS: _NO_PENALTY},
    lacks=FITTING.lacks,
    asked=lambda cohort, plan: plan.firth,
)
STRATA = Offer(
    "stratification",
    ANY_FOLLOW_UP,
    lacks=lambda cohort: "" if _has_a_regression(cohort) else _NO_EFFECT,
    asked=lambda cohort, plan: cohort.strata,
)
OPTIONS = (FITTING, FIRTH, STRATA)


def is_slow(plan: Plan) -> bool:
    return plan.firth


def setup_of(results: Results, subdistribution: bool = False) -> Setup:
    cohort, plan = results.cohort, results.plan
    return Setup(
        cohort.sample,
        cohort.stratum_codes,
        plan.level,
        plan.ties,
        firth=FIRTH.granted(results),
        subdistribution=subdistribution,
        stratified_by=tuple(stratum.name for stratum in cohort.strata),
        labels=cohort.labels,
    )


def fitting_notes(results: Results) -> tuple[str, ...]:
    """Where the penalty was asked for, and some model is without it."""
    if FIRTH.granted(results) and results.cohort.competing_names:
        return ("Firth's penalty was applied to the cause-specific ratios only: Fine and Gray's model has none.",)
    return (FIRTH.obstacle(results.cohort),) if results.plan.firth and not FIRTH.granted(results) else ()
