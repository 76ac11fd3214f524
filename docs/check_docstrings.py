"""Runs numpydoc's validation on every public name and method: a part of `make lint`."""

import importlib
import inspect
import re
import sys

from numpydoc.validate import validate
from sklearn.base import BaseEstimator

MODULES = ("unitroot", "unitroot.datasets", "unitroot.simulate", "unitroot.sktime")
# A summary starts on the line of its quotes, and may say all.
NOT_OUR_STYLE = {"GL01", "ES01"}
SEE_ALSO_AND_EXAMPLES = {"SA01", "EX01"}
# Users get these from a test, and never call their constructors.
HANDED_OUT = re.compile(r"Dated|Diagnos.s|RejectionRate|\w+Results?|\w+Table")


def public_objects():
    """Each one's path, and the checks that do not apply to it."""
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            found, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.ismodule(found):
                continue
            is_main = hasattr(found, "fit") or (inspect.isfunction(found) and name != "load_macro")
            waived = set() if is_main else SEE_ALSO_AND_EXAMPLES
            yield path, waived | ({"PR01"} if HANDED_OUT.fullmatch(name) else set())
            for method, member in inspect.getmembers(found, inspect.isroutine):
                is_ours = (getattr(member, "__module__", None) or "").startswith("unitroot.")
                is_ours &= bool(
                    member.__doc__ or not inspect.getdoc(member)
                )  # or its base's serves
                if is_ours and not method.startswith("_") and not method.endswith("_request"):
                    yield f"{path}.{method}", SEE_ALSO_AND_EXAMPLES


def faults():
    for path, waived in public_objects():
        for code, message in validate(path)["errors"]:
            if code not in NOT_OUR_STYLE | waived:
                yield f"{path}: {code} {message}"
    for name, found in vars(importlib.import_module("unitroot")).items():
        is_estimator = inspect.isclass(found) and issubclass(found, BaseEstimator)
        if is_estimator and "References\n" not in found.__doc__:
            yield f"unitroot.{name} has no References"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
