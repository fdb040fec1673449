"""Takes back what an upload stored. Its revisions stay, for the editions that read them."""

from collections import Counter
from collections.abc import Sequence

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_noop as _

from rating_site.accounts.models import User
from rating_site.jobs.attempt import Attempt
from rating_site.jobs.models import Job, Status
from rating_site.jobs.queue import enqueue, retry
from rating_site.messages import Message, UserError

from .filings import accept, take_back
from .models import Filing, Origin, Outcome, ReportLine, Source, TakenBack, Upload
from .register.corrections import corrected
from .register.describing import lock_enterprises
from .register.entries import take_back_entries
from .revisions import Revisions
from .uploads import record

UNDO = "undo-import"
UNDO_COUNTS = ("restored", "removed", "kept", "register")
CODES_AT_ONCE = 1000


def can_undo(upload: Upload) -> bool:
    """Also an import that failed or was cancelled half-way, and an undoing that did."""
    if upload.undo_job:
        return upload.undo_job.status in (Status.FAILED, Status.CANCELLED)
    return upload.filings.exists() or upload.entries.exists()


@transaction.atomic
def start_undo(*, upload: Upload, user: User | None) -> Job:
    upload = Upload.objects.select_for_update(no_key=True).get(pk=upload.pk)
    if job := upload.undo_job:
        if job.status == Status.DONE:
            raise UserError(_("This import has already been undone."))
        retry(job, user=user)
        return Job.objects.get(pk=job.pk)
    if upload.job and not upload.job.is_finished:
        raise UserError(_("This import is still running. Wait for it, or cancel it first."))
    if not can_undo(upload):
        raise UserError(_("This upload stored nothing, so there is nothing to undo."))
    path = upload.get_absolute_url()
    upload.undo_job = job = enqueue(UNDO, {"upload": upload.pk}, user=user, path=path)
    upload.undone_at = timezone.now()
    upload.save(update_fields=["undo_job", "undone_at"])
    record(user, "upload.undo", _("Undid the import of {files}"), upload)
    return job


def undo(attempt: Attempt) -> None:
    """Each transaction notes how far it got, and a later attempt goes on from there."""
    upload = Upload.objects.get(pk=attempt.payload["upload"])
    counts = Counter(attempt.payload.get("counts") or dict.fromkeys(UNDO_COUNTS, 0))
    touched = {*upload.filings.values_list("enterprise_id", flat=True)}
    touched |= {*upload.entries.values_list("enterprise_id", flat=True)}
    codes = sorted(code for code in touched if code > attempt.payload.get("after", ""))
    for start in range(0, len(codes), CODES_AT_ONCE):
        batch = codes[start : start + CODES_AT_ONCE]
        with attempt.transaction():
            counts.update(_undo_for(batch, upload, attempt.job.created_by))
            reached = {"upload": upload.pk, "after": batch[-1], "counts": counts}
            attempt.while_mine().update(payload=reached)
        attempt.progress(start / len(codes))
    attempt.finish({"upload": upload.pk, **counts})


def _undo_for(codes: Sequence[str], upload: Upload, user: User | None) -> Counter[str]:
    lock_enterprises((), Origin.FILED, codes)
    revisions = Revisions(codes)
    undone: list[Filing] = []
    returning, kept, counts = [], [], Counter[str]()
    for key, history in revisions.of.items():
        if not any(filing.upload_id == upload.pk for filing in history.values()):
            continue
        undone += (own := _made_by(upload, history))
        if not (last := revisions.last_word(key)):
            continue
        if last not in own:
            kept.append(_kept_line(upload, last))
        elif before := _first_standing(revisions, last, own):
            returning.append(before)
        else:
            counts["removed"] += 1
    take_back(undone, TakenBack.UNDONE, revisions, returning)
    ReportLine.objects.bulk_create(kept)
    register = take_back_entries(upload, user, codes)
    _correct_again(returning, revisions, user)
    return counts + Counter(restored=len(returning), kept=len(kept), register=len(register))


def _made_by(upload: Upload, history: dict[int, Filing]) -> list[Filing]:
    """With the revisions that only carry its figures under a corrected sector or region."""
    own: dict[int | None, Filing] = {}
    for number, filing in sorted(history.items()):
        carries = filing.source == Source.REGISTER and filing.replaces in own
        if not filing.taken_back and (filing.upload_id == upload.pk or carries):
            own[number] = filing
    return list(own.values())


def _first_standing(revisions: Revisions, filing: Filing, own: list[Filing]) -> Filing | None:
    standing = (old for old in revisions.lineage(filing) if not old.taken_back and old not in own)
    return next(standing, None)


def _correct_again(returned: Sequence[Filing], revisions: Revisions, user: User | None) -> None:
    """The register may have changed since these were last current."""
    for invented in {filing.invented for filing in returned}:
        filings = [filing for filing in returned if filing.invented == invented]
        filed = [
            next(old for old in revisions.lineage(filing) if old.source != Source.REGISTER)
            for filing in filings
        ]
        wanted = corrected([filing.statement() for filing in filed], keep=False)
        pairs = zip(filed, wanted, filings, strict=True)
        if behind := [old.statement() for old, due, now in pairs if due != now.statement()]:
            accept(behind, user=user, whole=True, invented=invented, source=Source.REGISTER)


def _kept_line(upload: Upload, filing: Filing) -> ReportLine:
    template = _(
        "Revision {revision} was accepted after this import, and stays. It may still hold "
        "figures from the import."
    )
    if not filing.is_current:
        template = _("The filing was withdrawn after this import, and stays withdrawn.")
    return ReportLine(
        upload=upload,
        outcome=Outcome.KEPT,
        edrpou=filing.enterprise_id,
        year=filing.year,
        name=filing.name,
        message=Message(template, {"revision": filing.revision}).to_json(),
    )
