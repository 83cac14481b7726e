"""One question asked of the data: its outcome, patients, groups, methods and figure."""

from dataclasses import dataclass

from engine.project.figure import FigureSettings
from engine.project.plan import Plan
from engine.project.roles import Roles
from engine.project.scope import Scope

UNNAMED = "Survival analysis"


@dataclass(frozen=True)
class Dismissal:
    """A caution that the user has answered."""

    code: str
    subject: str
    reason: str


@dataclass(frozen=True)
class Analysis:
    name: str = ""
    event_name: str = ""  # such as "death" or "relapse"; default: what the status column says
    roles: Roles = Roles()
    scope: Scope = Scope()
    plan: Plan = Plan()
    figure: FigureSettings = FigureSettings()
    dismissed: tuple[Dismissal, ...] = ()

    @property
    def title(self) -> str:
        return self.name or UNNAMED

    @property
    def columns(self) -> tuple[str, ...]:
        """Those that its roles and conditions name."""
        return tuple(dict.fromkeys((*self.roles.columns, *(condition.column for condition in self.scope.conditions))))
