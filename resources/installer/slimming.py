"""Making Linux binaries smaller without changing what they do for Fourfold."""

import re
import struct
import subprocess
from pathlib import Path

# Qt asks ICU to sort and to change case. These hold each language's dates, numbers and names of places, and
# dictionaries for breaking lines, for which Qt has its own tables, and old encodings, which Python decodes.
_UNUSED_ICU_DATA = re.compile(
    rb"icudt\w+/((brkitr|curr|lang|rbnf|region|translit|unit|zone)/|unames\.icu|[^\0]+\.cnv"
    rb"|(?!en)[a-z]{2,3}(_[A-Z0-9]\w*)?\.res)"
)
_ICU_HEADER = re.compile(rb"(..)\xda\x27.{8}CmnD", re.DOTALL)


def slimmed(source: Path, copy: Path) -> Path:
    """Write a smaller `copy` and return it, or return `source` if there is nothing to gain."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    if source.name.startswith("libicudata."):
        copy.write_bytes(without_unused_icu_data(source.read_bytes()))
    elif _has_symbols(source):
        subprocess.run(["strip", "--strip-unneeded", "-o", copy, source], check=True)
    else:
        return source
    return copy


def _has_symbols(binary: Path) -> bool:
    """Symbols that strip can take. It can ruin the libraries that a wheel has renamed to carry along."""
    if binary.parent.name == "typst":  # It has no debugging section, but 16 MB of names.
        return True
    if binary.parent.suffix == ".libs":
        return False
    return b" .debug_info " in subprocess.run(["objdump", "--section-headers", binary], capture_output=True).stdout


def without_unused_icu_data(library: bytes) -> bytes:
    """Take the items out of ICU's table of contents, and blank them, so that they compress to nothing.

    The table follows a header that begins with its own length. It holds a count, and then for each item the offsets
    of its name and of its data from the start of the table.
    """
    header = _ICU_HEADER.search(library)
    if header is None:
        return library
    table = header.start() + int.from_bytes(header[1], "little")
    (count,) = struct.unpack_from("<I", library, table)
    items = list(struct.iter_unpack("<II", library[table + 4 : table + 4 + 8 * count]))
    result, kept = bytearray(library), []
    for (name, start), (_, end) in zip(items, [*items[1:], items[-1]], strict=True):
        if _UNUSED_ICU_DATA.match(library, table + name):
            result[table + start : table + end] = bytes(end - start)
        else:
            kept += [name, start]
    struct.pack_into(f"<{1 + len(kept)}I", result, table, len(kept) // 2, *kept)
    return bytes(result)
