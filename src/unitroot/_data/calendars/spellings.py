"""The ways in which dates are written as text or as numbers. Each parser reads one cell.

To support another spelling, add a parser to `TEXT` or `NUMBERS`. It returns the first instant of
the period that the cell names, and raises ValueError for any other cell. The names are stored in
pickles, so they must stay.
"""

import re
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

Parser = Callable[[Any], datetime]  # raises ValueError for a cell in another spelling

_YEARS = range(1000, 3000)
_EXAMPLE = datetime(2000, 10, 10, 10, 10, 10)  # as wide as any date under a given format
_CLOCK = re.compile(r"[ T]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.(\d{1,6})\d*)?)? ?([AP]M)?$", re.I)
_ISO = re.compile(r"(\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?)(?:\.(\d+))? ?(Z|[+-]\d\d:?\d\d)")
_SEPARATORS = re.compile(r"[-/., ]+")


def _in_year(year: int, part: int = 1, parts: int = 1) -> datetime:
    if year not in _YEARS or not 1 <= part <= parts:
        raise ValueError
    if parts == 53:
        return datetime.combine(date.fromisocalendar(year, part, 1), time())
    return datetime(year, 12 // parts * (part - 1) + 1, 1)


def _week_from_sunday(year: int, week: int) -> datetime:
    """As strftime's %U counts: week 1 begins on the year's first Sunday, and week 0 before it."""
    new_year = _in_year(year)
    sunday = new_year + timedelta(6 - new_year.weekday() + 7 * (week - 1))
    if not 0 <= week <= 53 or sunday.year > year:
        raise ValueError
    return sunday


def _groups(pattern: str, text: str) -> dict[str, int]:
    found = re.fullmatch(pattern, text, re.I)
    if found is None:
        raise ValueError
    return {name: int(digits) for name, digits in found.groupdict().items()}


def _period(pattern: str, parts: int, text: str) -> datetime:
    return _in_year(**_groups(pattern, text), parts=parts)


def _fiscal_year(text: str) -> datetime:
    found = _groups(r"(?:FY ?)?(?P<year>\d{4}) ?[-/\u2013] ?(?P<next>\d{4}|\d\d)", text)
    if found["next"] not in (found["year"] + 1, (found["year"] + 1) % 100):
        raise ValueError
    return _in_year(found["year"])


def _zoned(text: str) -> datetime:
    found = _ISO.fullmatch(text)
    if found is None:
        raise ValueError
    zone = datetime.strptime(found[3], "%z").tzinfo
    microsecond = int((found[2] or "").ljust(6, "0")[:6])
    return datetime.fromisoformat(found[1]).replace(microsecond=microsecond, tzinfo=zone)


def _span_of_days(text: str) -> datetime:
    first, _, last = text.partition("/")
    return max(datetime.fromisoformat(first), datetime.fromisoformat(last))


def _day(layout: str, text: str) -> datetime:
    clock = _CLOCK.search(text)
    day = _SEPARATORS.sub(" ", text[: clock.start()] if clock else text)
    parsed = datetime.strptime(re.sub(r"(?i)\bsept\b", "Sep", day), layout)
    if clock is None:
        return parsed
    hour = int(clock[1]) % 12 + 12 * (clock[5].upper() == "PM") if clock[5] else int(clock[1])
    second, microsecond = int(clock[3] or 0), int((clock[4] or "").ljust(6, "0"))
    return parsed.replace(hour=hour, minute=int(clock[2]), second=second, microsecond=microsecond)


def _whole(number: float, tolerance: float = 1e-6) -> int:
    if not abs(number) < 1e15 or abs(number - round(number)) > tolerance:
        raise ValueError
    return round(number)


def _packed(scale: int, base: int, parts: int, number: float) -> datetime:
    year, part = divmod(_whole(number * scale), base)
    return _in_year(year, part if base > 1 else 1, parts)


def _decimal_year(number: float) -> datetime:
    year, month = divmod(_whole(12 * number, 0.07), 12)
    return _in_year(year, month + 1, 12)


def _digits(layout: str, number: float) -> datetime:
    digits = f"{_whole(number):0{len(_EXAMPLE.strftime(layout))}}"
    parsed = datetime.strptime(digits, layout)
    if parsed.strftime(layout) != digits or not 1500 <= parsed.year <= 2200:
        raise ValueError
    return parsed


def spells_digits(layout: str, number: float) -> bool:
    try:
        return bool(_digits(layout, float(number)))
    except ValueError:
        return False


def by_format(layout: str, cell: Any) -> datetime:
    """By a user's own format. A number has lost the zeros at its ends, and gets them back."""
    if isinstance(cell, int | float):
        example = _EXAMPLE.strftime(layout)
        decimals = len(example.partition(".")[2])
        cell = (
            f"{cell:0{len(example)}.{decimals}f}" if decimals else f"{_whole(cell):0{len(example)}}"
        )
    return datetime.strptime(str(cell).strip(), layout)


_Y = r"(?P<year>\d{4})"
_DAY_LAYOUTS = (
    *("%Y %m %d", "%d %m %Y", "%m %d %Y", "%Y %m", "%m %Y", "%d %m %y", "%m %d %y", "%y %m %d"),
    *("%d %b %Y", "%b %d %Y", "%Y %b %d", "%d%b%Y", "%b %Y", "%Y %b", "%d %b %y", "%b %y"),
    *("%d %B %Y", "%B %d %Y", "%B %Y", "%Y %B"),
)

TEXT: dict[str, Parser] = {
    "fiscal year": _fiscal_year,
    "year": partial(_period, rf"(?:FY|YR|X)? ?{_Y}(?: \[YR\d{{4}}\])?", 1),
    "half": partial(_period, rf"{_Y}[-: ]?[HS](?P<part>\d)", 2),
    "quarter": partial(_period, rf"{_Y}[-:./ ]?Q0?(?P<part>\d)", 4),
    "quarter first": partial(_period, rf"Q(?P<part>\d)[-:./ ]?{_Y}", 4),
    "month": partial(_period, rf"{_Y}[-: ]?M(?P<part>\d\d?)", 12),
    "quarter after a colon": partial(_period, rf"{_Y}:(?P<part>\d\d?)", 4),
    "month after a colon": partial(_period, rf"{_Y}:(?P<part>\d\d?)", 12),
    "week": partial(_period, rf"{_Y}[- ]?W(?P<part>\d\d?)", 53),
    "week from Sunday": lambda text: _week_from_sunday(
        **_groups(rf"{_Y}[- ]?W(?P<week>\d\d?)", text)
    ),
    "zoned": _zoned,
    "span of days": _span_of_days,
    **{layout: partial(_day, layout) for layout in _DAY_LAYOUTS},
}

FROM_SUNDAY = {"week": "week from Sunday", "yyyyww": "yyyyww from Sunday"}

# In order of preference: 201003 is March 2010 unless the column also holds a week 13.
NUMBERS: dict[str, Parser] = {
    "yyyy": partial(_packed, 1, 1, 1),
    "yyyyq": partial(_packed, 1, 10, 4),
    "yyyymm": partial(_packed, 1, 100, 12),
    "yyyyww": partial(_packed, 1, 100, 53),
    "yyyyww from Sunday": lambda number: _week_from_sunday(*divmod(_whole(number), 100)),
    "yyyy.mm": partial(_packed, 100, 100, 12),
    "yyyy.q": partial(_packed, 10, 10, 4),
    "decimal year": _decimal_year,
    **{
        layout: partial(_digits, layout)
        for layout in ("%Y%m%d", "%d%m%Y", "%m%d%Y", "%y%m%d", "%d%m%y", "%m%d%y")
    },
    # These would otherwise pass for counts since 1970.
    "%Y%m%d%H": partial(_digits, "%Y%m%d%H"),
    "%Y%m%d%H%M": partial(_digits, "%Y%m%d%H%M"),
}
