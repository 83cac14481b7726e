"""One made-up ward, and the kinds of analysis that between them reach every step and every feature."""

import numpy as np

EVERYTHING = (
    "--group arm --factor arm --covariate age --covariate size --spline size --describe age --describe site "
    "--baseline-p --subgroup sex --trend --rates --life-table 4 --tau 6 --at 3,6 --method km --method weibull-mle"
)
KINDS = {
    "plain": EVERYTHING,
    "strata": f"{EVERYTHING} --strata site --periods age=4 --ties breslow",
    "competing": f"{EVERYTHING} --competing-value 2",
    "late entry": f"{EVERYTHING} --entry since",
    "exposure": "--exposure operated --covariate size --spline size --describe age --rates --at 3,6 --method km",
    "penalised": "--group arm --factor arm --covariate age --firth --method km",
    "one group": "--tau 6 --life-table 4 --method km --method lognormal-mle",
}
CLUSTERED = f"{EVERYTHING} --id person --repeats cluster"
OUTCOME = "--time time --event status --event-value 1 --unit months"


def ward(n=150, seed=0):
    """With ties and gaps. `count` goes with `size`, so that knots and quartiles move if it is ignored."""
    rng = np.random.default_rng(seed)
    arm, size, age = rng.integers(3, size=n), rng.lognormal(size=n).round(2), rng.integers(30, 80, n)
    time = np.ceil(rng.exponential(9 * np.exp(-0.3 * arm - (age - 55) / 60)))
    return {
        "time": time,
        "status": rng.choice(3, n, p=[0.2, 0.65, 0.15]),
        "arm": np.array(["a", "b", "c"])[arm],
        "age": np.where(rng.random(n) < 0.05, "", age.astype(str)),
        "size": size,
        "sex": rng.choice(["f", "m"], n),
        "site": rng.choice(["east", "north", "west"], n),
        "since": np.floor(time * rng.random(n) ** 4),
        "operated": np.where(rng.random(n) < 0.5, "", np.floor(time * rng.random(n)).astype(str)),
        "person": rng.permutation(n) // 2,
        "count": np.where(size > 1, rng.integers(1, 5, n), 1),
    }
