"""Dates, encodings, weights and catalogues of SAS, Stata and SPSS files."""

import datetime
import hashlib
import struct

import pandas as pd
import pyreadstat
import pytest

from core import InputError
from tests.core.importing.readers.reading import FILES, column, read
from tests.core.importing.samples import write

pytestmark = pytest.mark.usefixtures("same_process")
WRITERS = {".dta": pyreadstat.write_dta, ".xpt": pyreadstat.write_xport, ".sav": pyreadstat.write_sav}
DAYS = (datetime.date(2021, 3, 1) - datetime.date(1960, 1, 1)).days
SECONDS, SPSS_SECONDS = DAYS * 86_400, (datetime.date(2021, 3, 1) - datetime.date(1582, 10, 14)).days * 86_400
DATES = {
    ".dta": [
        *((shown, DAYS, "2021-03-01") for shown in ("%td", "%tdDD/NN/CCYY", "%-tdMon_dd,_CCYY", "%dD_m_Y")),
        ("%tcCCYY.NN.DD_HH:MM", (SECONDS + 3600) * 1000, "2021-03-01 01:00:00"),
        ("%tcHH:MM", 61_000, "00:01:01"),
        ("%tm", 61 * 12 + 2, "2021-03-01"),
        ("%tq", -1, "1959-10-01"),
        ("%tw", 61 * 52 + 1, "2021-01-08"),
        ("%ty", 2021, "2021"),
        ("%td", 1e9, "1000000000"),
        ("%9.0g", DAYS, str(DAYS)),
    ],
    ".xpt": [
        *((shown, DAYS, "2021-03-01") for shown in ("DATE9.", "MONYY7.", "WORDDATE18.", "E8601DA10.", "EURDFDD10.")),
        ("DATETIME20.", SECONDS + 1, "2021-03-01 00:00:01"),
        ("DTDATE9.", SECONDS + 1, "2021-03-01"),
        ("TIME8.", 26 * 3600, "26:00:00"),
        ("BEST12.", DAYS, str(DAYS)),
    ],
    ".sav": [
        *((shown, SPSS_SECONDS, "2021-03-01") for shown in ("EDATE10", "MOYR8", "DATETIME20")),
        ("TIME8", 90, "00:01:30"),
        ("WKDAY9", 2, "2"),
    ],
}


@pytest.mark.parametrize("suffix", DATES)
def test_a_date_is_a_date_whatever_its_display_format(tmp_path, suffix):
    cases = {f"V{at}": case for at, case in enumerate(DATES[suffix])}
    frame = pd.DataFrame({name: [float(value), None] for name, (_, value, _) in cases.items()})
    formats = {name: shown for name, (shown, _, _) in cases.items()}
    WRITERS[suffix](frame, path := tmp_path / f"dates{suffix}", variable_format=formats)
    table = read(path)
    assert [column(table, name) for name in cases] == [[text, ""] for _, _, text in cases.values()]


def with_bytes(folder, suffix, values, label=b""):
    """A file whose texts are these bytes, which pyreadstat would not write."""
    stand_ins = {
        each: chr(ord("Q") + at) * len(each) for at, each in enumerate(dict.fromkeys([*values, label])) if each
    }
    frame = pd.DataFrame({"SITE": [stand_ins[each] for each in values], "N": 1.0})
    WRITERS[suffix](frame, path := folder / f"sites{suffix}", column_labels={"SITE": stand_ins.get(label)})
    content = path.read_bytes()
    for each, stand_in in stand_ins.items():
        content = content.replace(stand_in.encode(), each)
    return write(folder, content, path.name)


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_character_cut_in_two_spoils_no_other(tmp_path, suffix):
    values = ["Liège".encode(), "Vitré".encode()[:-1], "東京都".encode()[:-1], b"Lyon\xe2"]
    table = read(with_bytes(tmp_path, suffix, values, "Cité visité".encode()[:-1]))
    assert (column(table, "SITE"), table.columns[0].label) == (["Liège", "Vitr", "東京", "Lyon"], "Cité visit")
    assert table.warnings == ()


