"""The remedy that these checks share."""

from engine.methods.method import Method
from engine.project.plan import Choice
from engine.results.caution import Remedy
from engine.results.results import Results


def adding(method: Method, results: Results, label: str) -> Remedy:
    return Remedy(label, {"choices": (*results.plan.choices, Choice(method.id))})
