"""The upload page, its report, and files to download."""

import io
from typing import Any

from django.conf import settings
from django.db.models import Count
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.jobs.models import Status
from rating_site.language import language
from rating_site.messages import Message
from rating_site.parameters import page_of

from ...models import KINDS, Outcome, Upload
from ...report import MAX_LINES
from ...statements.blanks import blank_workbook
from ...undoing import can_undo
from ..intake import QUESTIONS, TOO_LARGE, answer_question, may_answer, open_questions, upload_files
from ..permissions import drafts_of, files_of, uploads_of
from ..preview import needs_preview
from .common import telling_errors
from .preview import decide, preview_context

MAX_NOTES = 5
_HELD_LABELS = {
    Outcome.ERROR.value: gettext_lazy("With errors, not rated"),
    Outcome.WARNING.value: gettext_lazy("With warnings"),
}


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def uploads(request: HttpRequest) -> HttpResponse:
    user, sent = signed_in(request), request.method == "POST"
    if sent:
        with telling_errors(request):
            files = request.FILES.getlist("files")
            return redirect(upload_files(files=files, user=user, hold=needs_preview(files)))
    earlier = uploads_of(user=user).select_related("job", "created_by").prefetch_related("files")
    limit = settings.MAX_UPLOAD_BYTES
    context = {
        "page": page_of(request, earlier),
        "limit": limit,
        "limit_mb": limit >> 20,
        "too_large": Message(TOO_LARGE, {"limit": limit >> 20}),
        "most_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
        "kinds": KINDS,
        "has_enterprises": user.enterprises.exists(),
    }
    return render(request, "desk/uploads.html", context, status=400 if sent else 200)


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: HttpRequest, upload_id: int) -> HttpResponse:
    user = signed_in(request)
    found = get_object_or_404(uploads_of(user=user).select_related("job"), pk=upload_id)
    if not (job := found.job):
        raise Http404
    if request.method == "POST":
        return decide(request, found)
    if job.status != Status.DONE and not (job.is_finished and (found.undone_at or can_undo(found))):
        return redirect(job)
    context = {
        "upload": found,
        "counts": job.result,
        "makes_drafts": job.kind == "draft",
        "questions": open_questions(upload=found),
        "may_answer": may_answer(upload=found, user=user),
        "unread": found.lines.filter(outcome=Outcome.UNREADABLE).exclude(code__in=QUESTIONS),
        "drafts": drafts_of(user=user).filter(uploads=found).order_by("edrpou", "year"),
        **_lines(request, found),
    }
    if found.is_held:
        return render(request, "desk/upload_preview.html", context | preview_context(found))
    return render(request, "desk/upload.html", context)


def _lines(request: HttpRequest, upload: Upload) -> dict[str, Any]:
    """A few notes stand above the report, where they cannot be missed. Many get a tab."""
    lines = upload.lines.exclude(outcome=Outcome.UNREADABLE)
    if upload.is_held:  # What it would change tells of those.
        lines = lines.exclude(code="repeated_year")
    notices = lines.filter(outcome=Outcome.NOTICE, edrpou="")
    if notices.count() > MAX_NOTES:
        notices = notices.filter(code="repeated_year")
    notes = list(notices[:MAX_NOTES])
    lines = lines.exclude(pk__in=[note.pk for note in notes])
    sizes = dict(lines.order_by().values_list("outcome").annotate(Count("pk")))
    labels = dict(Outcome.choices) | (_HELD_LABELS if upload.is_held else {})
    tabs = [(outcome, label) for outcome, label in labels.items() if outcome in sizes]
    shown = request.GET.get("show", "")
    shown = shown if shown in sizes else next((outcome for outcome, _label in tabs), "")
    return {
        "notes": notes,
        "has_many_files": any("/" in note.file for note in notes) or upload.files.count() > 1,
        "tabs": tabs,
        "shown": shown,
        "is_cut": shown != Outcome.CHANGED and sizes.get(shown, 0) >= MAX_LINES,
        "page": page_of(request, lines.filter(outcome=shown)),
    }


@requires(Role.ACCOUNTANT)
@require_POST
def answer(request: HttpRequest, file_id: int) -> HttpResponse:
    file = get_object_or_404(files_of(user=(user := signed_in(request))), pk=file_id)
    with telling_errors(request):
        answers = request.POST.dict()
        return redirect(answer_question(file=file, user=user, answers=answers, hold=True))
    return redirect(file.upload)


@requires(Role.ACCOUNTANT)
@require_safe
def original(request: HttpRequest, file_id: int) -> FileResponse:
    file = get_object_or_404(files_of(user=signed_in(request)), pk=file_id)
    if not file.path.is_file():
        raise Http404(_("The original is no longer on the server."))
    # Never the file's own type: a browser must not run an uploaded page.
    kind = "application/octet-stream"
    return FileResponse(
        file.path.open("rb"), as_attachment=True, filename=file.name, content_type=kind
    )


@requires(Role.ACCOUNTANT)
@require_safe
def blank(request: HttpRequest, kind: str) -> FileResponse:
    if kind not in KINDS:
        raise Http404
    workbook = io.BytesIO(blank_workbook(kind, language()))
    return FileResponse(workbook, as_attachment=True, filename=f"statement-{kind}.xlsx")
