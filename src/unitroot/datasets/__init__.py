"""Real data to try the tests on."""

from .._format import publish as _publish
from ._macro import load_macro

__all__ = ["load_macro"]

_publish(globals())
