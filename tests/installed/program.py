"""An installed Fourfold, and what its command line must be able to do."""

import json
import os
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import docx
from pypdf import PdfReader

PROWESS = ["analyze", "--intervention", "210/850", "--control", "259/840", "--name", "PROWESS Δ"]
PROWESS_TYPES = [964, 308, 205, 213]


@dataclass
class Program:
    """`command` starts it, in `folder`, which lies outside the checkout."""

    command: list
    folder: Path
    variables: dict = field(default_factory=dict)

    def start(self, *arguments, **options):
        environment = os.environ | {"FOURFOLD_CONFIG_DIR": "preferences"} | self.variables
        return subprocess.Popen([*self.command, *arguments], cwd=self.folder, env=environment, **options)

    def run(self, *arguments, status=0):
        with self.start(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            try:
                output, errors = (data.decode(errors="replace") for data in process.communicate(timeout=600))
            finally:
                process.kill()
        assert process.returncode == status, f"{arguments} ended with {process.returncode}:\n{output}\n{errors}"
        assert "Traceback" not in errors, errors
        return output


def passed(what):
    print(f"  pass  {what}", flush=True)


def check_analysis(program):
    (analysis,) = json.loads(program.run(*PROWESS, "--json"))["analyses"]
    assert analysis["least_squares"]["types"] == PROWESS_TYPES
    assert analysis["maximum_likelihood"]["maximisers"] == [[1172, 98, 0, 420]]
    assert len(json.loads(program.run("simulate", "--types", *map(str, PROWESS_TYPES), "--json"))["rmse"]) == 4
    program.run("analyze", "--intervention", "9/8", "--control", "1/8", status=2)
    passed("analyze and simulate")


def check_verify(program):
    program.run("verify")
    passed("verify")


def check_imports(program):
    from tests.installed import samples

    files = samples.write_samples(program.folder)
    for file in files:
        answer = json.loads(program.run("tabulate", file.name, *samples.MAPPING, "--json", "--save", "made.fourfold"))
        assert answer["counts"] == samples.COUNTS, file.name
    assert json.loads(program.run("analyze", "made.fourfold", "--json"))["analyses"][0]["counts"] == samples.COUNTS
    (program.folder / "trials.csv").write_text("study,ai,n1i,ci,n2i\nFirst,7,30,12,31\n")
    assert json.loads(program.run("trials", "trials.csv", "--json"))["trials"][0]["counts"] == samples.COUNTS
    passed(f"import of {' '.join(file.suffix for file in files)}, and of a table of trials")


def check_reports(program):
    readers = {
        "pdf": lambda path: " ".join(page.extract_text() for page in PdfReader(path).pages),
        "html": lambda path: path.read_text(encoding="utf-8"),
        "docx": lambda path: " ".join(paragraph.text for paragraph in docx.Document(str(path)).paragraphs),
    }
    for suffix, read in readers.items():
        program.run(*PROWESS, "--report", f"report.{suffix}")
        text = read(program.folder / f"report.{suffix}")
        assert all(words in text for words in ("PROWESS Δ", "308", "205")), suffix
    passed("reports in PDF, HTML and DOCX")


def check_command_line(program):
    for check in (check_verify, check_analysis, check_imports, check_reports):
        check(program)
