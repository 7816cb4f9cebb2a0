"""Dates as people type them, and the periods they fall in."""

import re
from collections.abc import Iterable
from datetime import date, timedelta

from bnstudio.model.preparation import Period

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
PERIODS: tuple[Period, ...] = ("day", "month", "quarter", "year", "decade", "weekday", "month of year")
LAST_SHORT_YEAR = 39  # Two-digit years run from 1940 to 2039, whatever today's date is.
_MOST_DAYS = 12

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTH_OF = {
    name[:size]: number for number, name in enumerate(_MONTH_NAMES.split(), 1) for size in (3, 4, len(name))
}
_TIME = r"(?:(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AP]M)? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FORMS = [
    re.compile(form + _TIME, re.IGNORECASE | re.ASCII)
    for form in (
        r"(?P<year>\d{4})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?)",
        r"(?P<year>\d{4})年(?P<month>\d\d?)月(?P<day>\d\d?)日",
        rf"(?P<first>\d\d?)([-/.]) ?(?P<second>\d\d?)\2 ?{_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- /]?(?P<month>[a-z]{{3,9}})[.,]?[- /]?{_YEAR}",
        rf"(?P<month>[a-z]{{3,9}})\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
]


def _parts(text: str) -> dict[str, str] | None:
    return next((found.groupdict() for form in _FORMS if (found := form.fullmatch(text))), None)


def parse_date(text: str, day_first: bool) -> date | None:
    if (parts := _parts(text)) is None:
        return None
    if "first" in parts:
        day, month = (parts["first"], parts["second"])[:: 1 if day_first else -1]
    else:
        day, month = parts["day"], parts["month"]
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year <= LAST_SHORT_YEAR else 1900
    try:
        return date(year, int(month) if month.isdigit() else _MONTH_OF.get(month.lower(), 0), int(day))
    except ValueError:
        return None


def date_from_number(text: str) -> date | None:
    """20240131, or the count of days that a spreadsheet shows when a date has lost its format."""
    if found := re.fullmatch(r"((?:19|20)\d\d)(\d\d)(\d\d)", text, re.ASCII):
        return parse_date("-".join(found.groups()), True)
    found = re.fullmatch(r"([1-6]\d{4})(?:[.,]\d+)?", text, re.ASCII)
    return date(1899, 12, 30) + timedelta(int(found[1])) if found else None


def has_short_year(text: str) -> bool:
    parts = _parts(text)
    return parts is not None and len(parts["year"]) == 2


def period_of(day: date, period: Period) -> tuple[int, str]:
    """A number that puts periods in order, and the period's label."""
    quarter, decade = (day.month + 2) // 3, day.year // 10 * 10
    match period:
        case "day":
            return day.toordinal(), day.isoformat()
        case "month":
            return day.year * 12 + day.month, f"{day.year}-{day.month:02}"
        case "quarter":
            return day.year * 4 + quarter, f"{day.year} Q{quarter}"
        case "year":
            return day.year, str(day.year)
        case "decade":
            return decade, f"{decade}s"
        case "weekday":
            return day.weekday(), WEEKDAYS[day.weekday()]
        case "month of year":
            return day.month, MONTHS[day.month - 1]


def best_period(days: Iterable[date]) -> Period:
    """The longest period that still gives three states, as binning does."""
    distinct = set(days)
    states = {period: len({period_of(day, period) for day in distinct}) for period in PERIODS}
    for period in reversed(PERIODS[1:5]):
        if states[period] >= 3:
            return period
    return "day" if states["day"] <= _MOST_DAYS else "month" if states["month"] > 1 else "weekday"