@pytest.mark.parametrize("words", [["Traité", "Annulé"], ["Liège", "Vitré"]])
def test_a_western_accent_at_the_end_of_a_word_is_no_cut_character(tmp_path, words):
    table = read(with_bytes(tmp_path, ".xpt", [word.encode("cp1252") for word in words]))
    assert column(table, "SITE") == words
    assert "read as Western European" in table.warnings[0]


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize(
    ("encoding", "word"), [("latin-1", "Liège"), ("mac-roman", "Liège"), ("cp1251", "Москва"), ("cp932", "東京都")]
)
def test_any_encoding_that_python_knows(tmp_path, suffix, encoding, word):
    path = with_bytes(tmp_path, suffix, [word.encode(encoding)])
    table = read(path, encoding=encoding)
    assert (column(table, "SITE"), table.warnings, table.reading.encoding) == ([word], (), encoding)
    for wrong, cause in {"klingon": "no encoding “klingon”", "ascii": "its encoding is not ascii"}.items():
        with pytest.raises(InputError, match=cause):
            read(path, encoding=wrong)


def weights(path):
    return [each.name for each in read(path).columns if each.is_weight]


def test_the_weight_that_an_spss_file_declares(tmp_path):
    assert weights(FILES / "cells.sav") == [read(FILES / "cells.sav").columns[0].name]
    frame = pd.DataFrame({"age": [1.0], "note": ["x" * 300], "arm": ["a long arm"], "people": [2.0], "died": [1.0]})
    options = {"column_labels": {"age": "Years"}, "missing_ranges": {"age": [{"lo": 90, "hi": 99}, 0]}}
    pyreadstat.write_sav(frame, path := tmp_path / "a.sav", **options)
    assert weights(path) == []
    content = path.read_bytes()
    # A record for age, 32 and 6 for the two segments of the note, and 2 for the arm.
    assert weights(write(tmp_path, content[:76] + struct.pack("<i", 42) + content[80:], "a.sav")) == ["people"]


def test_the_weight_that_a_portable_file_declares(tmp_path):
    assert weights(FILES / "portable.por") == []
    text = b"".join((FILES / "portable.por").read_bytes().splitlines()).replace(b"43/5C/", b"43/5C/64/DIED")
    lines = b"".join(text[at : at + 80].ljust(80, b"Z") + b"\r\n" for at in range(0, len(text), 80))
    assert weights(write(tmp_path, lines, "a.por")) == ["DIED"]


def test_a_catalogue_labels_the_values_and_says_what_it_leaves(tmp_path):
    catalogue = FILES / "formats.sas7bcat"
    table = read(FILES / "labelled.sas7bdat", catalogue=str(catalogue))
    labels = [{"1": "Médicament", "2": "Placebo"}, {}, {}]
    assert [each.value_labels for each in table.columns] == labels
    assert (table.columns[1].label, column(table, "SITE")[:2]) == ("Décès constat", ["Vitr", "Liège"])
    assert table.catalogue == (catalogue.name, hashlib.sha256(catalogue.read_bytes()).hexdigest())
    assert table.warnings == ()
    pyreadstat.write_xport(pd.DataFrame({"A": [1, 3]}), path := tmp_path / "a.xpt", variable_format={"A": "armf12."})
    table = read(path, catalogue=str(catalogue))
    assert table.columns[0].value_labels == labels[0]
    assert "no label to some values of “A”" in table.warnings[0]
    assert "no format that a column" in read(FILES / "cut.xpt", catalogue=str(catalogue)).warnings[0]


@pytest.mark.parametrize(
    ("name", "catalogue", "cause"),
    [
        ("cut.xpt", "absent.sas7bcat", r"Cannot open .*absent\.sas7bcat"),
        ("cut.xpt", "labelled.sas7bdat", "is not a SAS format catalogue"),
        ("dated.dta", "formats.sas7bcat", "takes no SAS format catalogue"),
    ],
)
def test_a_catalogue_that_cannot_be_used_is_refused(name, catalogue, cause):
    with pytest.raises(InputError, match=cause):
        read(FILES / name, catalogue=str(FILES / catalogue))
