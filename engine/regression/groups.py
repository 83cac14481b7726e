"""The model of the group alone, against the control."""

from dataclasses import replace

import numpy as np

from engine.cohort.cohort import Covariate
from engine.regression.cox import Model, fit_model
from engine.regression.setting import Setting


def fit_groups(setting: Setting, group: Covariate) -> Model:
    """A group without events has no ratio, and no bearing on those of the others, which are still given."""
    model = fit_model(setting, [group])
    with_events = [group.levels.index(count.level) for count in model.fit.columns[0].levels if count.events]
    if not (model.fit.separated and group.reference in with_events and 1 < len(with_events) < len(group.levels)):
        return model
    kept = np.isin(group.values, with_events)
    rest = fit_model(setting.subset(kept), [replace(group, values=group.values[kept])])
    return Model(replace(model.fit, terms=rest.fit.terms), rest.solved)
