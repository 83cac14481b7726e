"""The zip archive that holds a modern workbook's parts."""

import posixpath
import zipfile
from collections.abc import Iterator
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from engine.core.progress import Progress, silent
from engine.reading.damage import Damaged, damage
from engine.reading.formats.sheet import TooLarge

LARGEST_TREE_BYTES = 20_000_000  # of a part that is parsed whole


class Link(NamedTuple):
    kind: str  # such as "worksheet" or "styles"
    part: str


class Tab(NamedTuple):
    """A sheet as the workbook lists it."""

    name: str
    link_id: str
    hidden: bool


def normal_name(name: str) -> str:
    return posixpath.normpath("/" + name.replace("\\", "/").lstrip("/")).lstrip("/").lower()


class Package:
    """Finds a part whatever the case of its name, and whichever way its slashes lean."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self._parts = {normal_name(info.filename): info for info in archive.infolist()}

    def __contains__(self, part: str) -> bool:
        return normal_name(part) in self._parts

    def _open(self, part: str) -> IO[bytes]:
        if part not in self:
            raise Damaged(f"{part} is missing")
        info = self._parts[normal_name(part)]
        with damage():
            try:
                return self.archive.open(info)
            except zipfile.BadZipFile:  # the name is stored twice, and its slashes may differ
                info.orig_filename = info.orig_filename.translate(str.maketrans("/\\", "\\/"))
                return self.archive.open(info)

    def blocks(self, part: str, progress: Progress = silent) -> Iterator[bytes]:
        with self._open(part) as stream:
            size = self._parts[normal_name(part)].file_size
            while True:
                with damage():
                    block = stream.read(1 << 20)
                if not block:
                    return
                progress(stream.tell() / size, "")
                yield block

    def read(self, part: str) -> bytes:
        return b"".join(self.blocks(part))

    def xml(self, part: str) -> ElementTree.Element:
        if part in self and self._parts[normal_name(part)].file_size > LARGEST_TREE_BYTES:
            raise TooLarge("its list of contents is too large to read safely. Save the sheet that you need as CSV.")
        content = self.read(part)
        with damage():
            return ElementTree.fromstring(content.lstrip())

    def links(self, part: str = "") -> dict[str, Link]:
        """The parts that this one refers to, by id. With no part, those of the whole package."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        links = {}
        for link in self.xml(listing) if listing in self else ():
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            kind = link.get("Type", "").rpartition("/")[2]
            links[link.get("Id", "")] = Link(kind, normal_name(target if target in self else unquote(target)))
        return links
