"""How to know the files of SPSS, Stata and SAS, and the dates in them: plain numbers, but for their display format."""

import datetime
import re
from typing import NamedTuple

from engine.reading.formats.sheet import as_cell, duration_cell
from engine.table.column import Cell

_DAY = 1
_SECOND = _DAY / 86_400
_GREGORIAN, _1960 = datetime.datetime(1582, 10, 14), datetime.datetime(1960, 1, 1)


class TimeFormat(NamedTuple):
    pattern: str  # of the display formats
    days_per_step: float
    zero: datetime.datetime | None = None  # None for a duration

    def cell(self, number: float) -> Cell:
        if self.zero is None:
            return duration_cell(number * self.days_per_step)
        try:
            return as_cell(self.zero + datetime.timedelta(seconds=round(number * self.days_per_step / _SECOND)))
        except OverflowError:
            return "#NUM!"


_WIDTH = r"\d*\.?\d*"
_SPSS_TIMES = (
    TimeFormat(rf"(?:[AEJS]?DATE|DATETIME|YMDHMS|QYR|MOYR|WKYR){_WIDTH}", _SECOND, _GREGORIAN),
    TimeFormat(rf"[DM]?TIME{_WIDTH}", _SECOND),
)
_STATA_TIMES = (
    TimeFormat(r"%-?t?d.*", _DAY, _1960),
    TimeFormat(r"%-?tc.*", _SECOND / 1000, _1960),
)
_SAS_TIMES = (
    TimeFormat(
        rf"(?:DATETIME|DATEAMPM|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|MDYAMPM|NLDATM\w*?|[BE]8601D[NTXZ]|IS8601D[NTZ]){_WIDTH}",
        _SECOND,
        _1960,
    ),
    TimeFormat(
        r"(?:DATE|(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|MONYY|YYMON|JULIAN|WEEKDAT[EX]|WORDDAT[EX]|YEAR"
        rf"|NLDATE\w*?|EURDF(?:DD|DE|MY|WDX|WKX)|(?:[BE]|IS)8601DA){_WIDTH}",
        _DAY,
        _1960,
    ),
    TimeFormat(rf"(?:TIME|HHMM|HOUR|MMSS){_WIDTH}", _SECOND),
)


class Program(NamedTuple):
    name: str
    signature: bytes  # a pattern for the start of its files
    reader: str  # pyreadstat's function
    time_formats: tuple[TimeFormat, ...]

    def time_format(self, display: str) -> TimeFormat | None:
        return next((known for known in self.time_formats if re.fullmatch(known.pattern, display, re.IGNORECASE)), None)


SPSS = Program("SPSS", rb"\$FL[23]|.{8}ENCRYPTEDSAV", "read_sav", _SPSS_TIMES)
STATA = Program("Stata", rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01", "read_dta", _STATA_TIMES)
SAS = Program("SAS", rb"\0{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf", "read_sas7bdat", _SAS_TIMES)
SAS_TRANSPORT = Program("SAS", rb"HEADER RECORD\*{7}LIB|\*\*COMPRESSED\*\*", "read_xport", _SAS_TIMES)


def program_of(data: bytes) -> Program | None:
    programs = (SPSS, STATA, SAS, SAS_TRANSPORT)
    return next((program for program in programs if re.match(program.signature, data, re.DOTALL)), None)
