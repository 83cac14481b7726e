"""Cut points, as the user types them."""

import math
import re

from engine.core.errors import InputError
from engine.core.words import quoted
from engine.table.cells import tidy


def parse_cuts(text: str) -> tuple[float, ...]:
    if re.search(r"\d,0\d", text) or (re.search(r"\d,\d", text) and re.search(r", |;", text)):
        raise InputError(
            f"{quoted(text)} has a comma inside a number. Write 1000 for a thousand and 1.5 for one and a half."
        )
    cuts = []
    for item in filter(None, re.split(r"[,;،\s]+", tidy(text))):
        try:
            cuts.append(float(item))
        except ValueError:
            cuts.append(math.nan)
        if not math.isfinite(cuts[-1]):
            raise InputError(f"{quoted(item)} is not a cut point. Write numbers separated by commas, such as 50, 65.")
    if not cuts:
        raise InputError("There is no cut point yet. Write one or more, such as 50, 65.")
    return tuple(sorted(set(cuts)))
