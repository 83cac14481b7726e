"""Cells and limits that a slip in a reader would change in silence. Values are those written into each file."""

import pytest

from engine.core.errors import InputError
from engine.core.progress import silent
from engine.reading import apart, samples
from engine.reading.formats import sheet, stat_files
from engine.reading.formats.stat_programs import SAS_TRANSPORT
from tests.engine.reading.bad_libraries import is_slow_but_alive, prints_an_error
from tests.engine.reading.writers import as_excel_xml, as_ods, as_xlsx, table_of

HEADER = ("time", "status")


def cells(data, name):
    column = table_of(data).column(name)
    return [column[row] for row in range(len(column))]


def test_patients_whom_ods_stores_as_one_repeated_row_are_all_read():
    row = '<table:table-cell office:value-type="float" office:value="7" table:number-columns-repeated="2"/>'
    tail = f'<table:table-row table:number-rows-repeated="3">{row}</table:table-row>'
    assert cells(as_ods([HEADER, (5, 1)], tail), "time") == [5, 7, 7, 7]


def test_excel_xml_stores_true_as_1():
    true, false = (f'<Cell><Data ss:Type="Boolean">{digit}</Data></Cell>' for digit in "10")
    assert cells(as_excel_xml([HEADER, (5, true), (6, false)]), "status") == ["TRUE", "FALSE"]


def test_parts_that_are_each_small_can_together_be_too_large(monkeypatch):
    data = as_xlsx([HEADER, (5, 1)])
    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", len(data))
    with pytest.raises(InputError, match="too large to read safely"):
        table_of(data)


def test_a_file_that_does_not_state_its_length_is_refused_past_the_limit_and_not_cut(monkeypatch):
    for module in (sheet, stat_files):
        monkeypatch.setattr(module, "MAX_ROWS", 2)
    monkeypatch.setattr(stat_files, "run_apart", lambda read, *arguments, progress: read(*arguments, progress))
    (entry,) = stat_files.stat_sheets((samples.FOLDER / "patients.xpt").read_bytes(), SAS_TRANSPORT, "", silent)
    with pytest.raises(sheet.TooLarge):
        entry.load()


def test_the_time_allowed_starts_again_with_each_sign_of_progress(monkeypatch):
    monkeypatch.setattr(apart, "_seconds_allowed", lambda size: 1.5)
    assert apart.run_apart(is_slow_but_alive, b"whole", 1.8, progress=silent) == b"whole"


def test_what_a_library_prints_about_a_patient_goes_nowhere(capfd):
    apart.stop()
    assert apart.run_apart(prints_an_error, b"a patient's name", progress=silent) == b"a patient's name"
    assert capfd.readouterr() == ("", "")
