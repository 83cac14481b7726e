"""The forms of the Cox model: its terms, how each one enters it, and how it is fitted."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox

from engine.cohort.cohort import Covariate
from engine.core.words import listed, quoted
from engine.project.analysis import Analysis
from engine.project.roles import Roles, Term
from engine.results.regression.setup import FIRTH, FITTING
from engine.steps.cox.result import MODEL
from engine.table.column import Column
from engine.table.numbers import parse_number
from gui.methods.column_pages import ColumnsPage, read_as
from gui.methods.entry import Entry, EntryPage, how_many
from gui.methods.headings import ADJUST
from gui.roles.controls import TimesField, explained, narrow_label, offer, offer_unchecked, only
from gui.roles.settings import Settings
from gui.widgets.basic import column, combo, form, label, panel, row, select, set_message

MOST_CODES = 6
ROWS_LOOKED_AT = 1000
TIES = (("Efron, as in R", "efron"), ("Breslow, as in SPSS", "breslow"))
_TIES_ADVICE = (
    "Efron's is the more accurate when patients share an event time. Breslow's gives the number that SPSS gives."
)
_FIRTH_ADVICE = (
    "For when a level has no events, so that its hazard ratio runs off to 0 or infinity. The penalty keeps it finite. "
    "It always uses Breslow's ties."
)


def _holds_codes(cells: Column) -> bool:
    """A few whole numbers are grades or kinds more often than amounts, and kinds have no ratio "per unit"."""
    throughout = cells.take(slice(None, None, 1 + len(cells) // ROWS_LOOKED_AT)).head(ROWS_LOOKED_AT)
    numbers = {number.with_point for number in map(parse_number, set(throughout)) if number is not None}
    return 2 < len(numbers) <= MOST_CODES and all(number % 1 == 0 for number in numbers)


class CoxForm(ColumnsPage):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, "Terms of the Cox model")
        self._shown = ""
        self.kind = combo((("A number", False), ("Categories", True)), self._set_kind)
        self.reference = combo((), lambda level: self._change(categorical=True, reference=level))
        self.per = TimesField(settings, "Ratio per", "1", lambda per: self._change(per=only(per) or 1.0))
        self.curved = QCheckBox("Curved (a spline)")
        self.curved.clicked.connect(lambda curved: self._change(spline=curved))
        self.periods = TimesField(settings, "Split time at", "Not split", self._set_periods, several=True)
        rows = (
            ("Treated as", self.kind, "A number has one ratio for each step up; categories have one for each level."),
            ("Reference", self.reference, "The level that the others are compared with."),
            ("Ratio per", self.per, "Such as 10, for the ratio per 10 years of age."),
            ("", self.curved, "Lets the risk rise and fall with the value, and draws the ratio against it."),
            ("Split time at", self.periods, "For an effect that fades or grows: a ratio for each period."),
        )
        self.form = form(*((caption, explained(control, advice)) for caption, control, advice in rows))
        self.kind.setAccessibleName("Treated as")
        self.reference.setAccessibleName("Reference")
        periods_advice = label("Splitting time gives a ratio for each period.", "muted")
        self.details = panel(column(self.current, self.form, periods_advice, spacing=6))
        self.notes = narrow_label("muted")
        self.lay_out(column(self.details, self.notes))

    @property
    def _terms(self) -> dict[str, Term]:
        return {term.column: term for term in self.settings.roles.terms}

    def _read(self, name: str) -> Covariate | None:
        return read_as(self.settings.cohort.covariates, name) if self.settings.cohort else None

    def _categorical(self, term: Term) -> bool:
        read = self._read(term.column)
        return term.categorical or bool(read and read.levels)

    def also_taken(self, roles: Roles) -> tuple[str, ...]:
        return roles.strata

    def chosen(self) -> dict[str, str]:
        return {name: self._in_brief(term) for name, term in self._terms.items()}

    def _in_brief(self, term: Term) -> str:
        if term.periods:
            return "by period"
        if self._categorical(term):
            return "categories"
        return "curved" if term.spline else f"per {term.per:g}"

    def _set_terms(self, terms: dict[str, Term]) -> None:
        self.settings.change("changing the Cox terms", terms=tuple(terms.values()))

    def tick(self, name: str, ticked: bool) -> None:
        terms, group = self._terms, self.settings.used.group
        if not ticked:
            del terms[name]
        elif name == group or (group and not terms):
            # A model that adjusts is nearly always meant to adjust the groups' ratio.
            terms = {group: Term(group, categorical=True), **terms}
        if ticked:
            terms.setdefault(name, Term(name, categorical=_holds_codes(self.settings.table.column(name))))
        self._set_terms(terms)

    def _change(self, **fields: Any) -> None:
        if (term := self._terms.get(self._shown)) is not None:
            self._set_terms(self._terms | {term.column: replace(term, **fields)})

    def _set_kind(self, categorical: bool) -> None:
        self.per.forget()
        self._change(categorical=categorical, reference="", per=1.0, spline=False)
        self.refresh()

    def _set_periods(self, cuts: Iterable[float]) -> None:
        self._change(periods=tuple(sorted(set(cuts))))

    def show_details(self, name: str) -> None:
        term = self._terms.get(name)
        if name != self._shown or term is None:
            self.per.forget()
            self.periods.forget()
        self._shown = name
        self.details.setVisible(term is not None)
        set_message(self.notes, "\n\n".join(self._notes()))
        if term is None:
            return
        labels, read, categorical = self.settings.document.project.labels, self._read(name), self._categorical(term)
        self.show_name(name)
        select(self.kind, categorical)
        if read and read.levels:
            levels = [(labels.level(name, level), level) for level in read.levels]
            offer(self.reference, levels, read.levels[read.reference])
        else:
            offer_unchecked(self.reference, term.reference)
        self.per.show_values([] if term.per == 1 else [term.per], "units")
        self.curved.setChecked(term.spline)
        self.periods.show_values(term.periods, self.settings.unit)
        # A curve has no single ratio to scale or split. Whatever is set stays within reach, to be unset.
        self.per.setEnabled(not term.spline or term.per != 1)
        self.periods.setEnabled(not term.spline or bool(term.periods))
        self.curved.setEnabled(term.spline or (term.per == 1 and not term.periods))
        self.form.setRowVisible(self.reference, categorical)
        self.form.setRowVisible(self.per, not categorical or term.per != 1)
        self.form.setRowVisible(self.curved, not categorical or term.spline)

    def _notes(self) -> list[str]:
        roles, cohort, notes = self.settings.used, self.settings.cohort, []
        if not roles.terms:
            notes.append("Tick a column to start. The group joins it." if roles.group else "Tick a column to start.")
        if roles.exposure:
            notes.append(f"The exposure, {quoted(roles.exposure)}, is always the first term.")
        if cohort and cohort.competing_names:
            notes.append("There are competing events, so a Fine-Gray model of the same terms appears beside it.")
        if roles.strata:
            notes.append(f"The model is stratified by {listed(map(quoted, roles.strata))}.")
        return notes


class FittingPage(EntryPage):
    """How a Cox model is fitted."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.ties = combo(TIES, lambda ties: settings.change("changing the handling of ties", ties=ties))
        self.ties.setAccessibleName("Tied times")
        self.ties.setMinimumContentsLength(20)
        self.firth, self.problem = self.plan_box("Use Firth's penalty", "firth"), label(look="warning")
        ties = row(label("Tied times", wrap=False), self.ties, None)
        ties_advice, firth_advice = label(_TIES_ADVICE, "muted"), label(_FIRTH_ADVICE, "muted")
        self.setLayout(column(ties, ties_advice, 6, self.firth, self.problem, firth_advice, None))

    def refresh(self) -> None:
        plan, cohort = self.settings.plan, self.settings.cohort
        obstacle = FIRTH.obstacle(cohort) if cohort and not FITTING.obstacle(cohort) else ""
        penalised = plan.firth and not obstacle
        select(self.ties, "breslow" if penalised else plan.ties)
        self.ties.setEnabled(not penalised)
        self.firth.setChecked(plan.firth)
        self.firth.setEnabled(plan.firth or not obstacle)
        set_message(self.problem, obstacle)


def _fitting_state(analysis: Analysis) -> str:
    if analysis.plan.firth:
        return "Firth"
    return "Breslow" if analysis.plan.ties == "breslow" else ""


ENTRIES = (
    Entry(
        key="cox",
        name="Cox regression",
        heading=ADJUST,
        advice="Each ticked column's hazard ratio, alone and adjusted for the others. Allow ten events per term.",
        page=CoxForm,
        state=lambda analysis: how_many(analysis.roles.terms, "term"),
        obstacle=MODEL.obstacle,
    ),
    Entry(
        key="fitting",
        name="Ties and Firth's penalty",
        heading=ADJUST,
        advice="How the hazard ratios are estimated. Most analyses need no change here.",
        page=FittingPage,
        state=_fitting_state,
        obstacle=FITTING.obstacle,
    ),
)
