"""The one way in for every data file."""

import hashlib
import stat
from dataclasses import replace
from functools import partial
from pathlib import Path

from core.errors import InputError
from core.importing.readers import formats
from core.importing.readers.dataset_json import read_dataset_json
from core.importing.readers.delimited import read_delimited
from core.importing.readers.isolation import read_apart
from core.importing.readers.stat_files import read_stat_file
from core.importing.readers.text_encoding import wide_codec
from core.importing.readers.workbook import check_unpacked_size, read_workbook
from core.importing.table import MAX_BYTES, Request, Table
from core.progress import Progress, portion, silent

# The `field` of an error that stating the layout of a text file might mend.
LAYOUT = "layout"
_BLOCK = 1 << 20


def read_table(request: Request, progress: Progress = silent) -> Table:
    """Read a data file of any format. Whatever is wrong with it is an InputError that names the cause."""
    path = request.path
    try:
        before = _checked_state(path)
        found = _format(path)
        if request.reading.sheet and found != formats.WORKBOOK:
            raise InputError(f"{path.name} is {found.name}, which has no sheets.")
        table = _read(found, request, portion(progress, 0, 0.95))
        digest = _sha256(path, before[0], portion(progress, 0.95, 1))
        if _checked_state(path) != before:
            raise InputError(f"{path.name} changed while it was being read. Try again when it has been saved.")
    except PermissionError as error:
        raise InputError(f"Cannot open {path}: you may not read it, or another program has it open.") from error
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror or error}.") from error
    return replace(table, format=found.key, file_name=path.name, sha256=digest)


def _checked_state(path: Path) -> tuple[int, int]:
    """The file's size and the time of its last change."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"Cannot open {path}: it is a folder, a pipe or a device, not a file.")
    if not status.st_size:
        raise InputError(f"{path.name} is empty.")
    if status.st_size > MAX_BYTES:
        raise InputError(
            f"{path.name} is {status.st_size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            "Export only the columns that you need."
        )
    return status.st_size, status.st_mtime_ns


def _format(path: Path) -> formats.Format:
    with path.open("rb") as stream:
        start = stream.read(4096)
    return formats.identify(path, start, start.decode(wide_codec(start) or "utf-8", "replace"))


def _read(found: formats.Format, request: Request, progress: Progress) -> Table:
    if found == formats.TEXT:
        try:
            return read_delimited(request, progress)
        except InputError as error:
            raise InputError(str(error), LAYOUT) from error
    if found == formats.JSON:
        return read_dataset_json(request, progress)
    if found == formats.WORKBOOK:
        check_unpacked_size(request)
        return read_apart(read_workbook, request, found.name, progress)
    return read_apart(partial(read_stat_file, found.key), request, found.name, progress)


def _sha256(path: Path, size: int, progress: Progress) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as stream:
        while block := stream.read(_BLOCK):
            digest.update(block)
            progress(min(1, stream.tell() / size))
    return digest.hexdigest()
