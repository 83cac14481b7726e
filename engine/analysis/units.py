"""Changing the unit that an analysis reports in, so that every time already set keeps its meaning."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from engine.core.errors import InputError
from engine.methods.method import Method
from engine.methods.options import Option, Scale
from engine.methods.registry import find_method
from engine.project.analysis import Analysis
from engine.project.declaration import TIME, with_each
from engine.project.figure import FigureSettings
from engine.project.plan import Choice
from engine.table.numbers import DAYS_IN


def _tidy(value: float) -> float:
    """Without the rounding noise of a conversion, so that going there and back gives the number that was typed."""
    short = float(f"{value:.10g}")
    return short if math.isclose(short, value, rel_tol=1e-14) else value


def _number(option: Option, options: Mapping[str, Any], method: Method) -> float | None:
    value = option.parse(options.get(option.key), method.id)
    return None if value is None else float(value)


def _prior(method: Method, options: Mapping[str, Any], factor: float) -> dict[str, Any]:
    declared, converted = {option.key: option for option in method.options}, dict(options)
    for option in method.options:
        if option.time is None or (value := _number(option, options, method)) is None:
            continue
        if option.time is Scale.LOG:
            converted[option.key] = _tidy(value + math.log(factor))
        elif option.time is Scale.LINEAR:
            converted[option.key] = _tidy(value * factor)
        elif (shape := _number(declared["shape"], options, method)) is None:
            raise InputError(
                f"Its {option.label} cannot be converted while the shape is left to the data. "
                "State the prior as a median, or give the shape."
            )
        else:
            converted[option.key] = _tidy(value * factor**shape)
    return converted


def _choice(choice: Choice, factor: float) -> Choice:
    method = find_method(choice.method)
    try:
        # A shared y0 may go with each group's own shape, or the other way round, so each group is converted whole.
        by_group = {name: _prior(method, choice.options_for(name), factor) for name in choice.by_group}
        shared = choice.options
        if by_group and "shape" not in shared:
            powers = {option.key for option in method.options if option.time is Scale.POWER_OF_SHAPE}
            shared = {key: value for key, value in shared.items() if key not in powers}
        return replace(choice, options=_prior(method, shared, factor), by_group=by_group)
    except InputError as error:
        raise InputError(f"The unit was not changed, because of the prior of {method.name}. {error}") from None


def _renamed_unit(text: str, old: str, new: str) -> str:
    return re.sub(rf"\b{old}\b", lambda found: new.title() if found[0].istitle() else new, text, flags=re.IGNORECASE)


def _figure(figure: FigureSettings, old: str, new: str) -> FigureSettings:
    """Its times are in the new unit already."""
    step = figure.x_step
    is_round = step is not None and step == float(f"{step:.3g}")  # ticks every 0.9993 years would help nobody
    return replace(figure, x_label=_renamed_unit(figure.x_label, old, new), x_step=step if is_round else None)


def restated(analysis: Analysis, old: str, new: str) -> Analysis:
    """With every time that was stated in `old` stated in `new`. The setting of the unit itself is the caller's."""
    if not old or not new or old == new:
        return analysis
    factor = DAYS_IN[old] / DAYS_IN[new]
    analysis = with_each(analysis, TIME, lambda time: _tidy(time * factor))
    choices = tuple(_choice(choice, factor) for choice in analysis.plan.choices)
    return analysis.changed(choices=choices, figure=_figure(analysis.figure, old, new))


def with_report_unit(analysis: Analysis, unit: str, data_unit: str) -> Analysis:
    """An empty `unit` stands for the data's own."""
    return restated(analysis, analysis.scope.report_unit or data_unit, unit or data_unit).changed(report_unit=unit)


def states_times(analysis: Analysis) -> bool:
    """Some setting would mean something else in another unit."""
    try:
        return restated(analysis, "days", "years") != analysis
    except InputError:
        return True
