"""Every step, in the order in which they run and report. A new step needs one line here."""

from engine.results.results import Results
from engine.results.step import Step
from engine.steps.baseline.step import BASELINE
from engine.steps.comparison.step import COMPARISON
from engine.steps.cox.step import COX
from engine.steps.curves.step import CURVES
from engine.steps.fits.step import FITS
from engine.steps.patients.step import PATIENTS
from engine.steps.restricted_mean.step import RESTRICTED_MEAN
from engine.steps.subgroups.step import SUBGROUPS

STEPS = (PATIENTS, BASELINE, CURVES, COMPARISON, RESTRICTED_MEAN, COX, SUBGROUPS, FITS)


def steps_of(results: Results) -> list[Step]:
    """Those that ran."""
    return [step for step in STEPS if step.finding in results.found]
