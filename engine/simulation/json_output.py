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
        measure = {"estimate": mean.estimate, "mc_se": mean.mc_se}
        if (at, key) in cell.printed:
            measure["printed"] = cell.printed[at, key]
        if own := parameter_measure(key):
            entry["parameters"].setdefault(own.parameter, {})[own.kind] = measure
        else:
            entry[key] = measure
    return entry


def _simulated_cell(cell: Cell, sums: Sums) -> Json:
    return {
        "n": cell.n,
        "design": {
            "case": cell.case or None,
            "truth": cell.truth.label,
            "censoring": cell.censoring.label if cell.censoring else None,
            "contamination": cell.contamination.label if cell.contamination else None,
            "follow_up": cell.end,
        },
        "methods": [_simulated_method(cell, sums, at) for at in range(len(cell.choices))],
    }


def study_json(results: StudyResults) -> Json:
    study = results.study
    document: Json = {
        "format": FORMAT,
        "replicates": study.replicates,
        "seed": study.seed,
        "complete": results.complete,
        "cells": [_simulated_cell(cell, sums) for cell, sums in results.cells],
    }
    if study.aim is Aim.ADVISE and results.complete:
        document["recommendation"] = like_mine.recommendation(results)
    if study.aim is Aim.REPRODUCE and results.sums:
        document["reproduction"] = [reproduction(results)]
    return plain(document)
