"""The groups' hazard ratios within subgroups, as a forest plot and a table."""

from dataclasses import dataclass

from engine.core.estimate import Estimate
from engine.core.journal import ratio_text
from engine.core.words import capitalised, counted, listed, percent
from engine.regression.fit import CoxFit
from engine.regression.proportional import ALPHA
from engine.regression.subgroups import SubgroupLevel
from engine.report.content import Block, Field, Figure, Grid, Media, Text, Value, grid
from engine.report.figures.forest import ForestRow, forest_chart
from engine.report.sections.regression_words import column_label, level_label, ratio_noun, strata_clause, with_interval
from engine.results.results import Results

INTERACTION = Field("p for interaction", "p")


@dataclass(frozen=True)
class _Line:
    label: str
    level: SubgroupLevel | None = None
    interaction_p: float | None = None
    heading: bool = False


def _lines(results: Results, overall: CoxFit) -> list[_Line]:
    cohort = results.cohort
    lines = [_Line("All patients", SubgroupLevel("", overall, results.control.name), heading=True)]
    for subgroup in results.regressions.subgroups:
        lines.append(_Line(column_label(cohort, subgroup.column), interaction_p=subgroup.interaction.p, heading=True))
        lines += [_Line(level_label(cohort, subgroup.column, level.level), level) for level in subgroup.levels]
    return lines


def _group_label(results: Results, name: str) -> str:
    return level_label(results.cohort, results.cohort.group_column, name)


def _events_in(fit: CoxFit, group: str) -> str:
    counts = (count for column in fit.columns for count in column.levels if count.level == group)
    return next((f"{count.events:,} / {count.rows:,}" for count in counts), "0 / 0")


def _multiplicity(results: Results) -> str:
    tests = sum(bool(subgroup.interaction.df) for subgroup in results.regressions.subgroups)
    advice = "Judge a subgroup by its test for interaction, not by whether its own interval crosses 1."
    if tests < 2:
        return f"{advice} A subgroup that was not planned in advance can only suggest a hypothesis."
    return (
        f"{advice} These {tests} tests are not adjusted for their number: if the effect were the same for everyone, "
        f"at least one would still give p < {ALPHA} in about {percent(1 - (1 - ALPHA) ** tests)} of studies."
    )


def _note(results: Results) -> str:
    cohort, subgroups = results.cohort, results.regressions.subgroups
    sentences = [f"Each ratio is from a Cox model of the group alone in that subgroup{strata_clause(cohort)}."]
    if len(results.groups) > 2:
        sentences.append(f"Each test for interaction covers all {len(results.groups)} groups.")
    if gaps := [
        f"{column_label(cohort, each.column)} for {counted(each.missing, 'patient')}"
        for each in subgroups
        if each.missing
    ]:
        sentences.append(f"Not known: {listed(gaps)}.")
    if any(level.fit.message for subgroup in subgroups for level in subgroup.levels):
        sentences.append("A ratio is not estimable where a group has no patients or too few events.")
    return " ".join([*sentences, _multiplicity(results)])


def _forest(results: Results, lines: list[_Line], group: str) -> Figure:
    control, noun = results.control.name, ratio_noun(results.cohort)
    own_label, control_label = _group_label(results, group), _group_label(results, control)

    def row(line: _Line) -> ForestRow:
        if line.level is None:
            p = "" if line.interaction_p is None else INTERACTION.text(line.interaction_p)
            return ForestRow(line.label, None, ("", "", "", p), line.heading)
        ratio, fit = line.level.term(group).hazard_ratio, line.level.fit
        return ForestRow(
            line.label, ratio, (_events_in(fit, group), _events_in(fit, control), ratio_text(ratio)), line.heading
        )

    counted_as = "rows" if results.cohort.sample.clustered else "patients"
    return Figure(
        forest_chart(
            results.wording.titled(f"{own_label} against {control_label}, by subgroup"),
            capitalised(noun),
            (own_label, control_label, with_interval(results, "Ratio"), INTERACTION.title),
            [row(line) for line in lines],
            f"Counts are events / {counted_as}. Left of 1, {results.wording.event} comes later with {own_label}. "
            + _note(results),
        )
    )


def _table(results: Results, lines: list[_Line], others: list[str]) -> list[Grid]:
    noun = capitalised(ratio_noun(results.cohort))
    fields = (
        Field("Subgroup"),
        Field("Patients", "count"),
        Field("Events", "count"),
        *(Field(with_interval(results, f"{noun}, {_group_label(results, name)}"), "ratio") for name in others),
        INTERACTION,
    )

    def row(line: _Line) -> tuple[Value, ...]:
        if line.level is None:
            return line.label, "", "", *[""] * len(others), "" if line.interaction_p is None else line.interaction_p
        ratios: list[Estimate] = [line.level.term(name).hazard_ratio for name in others]
        return line.label, line.level.fit.n, line.level.fit.events, *ratios, ""

    title = results.wording.titled(f"subgroups, against {_group_label(results, results.control.name)}")
    indented = [at for at, line in enumerate(lines) if not line.heading]
    # The figure carries the same numbers, so only the media that have no figures need the table.
    return grid(title, "Subgroups", fields, [*map(row, lines)], _note(results), Media.ALL & ~Media.PRINT, indented)


def subgroup_blocks(results: Results) -> list[Block]:
    found = results.regressions
    if not (found.subgroups and found.group_ratios):
        return [Text(found.why_no_subgroups, warning=True)] if found.why_no_subgroups else []
    lines = _lines(results, found.group_ratios)
    others = [group.name for group in results.groups if group is not results.control]
    return [*(_forest(results, lines, name) for name in others), *_table(results, lines, others)]
