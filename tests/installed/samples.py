"""One made-up trial, written in each format that Fourfold reads."""

import bz2
import gzip
import json
import lzma
import shutil
import subprocess
import zipfile
import zlib

import arro3.core
import arro3.io
import pandas as pd
import pyreadstat
import xlwt

from tests.core.importing.samples import pack_ods

COUNTS = [7, 23, 12, 19]
BY_TERM = {"RASH": COUNTS, "COUGH": [1, 29, 1, 30]}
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
    frame.to_excel(f"{stem}.xlsx", index=False, engine="openpyxl")
    frame.to_html(f"{stem}.html", index=False)
    _write_xml(stem.with_suffix(".xml"))
    _write_parquet(stem.with_suffix(".parquet"))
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
    stem.with_suffix(".dsjc").write_bytes(zlib.compress(stem.with_suffix(".ndjson").read_bytes()))
    for suffix, packer in ((".gz", gzip), (".bz2", bz2), (".xz", lzma)):
        stem.with_suffix(f".csv{suffix}").write_bytes(packer.compress(stem.with_suffix(".csv").read_bytes()))
    with zipfile.ZipFile(f"{stem}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(f"{stem}.xpt", "data/adsl.xpt")
    return sorted(folder.glob(f"{stem.name}.*"))


def write_two_files(folder):
    """Everybody who died had a rash, twice. The first and the last had a cough."""
    people = pd.DataFrame(_ROWS, columns=_NAMES)
    people["USUBJID"] = [f"P{number}" for number in people.index]
    people["SEX"] = ["FM"[number % 2] for number in people.index]
    rashes = [(person, "RASH") for person in people.USUBJID[people.DIED == "Y"]] * 2
    events = pd.DataFrame([*rashes, ("P0", "COUGH"), ("P60", "COUGH")], columns=["USUBJID", "AEDECOD"])
    for name, frame in (("adsl", people), ("adae", events)):
        pyreadstat.write_xport(frame, folder / f"{name}.xpt", table_name=name.upper(), file_format_version=5)


def _write_parquet(path):
    """With a time in a zone, which on Windows takes a library of its own."""
    kind = arro3.core.DataType
    columns = {name: arro3.core.Array([row[at] for row in _ROWS], kind.string()) for at, name in enumerate(_NAMES)}
    columns["SEEN"] = arro3.core.Array([0] * len(_ROWS), kind.int64()).cast(kind.timestamp("us", tz="Europe/Athens"))
    with path.open("wb") as stream:
        arro3.io.write_parquet(arro3.core.Table.from_pydict(columns), stream, compression="snappy")


def _write_xml(path):
    cell = '<Cell><Data ss:Type="String">{}</Data></Cell>'
    rows = "".join(f"<Row>{''.join(map(cell.format, row))}</Row>" for row in [_NAMES, *_ROWS])
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheet = f'<Worksheet ss:Name="Trial"><Table>{rows}</Table></Worksheet>'
    path.write_text(f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheet}</Workbook>')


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
