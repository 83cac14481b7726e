"""The shapes that all the JSON shares."""

import math
from typing import Any

import numpy as np

from engine.core.estimate import Estimate
from engine.numerics.chi_square import ChiSquare

FORMAT = 1
Json = dict[str, Any]


def plain(value: Any) -> Any:
    """Ordinary Python values, with None for what cannot be estimated."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def limits(estimate: Estimate) -> Json:
    return {"estimate": estimate.value, "lower": estimate.lower, "upper": estimate.upper}


def with_se(estimate: Estimate) -> Json:
    return {**limits(estimate), "se": estimate.se}


def chi_square(test: ChiSquare) -> Json:
    return {"statistic": test.statistic, "df": test.df, "p": test.p}


def with_p(gap: Estimate) -> Json:
    return {**with_se(gap), "p": gap.p}
