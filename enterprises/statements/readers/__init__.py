"""Reads a file of any supported format, which is told from its content."""

import errno
import gc
import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import BinaryIO
from zipfile import ZipFile

from rating_site.messages import gettext_noop as _

from ..collection import collect, refuse_repeats
from ..source import (
    AttachmentError,
    Options,
    Progress,
    QuestionError,
    Reading,
    UnreadableError,
    no_progress,
)
from . import archive, formats
from .members import settle_members
from .pdf import read_pdf
from .signature import signed_content
from .state_archive import StateArchive, members_of_state
from .state_members import Member
from .workbook import read_workbook

__all__ = ["MAX_FILE_BYTES", "Options", "Reading", "read_all", "read_file"]

MAX_FILE_BYTES = 2 * 1024**3
_MACHINE_FAULTS = (errno.EMFILE, errno.ENFILE, errno.ENOMEM, errno.EIO)


def read_all(
    path: Path | str,
    options: Options | None = None,
    *,
    name: str | None = None,
    progress: Progress = no_progress,
) -> list[Reading]:
    """One reading for a plain file, and one for each member of a ZIP archive.

    What cannot be read gives a reading that holds only the `error` that says why. A fault of
    the machine, such as a full disk, is not the file's: it raises OSError.
    """
    name = name or Path(path).name
    try:
        with _open(Path(path)) as stream, _collector_paused():
            size = stream.seek(0, 2)
            if size > MAX_FILE_BYTES:
                raise UnreadableError(
                    _("The file is larger than {limit} MB."), limit=MAX_FILE_BYTES >> 20
                )
            if members := members_of_state(name, stream):
                return [
                    _whole(open_state_archive(members, options or Options(), size), name, progress)
                ]
            upload = _Upload(options or Options(), archive.Allowance.for_size(size))
            return upload.read(stream, name, progress, depth=0)
    except UnreadableError as error:
        return [Reading(name, error=_without_frames(error))]


def open_state_archive(members: list[Member], options: Options, size: int) -> StateArchive:
    others = _Upload(replace(options, share=None), archive.Allowance.for_size(size))
    return StateArchive(
        members, options, lambda stream, name: others.read(stream, name, no_progress, 1)
    )


def _whole(state: StateArchive, name: str, progress: Progress) -> Reading:
    summary = state.choose()
    reading = state.read(state.members, progress)
    reading.file, reading.notices = name, summary + reading.notices
    return reading


def _open(path: Path) -> BinaryIO:
    try:
        return path.open("rb")
    except OSError as error:
        if error.errno in _MACHINE_FAULTS:
            raise
        template = _("The file cannot be opened: {cause}.")
        raise UnreadableError(template, cause=error.strerror) from error


def read_file(
    path: Path | str,
    options: Options | None = None,
    *,
    name: str | None = None,
    progress: Progress = no_progress,
) -> Reading:
    """Read one file as a whole: an archive's members are joined, and any one's error is its own."""
    name = name or Path(path).name
    readings = read_all(path, options, name=name, progress=progress)
    if len(readings) == 1 and readings[0].file == name:
        return readings[0]
    whole = Reading(name, collect(readings))
    for reading in readings:
        if reading.error:
            template = "{file}: {reason}"
            params = {"file": reading.file, "reason": reading.error.message}
            if isinstance(reading.error, QuestionError):
                return Reading(name, error=QuestionError(reading.error.asks, template, **params))
            return Reading(name, error=UnreadableError(template, **params))
        whole.refusals += reading.refusals
        whole.entries += reading.entries
        whole.layouts += reading.layouts
        whole.sector_names |= reading.sector_names
        for notice in reading.notices:
            whole.notify(notice)
    return whole


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Statements hold no cycles, and walking a million of them again and again is slow."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@dataclass
class _Upload:
    options: Options
    allowance: archive.Allowance
    pdfs: set[str] = field(default_factory=set)

    def read(self, stream: BinaryIO, name: str, progress: Progress, depth: int) -> list[Reading]:
        stream.seek(0)
        start = stream.read(16)
        formats.refuse_known_strangers(start)
        reading = Reading(name)
        if formats.is_pdf(start):
            self.pdfs.add(name)
            read_pdf(stream, reading, self.options)
        elif start.startswith(archive.ZIP_SIGNATURES):
            package = archive.open_zip(stream)
            if archive.is_document(package):
                raise AttachmentError(formats.DOCUMENT)
            self.allowance.admit(package)
            if not archive.is_workbook(package):
                return self._read_members(package, name, progress, depth)
            read_workbook(stream, reading, self.options, progress)
        elif signature := next(filter(start.startswith, archive.COMPRESSIONS), None):
            archive.check_nesting(depth)
            with archive.decompressed(stream, signature, self.allowance) as inner:
                return self.read(inner, name, progress, depth + 1)
        elif not formats.is_office_file(start) and (content := signed_content(stream)):
            archive.check_nesting(depth)
            return self.read(io.BytesIO(content), name, progress, depth + 1)
        else:
            formats.read_document(stream, reading, self.options, progress)
        refuse_repeats(reading)
        if self.options.share and self.options.share[0]:
            reading.notices = []
        return [reading]

    def _read_members(
        self, package: ZipFile, name: str, progress: Progress, depth: int
    ) -> list[Reading]:
        archive.check_nesting(depth)
        members = archive.members(package)
        if not members:
            raise UnreadableError(_("The archive holds no files."))
        total = sum(member.file_size for _name, member in members) or 1
        readings, done = [], 0
        for member_name, member in members:
            inner_name = f"{name}/{member_name}"
            part = _part_of_progress(progress, done / total, member.file_size / total)
            try:
                with archive.extracted(package, member) as inner:
                    readings += self.read(inner, inner_name, part, depth + 1)
            except archive.LimitError:
                raise
            except UnreadableError as error:
                readings.append(Reading(inner_name, error=_without_frames(error)))
            done += member.file_size
            progress(done / total)
        return settle_members(readings, self.pdfs)


def _part_of_progress(progress: Progress, start: float, width: float) -> Progress:
    return lambda share: progress(start + share * width)


def _without_frames(error: UnreadableError) -> UnreadableError:
    """A kept traceback would keep all that was read before the error."""
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)
