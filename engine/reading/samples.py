"""The same made-up patients in every format that is read, so that an installation can show that it reads them."""

import datetime

import resources
from engine.reading.reader import read_table
from engine.table.column import cell_text

FOLDER = resources.FOLDER / "formats"
HEADER = ("arm", "enrolled", "months", "status")
PATIENTS = (
    ("Placébo", datetime.date(2020, 2, 29), 6.5, "Dead"),
    ("Traité", datetime.date(2020, 7, 1), 24, "Alive"),
    ("Placébo", datetime.date(2021, 1, 15), 11, "Dead"),
    ("Traité", datetime.date(2021, 12, 31), 17.25, "Dead"),
    ("Placébo", datetime.date(2022, 3, 4), 9, "Alive"),
)
JAPANESE_ARMS = {"Placébo": "プラセボ群", "Traité": "治療群"}  # for the file that tries the search for an encoding
JAPANESE = "japanese.csv"
FILES = {
    "patients.xlsx": "Excel workbook",
    "patients.xlsb": "Excel binary workbook",
    "patients.xls": "Excel 97 workbook",
    "patients.xml": "Excel 2003 XML file",
    "patients.ods": "OpenDocument spreadsheet",
    "patients.html": "web page",
    "patients.csv": "CSV file",
    "patients.txt": "Unicode text file",
    JAPANESE: "Japanese CSV file",
    "patients.sav": "SPSS file",
    "patients.zsav": "compressed SPSS file",
    "patients.dta": "Stata file",
    "patients.xpt": "SAS transport file",
    "patients.sas7bdat": "SAS data set",
}


def expected_rows(name: str) -> list[tuple[str, ...]]:
    arms = JAPANESE_ARMS if name == JAPANESE else {}
    return [HEADER, *((arms.get(arm, arm), *map(str, others)) for arm, *others in PATIENTS)]


def check_sample(name: str) -> None:
    """Raises AssertionError unless every cell of the file is read as it was written."""
    table = read_table(FOLDER / name)
    found = [table.names, *(tuple(cell_text(column[row]) for column in table.columns) for row in range(len(table)))]
    if found != expected_rows(name):
        raise AssertionError(f"it was read as {found}")
