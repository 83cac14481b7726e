"""A simulation's measures by name, and what a published study reproduced."""

from collections import Counter, defaultdict

from engine.core.words import counted, listed, percent
from engine.simulation.measures import parameter_measure
from engine.simulation.run import StudyResults

TOLERANCE = 0.25
NAMES = {
    "imse": "IMSE",
    "mape": "MAPE",
    "coverage": "Coverage",
    "conflict_rate": "Share with a conflict warning",
    "paper_conflict_rate": "Share in conflict by the paper's test",
    "paper_lambda_mse": "MSE of lambda, paper's way",
    "paper_imse": "IMSE, paper's way",
}


def measure_name(key: str) -> str:
    if key in NAMES:
        return NAMES[key]
    if own := parameter_measure(key):
        return f"{'Bias' if own.kind == 'bias' else 'MSE'} of {own.parameter}"
    return f"MSE of survival at {key.removeprefix('mse_at_')}"


def _printed_figures(results: StudyResults) -> str:
    printed, close, same_winner = Counter[str](), Counter[str](), []
    for cell, sums in results.cells:
        theirs: dict[str, dict[int, float]] = defaultdict(dict)
        for (method, key), value in cell.printed.items():
            theirs[key][method] = value
            printed[key] += 1
            close[key] += abs(sums.methods[method][key].estimate / value - 1) <= TOLERANCE
        for key, values in theirs.items():
            ours = {method: sums.methods[method][key].estimate for method in values}
            same_winner.append(min(values, key=values.__getitem__) == min(ours, key=ours.__getitem__))
    each = listed(f"{close[key]} of {count} for {measure_name(key)}" for key, count in printed.items() if close[key])
    figures = (
        f"{close.total()} reproduced within {percent(TOLERANCE)} ({each})"
        if close.total()
        else f"none reproduced within {percent(TOLERANCE)}"
    )
    return (
        f"Of the paper's {printed.total()} printed figures, {figures}; its best method was also the best here in "
        f"{sum(same_winner)} of {counted(len(same_winner), 'comparison')}."
    )


def _winners(results: StudyResults) -> str:
    wins: dict[bool, Counter[str]] = defaultdict(Counter)
    for cell, sums in results.cells:
        wins[bool(cell.contamination)][cell.method_labels[int(sums.error_totals.argmin())]] += 1
    parts = (
        f"{'with' if dirty else 'without'} outliers the least error was from "
        + listed(f"{label} in {count} of {counts.total()} scenarios" for label, count in counts.most_common())
        for dirty, counts in wins.items()
    )
    return f"There are no printed figures to reproduce; {'; '.join(parts)}."


def reproduction(results: StudyResults) -> str:
    """From this run's own numbers."""
    return _printed_figures(results) if any(cell.printed for cell, _ in results.cells) else _winners(results)
