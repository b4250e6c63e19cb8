"""The text of a SAS, Stata or SPSS file whose encoding is stated by the user, unknown, or UTF-8 that may be cut.

These programs count widths in bytes, so a label or value may end in the middle of a character. ReadStat is asked for
Latin-1, which keeps every byte, and each text is decoded here by itself.
"""

import codecs
from collections.abc import Iterable
from dataclasses import dataclass

from core.errors import InputError
from core.importing.readers.text_encoding import AS_WESTERN, known_codec, read_as_western

# As Western letters these are Â and Ã, which end few words; in UTF-8 they begin the Western accents.
_SURELY_CUT = (b"\xc2", b"\xc3")


class Texts:
    """Text that ReadStat has decoded as the file declares."""

    readstat_encoding: str | None = None

    def learn(self, texts: Iterable[object]) -> None:
        """Look at some of the file's values before they are decoded."""

    def __call__(self, text: str) -> str:
        return text

    def warnings(self) -> tuple[str, ...]:
        return ()


@dataclass
class StatedTexts(Texts):
    file_name: str
    encoding: str
    readstat_encoding = "ISO-8859-1"

    def __post_init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder(known_codec(self.encoding))

    def __call__(self, text: str) -> str:
        try:
            return text if text.isascii() else self._decoder().decode(_bytes(text))
        except UnicodeError as error:
            raise InputError(f"{self.file_name} is damaged, or its encoding is not {self.encoding}.") from error


@dataclass
class GuessedTexts(Texts):
    """UTF-8 where it fits, and otherwise Western. A last `é` in Western looks like a cut character in UTF-8.

    So an unfinished end is dropped only if the text, or else the file, shows signs of UTF-8 and of nothing else.
    """

    file_name: str
    shows_utf8: bool = False
    shows_other: bool = False
    assumed: bool = False
    readstat_encoding = "ISO-8859-1"

    def learn(self, texts: Iterable[object]) -> None:
        for text in {text for text in texts if isinstance(text, str) and not text.isascii()}:
            whole, rest = _as_utf8(text)
            self.shows_other |= whole is None
            self.shows_utf8 |= whole is not None and (not whole.isascii() or len(rest) > 1 or rest in _SURELY_CUT)

    def __call__(self, text: str) -> str:
        if text.isascii():
            return text
        whole, _ = _as_utf8(text)
        if whole is not None and (not whole.isascii() or (self.shows_utf8 and not self.shows_other)):
            return whole
        self.assumed = True
        return _bytes(text).decode("cp1252", AS_WESTERN)

    def warnings(self) -> tuple[str, ...]:
        return (read_as_western(self.file_name),) if self.assumed else ()


def _bytes(text: str) -> bytes:
    try:
        return text.encode("latin-1")
    except UnicodeError:  # ReadStat leaves Stata's long strings as they are, so they have come as UTF-8.
        return text.encode()


def _as_utf8(text: str) -> tuple[str | None, bytes]:
    """The whole characters, or None if it is not UTF-8, and the bytes of an unfinished last one."""
    content = _bytes(text)
    try:
        whole, used = codecs.utf_8_decode(content, "strict", False)
    except UnicodeError:
        return None, b""
    return whole, content[used:]
