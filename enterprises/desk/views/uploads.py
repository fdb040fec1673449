"""The upload page, its report, and files to download."""

import io

from django.conf import settings
from django.db.models import Count
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from rating_site.accounts.access import requires, signed_in
from rating_site.accounts.models import Role
from rating_site.jobs.models import Status
from rating_site.language import language
from rating_site.messages import Message
from rating_site.parameters import page_of

from ...models import KINDS, Outcome
from ...report import MAX_LINES
from ...statements.blanks import blank_workbook
from ..intake import QUESTIONS, TOO_LARGE, answer_question, may_answer, open_questions, upload_files
from ..permissions import drafts_of, files_of, uploads_of
from .common import telling_errors


@requires(Role.ACCOUNTANT)
@require_http_methods(["GET", "HEAD", "POST"])
def uploads(request: HttpRequest) -> HttpResponse:
    user, sent = signed_in(request), request.method == "POST"
    if sent:
        with telling_errors(request):
            return redirect(upload_files(files=request.FILES.getlist("files"), user=user))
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
@require_safe
def upload(request: HttpRequest, upload_id: int) -> HttpResponse:
    user = signed_in(request)
    found = get_object_or_404(uploads_of(user=user).select_related("job"), pk=upload_id)
    if not (job := found.job):
        raise Http404
    if job.status != Status.DONE:
        return redirect(job)
    lines = found.lines.exclude(outcome=Outcome.UNREADABLE)
    sizes = dict(lines.order_by().values_list("outcome").annotate(Count("pk")))
    tabs = [outcome for outcome in Outcome if outcome in sizes]
    shown = request.GET.get("show", "")
    shown = shown if shown in sizes else next(iter(tabs), "")
    context = {
        "upload": found,
        "counts": job.result,
        "makes_drafts": job.kind == "draft",
        "questions": open_questions(upload=found),
        "may_answer": may_answer(upload=found, user=user),
        "unread": found.lines.filter(outcome=Outcome.UNREADABLE).exclude(code__in=QUESTIONS),
        "drafts": drafts_of(user=user).filter(uploads=found).order_by("edrpou", "year"),
        "tabs": tabs,
        "shown": shown,
        "is_cut": sizes.get(shown, 0) >= MAX_LINES,
        "page": page_of(request, lines.filter(outcome=shown)),
    }
    return render(request, "desk/upload.html", context)


@requires(Role.ACCOUNTANT)
@require_POST
def answer(request: HttpRequest, file_id: int) -> HttpResponse:
    file = get_object_or_404(files_of(user=(user := signed_in(request))), pk=file_id)
    with telling_errors(request):
        return redirect(answer_question(file=file, user=user, answers=request.POST.dict()))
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
