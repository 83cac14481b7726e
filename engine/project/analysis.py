"""One question asked of the data: its outcome, patients, groups, methods and figure."""

from dataclasses import dataclass, replace
from typing import Any

from engine.project.declaration import COLUMN, held_in, setting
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
    event_name: str = setting("", "--event-name", "what sentences call the event, such as relapse", of_outcome=True)
    roles: Roles = Roles()
    scope: Scope = Scope()
    plan: Plan = Plan()
    figure: FigureSettings = setting(
        FigureSettings(), "--figure-set", "a setting of the survival figure, as in medians=yes", form="NAME=VALUE"
    )
    dismissed: tuple[Dismissal, ...] = ()

    @property
    def title(self) -> str:
        return self.name or UNNAMED

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(held_in(self, COLUMN)))

    @property
    def settings(self) -> dict[str, Any]:
        """Its own and those of its roles, scope and plan. No two have one name."""
        return {**vars(self), **vars(self.roles), **vars(self.scope), **vars(self.plan)}

    def changed(self, **settings: Any) -> "Analysis":
        """Each of `settings` goes to whichever record has it."""
        for part in ("roles", "scope", "plan"):
            record = settings.get(part, getattr(self, part))
            settings[part] = replace(record, **{name: settings.pop(name) for name in vars(record) if name in settings})
        return replace(self, **settings)
