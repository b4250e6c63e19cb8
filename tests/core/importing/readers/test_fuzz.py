import re
import subprocess
import sys

from resources.installer import ROOT


def test_a_damaged_file_ends_in_a_table_or_a_message():
    command = [sys.executable, "-m", "tests.core.importing.readers.fuzz", "5" if sys.platform == "linux" else "1"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", errors="replace")
    assert re.fullmatch(r"[1-9]\d* tables, [1-9]\d* messages, 0 faults\s*", done.stdout), done.stdout + done.stderr
