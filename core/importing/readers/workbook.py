"""Excel and OpenDocument workbooks."""

import zipfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from core.errors import InputError
from core.importing.cells import cell_text, fold, listed, quoted, tidy
from core.importing.readers.header import Row, find_header
from core.importing.readers.text_rows import first_rows, in_batches, read_grid
from core.importing.readers.workbook_marks import NOT_CALCULATED, Marks, marked_cells
from core.importing.reading import Reading
from core.importing.table import MAX_BYTES, Column, Request, Table
from core.progress import Progress

if TYPE_CHECKING:
    from python_calamine import CalamineSheet, CalamineWorkbook

_SAVE_AGAIN = "Open the workbook in a spreadsheet, and save it again."


def check_unpacked_size(request: Request) -> None:
    if not zipfile.is_zipfile(request.path):
        return
    try:
        with zipfile.ZipFile(request.path) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise InputError(f"{request.path.name} is damaged: it cannot be unpacked ({error}).") from error
    if size > MAX_BYTES:
        raise InputError(
            f"{request.path.name} unpacks to {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            "Save the sheet that you need as CSV."
        )


def read_workbook(request: Request, progress: Progress) -> Table:
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    try:
        with request.path.open("rb") as stream:
            workbook = CalamineWorkbook.from_filelike(stream)
    except PasswordError as error:
        raise InputError(f"{request.path.name} has a password. Save a copy without one.") from error
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    progress(0.1)
    if request.reading.sheet:
        sheet = workbook.get_sheet_by_name(_named_sheet(request, names))
    else:
        sheet = _only_sheet(request, workbook, visible or names)
    if sheet.end is None:
        raise InputError(f"Sheet {quoted(sheet.name)} is empty. The sheets are {listed(names)}.")
    height = sheet.end[0] + 2
    marks, warnings = _marks(request, sheet.name)
    try:
        table = read_grid(request, in_batches(_rows(sheet, marks)), lambda rows: progress(0.5 + 0.5 * rows / height))
    except InputError as error:
        others = f" The sheets are {listed(names)}." if len(names) > 1 else ""
        raise InputError(f"Sheet {quoted(sheet.name)}: {error}{others}") from error
    reading = Reading(sheet=sheet.name, header_row=request.reading.header_row)
    missing = tuple(sorted({(text, text) for row in marks.errors.values() for text in row.values()}))
    columns = tuple(replace(column, missing_ranges=missing) for column in table.columns)
    if any(values and NOT_CALCULATED in values.texts for values in table.values.values()):
        warnings.append(f"Some formulas have no saved value. {_SAVE_AGAIN}")
    table = replace(table, warnings=(*table.warnings, *warnings))
    return replace(table, columns=columns, reading=reading, sheets=tuple(names), decimal_mark="")


def _marks(request: Request, sheet: str) -> tuple[Marks, list[str]]:
    """The sheet's marks, or a warning. Calamine reads some irregular files that the search for errors cannot."""
    try:
        return marked_cells(request.path, sheet), []
    except Exception:
        return Marks(), [f"Errors such as #N/A could not be looked for, so any were read as blanks. {_SAVE_AGAIN}"]


def _named_sheet(request: Request, names: list[str]) -> str:
    wanted = request.reading.sheet
    found = [name for name in names if name == wanted] or [name for name in names if fold(name) == fold(wanted)]
    if len(found) != 1:
        raise InputError(f"{request.path.name} has no sheet {quoted(wanted)}. Its sheets are {listed(names)}.")
    return found[0]


def _only_sheet(request: Request, workbook: "CalamineWorkbook", names: list[str]) -> "CalamineSheet":
    """The sheet to read when none is named."""
    filled, suitable = [], []
    for sheet in map(workbook.get_sheet_by_name, names):
        if not (columns := _columns(request, sheet)):
            continue
        if request.prefer and request.prefer(columns):
            return sheet
        filled.append(sheet)
        if request.met_by(columns):
            suitable.append(sheet)
    if not filled:
        raise InputError(f"{request.path.name} is empty.")
    if request.prefer:
        return max(filled, key=lambda sheet: sheet.height)
    if len(suitable) > 1:
        candidates = listed([sheet.name for sheet in suitable])
        raise InputError(f"More than one sheet has these columns: {candidates}. Choose one with --sheet.")
    return suitable[0] if suitable else max(filled, key=lambda sheet: sheet.height)


def _columns(request: Request, sheet: "CalamineSheet") -> tuple[Column, ...]:
    rows = first_rows(_rows(sheet, Marks()), request) if sheet.end else []
    if len(rows) < request.reading.header_row or not any(tidy(cell) for row in rows for cell in row):
        return ()
    try:
        return find_header(rows, request)[1]
    except InputError:
        return ()


def _rows(sheet: "CalamineSheet", marks: Marks) -> Iterator[Row]:
    """The rows from the sheet's first. A cell merged down a column gives its value to each row that it spans."""
    left = sheet.start[1] if sheet.start else 0
    merged = defaultdict(list)
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or marks.merged:
        for number in range(top + 1, min(bottom, sheet.end[0] if sheet.end else 0) + 1):
            merged[number].append(column - left)
    above: Row = []
    for number, values in enumerate(sheet.iter_rows()):
        row = list(map(cell_text, values))
        for column, text in marks.errors.get(number, {}).items():
            if 0 <= column - left < len(row):
                row[column - left] = text
        for column in merged.get(number, ()):
            if 0 <= column < len(above):
                row[column] = above[column]
        yield row
        above = row
