"""Writes the script, and beside it a data file for each analysis."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from pathlib import Path

from engine.core.errors import InputError
from engine.core.files import WriteError, atomic_write, refuse_overwriting
from engine.report.r_script import Script
from engine.report.r_syntax import comment, string
from engine.results.results import Results
from engine.steps.registry import steps_of
from engine.version import PRODUCT, VERSION

SUFFIX = ".R"


def _paragraphs(results: Results, script: Script, data_name: str) -> list[list[str]]:
    for step in steps_of(results):
        step.script(results, script)
    heading = [f"writeLines({string(f'=== {results.analysis.title} ===')})", *script.reading(data_name)]
    omitted = [line for text in dict.fromkeys(script.omitted) for line in comment(text)]
    return list(filter(None, (heading, *script.paragraphs, omitted)))


def _data_paths(path: Path, analyses: int) -> list[Path]:
    numbers = [f"-{at + 1}" for at in range(analyses)] if analyses > 1 else [""]
    return [path.with_name(f"{path.stem}-data{number}.csv") for number in numbers]


def _check_is_ours(target: Path) -> None:
    """The user chose the script's name and not this one, so only an earlier export may be replaced."""
    if target.is_file():
        with target.open("rb") as file:
            header = file.readline(10_000).strip().split(b",")
        script = target.with_name(target.name.rpartition("-data")[0] + SUFFIX)
        if not {b"time", b"status"} <= set(header[:4]) or not script.exists():
            raise WriteError(f'The script\'s data would replace "{target.name}". Choose another name for the script.')


def export_r_script(analyses: Sequence[Results], path: Path, inputs: Iterable[Path | None] = ()) -> list[Path]:
    """Returns the data files. They hold the analysed columns only, and no identifier."""
    if path.suffix.lower() != SUFFIX.lower():
        raise InputError(f'An R script\'s name must end with {SUFFIX}, and "{path.name}" does not.')
    targets, inputs = _data_paths(path, len(analyses)), list(inputs)
    for target in (path, *targets):
        refuse_overwriting(target, inputs)
    for target in targets:
        _check_is_ours(target)
    packages = "survival and cmprsk" if any(results.cohort.competing_names for results in analyses) else "survival"
    opening = f"Repeats the main tables of {PRODUCT} {VERSION} with R's {packages}. Run it in the folder of its data."
    paragraphs = [[*comment(opening), "library(survival)"]]
    with ExitStack() as files:  # nothing is replaced until everything is written
        written = files.enter_context(atomic_write(path))
        for results, target in zip(analyses, targets, strict=True):
            script = Script(results.cohort)
            script.write_data(files.enter_context(atomic_write(target)))
            paragraphs += _paragraphs(results, script, target.name)
        written.write_text("\n\n".join("\n".join(lines) for lines in paragraphs) + "\n", "ascii")
    return targets
