import json
import re
import typing
from collections.abc import Mapping
from dataclasses import MISSING, fields, is_dataclass

import pytest

import engine
from engine.analysis import runner
from engine.analysis.known_names import open_known
from engine.cohort.build import cohort_for
from engine.core.errors import InputError
from engine.project.migration import FORMAT, migrated
from engine.project.settings_json import typed
from engine.project.storage import Index, open_file, save_project
from engine.steps.curves.figure import drawn_groups
from tests.engine.project.every_setting import every_setting
from tests.engine.reading.writers import unzipped, zipped
from tests.engine.test_project import SAVED, contents
from tests.support import ROOT


def stored_index(path):
    return json.loads(unzipped(path.read_bytes())["project.json"])


def declared(kind):
    """Every field that a value of this type can hold, at any depth."""
    if is_dataclass(kind):
        for field in fields(kind):
            yield kind.__name__, field.name
            yield from declared(typing.get_type_hints(kind)[field.name])
    for inner in typing.get_args(kind):
        yield from declared(inner)


def in_use(value):
    """Every field that differs from its default. A `kind` cannot."""
    if is_dataclass(value):
        for field in fields(value):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            if getattr(value, field.name) != default or field.name == "kind":
                yield type(value).__name__, field.name
            yield from in_use(getattr(value, field.name))
    elif isinstance(value, tuple | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from in_use(item)


def test_every_setting_is_in_a_saved_file():
    """If this fails, see "Changing the format" in docs/project-format.md."""
    used = {field for path in SAVED.glob("*.swb") for field in in_use(typed(Index, migrated(stored_index(path))))}
    assert set(declared(Index)) - used == set()
    assert {stored_index(path)["format"] for path in SAVED.glob("*.swb")} == set(range(1, FORMAT + 1))


def test_every_setting_is_described():
    names = set(re.findall(r"`(\w+)`", (ROOT / "docs/project-format.md").read_text("utf-8")))
    assert {field for field in declared(Index) if field[1] not in names} == set()


def test_format_2_opens_whole_and_is_saved_whole(tmp_path):
    save_project(every_setting(), tmp_path / "p.swb")
    for path in (SAVED / "format-2.swb", tmp_path / "p.swb"):
        assert contents(open_known(path)[0]) == contents(every_setting())


def test_format_2_runs():
    names = ("Relapse", "From dates", "Surgery")
    output = engine.analyze(SAVED / "format-2.swb", *(f"--analysis={name}" for name in names))
    # Of 60 rows the first is switched off, one patient is 80, six have no "months", and 30 count twice.
    assert [(own["name"], own["data"]["n"]) for own in output["analyses"]] == list(
        zip(names, (58, 89, 53), strict=True)
    )


def test_format_1_keeps_its_figure_and_its_control():
    """As release 1 drew it: placebo first, in its own name and colour. Contrasts were against the first by name."""
    project = open_file(SAVED / "format-1.swb")[0]
    (analysis,) = project.analyses
    results = runner.first_results(cohort_for(project, analysis), analysis)
    drawn = [(own.group.name, own.label, own.colour) for own in drawn_groups(results, analysis.figure)]
    assert drawn == [("placebo", "Control", "#112233"), ("6-MP", "6-MP", "#0072B2")]
    assert (results.cohort.group_names, results.control.name) == (("6-MP", "placebo"), "6-MP")


def records(value, path=()):
    """The path to each object in the JSON."""
    if isinstance(value, dict):
        yield path
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from records(item, (*path, key))


def altered(tmp_path, version, path, value):
    parts = unzipped((SAVED / f"format-{version}.swb").read_bytes())
    holder = index = json.loads(parts["project.json"])
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    (tmp_path / "p.swb").write_bytes(zipped({**parts, "project.json": json.dumps(index)}))
    return tmp_path / "p.swb"


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_an_unknown_setting_is_refused_at_any_depth(version, tmp_path):
    for path in records(stored_index(SAVED / f"format-{version}.swb")):
        # Objects whose keys are the user's own names refuse it too, as a value of the wrong type.
        with pytest.raises(InputError, match=r"frailty.* does not know|damaged"):
            open_known(altered(tmp_path, version, (*path, "frailty"), 1))
    with pytest.raises(InputError, match=r'"source\.frailty", which this version'):
        open_file(altered(tmp_path, version, ("source", "frailty"), 1))


@pytest.mark.parametrize(
    "path",
    [
        *(("analyses", 0, "roles", name) for name in ("unit", "decimal", "date_order", "repeats")),
        ("analyses", 0, "roles", "described", 0, "summary"),
        ("analyses", 0, "scope", "report_unit"),
        ("analyses", 0, "scope", "conditions", 0, "operator"),
        ("analyses", 0, "plan", "ties"),
        ("analyses", 0, "plan", "choices", 0, "method"),
        ("analyses", 0, "plan", "choices", 0, "options", "interval"),
        ("new_columns", 0, "kind"),
        ("new_columns", 2, "quantiles"),
        ("report", "sections", 0),
    ],
)
def test_an_unknown_value_is_refused(path, tmp_path):
    with pytest.raises(InputError, match=r'"novel".* does not know'):
        open_known(altered(tmp_path, 2, path, "novel"))


def test_an_unknown_part_is_refused(tmp_path):
    (tmp_path / "p.swb").write_bytes(zipped({**unzipped((SAVED / "format-2.swb").read_bytes()), "weights.json": "[]"}))
    with pytest.raises(InputError, match=r'"weights\.json", which this version'):
        open_file(tmp_path / "p.swb")


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (("analyses",), []),
        (("analyses", 1, "name"), "RELAPSE"),
        (("analyses", 0, "scope", "censor_at"), float("nan")),
        (("analyses", 0, "roles"), None),
        (("new_columns", 0), {"name": "x"}),
        (("format",), 0),
    ],
)
def test_impossible_settings_are_damage(path, value, tmp_path):
    with pytest.raises(InputError, match="damaged"):
        open_file(altered(tmp_path, 2, path, value))
