"""The questions under which the methods are listed, commonest first."""

from engine.methods.method import Method, Purpose

DESCRIBE = Purpose.DESCRIBE.value
COMPARE = "Compare groups"
ADJUST = "Adjust for other factors"
FIT = Purpose.FIT.value
HEADINGS = tuple(dict.fromkeys((DESCRIBE, COMPARE, ADJUST, *(purpose.value for purpose in Purpose))))


def heading_of(method: Method) -> str:
    return method.purpose.value
