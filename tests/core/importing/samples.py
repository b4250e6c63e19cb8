"""A small trial, and the ways of writing it to a file."""

import json
import zipfile

import pandas as pd
import pyreadstat

from core.importing.participants import Tabulation, tabulate_file
from core.importing.reading import Reading

HEADER = ("id", "bras", "décès", "weight")
GROUPS = (("Médicament", 1, 3), ("Médicament", 0, 7), ("Placébo", 1, 5), ("Placébo", 0, 4), ("Low dose", 1, 2))
PEOPLE = [(arm, died) for arm, died, people in GROUPS for _ in range(people)]
ROWS = [(f"S{number}", arm, died, 60.5 + number) for number, (arm, died) in enumerate(PEOPLE)]
COUNTS = (3, 7, 5, 4)
CHOICES = Tabulation("bras", ("Médicament",), ("Placébo",), "décès", ("1",))


def as_text(rows=(HEADER, *ROWS), separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def write(folder, content, name="trial.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def count(path, choices=CHOICES, **reading):
    return tabulate_file(path, Reading(**reading), choices)


def dataset_json(**changes):
    columns = [{"name": name, "label": f"The {name}"} for name in HEADER]
    return {"datasetJSONVersion": "1.1.0", "records": len(ROWS), "columns": columns, "rows": ROWS, **changes}


def pack_ods(path, tables):
    """An OpenDocument workbook around the XML of its tables."""
    spaces = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    for name in ("office", "table", "text", "manifest"):
        spaces += f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", f"<manifest:manifest {spaces}></manifest:manifest>")
        body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
        book.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")


def write_format(folder, suffix):
    """The trial in a format of its own. The outcome's name is `died`, since SAS allows no accents."""
    path, frame = folder / f"trial{suffix}", pd.DataFrame(ROWS, columns=["id", "bras", "died", "weight"])
    if suffix == ".xlsx":
        frame.to_excel(path, index=False)
    elif suffix == ".json":
        path.write_text(json.dumps(dataset_json(columns=[{"name": name} for name in frame])))
    elif suffix == ".xpt":
        pyreadstat.write_xport(frame, path, file_format_version=5)
    else:
        write = pyreadstat.write_dta if suffix == ".dta" else pyreadstat.write_sav
        write(frame, path, column_labels={"died": "Vital status"}, variable_value_labels={"died": {0: "no", 1: "yes"}})
    return path
