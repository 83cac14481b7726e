"""The families of distributions, by id."""

from engine.distributions.cure import with_cure
from engine.distributions.exponential import EXPONENTIAL
from engine.distributions.exponential2 import EXPONENTIAL2
from engine.distributions.gamma import GAMMA
from engine.distributions.gengamma import GENGAMMA
from engine.distributions.gompertz import GOMPERTZ
from engine.distributions.loglogistic import LOGLOGISTIC
from engine.distributions.lognormal import LOGNORMAL
from engine.distributions.pareto_poisson import WPP
from engine.distributions.weibull import WEIBULL

STANDARD_FAMILIES = (EXPONENTIAL, WEIBULL, LOGNORMAL, LOGLOGISTIC, GAMMA, GOMPERTZ, GENGAMMA)
CURE_FAMILIES = tuple(map(with_cure, (WEIBULL, LOGNORMAL, LOGLOGISTIC)))
FAMILIES = {family.id: family for family in (*STANDARD_FAMILIES, *CURE_FAMILIES, EXPONENTIAL2, WPP)}
