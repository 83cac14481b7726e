"""Each caution about the data is raised where it is due, stays quiet where it is not, and is mended by its remedy."""

import pytest

from engine.project.roles import Term
from tests.engine.cohort.building import build, cautions, mended


def lines(header, row, count=12):
    return "\n".join([header, *(",".join(map(str, row(at))) for at in range(count))])


COMMONS = lines(
    "vital_status,days_to_death,days_to_last_follow_up",
    lambda at: ("Dead", at + 5, "") if at % 2 else ("Alive", "", at + 5),
)
DATES = lines(
    "start,death date,last seen,status",
    lambda at: ("2020-01-01", "2020-05-01", "", 1) if at % 2 else ("2020-01-01", "", "2021-01-01", 0),
)
TRANSPLANTS = {"time": "time", "event": "status"}


def test_endpoint_mismatch():
    mixed = {"time": "rfs_days", "event": "os_event"}
    assert mended("colon-trial.csv", "endpoint-mismatch", 0, **mixed).roles.event == "rfs_event"
    assert mended("colon-trial.csv", "endpoint-mismatch", 1, **mixed).roles.time == "os_days"


def test_a_plain_time_beside_the_statuss_own_is_a_mismatch_unless_it_is_the_same_in_another_unit():
    text = lines(
        "follow-up,years,relapse days,relapse", lambda at: (900, round((at + 1) * 50 / 365.25, 2), (at + 1) * 50, 1)
    )
    assert mended(text, "endpoint-mismatch", time="follow-up", event="relapse").roles.time == "relapse days"
    assert not cautions(build(text, time="years", event="relapse"))


def test_a_plain_status_is_known_for_the_vital_one_by_its_words_or_by_the_time_of_death_beside_it():
    worded = lines("pfs_months,status", lambda at: (at + 1, ("dead", "alive")[at % 2]))
    assert "endpoint-mismatch" in cautions(build(worded))
    coded = lines("os_months,pfs_months,status", lambda at: (at * at + 30, at + 1, at % 2))
    assert mended(coded, "endpoint-mismatch", time="pfs_months", event="status").roles.time == "os_months"


@pytest.mark.parametrize("time", ["days_to_last_follow_up", "days_to_death"])
def test_leaving_out_all_the_deaths_or_all_the_survivors(time):
    assert mended(COMMONS, "exclusions-differ", time=time).headline == "12 patients, 6 events, 6 censored"


@pytest.mark.parametrize("end", ["death date", "last seen"])
def test_the_same_with_dates(end):
    assert mended(DATES, "exclusions-differ", start="start", ends=(end,)).roles.ends == ("death date", "last seen")


def test_rows_left_out_that_are_like_the_rest_are_no_concern():
    assert not cautions(build(lines("time,status", lambda at: ("" if at < 6 else at, int(at % 7 > 0)), 40)))


def test_a_unit_against_the_header_is_mended_by_converting():
    cohort = mended("colon-trial.csv", "unit-doubtful", unit="years")
    assert (cohort.unit, cohort.sample.last_time) == ("years", 3329 / 365.25)


def test_a_life_of_over_120_years():
    assert mended("veteran.csv", "unit-doubtful", -1, unit="years", censor_at=5).unit == "days"
    slip = cautions(build(lines("months,status", lambda at: (at or 9999, 1), 30)))["unit-doubtful"]
    assert (slip.rows, slip.remedies) == ((2,), ())


def test_deaths_treated_as_censored():
    # R's survival::mgus2 has 115 progressions and 860 deaths without one.
    assert mended("mgus.csv", "competing-events", 0, event_values=("progression",)).sample.competing_events == 860
    assert mended("mgus.csv", "competing-events", 1, event_values=("progression",)).sample.events == 975


