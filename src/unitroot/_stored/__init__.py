"""Opening the pickles of releases 0.1.0 to 0.3.0, which name the private classes of their day.

`names.py` keeps each of those names importable. What it gives need not be today's class, nor have
any method: `reader.py` takes such an object only as a bag of fields, and turns the state of each
public object into today's plain format. Neither imports a private class, so none can break them by
moving.
"""

from .. import _format
from . import names, reader


def register() -> None:
    names.keep_importable()
    _format.read_earlier = reader.read
