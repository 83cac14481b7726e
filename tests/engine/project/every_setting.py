"""The project in tests/projects/format-2.swb. Its data are made up, and every setting differs from its default."""

from dataclasses import replace

from engine.project.analysis import Analysis, Dismissal
from engine.project.figure import FigureSettings, GroupStyle
from engine.project.labels import ColumnLabels, Labels
from engine.project.new_columns import Bands, Crossed, Formula, Merge, Merged
from engine.project.plan import Choice, Plan
from engine.project.project import Project
from engine.project.report_settings import ReportSettings
from engine.project.roles import Described, Roles, Term
from engine.project.scope import Condition, Scope
from engine.table.table import Source
from tests.support import table_of

ROWS = range(60)
KAPLAN_MEIER = Plan((Choice("km"),))


def _date(row, year):
    return f"{year}-{1 + row % 12:02}-15"


def _table():
    table = table_of(
        {
            "id": [f"P{row}" for row in ROWS],
            "months": [None if row % 10 == 9 else 12 + row for row in ROWS],
            "last seen": [80 if row % 10 == 9 else None for row in ROWS],
            "status": [("relapsed", "well", "died", "relapsed", "relapsed")[row % 5] for row in ROWS],
            "المجموعة": ["abc"[row % 3] for row in ROWS],
            "age": [40 + 7 * row % 41 for row in ROWS],
            "stage": [("early", "advanced")[row // 2 % 2] for row in ROWS],
            "entry": [row % 4 for row in ROWS],
            "operated": [5 + row % 6 if row % 2 else None for row in ROWS],
            "patients": [1 + row % 2 for row in ROWS],
            "diagnosed": [_date(row, 2010) for row in ROWS],
            "relapsed on": [_date(5 * row, 2012) if row % 3 else None for row in ROWS],
            "died on": [_date(7 * row, 2013) if row % 2 else None for row in ROWS],
            "seen on": [_date(row, 2015) for row in ROWS],
        }
    )
    source = Source(
        name="ward.sav",
        checksum="0" * 64,
        sheet="Patients",
        separator=";",
        header_row=0,
        notes=("Made up for a test.",),
        edited=True,
        reversed_legend=True,
        aliases={"age": ("Age at diagnosis",)},
        value_labels={"stage": {"1": "early", "2": "advanced"}},
    )
    columns = tuple(
        replace(column, order=("early", "advanced")) if name == "stage" else column
        for name, column in zip(table.names, table.columns, strict=True)
    )
    return replace(table.switched([0], on=False), columns=columns, source=source)


_RELAPSE = Analysis(
    name="Relapse",
    event_name="relapse",
    roles=Roles(
        time="months",
        or_time="last seen",
        event="status",
        event_values=("relapsed",),
        competing_values=("died",),
        unit="months",
        decimal="point",
        id="id",
        repeats="first",
        group="المجموعة",
        control="b",
        strata=("stage",),
        described=(Described("age", "mean"), Described("stage by age")),
        subgroups=("age group",),
        terms=(Term("المجموعة", categorical=True, reference="c", periods=(3.0,)), Term("age", per=10.0, spline=True)),
    ),
    scope=Scope((Condition("age", "<", ("80",)),), report_unit="years", censor_at=6.0, landmark=0.5),
    plan=Plan(
        choices=(Choice("km", {"interval": "log"}),),
        times=(2.0, 4.0),
        tau=4.0,
        level=0.9,
        seed=7,
        trend=True,
        ties="breslow",
        baseline_p=True,
        rates=True,
    ),
    figure=FigureSettings(
        title="Relapse by arm",
        x_label="Years",
        y_label="Relapsed",
        x_min=1.0,
        x_max=5.0,
        x_step=1.0,
        y_min=0.1,
        y_max=0.9,
        percent=False,
        bands=False,
        censor_marks=False,
        risk_table=False,
        risk_details=True,
        groups=(GroupStyle("c", "Third", "#112233"),),
        width_mm=120.0,
        height_mm=90.0,
        dashed=True,
        rising=True,
        stacked=True,
        stacked_group="b",
        p_value=False,
        hazard_ratio=False,
        medians=True,
    ),
    dismissed=(Dismissal("few-events", "age", "A pilot study."),),
)
_OTHERS = (
    Analysis(
        "From dates",
        roles=Roles(
            start="diagnosed",
            ends=("seen on",),
            event_dates=("relapsed on",),
            competing_dates=("died on",),
            date_order="dmy",
            count="patients",
        ),
        plan=KAPLAN_MEIER,
    ),
    Analysis(
        "Surgery",
        roles=Roles(time="months", all_events=True, entry="entry", exposure="operated"),
        plan=replace(KAPLAN_MEIER, firth=True),
    ),
    Analysis(
        "A second status",
        roles=Roles(time="entry", event="stage", competing_event="status", competing_time="months"),
        plan=KAPLAN_MEIER,
    ),
    Analysis(
        "A column for each group",
        roles=Roles(time="months", wide=True),
        plan=Plan(
            (Choice("weibull-bayes", {"n0": 2, "shape": 1, "y0": 10}, {"a": {"y0": 30}}),),
            life_table=(10.0,),
            goodness_p=True,
            compare_wavelets=True,
        ),
    ),
)


def every_setting():
    return Project(
        table=_table(),
        headers={"المجموعة": "arm"},
        columns=(
            Formula("log age", "log([age])"),
            Bands("age group", "age", (60.0,)),
            Bands("age third", "log age", quantiles="tertiles"),
            Merged("treated", "المجموعة", (Merge(("a", "b"), "yes"),)),
            Crossed("stage by age", "stage", "age group"),
        ),
        labels=Labels({"المجموعة": ColumnLabels("Arm", {"a": "Placebo"}, ("c", "a", "b"), "a")}),
        analyses=(_RELAPSE, *_OTHERS),
        report=ReportSettings(("summary", "baseline"), ("Surgery",), identifiers=True),
    )
