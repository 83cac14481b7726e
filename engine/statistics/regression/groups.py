"""The model of the group alone, against the control."""

from dataclasses import replace

import numpy as np

from engine.cohort.cohort import Covariate
from engine.statistics.regression.cox import Fitting, fit_model
from engine.statistics.regression.setup import Setup


def fit_groups(setup: Setup, group: Covariate) -> Fitting:
    """A group without events has no ratio, and no bearing on those of the others, which are still given."""
    model = fit_model(setup, [group])
    with_events = [group.levels.index(count.level) for count in model.fit.columns[0].levels if count.events]
    if not (model.fit.separated and group.reference in with_events and 1 < len(with_events) < len(group.levels)):
        return model
    kept = np.isin(group.values, with_events)
    rest = fit_model(setup.subset(kept), [replace(group, values=group.values[kept])])
    return Fitting(replace(model.fit, terms=rest.fit.terms, model=rest.fit.model), rest.solved)
