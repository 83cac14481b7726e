"""Every method, in the order shown. A new method needs one line here."""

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
