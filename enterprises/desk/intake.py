"""Taking files in, and the answers to what they leave open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext_noop as _

from rating_site.accounts.access import has_role
from rating_site.accounts.models import Role, User
from rating_site.jobs.models import Job
from rating_site.messages import UserError, excerpt

from ..models import PREVIEW, Outcome, ReportLine, StoredFile, Upload
from ..uploads import keep_file, preview_again, start_upload
from .permissions import files_of, require
from .transitions import ConflictError, checked_code, checked_year

QUESTIONS = ("year", "edrpou", "decimal")
TOO_LARGE = _(
    "The files are larger than {limit} MB together. Pack them into a ZIP archive, or send them "
    "in several goes."
)


def upload_files(
    *,
    files: Sequence[UploadedFile],
    user: User,
    answers: Mapping[str, Any] | None = None,
    hold: bool = False,
) -> Job:
    """An analyst's statements are stored as accepted, or held; an accountant's become drafts."""
    require(user, Role.ACCOUNTANT)
    if not files:
        raise UserError(_("Choose at least one file."))
    if sum(file.size or 0 for file in files) > settings.MAX_UPLOAD_BYTES:
        raise UserError(TOO_LARGE, limit=settings.MAX_UPLOAD_BYTES >> 20)
    answers = _checked_answers(answers or {})
    named = zip(_distinct([file.name or "file" for file in files]), files, strict=True)
    return _start([keep_file(name, file, answers) for name, file in named], user, hold)


def _distinct(names: Sequence[str]) -> list[str]:
    """The report tells files apart by their names."""
    taken: list[str] = []
    for name in (excerpt(name, 240) for name in names):
        unique, copy = name, 1
        while unique in taken:
            unique = f"({(copy := copy + 1)}) {name}"
        taken.append(unique)
    return taken


def _start(files: Sequence[StoredFile], user: User, hold: bool) -> Job:
    kind = (PREVIEW if hold else "import") if has_role(user, Role.ANALYST) else "draft"
    return start_upload(files, user=user, kind=kind)


def _checked_answers(answers: Mapping[str, Any]) -> dict[str, Any]:
    checked: dict[str, Any] = {}
    if year := answers.get("year"):
        checked["year"] = checked_year(year)
    if code := answers.get("edrpou"):
        checked["edrpou"] = checked_code(str(code))
    if mark := answers.get("decimal"):
        if mark not in (",", "."):
            raise UserError(_("The decimal mark is a comma or a point."))
        checked["decimal"] = mark
    return checked


@dataclass
class Question:
    file: StoredFile
    asks: str
    lines: list[ReportLine] = field(default_factory=list)
    """Several, when members of one archive ask the same."""


def file_named(files: Sequence[StoredFile], name: str) -> StoredFile | None:
    """The file itself, or the archive that it is in."""
    return next((file for file in files if f"{name}/".startswith(f"{file.name}/")), None)


def open_questions(*, upload: Upload) -> list[Question]:
    files = list(upload.files.all())
    questions: dict[tuple[int, str], Question] = {}
    for line in upload.lines.filter(outcome=Outcome.UNREADABLE, code__in=QUESTIONS):
        file = file_named(files, line.file)
        if file and line.code not in file.answers:
            questions.setdefault((file.pk, line.code), Question(file, line.code)).lines.append(line)
    return list(questions.values())


@transaction.atomic
def answer_question(
    *, file: StoredFile, user: User, answers: Mapping[str, Any], hold: bool = False
) -> Job:
    """Read the file again: as a new upload, unless its own is held. Only its sender can answer."""
    if not (found := files_of(user=user).select_for_update().filter(pk=file.pk).first()):
        raise PermissionDenied
    # An analyst's answer would otherwise store an accountant's file without review.
    if not may_answer(upload=found.upload, user=user):
        raise PermissionDenied
    if not (checked := _checked_answers(answers)):
        raise UserError(_("Give an answer first."))
    if checked.keys() & found.answers.keys():
        raise ConflictError(_("This question has already been answered."))
    found.answers |= checked
    found.save(update_fields=["answers"])
    if found.upload.is_held:
        return preview_again(upload=found.upload, user=user)
    return _start([found], user, hold)


def may_answer(*, upload: Upload, user: User) -> bool:
    return upload.created_by_id in (user.pk, None)
