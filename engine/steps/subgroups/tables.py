"""The groups' hazard ratios within subgroups, as a forest plot and a table for each group against the control."""

from dataclasses import dataclass

from engine.core.estimate import Estimate
from engine.core.journal import ratio_text
from engine.core.words import capitalised, counted, listed, percent
from engine.report.content import Block, Compound, Field, Figure, Grid, Media, Value, grid
from engine.report.forest import ForestRow, forest_chart
from engine.results.phrases import label_of
from engine.results.regression.words import column_label, column_name, level_label, ratio_noun, with_interval, within
from engine.results.results import Results
from engine.statistics.regression.fit import CoxFit, LevelCount
from engine.statistics.regression.subgroups import SubgroupLevel
from engine.steps.subgroups.result import Subgroups

INTERACTION = Field("p for interaction", "p")
USUAL_ALPHA = 0.05


@dataclass(frozen=True)
class _SubgroupLine:
    label: str
    counts: tuple[Compound, ...] = ()  # of the group, then of the control
    ratio: Estimate | None = None
    interaction_p: float | None = None
    heading: bool = False


def _counted_as(results: Results) -> str:
    return "rows" if results[Subgroups].overall.conventions.clustered else "patients"


def _counts(results: Results, fit: CoxFit, group: str) -> Compound:
    count = next((each for each in fit.columns[0].levels if each.level == group), LevelCount(group, 0, 0, 0))
    text = f"{count.events:,} / {count.rows:,}"
    return Compound(text, (("events", "count", count.events), (_counted_as(results), "count", count.rows)))


def _lines(results: Results, overall: CoxFit, group: str) -> list[_SubgroupLine]:
    def line(label: str, level: SubgroupLevel, heading: bool = False) -> _SubgroupLine:
        counts = tuple(_counts(results, level.fit, name) for name in (group, level.control))
        return _SubgroupLine(label, counts, level.term(group).hazard_ratio, heading=heading)

    lines = [line("All patients", SubgroupLevel("", overall, results.control.name), heading=True)]
    for subgroup in results[Subgroups].columns:
        p = subgroup.interaction_of[group].p
        lines.append(_SubgroupLine(column_label(results, subgroup.column), interaction_p=p, heading=True))
        lines += [line(level_label(results, subgroup.column, level.level), level) for level in subgroup.levels]
    return lines


def _multiplicity(results: Results) -> str:
    tests = sum(bool(test.df) for each in results[Subgroups].columns for test in each.interaction_of.values())
    advice = "Judge a subgroup by its test for interaction, not by whether its own interval crosses 1."
    if tests < 2:
        return f"{advice} A subgroup that was not planned in advance can only suggest a hypothesis."
    return (
        f"{advice} The {tests} tests made are not adjusted for their number: if no effect differed, chance would "
        f"still give at least one p < {USUAL_ALPHA} in about {percent(1 - (1 - USUAL_ALPHA) ** tests)} of studies."
    )


def _note(results: Results, lines: list[_SubgroupLine]) -> str:
    strata = within(results, results[Subgroups].overall)
    sentences = [
        f"Counts are events / {_counted_as(results)}.",
        f"Each ratio is from a Cox model of the group alone in that subgroup{strata}.",
    ]
    if gaps := [each for each in results[Subgroups].columns if each.missing]:
        lacking = (f"{column_name(results, each.column)} for {counted(each.missing, 'patient')}" for each in gaps)
        sentences.append(f"Not known: {listed(lacking)}.")
    if any(line.ratio and not line.ratio.value > 0 for line in lines):
        sentences.append("A ratio is not estimable where a group has no patients or too few events.")
    return " ".join([*sentences, _multiplicity(results)])


def _forest_row(line: _SubgroupLine) -> ForestRow:
    if line.ratio is not None:
        texts = (*(count.text for count in line.counts), ratio_text(line.ratio))
        return ForestRow(line.label, line.ratio, texts, line.heading)
    p = "" if line.interaction_p is None else INTERACTION.text(line.interaction_p)
    return ForestRow(line.label, None, ("", "", "", p), line.heading)


def _table_row(line: _SubgroupLine) -> tuple[Value, ...]:
    p = "" if line.interaction_p is None else line.interaction_p
    return line.label, *(line.counts or ("", "")), line.ratio or "", p


def _against_control(results: Results, overall: CoxFit, group: str) -> list[Figure | Grid]:
    lines, noun = _lines(results, overall, group), capitalised(ratio_noun(overall))
    own, control = label_of(results, group), label_of(results, results.control.name)
    title, note = results.wording.titled(f"{own} against {control}, by subgroup"), _note(results, lines)
    headers = (own, control, with_interval(results, "Hazard ratio"), INTERACTION.title)
    caption = f"Left of 1, the rate of {results.wording.event} is lower for {own}. {note}"
    counts = (Field(own, "count"), Field(control, "count"))
    fields = (Field("Subgroup"), *counts, Field(with_interval(results, noun), "ratio"), INTERACTION)
    indented = [at for at, line in enumerate(lines) if not line.heading]
    # The figure carries the same numbers, so a document does without the table.
    return [
        Figure(forest_chart(title, noun, headers, [*map(_forest_row, lines)], caption)),
        *grid(title, "Subgroups", fields, [*map(_table_row, lines)], note, Media.NOT_PRINT, indented),
    ]


def blocks(results: Results) -> list[Block]:
    overall = results[Subgroups].overall
    return [block for group in results.others for block in _against_control(results, overall, group.name)]
