"""How often times are called suspect, and a plateau is found: python -m tests.validation.alarms [SAMPLES]"""

import sys
from collections import Counter

from engine.core.errors import FitFailure
from engine.methods.plateau import find_plateau
from engine.methods.screen import screen
from engine.simulation.design import Cell, Censoring, Contamination
from engine.simulation.truth import Single
from tests.support import fit
from tests.validation.common import published_sets, samples

WEIBULL, CURED = Single("weibull", (1.5, 10)), Single("weibull-cure", (0.35, 1.5, 10))
LOGNORMAL, LOGLOGISTIC = Single("lognormal", (2, 0.7)), Single("loglogistic", (3, 10))
CENSORED = Censoring("uniform", 0.3)
CELLS = (
    Cell(CURED, 100, (), Censoring("uniform", 0.45)),
    Cell(LOGNORMAL, 100, ()),
    Cell(LOGLOGISTIC, 100, ()),
    Cell(WEIBULL, 100, (), None, Contamination("outliers", 0.05)),
    Cell(WEIBULL, 100, ()),
    Cell(LOGLOGISTIC, 30, ()),
    Cell(LOGLOGISTIC, 100, (), CENSORED),
    Cell(WEIBULL, 100, (), CENSORED, Contamination("outliers", 0.05)),
    Cell(WEIBULL, 100, (), None, Contamination("outliers", 0.01)),
    Cell(Single("weibull", (5, 10)), 100, (), None, Contamination("outliers", 0.03, 0.1)),
)


def robust_outcome(sample):
    try:
        model = fit("weibull-robust", sample)
    except FitFailure:
        return "declined"
    return "names rows" if model.outlier_rows else "plain fit" if model.quotable else "discounts, with no headline"


def published():
    sets = published_sets()
    wholes = {name: whole for name, (whole, _) in sets.items()}
    groups = {name: sample for _, each in sets.values() for name, sample in each.items()}
    for title, named in (("outcomes", wholes), ("groups", groups)):
        suspects = [name for name, sample in named.items() if screen(sample)]
        plateaus = {name: found for name, sample in named.items() if (found := find_plateau(sample))}
        outcomes = {name: robust_outcome(sample) for name, sample in named.items() if sample.events >= 8}
        print(f"{len(named)} {title}. Suspect rows in {len(suspects)}: {suspects}")
        print(f"  Plateau in {len(plateaus)}: {[name + ' (flat)' * found.flat for name, found in plateaus.items()]}")
        print(f"  weibull-robust: {dict(Counter(outcomes.values()))}")
        print(f"  It names rows in {[name for name, outcome in outcomes.items() if outcome == 'names rows']}")


def simulated(count):
    for cell in CELLS:
        drawn = samples(cell, count)
        suspect, level = (sum(map(bool, map(look, drawn))) / count for look in (screen, find_plateau))
        print(f"suspect {suspect:6.1%}  plateau {level:6.1%}  n = {cell.n}, {cell.label}", flush=True)


if __name__ == "__main__":
    published()
    simulated(int(sys.argv[1]) if sys.argv[1:] else 400)
