"""`tabulate` and `trials`, and what every command shares."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import cli
from core.importing.participants import input_files
from core.study import load_study
from tests.core.importing.samples import COUNTS, as_text, write

MAIN = Path(cli.__file__).parent.with_name("main.py")
SAMPLE = shlex.split("--arm bras --intervention Médicament --control Placébo --outcome décès --event 1")


def test_the_text_shows_the_table_the_values_and_the_rows_left_out(run, tmp_path):
    status, out, err = run("tabulate", write(tmp_path, as_text()), *SAMPLE)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (status, err) == (0, "")
    assert {"Intervention: Médicament 3 7 10 30.0%", "0 No event (not named) 11", "In another arm, Low dose 2"} <= {
        *lines
    }


def test_values_may_be_blank_or_begin_with_a_dash(record, tmp_path):
    path = write(tmp_path, "arm,y\n-1,-ve\n-1,+ve\n-1,\n1,-ve\n1,-9\n1,+ve\n1,-0.5\n")
    options = shlex.split("--arm arm --intervention -1 --control 1 --outcome y --event -ve -0,5 --missing '' -9")
    result = record("tabulate", path, *options)
    assert (result["counts"], result["rows_left_out"]) == ([1, 1, 2, 1], 2)


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("--event", "expected at least one"),
        ("--colour red", "unrecognized"),
        ("--p 2", "share"),
        ("--header-row -3", "row of column names"),
        ("--sheet A", "no sheets"),
        ("--save trial.csv", ".fourfold"),
        ("--save absent/a.fourfold", "absent"),
    ],
)
def test_bad_input_gives_status_2_and_one_line(run, tmp_path, monkeypatch, extra, cause):
    monkeypatch.chdir(tmp_path)
    status, out, err = run("tabulate", write(tmp_path, as_text()), *SAMPLE, "--json", *extra.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


MESSY = """Title
arm;y;site;n;visit
-1;--;-high;1.200;1
-1;ok;-high;3;1
-1;;-high;2;1
-1;ok;;4;1
-1;--;a=b;5;1
-1;--;a=b;5;2
2,5;--;-high;6;1
2,5;ok;;7;1
2,5;;;8;1
2,5;ok;a=b;9;1
"""


@pytest.mark.parametrize(
    ("command", "text", "options", "analyses"),
    [
        (
            "tabulate",
            MESSY,
            "--arm ARM --intervention -1 --control 2.5 --outcome y --event ' --' --missing '' --weight n --split site "
            "--where visit<2 --where site= --where site=-high --where site=a=b --best-worst --kind good --p 2:1",
            7,
        ),
        ("trials", "Title\nstudy,ai,bi,ci,di\nA,1,9,2,8\nB,x,1,1,1\n\nA,3,7,0,5\n", "", 2),
    ],
    ids=["tabulate", "trials"],
)
def test_a_saved_mapping_repeats_each_analysis(record, tmp_path, command, text, options, analyses):
    path, saved = write(tmp_path, text), tmp_path / "study.fourfold"
    record(command, path, *shlex.split(options), "--save", saved)
    study = load_study(saved)
    assert len(study) == analyses
    for analysis in study:
        source = analysis.source
        again = [word for option, values in source.mapping for word in (f"--{option}", *values)]
        record(source.command, tmp_path / source.file_name, *again, "--save", saved)
        (repeated,) = load_study(saved)
        assert (repeated.trial, repeated.labels) == (analysis.trial, analysis.labels)
        assert sum(dict(repeated.source.left_out).values()) == sum(dict(source.left_out).values())


def test_an_interrupt_leaves_no_traceback(run, tmp_path, monkeypatch):
    def interrupt(*_arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(input_files, "read_table", interrupt)
    assert run("tabulate", write(tmp_path, as_text()), *SAMPLE) == (130, "", "fourfold: interrupted.\n")


def test_a_console_without_unicode_and_no_qt(tmp_path):
    command = [sys.executable, "-X", "importtime", MAIN, "tabulate", write(tmp_path, as_text()), *SAMPLE]
    done = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"}, check=True)
    assert b"M\\xe9dicament" in done.stdout
    assert b"numpy" in done.stderr and b"PySide6" not in done.stderr


def test_a_closed_pipe_ends_quietly(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, MAIN, "tabulate", write(tmp_path, as_text()), *SAMPLE]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_json_holds_the_counts(record, tmp_path):
    assert record("tabulate", write(tmp_path, as_text()), *SAMPLE)["counts"] == list(COUNTS)


ADSL = "--arm TRT01P --intervention 'Xanomeline High Dose' --control Placebo --non-event '' --event Y --outcome"
COLON = "--arm rx --intervention Lev+5FU --control Obs --outcome status --event 1"
REAL = [
    *((f"adsl.{suffix}", f"{ADSL} DSRAEFL", (40, 84, 8, 86), 84) for suffix in ("xpt", "json", "sas7bdat")),
    *((f"adsl.{suffix}", f"{ADSL} DTHFL", (0, 84, 2, 86), 84) for suffix in ("xpt", "json", "sas7bdat")),
    (
        "adtte.xpt",
        "--arm TRTP --intervention 'Xanomeline High Dose' --control Placebo --outcome CNSR --event 0",
        (61, 84, 29, 86),
        84,
    ),
    (
        "indo_rct.dta",
        "--arm rx --intervention 1 --control placebo --outcome outcome --event yes",
        (27, 295, 52, 307),
        0,
    ),
    (
        "tb_trial.xlsx",
        "--sheet 'A participants' --arm arm --intervention Streptomycin --control Control --outcome radiologic_6m "
        "--event 1_Death",
        (4, 55, 14, 52),
        0,
    ),
    (
        "licorice_gargle.csv",
        "--arm treat --intervention 1 --control 0 --outcome pacu30min_throatPain --event 1 2 3 4 5 6 --missing ''",
        (22, 117, 42, 116),
        2,
    ),
    ("colon.csv", f"{COLON} --where etype=2", (123, 304, 168, 315), 1239),
]


@pytest.mark.parametrize(("name", "options", "counts", "left_out"), REAL, ids=[case[0] for case in REAL])
def test_real_files(record, real_data, name, options, counts, left_out):
    result = record("tabulate", real_data / name, *shlex.split(options))
    a, b, c, d = result["counts"]
    assert ((a, a + b, c, c + d), result["rows_left_out"]) == (counts, left_out)
    doubt = {"adtte.xpt": "censoring", "colon.csv": "censoring", "tb_trial.xlsx": "hides 90 rows"}.get(name, "")
    assert [doubt in each for each in result["warnings"]] == [True] * bool(doubt)


def test_real_repeats(run, real_data):
    assert "“id” repeats" in run("tabulate", real_data / "colon.csv", *COLON.split())[1]


def test_real_tables_of_trials(record, real_data):
    trials = record("trials", real_data / "dat_egger2001.csv")["trials"]
    assert len({each["name"] for each in trials}) == len(trials) == 16
    assert trials[-1]["counts"] == [2216, 29011 - 2216, 2103, 29039 - 2103]
    columns = ("treat.infarction", "treat.total", "cont.infarction", "cont.total")
    trials = record("trials", real_data / "dat_nissen2007.csv", "--columns", *columns)["trials"]
    assert (len(trials), trials[0]["counts"]) == (42, [2, 355, 0, 176])
    assert sum(each["counts"][0] + each["counts"][2] == 0 for each in trials) == 4
