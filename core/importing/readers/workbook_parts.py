"""The files inside a zipped workbook."""

import posixpath
import zipfile
from collections.abc import Callable, Iterator, Mapping
from xml.etree import ElementTree

from core.progress import Progress

# Whether the sheet with this name is still worth searching.
Wanted = Callable[[str], bool]

_BLOCK = 1 << 18


class Parts:
    """Names ignore letter case and the kind of slash, as they do for a spreadsheet."""

    def __init__(self, archive: zipfile.ZipFile, progress: Progress) -> None:
        self._archive, self._progress = archive, progress
        self._entries = {_plain(entry.filename): entry for entry in archive.infolist()}
        self._start, self._share = 0.0, 1.0

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._entries

    def read(self, name: str) -> bytes:
        return self._archive.read(self._entries[_plain(name)])

    def blocks(self, name: str) -> Iterator[bytes]:
        """A long part, with progress."""
        entry = self._entries[_plain(name)]
        with self._archive.open(entry) as stream:
            while block := stream.read(_BLOCK):
                yield block
                self._progress(self._start + self._share * stream.tell() / entry.file_size)

    def sheets(self, book: str, links: Mapping[str, str], wanted: Wanted) -> Iterator[tuple[str, Iterator[bytes]]]:
        """Each wanted sheet of an Excel workbook with its blocks, from the link that the book has for it."""
        relations = ElementTree.fromstring(self.read(f"xl/_rels/{book}.rels"))
        targets = {each.get("Id"): posixpath.join("/xl", each.get("Target", "")) for each in relations}
        parts = {name: targets[link] for name, link in links.items() if targets.get(link, "") in self and wanted(name)}
        sizes = {name: self._entries[_plain(part)].file_size for name, part in parts.items()}
        total = max(sum(sizes.values()), 1)
        for name, part in parts.items():
            self._share = sizes[name] / total
            if wanted(name):
                yield name, self.blocks(part)
            self._start += self._share


def _plain(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/")).lstrip("/").lower()
