"""One made-up trial, written in each format that Fourfold reads."""

import json
import shutil
import subprocess

import pandas as pd
import pyreadstat
import xlwt

from tests.core.importing.samples import pack_ods

COUNTS = [7, 23, 12, 19]
MAPPING = ["--arm", "ARM", "--intervention", "Drug", "--control", "Placebo", "--outcome", "DIED", "--event", "Y"]
_GROUPS = [("Drug", "Y"), ("Drug", "N"), ("Placebo", "Y"), ("Placebo", "N")]
_ROWS = [list(group) for group, count in zip(_GROUPS, COUNTS, strict=True) for _ in range(count)]
_NAMES = ["ARM", "DIED"]


def write_samples(folder):
    """Returns the files. A .sas7bdat is among them only where ReadStat's own program is installed."""
    frame = pd.DataFrame(_ROWS, columns=_NAMES)
    stem = folder / "étude 試験"
    frame.to_csv(f"{stem}.csv", index=False)
    frame.to_csv(f"{stem}.tsv", index=False, sep="\t", encoding="utf-16")
    frame.to_excel(f"{stem}.xlsx", index=False)
    _write_ods(f"{stem}.ods")
    _write_xls(f"{stem}.xls")

    plain = folder / "plain"  # ReadStat's writers have trouble with such letters on Windows.
    pyreadstat.write_xport(frame, f"{plain}.xpt", table_name="TRIAL", file_format_version=5)
    pyreadstat.write_dta(frame, f"{plain}.dta")
    pyreadstat.write_sav(frame, f"{plain}.sav")
    pyreadstat.write_sav(frame, f"{plain}.zsav", compress=True)
    pyreadstat.write_por(frame, f"{plain}.por")
    if shutil.which("readstat"):
        subprocess.run(["readstat", f"{plain}.dta", f"{plain}.sas7bdat"], check=True, capture_output=True)
    for path in list(folder.glob("plain.*")):
        path.rename(stem.with_suffix(path.suffix))

    columns = [{"itemOID": f"IT.{name}", "name": name, "label": name, "dataType": "string"} for name in _NAMES]
    head = {"datasetJSONVersion": "1.1.0", "name": "TRIAL", "records": len(_ROWS), "columns": columns}
    stem.with_suffix(".json").write_text(json.dumps(head | {"rows": _ROWS}))
    stem.with_suffix(".ndjson").write_text("\n".join(map(json.dumps, [head, *_ROWS])))
    return sorted(folder.glob(f"{stem.name}.*"))


def _write_ods(path):
    cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    rows = "".join(f"<table:table-row>{''.join(map(cell.format, row))}</table:table-row>" for row in [_NAMES, *_ROWS])
    pack_ods(path, f'<table:table table:name="Trial">{rows}</table:table>')


def _write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Trial")
    for row, values in enumerate([_NAMES, *_ROWS]):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(path)
