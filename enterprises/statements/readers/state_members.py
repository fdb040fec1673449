"""Lists the state's archive by its members' names, and reads them where they lie.

The archive holds a ZIP for each form. Nothing is written to disk, and a member's name, which
Windows could not store, is never used as a path.
"""

import io
import re
import struct
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import IO, BinaryIO, NamedTuple, cast
from zipfile import ZIP_STORED, ZipFile, ZipInfo

from rating_site.messages import gettext_noop as _

from ..source import UnreadableError
from . import archive
from .xml import MAX_XML_BYTES

MAX_MEMBERS = 2_000_000
MAX_UNPACKED_BYTES = 40 * 1024**3
MAX_LISTING_BYTES = 400 * 1024**2
"""Of one ZIP's list of members, which is read whole."""
_TAIL_BYTES = 96 * 1024**2
_BLOCK = 1024**2
_NAME = re.compile(
    r"(?:[0-9]{8,10}_)?([0-9]{2})[0-9]{2,3}([0-9]{10})([A-Z][0-9]{5})[0-9]{2}[0-9]{8,13}?"
    r"([0-9]{2})([0-9]{4})[0-9]{0,4}\.XML(?:_([0-9]{4}-[0-9]{2}-[0-9]{2}[ _T][0-9:_. -]{8}))?",
    re.IGNORECASE,
)
_NOT_DIGITS = str.maketrans("", "", "-:_. T")


class Package(NamedTuple):
    name: str
    members: ZipFile


class Member(NamedTuple):
    """The fields after `info` are what its name says; a stranger's are empty."""

    package: Package
    info: ZipInfo
    code: str = ""
    region: str = ""
    form: str = ""
    month: str = ""
    year: str = ""
    received: str = ""
    """YYYYMMDDhhmmss."""

    @property
    def name(self) -> str:
        return f"{self.package.name}/{archive.name_of(self.info)}"


def list_members(name: str, stream: BinaryIO) -> list[Member]:
    """Raises LimitError past the limits. A form's ZIP that does not open is one stranger."""
    size = stream.seek(0, 2)
    limit = min(MAX_UNPACKED_BYTES, max(archive.ALWAYS_ALLOWED_BYTES, size * archive.MAX_RATIO))
    allowance = archive.Allowance(limit, most_members=MAX_MEMBERS)
    outer = Package(name, archive.open_zip(cast(BinaryIO, _Window(stream, 0, size))))
    found = []
    for member in _listed(outer, allowance):
        if member.code or not member.info.filename.lower().endswith(".zip"):
            found.append(member)
            continue
        try:
            found += _listed(Package(member.name, _open_inner(stream, member)), allowance)
        except archive.LimitError:
            raise
        except UnreadableError:
            found.append(member)
    return found


def contents(members: Iterable[Member]) -> Iterator[tuple[Member, bytes | UnreadableError]]:
    """In the order in which they lie, as a compressed ZIP is quick to read only forwards."""
    placed = sorted(members, key=lambda member: (member.package.name, member.info.header_offset))
    for package, own in groupby(placed, key=lambda member: member.package):
        for member in own:
            try:
                yield member, _content(package.members, member.info)
            except UnreadableError as error:
                yield member, error


def _content(package: ZipFile, info: ZipInfo) -> bytes:
    if info.file_size > MAX_XML_BYTES:
        raise UnreadableError(_("The file is larger than {limit} MB."), limit=MAX_XML_BYTES >> 20)
    with archive.unpacking(), package.open(info) as member:
        return member.read(info.file_size + 1)


def _listed(package: Package, allowance: archive.Allowance) -> Iterator[Member]:
    allowance.admit(package.members)
    for info in package.members.infolist():
        if match := _NAME.match(info.filename, info.filename.rfind("/") + 1):
            region, code, form, month, year, received = match.groups("")
            shared = map(sys.intern, (region, form.upper(), month, year))
            code = code.lstrip("0").zfill(8)
            yield Member(package, info, code, *shared, received.translate(_NOT_DIGITS))  # type: ignore[call-arg]
        elif not archive.is_junk(archive.name_of(info)):
            yield Member(package, info)
    # So that the members that nobody wants can be forgotten.
    package.members.filelist, package.members.NameToInfo = [], {}


def _open_inner(stream: BinaryIO, member: Member) -> ZipFile:
    info = member.info
    with archive.unpacking():
        # Checks its header, and that it has no password.
        source = member.package.members.open(info)
        if info.compress_type == ZIP_STORED:
            stream.seek(info.header_offset + 26)
            start = info.header_offset + 30 + sum(struct.unpack("<HH", stream.read(4)))
            return ZipFile(_Window(stream, start, info.file_size))
        window = _Window(source, 0, info.file_size, tail=_last_bytes(source))
        inner = ZipFile(window)
        window.tail = b""
        return inner


def _last_bytes(source: IO[bytes]) -> bytes:
    """A ZIP's list is at its end, and each step back in a compressed stream starts it anew."""
    return b"".join(deque(iter(lambda: source.read(_BLOCK), b""), _TAIL_BYTES // _BLOCK))


class _Window(io.RawIOBase):
    """`size` bytes of a stream, from `start`, as a file. `tail` may hold its last bytes."""

    def __init__(self, source: IO[bytes], start: int, size: int, tail: bytes = b"") -> None:
        self._source, self._start, self._size, self.tail = source, start, size, tail
        self._at = 0

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._at

    def seek(self, offset: int, whence: int = 0) -> int:
        if (at := offset + (0, self._at, self._size)[whence]) < 0:
            raise OSError("before the start")
        self._at = at
        return at

    def read(self, size: int = -1) -> bytes:
        left = max(self._size - self._at, 0)
        if (size := left if size < 0 else min(size, left)) > MAX_LISTING_BYTES:
            raise archive.too_many_members(MAX_MEMBERS)
        if left <= len(self.tail):
            start = len(self.tail) - left
            block = self.tail[start : start + size]
        else:
            if self._source.tell() != self._start + self._at:
                self._source.seek(self._start + self._at)
            block = self._source.read(size)
        self._at += len(block)
        return block
