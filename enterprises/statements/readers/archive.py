"""ZIP archives and compressed files, unpacked within limits."""

import bz2
import errno
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import IO, Any, BinaryIO

from rating_site.messages import gettext_noop as _

from ..source import UnreadableError

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_RATIO = 200
"""How many times its own size a file may unpack to. The national table, as .xz, makes 7."""
ALWAYS_ALLOWED_BYTES = 50 * 1024**2
MAX_MEMBERS = 20_000
MAX_NESTING = 3

ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
COMPRESSIONS: dict[bytes, Callable[[BinaryIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_JUNK = {"thumbs.db", "desktop.ini", "mimetype"}
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError),
    *(RuntimeError, ValueError, OverflowError),
)
_UTF8_NAMES, _ENCRYPTED = 0x800, 0x1


class LimitError(UnreadableError):
    """It spoils the whole upload, and not just the member where it was met."""


@dataclass
class Allowance:
    """What one file may still unpack to, over all its levels."""

    limit: int
    spent: int = 0
    members: int = 0
    most_members: int = 0
    """0: `MAX_MEMBERS`."""

    @classmethod
    def for_size(cls, size: int) -> "Allowance":
        return cls(min(MAX_UNPACKED_BYTES, max(ALWAYS_ALLOWED_BYTES, size * MAX_RATIO)))

    def spend(self, size: int) -> None:
        self.spent += size
        if self.spent > self.limit:
            raise LimitError(
                _("The file unpacks to more than {limit} MB, the limit for a file of its size."),
                limit=self.limit >> 20,
            )

    def admit(self, archive: zipfile.ZipFile) -> None:
        """Go by the declared sizes: zipfile reads no further than those."""
        self.spend(sum(member.file_size for member in archive.infolist()))
        self.members += 1 if is_workbook(archive) else len(archive.infolist())
        if self.members > (most := self.most_members or MAX_MEMBERS):
            raise too_many_members(most)


def too_many_members(limit: int) -> LimitError:
    return LimitError(_("The archive holds more than {limit} files."), limit=float(limit))


def check_nesting(depth: int) -> None:
    if depth >= MAX_NESTING:
        raise LimitError(
            _("Archives are packed in one another more than {limit} deep. Unpack them first."),
            limit=MAX_NESTING,
        )


@contextmanager
def unpacking() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        # The decompressors' own errors have no number, and a bad offset gives EINVAL.
        if getattr(error, "errno", None) not in (None, errno.EINVAL):
            raise
        raise UnreadableError(
            _("The archive or workbook is damaged or cut short. Save it again.")
        ) from error


def open_zip(stream: BinaryIO) -> zipfile.ZipFile:
    with unpacking():
        return zipfile.ZipFile(stream)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    names = set(archive.namelist())
    return bool(names & _WORKBOOK_PARTS) and bool(names & {"[Content_Types].xml", "mimetype"})


def is_document(archive: zipfile.ZipFile) -> bool:
    """A text or a presentation, from Word, PowerPoint or LibreOffice."""
    names = set(archive.namelist())
    if {"mimetype", "content.xml"} <= names:
        with unpacking(), archive.open("mimetype") as kind:
            return b"spreadsheet" not in kind.read(100)
    return bool(names & {"word/document.xml", "ppt/presentation.xml"})


def members(archive: zipfile.ZipFile) -> list[tuple[str, zipfile.ZipInfo]]:
    """By name, without what file managers and signing programs add."""
    named = ((name_of(member), member) for member in archive.infolist())
    return sorted((pair for pair in named if not is_junk(pair[0])), key=lambda pair: pair[0])


def name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if name.isascii() and name.isprintable():
        return name.replace("\\", "/")
    if not member.flag_bits & _UTF8_NAMES:
        raw = name.encode("cp437", "replace")
        try:
            name = raw.decode()
        except UnicodeDecodeError:
            name = raw.decode("cp866")  # What Windows writes in Ukraine.
    return "".join(c if c.isprintable() else " " for c in name.replace("\\", "/"))


def is_junk(name: str) -> bool:
    *folders, last = name.casefold().split("/")
    is_service = bool({"__macosx", "meta-inf"} & set(folders))
    return is_service or not last or last in _JUNK or last.startswith((".", "~$"))


@contextmanager
def extracted(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[BinaryIO]:
    if member.flag_bits & _ENCRYPTED:
        raise UnreadableError(_("The file is protected by a password. Send it without one."))
    with _copy(lambda: archive.open(member), Allowance(member.file_size)) as copy:
        yield copy


@contextmanager
def decompressed(stream: BinaryIO, signature: bytes, allowance: Allowance) -> Iterator[BinaryIO]:
    stream.seek(0)
    with _copy(lambda: COMPRESSIONS[signature](stream), allowance) as copy:
        yield copy


@contextmanager
def _copy(open_source: Callable[[], IO[bytes]], allowance: Allowance) -> Iterator[BinaryIO]:
    """Readers seek, which compressed streams do slowly. Only a large copy goes to disk."""
    with unpacking():
        source = open_source()
        block = source.read(1 << 20)
    with source, TemporaryFile() if len(block) == 1 << 20 else io.BytesIO() as copy:
        while block:
            allowance.spend(len(block))
            copy.write(block)
            with unpacking():
                block = source.read(1 << 20)
        yield copy
