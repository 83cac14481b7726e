"""The answer: its table, a few sentences, the gravest cautions, and the curve."""

from engine.analysis.review import MOST_ON_THE_FIRST_PAGE
from engine.report.content import Block, Figure, Grid, Media, Text, grid
from engine.results.cohort_words import columns_used
from engine.results.fields import brackets_note
from engine.results.results import Results
from engine.results.step import FirstPage, Part
from engine.steps.registry import steps_of


def first_page(results: Results) -> FirstPage:
    """Its `paragraphs` and `warnings` are whole. What a reviewer would object to is in `results.review` instead."""
    page = FirstPage(table_notes=[brackets_note(results)], warnings=list(results.notes))
    for step in steps_of(results):
        step.first_page(results, page)
    page.paragraphs.insert(0, results.wording.titled(" ".join(page.opening)))
    if results.cohort.groups_change:
        page.table_notes.append("A patient counts in each group for the time that they spent in it.")
    return page


def main_table(results: Results, page: FirstPage) -> list[Grid]:
    fields = [field for field, _ in page.columns]
    rows = [[value(group) for _, value in page.columns] for group in results.shown_groups]
    return grid(results.wording.titled(page.title), "Summary", fields, rows, " ".join(page.table_notes))


def _blocks(results: Results) -> list[Block]:
    page, in_files = first_page(results), Media.NOT_TEXT  # a terminal has them on standard error
    cautions = results.review.cautions[:MOST_ON_THE_FIRST_PAGE]
    return [
        *main_table(results, page),
        *map(Text, page.paragraphs),
        *([Figure(page.figure(results), Media.PRINT | Media.EXCEL)] if page.figure else ()),
        *(Text(f"Caution. {caution.text}", warning=True, media=in_files) for caution in cautions),
        *(Text(text, media=in_files) for text in page.warnings),
        Text(columns_used(results.cohort)),
    ]


SUMMARY = Part("summary", "Summary", _blocks, manual="comparing.md#the-first-page")
