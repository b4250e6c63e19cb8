"""Refusing files and columns that cannot be counted as the choices ask."""

from core.errors import InputError
from core.importing.cells import quoted
from core.importing.mapping import read_grouping
from core.importing.participants import events_only
from core.importing.participants.choices import Tabulation
from core.importing.participants.grades import merges_of_grades
from core.importing.participants.identifiers import identifier_positions, study_numbers
from core.importing.participants.weights import SWITCH_OFF, weight_column
from core.importing.table import NOT_READ, DataTable, find_column


def is_same(table: DataTable, everybody: DataTable) -> bool:
    return (table.sha256, table.columns) == (everybody.sha256, everybody.columns)


def check_files(table: DataTable, everybody: DataTable, choices: Tabulation) -> None:
    """Refuse a file that cannot give the totals."""
    # Giving one table twice is how a user says that everybody has a row.
    if choices.participants and is_same(table, everybody):
        return
    is_weighted = weight_column(table.columns, choices) is not None
    if is_weighted or not events_only.holds_events_only(everybody):
        return
    if not choices.participants:
        raise events_only.refusal(table.file_name, table.columns)
    if everybody.people and len(everybody.people.texts) == everybody.rows:
        return  # It may only have each participant's diagnosis, which a warning will say.
    raise InputError(
        f"{everybody.file_name} is given as the file of all participants, but looks like a list of events: it has "
        f"{events_only.marked_by(everybody.columns)}.",
        remedy="Check whether the two files are the wrong way round.",
        option="participants",
    )


def check_columns(table: DataTable, everybody: DataTable, choices: Tabulation) -> None:
    """Refuse a column in two roles that cannot go together, and a grouping of a column that has no use for one."""
    _check_readable(table, choices.outcome, choices.time, choices.each, choices.within)
    _check_readable(everybody, choices.arm, choices.split, *choices.strata)
    roles = {
        "arm": _places(everybody, choices.arm),
        "outcome": _places(table, choices.outcome),
        "strata": _places(everybody, *choices.strata),
        "terms": _places(table, choices.each),
        "identifier": _identifier_places(table, everybody, choices),
    }
    if (weight := weight_column(table.columns, choices)) is not None:
        name = table.columns[weight].name
        if _places(table, name) & (roles["arm"] | roles["outcome"]):
            raise InputError(
                f"{quoted(name)} cannot be both the frequency and the arm or the outcome.", option="weight"
            )
    pairs = [("arm", "outcome"), ("arm", "strata"), ("outcome", "strata"), ("identifier", "strata")]
    if choices.by_person:
        pairs += [("identifier", "terms"), ("identifier", "arm"), ("identifier", "outcome")]
    for first, second in pairs:
        for _, name in roles[first] & roles[second]:
            raise InputError(f"The {first} and the {second} are the same column, {quoted(name)}.")
    for option, items in (("cut", choices.cut), ("merge", choices.merge)):
        of_grades = merges_of_grades(table.columns, choices) if option == "merge" else ()
        grouped = _places(everybody, *(read_grouping(each)[0] for each in items if each not in of_grades))
        for _, name in sorted(grouped - roles["strata"] - _places(everybody, choices.split)):
            raise InputError(
                f"The {option} of {quoted(name)} would change nothing.",
                remedy="Choose that column for the strata, or split by it.",
                option="strata",
                value=name,
            )
    for each in (table, everybody) if choices.by_person and choices.weight is None else ():
        if (weight := weight_column(each.columns, choices)) is not None:
            raise InputError(
                f"{each.file_name} declares {quoted(each.columns[weight].name)} as its weight, which cannot go with "
                "counting people by their identifier.",
                remedy=SWITCH_OFF,
                option="weight",
            )


def _check_readable(table: DataTable, *names: str) -> None:
    """Refuse a column of lists or structures, whose rows would all count as having one value."""
    for at in (find_column(table.columns, name) for name in names if name):
        if (values := table.values.get(at)) and values.texts == (NOT_READ,):
            raise InputError(
                f"Column {quoted(table.columns[at].name)} holds lists or structures, not one value a row.",
                remedy="Choose another column, or export this one as plain values.",
            )


def _identifier_places(table: DataTable, everybody: DataTable, choices: Tabulation) -> set[tuple[int, str]]:
    """One part of an identifier of several columns, such as the site, may have another role too."""
    found = identifier_positions(table.columns, choices)
    is_guessed = not choices.identifier and not choices.by_person
    if len(found) != 1 or (is_guessed and found[0] in study_numbers(table.columns)):
        return set()
    joined_to = (choices.participants_id or choices.identifier) if choices.participants else ()
    return _places(table, table.columns[found[0]].name) | _places(everybody, *joined_to)


def _places(table: DataTable, *names: str) -> set[tuple[int, str]]:
    return {(id(table), table.columns[find_column(table.columns, name)].name) for name in names if name}
