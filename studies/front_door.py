"""How often `diagnose` errs on clean random walks."""

from functools import partial

from studies.harness import Experiment, tabulate
from unitroot import diagnose


def page(rng, n):
    found = diagnose(100 + rng.standard_normal(n).cumsum(), random_state=rng)
    return {
        "wrong verdict": found.result.reject,
        "any finding": bool(found.findings),
        "order 2": found.order == 2,
    }


EXPERIMENTS = [
    Experiment("diagnose", f"n = {n}", 1000, partial(page, n=n), pvalues=False)
    for n in (60, 120, 250)
]

if __name__ == "__main__":
    tabulate("front_door", EXPERIMENTS, __doc__)
