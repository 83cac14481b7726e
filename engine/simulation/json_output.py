"""A simulation study as JSON."""

from engine.methods.registry import find_method
from engine.report.json_values import FORMAT, Json, plain
from engine.simulation import like_mine
from engine.simulation.design import Aim, Cell
from engine.simulation.measures import Mean, Sums, parameter_measure
from engine.simulation.run import StudyResults
from engine.simulation.text import reproduction


def _simulated_method(cell: Cell, sums: Sums, at: int) -> Json:
    choice, means = cell.choices[at], {"coverage": Mean(), **sums.methods[at]}
    entry: Json = {
        "method": choice.method,
        "options": find_method(choice.method).resolve(choice.options),
        "failures": sums.failures(at),
        "parameters": {},
    }
    for key, mean in means.items():
        measure = {"estimate": mean.estimate, "mc_se": mean.mc_se} | (
            {"printed": cell.printed[at, key]} if (at, key) in cell.printed else {}
        )
        if own := parameter_measure(key):
            entry["parameters"].setdefault(own.parameter, {})[own.kind] = measure
        else:
            entry[key] = measure
    return entry


def study_json(results: StudyResults) -> Json:
    study = results.study
    cells = [
        {
            "n": cell.n,
            "design": {
                "case": cell.case or None,
                **{
                    name: part.label if (part := getattr(cell, name)) else None
                    for name in ("truth", "censoring", "contamination")
                },
                "follow_up": cell.end,
            },
            "methods": [_simulated_method(cell, sums, at) for at in range(len(cell.choices))],
        }
        for cell, sums in results.cells
    ]
    advice = (
        {"recommendation": like_mine.recommendation(results)} if study.aim is Aim.ADVISE and results.complete else {}
    )
    if study.aim is Aim.REPRODUCE and results.sums:
        advice = {"reproduction": [reproduction(results)]}
    return plain(
        {
            "format": FORMAT,
            "replicates": study.replicates,
            "seed": study.seed,
            "complete": results.complete,
            "cells": cells,
            **advice,
        }
    )
