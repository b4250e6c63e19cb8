"""Nothing that leaves the program shows an estimate of a type without its range, whichever writer draws it."""

import csv
import io
import re
from dataclasses import dataclass
from fractions import Fraction

import pytest
from pypdf import PdfReader

from core import Settings, Stratum, Trial, analyze, sharp_bounds
from core.progress import silent
from core.report.blocks import Chart, Document, Grid, Headline, Picture, Table, Tabular, caption_of
from core.report.computing import study_results
from core.report.document import build_report, report_of, terminal_blocks
from core.report.pages import TABS, as_shown, tab_blocks
from core.report.parts import matrix_blocks
from core.report.sections.headline import analysis_headline
from core.report.sections.kinds import words_of
from core.study import Analysis
from core.writers.csv_files import export_draws, export_results
from core.writers.pictures import figure_bytes
from core.writers.plain_text import as_text
from core.writers.report_file import PAPERS, write_report
from core.writers.spreadsheet import table_csv, table_html, table_tsv
from tests.core.writers.reading import pages, text_of

UNEQUAL = (Stratum("Mild", 20, 140, 14, 70), Stratum("Severe", 43, 60, 69, 133))
CASES = {
    "plain": Trial(63, 200, 83, 203),
    "missing": Trial(63, 200, 83, 203, missing=(17, 4)),
    "ratios differ": Trial.from_strata(UNEQUAL, Fraction(1, 2)),
    "no range": Trial(63, 200, 83, 203),
}


@dataclass
class Case:
    study: tuple
    results: list
    report: Document
    ends: tuple | None

    @property
    def copyable(self):
        """What the window shows, of which any table or picture can be copied by itself."""
        analysis = self.study[0]
        results, words = as_shown(analysis, self.results[0]), words_of(analysis)
        tabs = (block for tab in TABS for block in tab_blocks(tab, results, words))
        return [analysis_headline(analysis, results), *matrix_blocks(results, words), *tabs]

    def estimates(self, text):
        """Whether the text gives the least-squares number killed, or any figure in a row for the killed."""
        number = self.results[0].least_squares.types[2]
        return bool(re.search(rf"(?<![\w,.]){number}(?![\w%]|[,.]\d)|Killed\W{{1,40}}\d", text))

    def qualified(self, text):
        """By the range, which is computed here without the report's help."""
        text = " ".join(text.split())
        return "{:,} to {:,}".format(*self.ends) in text if self.ends else bool(re.search("not determine", text))


def study_of(name):
    return (Analysis(name=name, data=CASES[name], settings=Settings(runs=20)),)


def killed_range(trial):
    return (analyze(trial, methods=["ranges"]).ranges if trial.strata else sharp_bounds(trial)).killed


@pytest.fixture(scope="module", params=["plain", "missing", "no range"])
def case(request):
    study = study_of(request.param)
    if request.param == "no range":
        results, ends = study_results(study, silent, ("least-squares", "maximum-likelihood", "bootstrap")), None
    else:
        results, ends = study_results(study, silent), killed_range(study[0].trial)
    return Case(study, results, report_of(study, results), ends)


def test_pictures(case):
    pictures = [block for block in case.copyable if isinstance(block, Picture)]
    assert {type(block) for block in pictures} == {Headline, Grid, Chart}
    for block in pictures:
        text = PdfReader(io.BytesIO(figure_bytes(block, "pdf"))).pages[0].extract_text()
        # A chart can show an estimate without printing it.
        assert case.qualified(text) or not (case.estimates(text) or "Killed" in text), caption_of(block)


@pytest.mark.parametrize(
    "write",
    [table_tsv, table_html, lambda block: table_csv(block).decode(), lambda block: as_text([block])],
    ids=["copied text", "copied table", "saved table", "terminal"],
)
def test_tables(case, write):
    tables = [block for block in case.copyable if isinstance(block, Tabular) and case.estimates(table_tsv(block))]
    assert {Table, Grid} <= {type(block) for block in tables}
    assert [caption_of(block) for block in tables if not case.qualified(write(block))] == []


def test_each_part_in_the_terminal(case):
    sections = re.split(r"\n=+\n", as_text(terminal_blocks(case.study, case.results)))
    assert [each for each in sections if case.estimates(each) and not case.qualified(each)] == []
    assert any(map(case.estimates, sections))


@pytest.mark.parametrize("suffix", [".html", ".docx"])
def test_each_part_of_a_report(case, suffix, tmp_path):
    write_report(path := tmp_path / f"a{suffix}", case.report)
    parts = [part for part in re.split("The paper's estimates|Appendix:", text_of(path)) if case.estimates(part)]
    assert len(parts) >= 2 and [part[:60] for part in parts if not case.qualified(part)] == []


def test_the_first_page_of_a_pdf_stands_alone_on_the_shorter_paper(case, tmp_path):
    write_report(path := tmp_path / "a.pdf", case.report, paper="letter")
    first, second, *_ = pages(path)
    assert case.estimates(first) and case.qualified(first) and "Assumptions." in first
    assert second.startswith("The paper's estimates") and "Observed" in second and case.qualified(second)


def test_where_the_ratios_differ_no_estimate_is_shown():
    study = study_of("ratios differ")
    report = report_of(study, study_results(study, silent))
    assert not any(isinstance(block, Grid) for block in report.blocks)
    assert not re.search("least.squares|likelihood", as_text(report), re.IGNORECASE)
    assert "{} to {}".format(*killed_range(study[0].trial)) in as_text(report)


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize("name", list(CASES)[:3])
def test_the_spreadsheets_of_results_and_of_draws(name, tmp_path):
    study, ends = study_of(name), killed_range(CASES[name])
    export_results(path := tmp_path / "a.csv", study, silent)
    (row,) = read(path)
    assert row["t3_least_squares"] and (int(row["t3_range_low"]), int(row["t3_range_high"])) == ends
    for method in ("bootstrap", "monte-carlo"):
        export_draws(path, study[0], method, silent)
        rows = read(path)
        assert {(int(row["trial_t3_low"]), int(row["trial_t3_high"])) for row in rows} == {ends}
        assert len(rows) == 20 and f"killed {ends.low} to {ends.high}" in rows[0]["note"]


@pytest.mark.parametrize("paper", PAPERS)
def test_a_brief_study_has_a_page_for_each_analysis_and_ranges_in_its_overview(paper, tmp_path):
    study = tuple(study_of(name)[0] for name in list(CASES)[:3])
    write_report(path := tmp_path / "a.pdf", build_report(study), paper=paper)
    found = [" ".join(page.split()) for page in pages(path)]
    first = next(number for number, page in enumerate(found) if page.startswith("1. plain"))
    for number, analysis in enumerate(study):
        ends = "{} to {}".format(*killed_range(analysis.trial))
        assert found[first + number].startswith(f"{number + 1}. {analysis.name}")
        assert ends in found[first + number] and ends in " ".join(found[:first])
    assert found[first + len(study)].startswith("Methods")
