"""A competing event in a status column of its own. The expected values follow from the definition, row by row."""

import pytest

from engine.core.errors import InputError
from tests.engine.cohort.building import asked, build, cautions, mended

HEADER = "relapse days,relapse,os days,death"
ROLES = {"time": "relapse days", "event": "relapse", "competing_event": "death", "competing_time": "os days"}


def outcomes(cohort):
    sample = cohort.sample
    return list(zip(sample.time.tolist(), (sample.event + 2 * sample.competing).tolist(), strict=True))


def test_whichever_comes_first_ends_follow_up():
    cohort = build(f"{HEADER} | 5,1,9,1 | 6,0,6,1 | 7,0,10,1 | 8,0,20,0 | 9,1,9,1 | 10,1,, | 12,0,11,1", **ROLES)
    assert outcomes(cohort) == [(5, 1), (6, 2), (10, 2), (8, 0), (9, 1), (10, 1), (11, 2)]
    assert (cohort.event_name, cohort.competing_label("death")) == ("relapse", "death")
    assert any("In 1 row" in note and "stayed free" in note for note in cohort.notes)


def test_a_transplant_before_death_competes_but_a_death_before_relapse_is_a_slip():
    roles = {"time": "time", "event": "status", "competing_event": "transplant", "competing_time": "wait"}
    assert outcomes(build("time,status,wait,transplant | 9,1,4,1 | 8,1,,0", **roles)) == [(4, 2), (8, 1)]
    cohort = build(f"{HEADER} | 9,1,4,1 | 6,0,6,1", **ROLES)
    assert outcomes(cohort) == [(9, 1), (6, 2)] and any("before the event in row 2" in note for note in cohort.notes)


def test_its_time_is_converted_and_ended_like_any_other():
    text = "relapse days,relapse,os weeks,death | 5,0,2,1 | 6,0,4,1 | 7,1,4,1"
    cohort = build(text, **ROLES | {"competing_time": "os weeks"}, censor_at=20)
    assert outcomes(cohort) == [(14, 2), (20, 0), (7, 1)]


def test_a_row_without_the_event_needs_the_second_status_and_its_time():
    cohort = build(f"{HEADER} | 5,0,9, | 6,0,,1 | 7,0,-1,1 | 8,0,,0 | 9,1,9,1", **ROLES)
    assert [problem.reason[:7] for problem in cohort.excluded] == ["Cell D2", "Cell C3", "Cell C4"]


def test_its_coding_is_never_guessed():
    assert asked(f"{HEADER} | 5,0,9,1 | 6,1,9,2", **ROLES).topic == "competing_event"
    assert asked(f"{HEADER} | 5,0,9,1", **ROLES | {"competing_event": ""}).topic == "competing_event"
    with pytest.raises(InputError, match="needs a status column"):
        build(f"{HEADER} | 5,0,9,1", **ROLES | {"event": "", "all_events": True})


def test_the_caution_sets_it_up():
    rows = [f"{100 + at},{at % 2},{105 + at},{int(at < 12)}" for at in range(16)]
    cohort = mended(" | ".join([HEADER, *rows]), "competing-events", time="relapse days")
    assert cohort.headline == "16 patients, 8 events, 6 competing, 2 censored"


def test_seers_deaths_of_other_causes_come_from_the_vital_status():
    cause, cancer = "SEER cause-specific death classification", "Dead (attributable to this cancer dx)"
    kinds = (
        f"Dead,{cancer}",
        "Dead,Alive or dead of other cause",
        "Dead,Dead (missing/unknown COD)",
        "Alive,Alive or dead of other cause",
        "Dead,N/A not seq 0-59",
    )
    rows = [f"{at + 1:04},{kinds[at % 5]}" for at in range(25)]
    text = " | ".join([f"Survival months,Vital status recode (study cutoff used),{cause}", *rows])
    cohort = mended(text, "competing-events", event=cause, event_values=(cancer,))
    assert cohort.headline == "20 patients, 5 events, 10 competing, 5 censored"
    assert cohort.competing_label(cohort.competing_names[0]) == "death from other causes"
    assert not cautions(build(text))
