"""What goes wrong on Windows and nowhere else: code pages, long paths, files held open and names of devices."""

import json
import subprocess
import time

from tests.installed.program import PROWESS, passed

# Wine offers each format of the Windows clipboard to X under these names: "HTML Format", CF_UNICODETEXT, CF_DIB, "PNG".
CLIPBOARD_FORMATS = {"table": ("HTML Format", "UTF8_STRING"), "picture": ("image/bmp", "image/png")}
_QUICK = [*PROWESS, "--methods", "least-squares"]


def check_command_line(program, shell):
    _check_piped_text(program)
    _check_long_path(program)
    _check_held_file(program, shell)
    _check_forbidden_names(program)


def _check_piped_text(program):
    text = program.run(*_QUICK, "--name", "Μελέτη ≥ 試験")
    assert "Μελέτη ≥ 試験" in text and "\ufffd" not in text, text
    passed("piped text is UTF-8, and keeps a name in Greek")


def _check_long_path(program):
    place = "/".join(["a folder with a long name é"] * 11)
    (program.folder / place).mkdir(parents=True)
    (program.folder / place / "t.csv").write_text("study,ai,n1i,ci,n2i\nFirst,7,30,12,31\n", encoding="utf-8")
    program.run("trials", f"{place}/t.csv", "--save", f"{place}/t.fourfold")
    answer = program.run("analyze", f"{place}/t.fourfold", "--json", "--report", f"{place}/t.pdf")
    assert json.loads(answer)["analyses"][0]["counts"] == [7, 23, 12, 19]
    assert (program.folder / place / "t.pdf").read_bytes().startswith(b"%PDF")
    passed(f"import, study and report in a path of over {len(place)} characters")


def _check_held_file(program, shell):
    for option, name in (("--save", "held.fourfold"), ("--report", "held.html")):
        (file := program.folder / name).write_bytes(b"old")
        ready, pipe = program.folder / f"{name}.ready", subprocess.PIPE
        (program.folder / "hold.bat").write_text(f"@echo ready> {ready.name}\r\n@set /p line=\r\n", encoding="ascii")
        with shell.start("cmd", "/c", f"hold.bat 2>> {name}", stdin=pipe, stdout=pipe, stderr=pipe) as holder:
            while not ready.exists():
                assert holder.poll() is None
                time.sleep(0.05)
            message = program.refusal(*_QUICK, option, name)
        assert name in message and "another program has it open" in message, message
        assert file.read_bytes() == b"old" and not list(program.folder.glob(".fourfold-*"))
    passed("a study or report that another program holds open is left whole, with a message that says so")


def _check_forbidden_names(program):
    for name in ("CON.html", "dose a:b.html"):
        assert "Windows" in program.refusal(*_QUICK, "--report", name), name
    passed("CON and a:b are refused as names of files")