@pytest.mark.parametrize(
    ("header", "values", "raised"),
    [
        ("status", ("2", "1", "0"), True),
        ("status", ("death", "transplant", "waiting"), True),
        ("status", ("dead", "alive with relapse", "lost"), False),
        ("status", ("1", "0", "9"), False),
        ("CNSR", ("0", "1", "2"), False),
    ],
)
def test_which_censored_values_look_like_outcomes(header, values, raised):
    cohort = build(lines(f"time,{header}", lambda at: (at + 1, values[at % 3])), event_values=values[:1])
    assert ("competing-events" in cautions(cohort)) == raised


def test_deaths_in_another_column():
    text = lines("rtime,recur,dtime,death", lambda at: (at + 5, at % 2, at + 5 + at % 2, 1))
    assert "competing-events" in cautions(build(text, time="rtime"))
    assert not cautions(build(text, time="dtime"))
    assert not cautions(build("colon-trial.csv", time="rfs_days"))  # it counts the deaths
    text = "start,relapse,death,seen | 2020-01-01,2020-02-01,, | 2020-01-01,,2020-03-01,2020-02-01"
    settings = {"start": "start", "event_dates": ("relapse",), "ends": ("seen",)}
    assert mended(text, "competing-events", **settings).competing_names == ("death",)


@pytest.mark.parametrize(
    ("header", "row", "raised"),
    [
        ("entry,time", lambda at: (at, at + 9), True),
        ("ageentry,age", lambda at: (60 + at, 70 + at), True),
        ("age at entry,time", lambda at: (60 + at, 300 + 90 * at), False),
        ("entry,time", lambda at: (1990 + at, 300 * at + 1), False),
        ("entry,time", lambda at: (0, at + 1), False),
    ],
)
def test_an_unused_entry(header, row, raised):
    text, time = lines(f"{header},status", lambda at: (*row(at), 1)), header.split(",")[1]
    assert mended(text, "late-entry", time=time).roles.entry if raised else not cautions(build(text, time=time))


def test_an_unused_date_of_enrolment():
    text = lines("diagnosed,enrolled,seen,status", lambda at: ("2015-01-01", f"2016-{at + 1:02}-01", "2020-01-01", 1))
    assert mended(text, "late-entry", start="diagnosed", ends=("seen",)).roles.entry == "enrolled"
    assert not cautions(build(text, start="enrolled", ends=("seen",)))


@pytest.mark.parametrize(
    "role", [{"group": "transplant", "control": "no"}, {"terms": (Term("transplant"), Term("age"))}]
)
def test_immortal_time(role):
    cohort = mended("transplants.csv", "immortal-time", **TRANSPLANTS, **role)
    assert (cohort.group_names, cohort.covariates[0].name) == (("not exposed", "exposed"), "days_to_transplant")


def test_another_endpoints_status_as_a_group_is_immortal_time():
    assert "immortal-time" in cautions(build("colon-trial.csv", group="rfs_event"))


@pytest.mark.parametrize("header", ["years smoked", "months since surgery", "dose"])
def test_a_detail_that_only_some_have_is_no_later_time(header):
    text = lines(f"time,status,had,{header}", lambda at: (100 + at, 1, at % 2, at if at % 2 else ""))
    assert not cautions(build(text, time="time", group="had"))


def test_a_sound_trial_raises_none():
    terms = tuple(map(Term, ("arm", "sex", "age", "nodes", "grade", "extent")))
    assert not cautions(build("colon-trial.csv", group="arm", terms=terms, report_unit="years"))


@pytest.mark.parametrize(("header", "raised"), [("days to surgery", True), ("days on dialysis", False)])
def test_a_zero_that_stands_for_never(header, raised):
    text = lines(f"days,status,had,{header}", lambda at: (100 + at, 1, at % 2, at if at % 2 else 0))
    caution = cautions(build(text, time="days", group="had")).get("immortal-time")
    # As an exposure, 0 would mean exposed from the start.
    assert caution.remedies == () if raised else caution is None


@pytest.mark.parametrize(("never", "raised"), [(0, True), ("", False)])
def test_an_exposure_whose_zeros_may_stand_for_never(never, raised):
    text = lines("days,status,operated", lambda at: (100 + at, 1, at - 1 if at % 2 else never))
    assert ("immortal-time" in cautions(build(text, exposure="operated"))) == raised
