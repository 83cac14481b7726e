"""Files with a row for each patient and endpoint, told apart by a column such as CDISC's PARAMCD."""

import re

import numpy as np

from engine.cohort.identifiers import cell_keys, identifier_column
from engine.table.categories import TooManyLevels, read_categories
from engine.table.headers import columns_matching
from engine.table.table import Table

MOST_ENDPOINTS = 20
_CDISC = (re.compile("paramcd"), re.compile("param"))
_OTHERS = re.compile(r"parameter(?: code)?|end ?point(?: code| type| name)?|etype|(?:event|outcome) type")


def cdisc_column(table: Table) -> str:
    return next((name for pattern in _CDISC for name in columns_matching(table, pattern)), "")


def endpoint_levels(table: Table, name: str) -> tuple[str, ...]:
    """Of the active rows, in the order of the file."""
    try:
        found = read_categories(table, table.find(name), table.active, MOST_ENDPOINTS)
    except TooManyLevels:
        return ()
    codes, first = np.unique(found.codes[table.active], return_index=True)
    return tuple(found.names[code] for code in codes[np.argsort(first)] if code >= 0)


def endpoint_column(table: Table) -> str:
    """Under any other header than CDISC's it might be a status, so each patient must have each level at most once."""
    if name := cdisc_column(table):
        return name
    for name in columns_matching(table, _OTHERS):
        if (identifier := identifier_column(table)) and len(endpoint_levels(table, name)) > 1:
            patients, levels = (cell_keys(table.column(each).take(table.active)) for each in (identifier, name))
            once = np.diff(np.sort(patients * (levels.max() + 2) + levels)).all()
            if once and np.count_nonzero(np.bincount(patients + 1)) <= 0.6 * levels.size:
                return name
    return ""


def long_name(table: Table, name: str, level: str) -> str:
    """What PARAM calls a level of PARAMCD, or else the level itself."""
    spelled_out = [other for other in columns_matching(table, _CDISC[1]) if other != name]
    if not spelled_out:
        return level
    found = read_categories(table, table.find(name), table.active, MOST_ENDPOINTS)
    return str(table.column(spelled_out[0])[int((found.codes == found.names.index(level)).argmax())]) or level
