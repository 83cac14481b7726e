"""Which column plays which part."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Term:
    """A column in the Cox model."""

    column: str
    categorical: bool = False  # a column of text is categorical anyway
    reference: str = ""  # default: the first level


@dataclass(frozen=True)
class Roles:
    time: str = ""
    start: str = ""
    ends: tuple[str, ...] = ()
    event: str = ""
    event_values: tuple[str, ...] = ()
    all_events: bool = False
    group: str = ""
    count: str = ""
    terms: tuple[Term, ...] = ()
    unit: str = ""
    date_order: str = ""
    decimal: str = ""

    @property
    def uses_dates(self) -> bool:
        return bool(self.start or self.ends)

    @property
    def columns(self) -> tuple[str, ...]:
        names = (
            self.time,
            self.start,
            *self.ends,
            self.event,
            self.group,
            self.count,
            *(term.column for term in self.terms),
        )
        return tuple(dict.fromkeys(filter(None, names)))

    def renamed(self, names: dict[str, str]) -> "Roles":
        """A column renamed to "" loses its roles."""

        def new(name: str) -> str:
            return names.get(name, name)

        return replace(
            self,
            time=new(self.time),
            start=new(self.start),
            ends=tuple(filter(None, map(new, self.ends))),
            event=new(self.event),
            group=new(self.group),
            count=new(self.count),
            terms=tuple(replace(term, column=new(term.column)) for term in self.terms if new(term.column)),
        )
