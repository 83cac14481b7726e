"""Writes the script, and beside it a data file for each analysis."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from engine.core.errors import InputError
from engine.core.files import WriteError, atomic_write, refuse_overwriting
from engine.core.words import listed
from engine.methods.method import Purpose
from engine.report.r_script import curves, models
from engine.report.r_script.frame import Frame
from engine.report.r_script.syntax import comment, string
from engine.results.results import Results
from engine.version import PRODUCT, VERSION

SUFFIX = ".R"
STEPS = (
    curves.baseline,
    curves.kaplan_meier,
    curves.incidence,
    curves.rank_test,
    curves.rates,
    models.group_ratios,
    models.cox,
    models.adjusted,
    models.fine_gray,
    models.subgroups,
)


def _not_repeated(results: Results) -> Iterator[str]:
    """Each with the reason that the script leaves it out."""
    found, comparison = results.regressions, results.comparison
    fits = (fit for group in results.groups for fit in group.fits if fit.model)
    methods = dict.fromkeys(fit.method.name for fit in fits if fit.method.purpose is not Purpose.DESCRIBE)
    if methods:
        yield (
            f"the fitted curves ({listed(methods, 50)}); of these, survreg has only the exponential, Weibull, "
            "lognormal and log-logistic by maximum likelihood"
        )
    if comparison and comparison.tests["logrank"].df:
        yield "the Gehan and Tarone-Ware tests, whose weights survdiff lacks"
    if comparison and comparison.trend:
        yield "the test for trend, which follows from survdiff's obs, exp and var"
    if any(fit and fit.conventions.penalised for fit in (found.cox, found.group_ratios)):
        yield "the models with Firth's penalty, which survival lacks and the coxphf package has"
    if results.cohort.competing_names and not models.crr_can_fit(results):
        yield "Fine and Gray's model, since crr has neither strata nor clusters"
    if found.cox and found.cox.conventions.robust:
        yield "the test of proportional hazards, since cox.zph does not allow for clusters"
    if found.adjusted:
        simple = models.adjusted_is_simple(results)
        yield f"the {'intervals and means of the ' * simple}adjusted curves, for which survival has no function"


def _analysis(results: Results, frame: Frame, data_name: str) -> list[list[str]]:
    """A paragraph of lines for each step."""
    left_out = [line for text in _not_repeated(results) for line in comment(f"Not repeated here: {text}.")]
    heading = [f"writeLines({string(f'=== {results.analysis.title} ===')})", *frame.reading(data_name)]
    return [lines for lines in (heading, *(list(step(results, frame)) for step in STEPS), left_out) if lines]


def data_paths(path: Path, analyses: int) -> list[Path]:
    return [path.with_name(f"{path.stem}-data{f'-{at + 1}' * (analyses > 1)}.csv") for at in range(analyses)]


def _check_is_ours(target: Path) -> None:
    """The user chose the script's name and not this one, so only an earlier export may be replaced."""
    if target.is_file():
        with target.open("rb") as file:
            header = file.readline(10_000).strip().split(b",")
        if (
            not {b"time", b"status"} <= set(header[:4])
            or not target.with_name(target.name.rpartition("-data")[0] + SUFFIX).exists()
        ):
            raise WriteError(f'The script\'s data would replace "{target.name}". Choose another name for the script.')


def export_r_script(analyses: Sequence[Results], path: Path, inputs: Iterable[Path | None] = ()) -> list[Path]:
    """Returns the data files. They hold the analysed columns only, and no identifier."""
    if path.suffix.lower() != SUFFIX.lower():
        raise InputError(f'An R script\'s name must end with {SUFFIX}, and "{path.name}" does not.')
    targets, inputs = data_paths(path, len(analyses)), list(inputs)
    for target in (path, *targets):
        refuse_overwriting(target, inputs)
    for target in targets:
        _check_is_ours(target)
    packages = "survival and cmprsk" if any(results.cohort.competing_names for results in analyses) else "survival"
    opening = f"Repeats the main tables of {PRODUCT} {VERSION} with R's {packages}. Run it in the folder of its data."
    paragraphs = [[*comment(opening), "library(survival)"]]
    with ExitStack() as files:  # nothing is replaced until everything is written
        script = files.enter_context(atomic_write(path))
        for results, target in zip(analyses, targets, strict=True):
            frame = Frame.of(results.cohort)
            frame.write(files.enter_context(atomic_write(target)))
            paragraphs += _analysis(results, frame, target.name)
        script.write_text("\n\n".join("\n".join(lines) for lines in paragraphs) + "\n", "ascii")
    return targets
