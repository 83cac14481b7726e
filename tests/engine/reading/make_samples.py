"""Writes resources/formats, and the files in samples/ that the tests cannot make for themselves.

pyreadstat writes only from a data frame, so install polars first. From the project's root:

    python -m tests.engine.reading.make_samples
"""

import datetime
import subprocess
import tempfile
from pathlib import Path

import polars
import pyreadstat

from engine.reading.samples import FOLDER, HEADER, JAPANESE, PATIENTS, expected_rows
from tests.engine.reading.writers import as_excel_xml, as_html, as_text, as_xls, as_xlsb, as_xlsx

SAMPLES = Path(__file__).with_name("samples")
ROWS = [HEADER, *PATIENTS]


def by_libreoffice(workbook, ending):
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "patients.xlsx")
        source.write_bytes(workbook)
        profile = f"-env:UserInstallation={Path(folder, 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", folder, source]
        subprocess.run(command, check=True, capture_output=True)
        return source.with_suffix(f".{ending}").read_bytes()


def every_format():
    written = {
        "patients.xlsx": as_xlsx(ROWS),
        "patients.xlsb": as_xlsb(ROWS),
        "patients.xls": as_xls(ROWS),
        "patients.xml": as_excel_xml(ROWS),
        "patients.ods": by_libreoffice(as_xlsx(ROWS), "ods"),
        "patients.html": as_html(ROWS),
        "patients.csv": as_text(ROWS, encoding="cp1252", newline="\n"),
        "patients.txt": as_text(ROWS, "\t", "utf-16"),
        JAPANESE: as_text(expected_rows(JAPANESE), encoding="cp932", newline="\n"),
    }
    for name, data in written.items():
        (FOLDER / name).write_bytes(data)
    frame = polars.DataFrame(PATIENTS, schema=HEADER, orient="row", strict=False)
    coded = frame.with_columns(polars.col("status").replace_strict({"Alive": 1, "Dead": 2}))
    labels = {"variable_value_labels": {"status": {1: "Alive", 2: "Dead"}}}
    pyreadstat.write_sav(coded, FOLDER / "patients.sav", row_compress=True, **labels)
    pyreadstat.write_sav(coded, FOLDER / "patients.zsav", compress=True, **labels)
    pyreadstat.write_dta(coded, FOLDER / "patients.dta", **labels)
    pyreadstat.write_xport(frame, FOLDER / "patients.xpt", table_name="PATIENTS", file_format_version=5)
    pyreadstat.write_sas7bdat(frame, FOLDER / "patients.sas7bdat")


def labelled():
    frame = polars.DataFrame(
        {
            "v1": [5.0, 999, 8, 888, -2, 3],
            "v2": [2.0, 2, 1, 1, 2, 9],
            "grade": [3.0, 1, 2, 1, 4, 5],
            "site": ["a", "b", "a", "x", "b", "a"],
            "stay": [30 * 3600.0, 1800, None, 0, 0, 0],
            "seen": [datetime.datetime(2020, 3, 14, 9, 30)] * 6,
        }
    )
    pyreadstat.write_sav(
        frame,
        SAMPLES / "labelled.sav",
        column_labels={"v1": "Survival time (months)", "v2": "Vital status"},
        variable_value_labels={
            "v1": {888: "Lost"},
            "v2": {1: "Alive", 2: "Dead", 9: "Not asked"},
            "grade": {1: "Low", 2: "Middle", 3: "High", 4: "Other", 5: "Other"},
            "site": {"a": "Colon", "b": "Rectum"},
        },
        missing_ranges={"v1": [{"lo": -9, "hi": -1}, 999], "v2": [9], "site": ["x"]},
        variable_format={"stay": "TIME8"},
    )
    # 14 March 2020 is day 21,988 from 1960.
    days = polars.DataFrame({"day": [21988.0], "other": [21988.0], "moment": [21988.5 * 86400], "plain": [21988.0]})
    pyreadstat.write_xport(
        days, SAMPLES / "dates.xpt", variable_format={"day": "DATE11", "other": "E8601DA10", "moment": "DATETIME20"}
    )
    pyreadstat.write_dta(
        days.with_columns(polars.col("moment") * 1000),
        SAMPLES / "dates.dta",
        variable_format={"day": "%tdDD/NN/CCYY", "other": "%d", "moment": "%tc"},
    )


if __name__ == "__main__":
    for folder in (FOLDER, SAMPLES):
        folder.mkdir(exist_ok=True)
    every_format()
    labelled()
