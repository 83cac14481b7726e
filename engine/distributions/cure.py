"""S = cured + (1 - cured) S0: a share of long-term survivors, and a family for the rest."""

from dataclasses import replace

import numpy as np

from engine.core.estimate import Array
from engine.distributions.family import Family, Parameter, Search
from engine.numerics.batch import Batch

LEAST_LOGIT = -7.0  # under 1 in 1,000: the maximum lies where nobody is cured
CURED = Parameter("cured", "The share of long-term survivors, who never have the event", share=True)


def with_cure(family: Family) -> Family:
    search = family.search
    assert search is not None

    def log_survival(time: Array, cured: Array, *own: Array) -> Array:
        return np.log(cured + (1 - cured) * np.exp(family.log_survival(time, *own)))

    def log_density(time: Array, cured: Array, *own: Array) -> Array:
        return np.log1p(-cured) + family.log_density(time, *own)

    def quantile(share: Array, cured: Array, *own: Array) -> Array:
        among_the_rest = share / (1 - cured)
        return np.where(among_the_rest < 1, family.quantile(among_the_rest, *own), np.inf)

    def starts(batch: Batch) -> list[Array]:
        """From the events alone, as if those censored late were cured; and from the family without a cure."""
        mean_event = batch.mean_over_events(batch.event_time)
        late = np.vecdot(batch.censored_time > mean_event[:, None], batch.censored_weight)
        cured = np.clip(late / (late + batch.events), 0.02, 0.999)
        return [
            np.column_stack([cured, search.starts(batch.events_only())[0]]),
            np.column_stack([cured / 3, search.starts(batch)[0]]),
        ]

    def steps(values: Array, batch: Batch) -> Array:
        return np.column_stack([np.full(len(values), 2.0), search.steps(values[:, 1:], batch)])

    return Family(
        f"{family.id}-cure",
        f"{family.name} cure",
        (CURED, *(replace(each, meaning=f"{each.meaning} (of those not cured)") for each in family.parameters)),
        log_survival,
        log_density,
        quantile,
        search=Search(starts, steps, escaped=lambda working: working[..., 0] < LEAST_LOGIT),
        uncured=family,
    )
