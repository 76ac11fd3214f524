"""Opening the pickles of earlier releases. Each module brings one format up to the next."""

from . import format_1, format_2


def register_migrations() -> None:
    format_2.register()  # first, since it restores a name that format 1 leads to
    format_1.register()
