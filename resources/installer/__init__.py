"""Setting up a checkout, and building the installers. Only `launcher.py` ships to users."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ROOT = FOLDER.parents[1]


class SetUpError(Exception):
    """Something that set-up needs could not be had. The message says what to do."""
