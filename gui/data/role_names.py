"""What the grid's header says that each column is used for."""

from engine.project.roles import Roles
from engine.project.scope import Scope


def role_names(roles: Roles, scope: Scope) -> dict[str, str]:
    columns_by_role = {
        "time": [roles.time],
        "time if empty": [roles.or_time],
        "start date": [roles.start],
        "end date": roles.ends,
        "event date": roles.event_dates,
        "competing date": roles.competing_dates,
        "status": [roles.event],
        "competing status": [roles.competing_event],
        "competing time": [roles.competing_time],
        "group": [roles.group],
        "entry": [roles.entry],
        "exposure": [roles.exposure],
        "patient": [roles.id],
        "count": [roles.count],
        "condition": [condition.column for condition in scope.conditions],
        "term": [term.column for term in roles.terms],
        "stratum": roles.strata,
        "subgroup": roles.subgroups,
        "baseline": [described.column for described in roles.described],
    }
    named = {name for names in columns_by_role.values() for name in names if name}
    return {name: ", ".join(role for role, names in columns_by_role.items() if name in names) for name in named}
