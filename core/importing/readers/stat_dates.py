"""Which numbers of a SAS, Stata or SPSS file are dates or times. Only their display format says so."""

import datetime
import re
from functools import partial

from core.importing.cells import cell_text
from core.importing.readers.typed_columns import SECONDS_A_DAY, Spelling, clock, day, moment

_SAS_AND_STATA = datetime.datetime(1960, 1, 1)
_SPSS = datetime.datetime(1582, 10, 14)

_SAS_FORMATS: dict[str, Spelling] = {
    "DATETIME|DATEAMPM|MDYAMPM|NLDATM.*|EURDFDT|(E|B|IS)8601(D[TXZ]|LX)": partial(moment, _SAS_AND_STATA, 1),
    "DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(E|B|IS)8601DN": partial(day, _SAS_AND_STATA, 1),
    "DATE|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(E|B|IS)8601DA|MONYY|YYMON|(WEEK|WORD)DAT[EX]|JUL(IAN|DAY)"
    "|NLDATE.*|EURDF(D[DEN]|DWN|M[NY]|WDX|WKX)|MINGUO|NENGO|(YY)?WEEK[UVW]|YEAR|QTRR?|MONTH|MONNAME|DAY|WEEKDAY"
    "|DOWNAME": partial(day, _SAS_AND_STATA, SECONDS_A_DAY),
    "TIME|HHMM|TIMEAMPM|NLTIME|NLTIMAP|(E|B|IS)8601(T[MXZ]|LZ)": partial(clock, 1),
    "TOD": lambda value: clock(1, value % SECONDS_A_DAY),
}
_SPSS_FORMATS: dict[str, Spelling] = {
    "DATETIME|YMDHMS": partial(moment, _SPSS, 1),
    "[AEJS]?DATE|MOYR|QYR|WKYR": partial(day, _SPSS, 1),
    "[DM]?TIME": partial(clock, 1),
}
_PERIODS_A_YEAR = {"w": 52, "m": 12, "q": 4, "h": 2}
# Stata's codes for the parts of a date, as opposed to those of a time. `!` makes the next sign a plain one.
_SHOWS_A_DATE = re.compile(r"(?<!!)(CC|cc|YY|yy|JJJ|jjj|[Mm]on|NN|nn|DD|dd|[Dd]ay|Da|WW|ww)")


def number_spelling(kind: str, display_format: str) -> Spelling:
    """How to write a column's numbers. `kind` is ReadStat's name for the file's format."""
    if kind == "dta":
        return _stata_spelling(display_format)
    name = format_name(display_format)
    known = _SPSS_FORMATS if kind in ("sav", "por") else _SAS_FORMATS
    return next((spelling for names, spelling in known.items() if re.fullmatch(names, name)), cell_text)


def format_name(display_format: str) -> str:
    """A SAS or SPSS format without its width and decimals."""
    return display_format.upper().rstrip("0123456789. ")


def _stata_spelling(display_format: str) -> Spelling:
    """The letter after `%t` gives the unit, whatever follows it. `%d` is the old form of `%td`."""
    found = re.match(r"%-?(?:t([cCdwmqh])|d)(.*)", display_format)
    if not found:
        return cell_text
    unit, details = found[1] or "d", found[2]
    if unit == "d":
        return partial(day, _SAS_AND_STATA, SECONDS_A_DAY)
    if unit in _PERIODS_A_YEAR:
        return partial(_first_day, _PERIODS_A_YEAR[unit])
    if details and not _SHOWS_A_DATE.search(details):
        return lambda value: clock(0.001, value % (1000 * SECONDS_A_DAY))
    return partial(moment, _SAS_AND_STATA, 0.001)


def _first_day(periods_a_year: int, value: float) -> str:
    """The day on which a week, month, quarter or half-year begins."""
    try:
        years, period = divmod(int(value // 1), periods_a_year)
        start = datetime.date(_SAS_AND_STATA.year + years, 1, 1)
    except (OverflowError, ValueError):
        return cell_text(value)
    if periods_a_year == _PERIODS_A_YEAR["w"]:
        return str(start + datetime.timedelta(weeks=period))
    return str(start.replace(month=1 + period * 12 // periods_a_year))
