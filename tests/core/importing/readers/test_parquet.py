import datetime

import arro3.io
import pytest
from arro3.core import Array, DataType, Table, list_array

from core import InputError
from core.importing.participants import Tabulation, tabulate_file
from core.importing.readers import parquet, read_table
from core.importing.reading import Reading
from core.importing.table import Needs, ReadRequest
from tests.core.importing.readers.reading import FILES, any_columns, column, read
from tests.core.importing.samples import write

pytestmark = pytest.mark.usefixtures("same_process")
PARIS_NEW_YEAR = int(datetime.datetime(2020, 12, 31, 23, tzinfo=datetime.UTC).timestamp() * 1000)


def written(folder, columns, **options):
    arro3.io.write_parquet(Table.from_pydict(columns), path := folder / "trial.parquet", **options)
    return path


@pytest.mark.parametrize("compression", ["uncompressed", "snappy", "zstd(3)", "gzip(6)"])
def test_each_type_is_written_as_a_user_would_type_it(tmp_path, compression):
    text, moments = DataType.string(), Array([PARIS_NEW_YEAR, PARIS_NEW_YEAR + 60_000], DataType.int64())
    cases = {
        "flag": (Array([True, None], DataType.bool()), ["TRUE", ""]),
        "whole": (Array([1.0, float("nan")], DataType.float64()), ["1", ""]),
        "single": (Array([0.1, None], DataType.float32()), ["0.1", ""]),
        "arm": (Array(["é", None], text).cast(DataType.dictionary(DataType.int32(), text)), ["é", ""]),
        "bytes": (Array(["é".encode(), None], DataType.binary()), ["é", ""]),
        "day": (Array([18_628, None], DataType.int32()).cast(DataType.date32()), ["2021-01-01", ""]),
        "at": (moments.cast(DataType.timestamp("ms", tz="Europe/Paris")), ["2021-01-01", "2021-01-01 00:01:00"]),
    }
    table = read(written(tmp_path, {name: array for name, (array, _) in cases.items()}, compression=compression))
    assert {name: column(table, name) for name in cases} == {name: texts for name, (_, texts) in cases.items()}
    assert table.warnings == ()


def test_every_row_group_is_read_and_two_kinds_of_blank_are_reported(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "BATCH_ROWS", 100)
    flags = [""] * 150 + ["Y"] * 250 + [None] * 50
    table = read(written(tmp_path, {"flag": Array(flags, DataType.string())}, max_row_group_size=20))
    assert column(table, "flag") == [flag or "" for flag in flags]
    assert "“flag”" in table.warnings[0]


def test_int96_dates_may_be_far_off_and_a_category_may_be_of_truth_values():
    assert set(column(read(FILES / "int96.parquet"), "end")) == {"2024-01-05", "9999-12-31"}
    assert set(column(read(FILES / "bool_category.parquet"), "cb2")) == {"TRUE", "FALSE"}


def test_a_duration_is_in_days_and_one_endless_date_spoils_no_other(tmp_path):
    stay = Array([129_600_000, None, 0], DataType.int64()).cast(DataType.duration("ms"))
    days = Array([18_628, 2**31 - 1, None], DataType.int32()).cast(DataType.date32())
    table = read(written(tmp_path, {"stay": stay, "day": days}))
    assert (column(table, "stay"), table.columns[0].unit) == (["1.5", "", "0"], "days")
    assert column(table, "day") == ["2021-01-01", "#NOT READ", ""]


def test_a_column_that_cannot_be_read_matters_only_if_it_is_used(tmp_path):
    columns = {name: Array([f"{name} one", f"{name} two"], DataType.string()) for name in ("arm", "note", "site")}
    content = written(tmp_path, columns, compression="uncompressed").read_bytes()
    path = write(tmp_path, content.replace(b"note one", b"note \xff\xff\xff"), "bad.parquet")
    table = read_table(ReadRequest(path, Reading(), lambda _columns: Needs((0, 2))))
    assert (column(table, "site"), table.warnings) == (["site one", "site two"], ())
    assert table.preview[0] == ("arm one", "#NOT READ", "site one")
    assert "“note” cannot be read" in read(path, prefer=any_columns).warnings[0]
    with pytest.raises(InputError, match="“note” cannot be read"):
        read(path)


def test_the_limits_hold_for_what_is_unpacked(tmp_path, monkeypatch):
    texts = Array([f"{number:01000}" for number in range(200)], DataType.string())
    path = written(tmp_path, {"text": texts}, compression="zstd(3)")
    with pytest.raises(InputError, match="does not end as a Parquet file does"):
        read(write(tmp_path, path.read_bytes()[:-1], "cut.parquet"))
    assert path.stat().st_size < 100_000
    monkeypatch.setattr(parquet, "MAX_BYTES", 100_000)
    with pytest.raises(InputError, match="unpacks to"):
        read(path)
    monkeypatch.setattr(parquet, "MAX_ROWS", 199)
    with pytest.raises(InputError, match="rows, which is the most"):
        read(path)


@pytest.mark.parametrize("role", [{"strata": ("sites",)}, {"split": "sites"}, {"outcome": "sites"}])
def test_a_column_of_lists_is_refused_in_any_role(tmp_path, role):
    columns = {name: Array(list(values), DataType.string()) for name, values in (("arm", "AABB"), ("died", "YNYN"))}
    columns["sites"] = list_array(Array([0, 1, 2, 3, 4], DataType.int32()), columns["died"])
    choices = {"arm": "arm", "intervention": ("A",), "control": ("B",), "outcome": "died", "event": ("Y",)}
    with pytest.raises(InputError, match="“sites” holds lists"):
        tabulate_file(written(tmp_path, columns), Reading(), Tabulation(**choices | role))
