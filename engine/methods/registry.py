"""Every method, in the order shown. A new method needs one line here."""

from collections.abc import Sequence
from difflib import get_close_matches

from engine.core.errors import InputError
from engine.core.words import listed, quoted
from engine.methods import (
    blend,
    conjugate_bayes,
    cure,
    dirichlet,
    maximum_likelihood,
    nonparametric,
    pareto_poisson,
    rank_regression,
    robust,
    semibayes,
    spline,
    wavelet,
)
from engine.methods.method import Method
from engine.methods.options import Options
from engine.project.plan import Choice
from engine.table.cells import fold

METHODS: dict[str, Method] = {
    method.id: method
    for method in (
        *nonparametric.METHODS,
        *maximum_likelihood.METHODS,
        *pareto_poisson.METHODS,
        *cure.METHODS,
        *spline.METHODS,
        *robust.METHODS,
        *wavelet.METHODS,
        *rank_regression.METHODS,
        *conjugate_bayes.METHODS,
        *dirichlet.METHODS,
        *blend.METHODS,
        *semibayes.METHODS,
    )
}


def find_method(method_id: str) -> Method:
    if method_id in METHODS:
        return METHODS[method_id]
    close = get_close_matches(method_id, METHODS)
    guess = f" Did you mean {listed(close, last='or')}?" if close else ""
    raise InputError(f"There is no method {quoted(method_id)}.{guess}", hint="The methods command lists them all.")


def resolve(choice: Choice, groups: Sequence[str]) -> dict[str, Options]:
    """A method's complete options for each group."""
    method = find_method(choice.method)
    resolved: dict[str, Options] = {}
    for name in choice.by_group:
        if fold(name) not in map(fold, groups):
            raise InputError(
                f"{method.name} has settings for a group {quoted(name)}, but the groups are "
                f"{listed(map(quoted, groups))}. State them again for these groups."
            )
    for name in groups:
        try:
            resolved[name] = method.resolve(choice.options_for(name))
        except InputError as error:
            raise InputError(
                f"{method.name}{f', group {quoted(name)}' if choice.by_group else ''}: {error}", hint=error.hint
            ) from None
    return resolved
