"""How the rows of the file became the patients analysed."""

from dataclasses import dataclass
from enum import Enum, auto


class Loss(Enum):
    CONDITION = auto()  # set aside by a condition on the patients
    UNUSABLE = auto()  # switched off, or with a fault; each is named in `Cohort.excluded`
    REPEAT = auto()  # a further row of a patient who is counted once
    CUT_OFF = auto()  # begins only after follow-up was ended
    LANDMARK = auto()  # not followed beyond the landmark


@dataclass(frozen=True)
class Narrowing:
    kind: Loss
    text: str  # for a report, such as "Set aside: nodes is not over 4"
    rows: int


@dataclass(frozen=True)
class Flow:
    """The steps take away, in order, every row of the file that is not analysed."""

    rows_in_file: int
    steps: tuple[Narrowing, ...] = ()

    def lost(self, kind: Loss) -> int:
        return sum(step.rows for step in self.steps if step.kind is kind)

    @property
    def rows_analysed(self) -> int:
        return self.rows_in_file - sum(step.rows for step in self.steps)
