"""How often `diagnose` errs on clean random walks, and the coverage of its half-life."""

import math
from functools import partial

from studies.harness import Experiment, tabulate
from studies.processes import two_roots
from unitroot import diagnose

KINDS = {
    "plain": {},
    "noise": {"noise": 1.5},
    "trend": {"slope": 0.1},
    "second root 0.4": {"second_root": 0.4},
    "variance break": {"steps": "variance break"},
}


def page(rng, n):
    found = diagnose(100 + rng.standard_normal(n).cumsum(), random_state=rng)
    return {
        "called stationary": found.conclusion.endswith("stationary"),
        "unclear": found.conclusion == "unclear",
        "any finding": bool(found.findings),
        "order 2": found.order == 2,
    }


def coverage(rng, kind, roots=(0.7, 0.9, 0.97, 1.0)):
    def covers(root):
        _, low, high = diagnose(
            two_roots(250, root, **KINDS[kind])(rng), random_state=rng
        ).half_life
        return low <= (math.log(0.5) / math.log(root) if root < 1 else math.inf) <= high

    return {f"root {root}": partial(covers, root) for root in roots}


EXPERIMENTS = [
    *(
        Experiment("diagnose", f"n = {n}", 1000, partial(page, n=n), pvalues=False)
        for n in (60, 120, 250)
    ),
    *(
        Experiment("half-life", kind, 500, partial(coverage, kind=kind), pvalues=False)
        for kind in KINDS
    ),
]

if __name__ == "__main__":
    tabulate("front_door", EXPERIMENTS, __doc__)
